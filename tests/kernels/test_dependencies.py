"""The key of a class's machine code changes with all that is compiled in, and with little else."""

import importlib.util

import pytest
from support import write

from lbandit_cli.kernels.compiler import functions, lowering
from lbandit_cli.kernels.compiler.dependencies import dependencies
from lbandit_cli.kernels.compiler.objects import optimised_module
from lbandit_cli.learners.on_a_ball.corral import Corral

SOURCE = """
import math
import numpy as np
from lbandit_cli.common import limits
from lbandit_cli.kernels import State, inline, virtual

RATE, UNUSED = 0.5, 7.0
MODE, TABLES = "fast", (np.full(2000, 0.1234567891), 1.0)
TABLES[0][500] = 3.0

def scaler(factor):
    return inline(lambda x: factor * x)

up, down = scaler(2.0), scaler(4.0)

@inline
def scaled(x: float) -> float:
    return RATE * math.sqrt(x)

@inline
def idle(x: float) -> float:
    return x + 1.0

class Part(State):
    spare: int
    level: float

    @virtual
    def step(self, size: float) -> None:
        self.level += size

    @inline
    def read(self) -> float:
        return scaled(self.level)

class Base(State):
    first: float

class Whole(Base):
    parts: tuple[Part, ...]
    total: float

    def __init__(self):
        self.total = 1.0

    @virtual
    def act(self) -> None:
        self.parts[0].step(2.0)
        self.first = up(TABLES[0][500]) - down(len(MODE))
        self.total += self.parts[0].read() * limits.ROUNDING
"""


def digest(source):
    spec = importlib.util.spec_from_file_location("sample", write("sample.py", source))
    module = importlib.util.module_from_spec(spec)
    exec(compile(source, "sample.py", "exec"), vars(module))
    return dependencies(module.Whole).digest


@pytest.mark.parametrize(
    ("old", "new", "matters"),
    [
        ("step(2.0)", "step(3.0)", True),
        ("step(2.0)", "step(2)", True),
        ("self.total +=", "self.total -=", True),
        ("0.5, 7.0", "0.25, 7.0", True),
        ('"fast"', '"slower"', True),
        ("= 3.0", "= 5.0", True),
        ("0.1234567891", "0.1234567892", True),
        ("up, down =", "down, up =", True),
        ("math.sqrt", "math.exp", True),
        ("scaled(self.level)", "idle(self.level)", True),
        ("    spare: int\n", "", True),
        ("level: float", "level: int", True),
        ("first: float", "first: float\n    second: float", True),
        ("size: float", "size: int", True),
        ("    @virtual\n    def step", "    @inline\n    def step", True),
        ("0.5, 7.0", "0.5, 8.0", False),
        ("x + 1.0", "x + 2.0", False),
        ("self.level += size", "self.level -= size", False),
        ("self.total = 1.0", "self.total = 2.0", False),
        ("import math\n", "import math\n\n# A comment.\n", False),
    ],
)
def test_an_edit(old, new, matters):
    assert SOURCE.count(old) == 1
    assert (digest(SOURCE.replace(old, new)) != digest(SOURCE)) == matters


def test_a_constant_of_another_module(monkeypatch):
    before = digest(SOURCE)
    monkeypatch.setattr("lbandit_cli.common.limits.ROUNDING", 2.0)
    assert digest(SOURCE) != before


def test_every_slot_that_the_compiler_reads_is_in_the_key(monkeypatch):
    read, slot = set(), lowering._slot

    def noting(builder, owner, state, name, content):
        read.add((owner.python_class, name))
        return slot(builder, owner, state, name, content)

    functions.compiled.cache_clear()
    monkeypatch.setattr(lowering, "_slot", noting)
    optimised_module(Corral)
    assert len({owner for owner, _ in read}) >= 4
    before = dependencies(Corral).digest
    for owner, name in read:
        with monkeypatch.context() as moved:
            moved.setitem(owner.slots, name, 999)
            assert dependencies(Corral).digest != before, name
