"""The small language in which learners, adversaries and the round loop are written.

A `State` is an object whose annotated fields live in one block of memory. Its `@virtual`
methods are compiled once per class and reach other states through function pointers, so
a stack of any shape needs no compilation of its own. See docs/architecture.md.
"""

from lbandit_cli.kernels.compiler.cache import machine_code
from lbandit_cli.kernels.language.state import (
    Integers,
    Matrix,
    State,
    Vector,
    Virtual,
    inline,
    virtual,
)

__all__ = ["Integers", "Matrix", "State", "Vector", "inline", "virtual"]

Virtual.machine_code = machine_code
