"""What each kind declares about its options, so that tests meet new ones without naming them."""

import inspect
import types
import typing
from typing import NamedTuple

from pydantic import PlainValidator

from lbandit_cli.adversaries import ARMS, COMPARATORS, LOSSES
from lbandit_cli.learners import LEARNERS
from lbandit_cli.learners.plan import LearnerSpec
from lbandit_cli.tables.options import TableOptions

FAMILIES = {"learner": LEARNERS, "comparator": COMPARATORS, "losses": LOSSES, "arms": ARMS}

# These decide nothing about play, and have tests of their own.
_ELSEWHERE = {
    *TableOptions.keys(),  # How a file is read: tests/tables.
    *("class", "options", "compile", "feedback"),  # How a user's class is run: tests/plugins.
}


class Choice(NamedTuple):
    values: tuple


class Number(NamedTuple):
    low: float
    high: float
    or_zero: bool


class Whole(NamedTuple):
    low: int
    high: int


class Part(NamedTuple):
    """Another learner."""


class ListOf(NamedTuple):
    item: object


def _domain(annotation, metadata=()):
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin in (typing.Union, types.UnionType):
        return _domain(arguments[0])
    if origin is typing.Annotated:
        return _domain(arguments[0], arguments[1:])
    if origin is list:
        return ListOf(_domain(arguments[0]))
    if annotation is bool:
        return Choice((False, True))
    if annotation is LearnerSpec:
        return Part()
    (check,) = (item.func for item in metadata if isinstance(item, PlainValidator))
    bounds = inspect.getclosurevars(check).nonlocals
    if annotation is str:
        return Choice(bounds["choices"])
    return {int: Whole, float: Number}[annotation](**bounds)


def options_of(spec):
    """The values that each of a kind's options may take, by its key."""
    return {
        key: _domain(field.annotation, field.metadata)
        for key, field in spec.keys().items()
        if key not in _ELSEWHERE
    }


def required_of(spec):
    return [key for key in options_of(spec) if spec.keys()[key].is_required()]
