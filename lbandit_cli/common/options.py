"""Validated options, and the families of kinds that a config chooses from."""

import math
import numbers
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, Any, ClassVar, Generic, Self, TypeVar, cast

import pydantic
from pydantic import BeforeValidator, PlainValidator
from pydantic.fields import FieldInfo

from lbandit_cli.common import limits
from lbandit_cli.common.errors import ConfigError, KeyPath, Problem, closest, suggestion

_TEXT_KEYS = {
    "name",
    "base_dir",
    "path",
    "label",
    "positive",
    "columns",
    "sheet",
    "encoding",
    "pivot",
}
_DIGITS = r"[0-9]+(?:_[0-9]+)*"
NUMBER = re.compile(rf"[-+]?(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][-+]?[0-9]+)?")


def spelled_number(text: str) -> int | float | None:
    """The decimal number that the text spells, if any: 010 is ten, and 1e5 is whole."""
    if not NUMBER.fullmatch(text):
        return None
    value, is_integer = float(text), text.lstrip("+-").replace("_", "").isdigit()
    if is_integer and len(text) < 100:
        return int(text)
    return int(value) if "e" in text.lower() and value % 1 == 0 and abs(value) < 2**53 else value


def key_names(path: KeyPath) -> list[str]:
    return ".".join(key for key in path if isinstance(key, str)).split(".")


def holds_text(path: KeyPath) -> bool:
    """Whether the value at this path is a name, even if it looks like a number."""
    keys = key_names(path)
    return keys[-1] in _TEXT_KEYS and "options" not in keys and keys[:-1] != ["learners"]


def shown(value: object) -> str:
    if isinstance(value, Mapping | list):
        return "a mapping" if isinstance(value, Mapping) else "a list"
    return "an empty value" if value is None else repr(value)[:60]


def _finite(value: object) -> int | float:
    spelled = spelled_number(value.strip()) if isinstance(value, str) else value
    if isinstance(spelled, bool) or not isinstance(spelled, numbers.Real):
        comma = isinstance(value, str) and re.fullmatch(r"[\d.]+,[\d.,]+", value)
        mend = "; write 0.5 and 100_000, with no comma" if comma else ""
        raise ValueError(f"must be a number, not {shown(value)}{mend}")
    if isinstance(spelled, numbers.Integral):
        return int(spelled)
    if not math.isfinite(spelled):
        raise ValueError(f"must be a finite number, not {shown(value)}")
    return float(spelled)


def number(low: float, high: float, *, or_zero: bool = False) -> Callable[[object], float]:
    def check(value: object) -> float:
        given = _finite(value)
        if not (low <= given <= high or (or_zero and given == 0)):
            allowed = f"{'0 or ' if or_zero else ''}between {low:g} and {high:g}"
            raise ValueError(f"must be {allowed}, not {shown(given)}")
        return float(given) + 0.0  # Adding zero turns -0.0 into 0.0.

    return check


def whole(low: int, high: int) -> Callable[[object], int]:
    def check(value: object) -> int:
        given = _finite(value)
        if given != int(given):
            raise ValueError(f"must be a whole number, not {given!r}")
        if not low <= given <= high:
            raise ValueError(f"must be from {low} to the limit of {high:,}, not {shown(given)}")
        return int(given)

    return check


def noise_level(value: object, loss_bound: float) -> float:
    return number(0, limits.NOISE * loss_bound)(value)


