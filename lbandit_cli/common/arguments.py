"""Name an argument in a message, which Python callers read as a keyword and the command as a flag.

A message carries both spellings between Unicode's noncharacters, until it is shown.
"""

import os
import re

_FLAGS = {"overrides": "set"}
_BOTH = re.compile("\ufdd0(.*?)\ufdd1(.*?)\ufdd2", re.DOTALL)


def spelled(keyword: str, flag: str) -> str:
    """Text that differs between the library and the command."""
    return f"\ufdd0{keyword}\ufdd1{flag}\ufdd2"


def argument(name: str, value: object = None) -> str:
    """`out='a'` or `--out a`; `force=True` or `--force`; and with no value `out` or `--out`."""
    flag = f"--{_FLAGS.get(name, name)}"
    if value is None:
        return spelled(f"`{name}`", flag)
    value = os.fspath(value) if isinstance(value, os.PathLike) else value
    return spelled(f"{name}={value!r}", flag if value is True else f"{flag} {value}")


def with_keywords(message: str) -> str:
    return _BOTH.sub(r"\1", message)


def with_flags(message: str) -> str:
    return _BOTH.sub(r"\2", message)
