"""Build a wheel that carries every kernel's optimised IR: build_wheel.py FOLDER.

The IR is written into a copy of the sources, so the checkout gains nothing but the wheel.
"""

import concurrent.futures
import importlib
import pkgutil
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKED = ["lbandit", "lbandit_cli", "configs", "pyproject.toml", "README.md", "LICENSE"]


def kernel_classes() -> list[type]:
    from lbandit_cli.kernels.language.state import State, own_methods

    for module in pkgutil.walk_packages([str(ROOT / "lbandit_cli")], "lbandit_cli."):
        origin = module.module_finder.find_spec(module.name).origin
        if "@virtual\n" in Path(origin).read_text("utf-8"):
            importlib.import_module(module.name)
    found = [State]
    for owner in found:
        found += owner.__subclasses__()
    ours = (owner for owner in found if owner.__module__.startswith("lbandit_cli."))
    return [owner for owner in dict.fromkeys(ours) if own_methods(owner)]


def build(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as copy:
        for name in PACKED:
            if (ROOT / name).is_dir():
                skipped = shutil.ignore_patterns("__pycache__")
                shutil.copytree(ROOT / name, Path(copy, name), ignore=skipped)
            else:
                shutil.copy(ROOT / name, copy)
        sys.path.insert(0, copy)
        sys.dont_write_bytecode = True
        from lbandit_cli.kernels.compiler.prebuilt import write_bitcode

        with concurrent.futures.ProcessPoolExecutor() as pool:
            list(pool.map(write_bitcode, kernel_classes()))
        pip = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps"]
        subprocess.run([*pip, "--wheel-dir", folder, copy], check=True)


if __name__ == "__main__":
    build(Path(sys.argv[1]))
