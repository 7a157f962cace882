"""Run the tests marked `portable` at both ends of the range that lbandit supports."""

import glob
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
NEWEST = PROJECT["dependencies"]
OLDEST = [re.sub(r">=([\d.]+).*", r"==\1", line) for line in NEWEST]


def pythons() -> list[str]:
    """Those that lbandit accepts, on the path or under pyenv, oldest first."""
    pyenv = os.environ.get("PYENV_ROOT", os.path.expanduser("~/.pyenv"))
    folders = [*os.get_exec_path(), *glob.glob(f"{pyenv}/versions/*/bin")]
    found = {sys.version_info[1]: sys.executable}
    for path in (path for folder in folders for path in glob.glob(f"{folder}/python3.*")):
        minor = re.fullmatch(r"python3\.(1[1-9]|[2-9]\d)", Path(path).name)
        if (
            minor
            and not subprocess.run([path, "-c", "import ensurepip"], capture_output=True).returncode
        ):
            found.setdefault(int(minor[1]), path)
    return [found[minor] for minor in sorted(found)]


def passes(venv: Path, python: str, packages: list[str]) -> bool:
    subprocess.run([python, "-m", "venv", "--clear", venv], check=True)
    packages = [*packages, *PROJECT["optional-dependencies"]["test"]]
    subprocess.run([venv / "bin/pip", "install", "--quiet", "--no-compile", *packages], check=True)
    pytest = [venv / "bin/pytest", "-q", "--disable-warnings", "-m", "portable", "-n", "auto"]
    # A cache of its own, so that this Python compiles the kernels too.
    env = os.environ | {"PYTHONPATH": str(ROOT.resolve()), "LBANDIT_CACHE_DIR": str(venv / "cache")}
    return subprocess.run(pytest, cwd=ROOT, env=env).returncode == 0


if __name__ == "__main__":
    found = pythons()
    ends = {"oldest": (found[0], OLDEST)}
    if found[-1] != sys.executable:  # Otherwise `make test` covers that end.
        ends["newest"] = (found[-1], NEWEST)
    for name, (python, packages) in ends.items():
        print(f"The {name} versions, on {python}:", flush=True)
        if not passes(Path(sys.argv[1]).resolve() / name, python, packages):
            sys.exit(1)
