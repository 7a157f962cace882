"""`init`: copy an example config."""

import os
import re
from pathlib import Path

from lbandit_cli.api.text import Text
from lbandit_cli.common.errors import InputError, closest, listed
from lbandit_cli.common.notes import note
from lbandit_cli.common.sources import PACKAGE

FIRST = "switching"
_COMPANIONS = {"learner": "my_learner.py", "classes": "classes.csv"}


def _examples() -> dict[str, Path]:
    # A wheel carries the checkout's configs/ as the package's examples/.
    folder = PACKAGE / "examples" if (PACKAGE / "examples").is_dir() else PACKAGE.parent / "configs"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def list_examples() -> str:
    """The examples that `init` can write, a line each."""
    titles = {name: path.read_text("utf-8").splitlines()[0] for name, path in _examples().items()}
    order = sorted(titles, key=lambda name: name != FIRST)
    return Text("\n".join(f"{name:<14}{titles[name].removeprefix('# ')}" for name in order))


def verb_for(config: Path) -> str:
    """The command that an example is written for."""
    found = re.search(r"(?m)^# For `lbandit (\w+)`", config.read_text("utf-8"))
    return found[1] if found else "run"


def init(name: str = FIRST) -> list[Path]:
    """Write a commented example config into the working directory, with any file that it needs.

    Parameters
    ----------
    name
        One from `list_examples()`. Under any other name, the first example is written.

    Returns
    -------
    list of Path
        The files that were written, the config first.
    """
    examples = _examples()
    if not isinstance(name, str):
        raise InputError(f"the name must be text, not {name!r}; try {listed(examples)}")
    stem = re.sub(r"\.ya?ml$", "", name)
    if not stem.strip(".") or re.search(r"[/\\]", stem):
        raise InputError(f"{name!r} is not a plain file name; try {listed(examples)}")
    target = Path(name if stem != name else f"{stem}.yaml")
    text = examples.get(stem, examples[FIRST]).read_text("utf-8").replace("../data/", "data/")
    files = {target: text}
    if companion := _COMPANIONS.get(stem):
        files[Path(companion)] = examples[stem].with_name(companion).read_text("utf-8")
    for path in (path for path in files if os.path.lexists(path)):
        raise InputError(f"{path} exists already; remove it, or give another name")
    for path, content in files.items():
        path.write_text(content, "utf-8")
    if stem not in examples:
        mend = f"; did you mean {near!r}?" if (near := closest(stem, examples)) else ""
        note(f"no example is called {stem!r}, so {target} is a copy of {FIRST!r}{mend}")
    return list(files)