def text(value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise ValueError(f"must be text, not {shown(value)}")
    if "\0" in value or re.search("[\ud800-\udfff]", value):
        raise ValueError("holds a character that is not valid text; remove it")
    return value


def canonical(name: str) -> str:
    return name.strip().lower().replace("-", "_")


def one_of(*choices: str) -> Any:
    def check(value: object) -> str:
        if isinstance(value, str) and canonical(value) in choices:
            return canonical(value)
        raise ValueError(f"cannot be {shown(value)}; {suggestion(value, choices)}")

    return PlainValidator(check)


def _as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


Text = Annotated[str, PlainValidator(text)]
Fraction = Annotated[float, PlainValidator(number(0, 1))]
OpenFraction = Annotated[float, PlainValidator(number(1e-12, 0.999999))]
Norm = Annotated[float, PlainValidator(number(*limits.NORM))]
NormOrZero = Annotated[float, PlainValidator(number(*limits.NORM, or_zero=True))]
Epsilon = Annotated[float, PlainValidator(number(*limits.EPSILON))]
Rate = Annotated[float, PlainValidator(number(*limits.RATE))]
Moderate = Annotated[float, PlainValidator(number(1e-6, 1e6))]
Width = Annotated[float, PlainValidator(number(1e-6, 1e6, or_zero=True))]
Coordinate = Annotated[float, PlainValidator(number(-limits.NORM[1], limits.NORM[1]))]
Noise = Annotated[float, PlainValidator(number(0, 1e200))]
Count = Annotated[int, PlainValidator(whole(0, 2 * limits.HORIZON))]  # The paper guesses up to 2T.
Rounds = Annotated[int, PlainValidator(whole(1, limits.HORIZON))]
Dimension = Annotated[int, PlainValidator(whole(1, limits.DIMENSION))]
LossBound = Annotated[float, PlainValidator(number(*limits.LOSS_BOUND))]
Seed = Annotated[int, PlainValidator(whole(0, limits.SEED))]
ONE_OR_MORE = BeforeValidator(_as_list)


def option(default: Any = ..., *, means: str, **details: Any) -> Any:
    return pydantic.Field(default, description=means, **details)


class Options(pydantic.BaseModel):
    """The options of one kind. Its docstring and the fields' descriptions are user-facing."""

    model_config = pydantic.ConfigDict(frozen=True, defer_build=True)
    kind: ClassVar[str]
    # Raise this with any change to the kind's numbers, so that its stored trials are played anew.
    version: ClassVar[int] = 1

    def raised_versions(self) -> dict[str, int]:
        """What this adds to a trial's digest. Version 1 adds nothing."""
        return {self.kind: self.version} if self.version > 1 else {}

    def corrected(self) -> dict[str, int]:
        """A raised version for just those trials that a correction reaches."""
        return {self.kind: self.version + 1}

    def __setstate__(self, state: dict[Any, Any]) -> None:
        """A released pickle lacks the options that came later."""
        super().__setstate__(state)
        for name, field in type(self).model_fields.items():
            vars(self).setdefault(name, field.default)

    @classmethod
    def keys(cls) -> dict[str, FieldInfo]:
        return {field.alias or name: field for name, field in cls.model_fields.items()}

    @classmethod
    def parse(cls, given: Mapping[str, Any]) -> Self:
        known = cls.keys()
        problems = [
            Problem((key,), f"{cls.kind} has no such key; {suggestion(key, known)}")
            for key in given
            if key not in known
        ]
        try:
            parsed = cls.model_validate(given)
        except pydantic.ValidationError as error:
            raise ConfigError([*problems, *cls._problems(error)]) from None
        if problems:
            raise ConfigError(problems)
        return parsed

    @classmethod
    def _problems(cls, error: pydantic.ValidationError) -> Iterator[Problem]:
        for detail in error.errors():
            cause = detail.get("ctx", {}).get("error")
            if isinstance(cause, ConfigError):
                yield from cause.under(*detail["loc"])
            elif detail["type"] == "missing":
                meaning = cls.keys()[str(detail["loc"][0])].description
                yield Problem(detail["loc"], f"is missing; {cls.kind} needs it: {meaning}")
            else:
                message = str(cause or detail["msg"]).replace("Input should", "must")
                yield Problem(detail["loc"], message)

    def written(self, **replaced: Any) -> dict[str, Any]:
        """The options as a user could have typed them, defaults included."""
        fields = type(self).model_fields
        values = {fields[name].alias or name: _written(value) for name, value in self} | replaced
        return {"kind": self.kind} | {k: v for k, v in values.items() if v is not None}


def _written(value: Any) -> Any:
    if isinstance(value, Options):
        return value.written()
    return [_written(item) for item in value] if isinstance(value, list) else value


Kind = TypeVar("Kind", bound=Options)


class Family(Generic[Kind]):
    """The kinds that may stand in one place of a config."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.kinds: dict[str, type[Kind]] = {}

    def register(self, *kinds: type[Kind]) -> None:
        self.kinds.update({kind.kind: kind for kind in kinds})

    def parse(self, given: object) -> Kind:
        if type(given) in self.kinds.values():
            return cast(Kind, given)
        if isinstance(given, str):
            given = {"kind": given}
        if not isinstance(given, Mapping):
            example = f"{{kind: {next(iter(self.kinds))}}}"
            raise ConfigError.at((), f"must name a kind, as in {example}, not {shown(given)}")
        options = dict(given)
        if "kind" not in options:
            near = [key for key in options if closest(key, ["kind"])]
            if near:
                raise ConfigError.at(near[0], "no such key; did you mean 'kind'?")
            raise ConfigError.at("kind", f"is missing; {suggestion('', self.kinds)}")
        name = options.pop("kind")
        if not isinstance(name, str) or canonical(name) not in self.kinds:
            mend = suggestion(canonical(str(name)), self.kinds)
            raise ConfigError.at("kind", f"{shown(name)} is not a kind of {self.name}; {mend}")
        return self.kinds[canonical(name)].parse(options)
