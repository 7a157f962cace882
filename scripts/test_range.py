"""Run the tests marked `portable` at both ends of the range that lbandit supports."""

import glob
import os
import re
import shlex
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


def start(venv: Path, python: str, packages: list[str]) -> subprocess.Popen[str]:
    subprocess.run([python, "-m", "venv", "--clear", venv], check=True)
    install = [str(venv / "bin/pip"), "install", "--quiet", "--no-compile"]
    # Not in the background: two such installs would write the same egg-info.
    subprocess.run([*install, "--no-deps", "--editable", ROOT], check=True)
    install += [*packages, *PROJECT["optional-dependencies"]["test"]]
    pytest = shlex.quote(str(venv / "bin/pytest"))
    command = f"{shlex.join(install)} && {pytest} -q --disable-warnings -m portable"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return subprocess.Popen(command, shell=True, cwd=ROOT, text=True, **streams)


if __name__ == "__main__":
    home, found = Path(sys.argv[1]).resolve(), pythons()
    runs = {
        f"the oldest versions, on {found[0]}": start(home / "oldest", found[0], OLDEST),
        f"the newest versions, on {found[-1]}": start(home / "newest", found[-1], NEWEST),
    }
    for title, process in runs.items():
        print(f"{title}:\n{process.communicate()[0]}", flush=True)
    sys.exit(any(process.returncode for process in runs.values()))
