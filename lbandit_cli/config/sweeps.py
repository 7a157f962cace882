"""The config's `sweep:`: dotted keys with their values, and named variants."""

from typing import Any, NamedTuple

from lbandit_cli.common.errors import ConfigError, InputError, KeyPath, Problem, dotted
from lbandit_cli.config.keys import NOT_SWEPT, names_variants
from lbandit_cli.config.overrides import Axis, key_path, value_text, with_value

Case = dict[KeyPath, Any]  # What one value of a swept key sets.


class Swept(NamedTuple):
    """One key under `sweep:`. A dotted one sets itself, and a named one whatever its cases say."""

    key: str
    cases: dict[str, Case]  # By the text that stands in the tables.
    is_named: bool

    def paths(self) -> list[KeyPath]:
        return list(dict.fromkeys(path for case in self.cases.values() for path in case))

    def without(self, paths: set[KeyPath]) -> "Swept":
        cases = {k: {p: v for p, v in c.items() if p not in paths} for k, c in self.cases.items()}
        return self._replace(cases=cases)

    def written(self) -> Any:
        if not self.is_named:
            return [value for case in self.cases.values() for value in case.values()]
        return {k: {dotted(p): v for p, v in case.items()} for k, case in self.cases.items()}


def _swept_path(data: dict[str, Any], key: str) -> KeyPath:
    path = key_path(data, key)
    if path[0] in (*NOT_SWEPT, "average") or path == ("learners",):
        raise InputError(f"cannot be swept; set `{path[0]}:` at the top of the config")
    if path[0] == "tune" and not data.get("tune"):
        raise InputError("changes a grid, but the config has none; add `tune:` at its top")
    return path


def _case(data: dict[str, Any], name: str, given: object) -> Case:
    if not name.strip() or not isinstance(given, dict | None):
        example = "small: {horizon: 1e3, dimension: 2}"
        raise ConfigError.at(name, f"must map dotted keys to values, as in {example}")
    case = {}
    for key, value in (given or {}).items():
        try:
            case[_swept_path(data, key)] = value
        except InputError as error:
            raise ConfigError.at((name, key), str(error)) from None
    return case


def swept(data: dict[str, Any], key: str, given: object) -> Swept:
    if isinstance(given, dict) and given and names_variants(key):
        return Swept(key, {name: _case(data, name, own) for name, own in given.items()}, True)
    axis = Axis.of(key, _swept_path(data, key), given)
    return Swept(key, {value_text(value): {axis.path: value} for value in axis.values}, False)


def read_sweep(data: dict[str, Any], problems: list[Problem]) -> list[Swept]:
    sweep = data.get("sweep") or {}
    if not isinstance(sweep, dict):
        problems.append(Problem(("sweep",), "must map dotted keys to lists, as in horizon: [1, 2]"))
        return []
    found: list[Swept] = []
    for key, given in sweep.items():
        try:
            found.append(swept(data, key, given))
        except ConfigError as error:
            problems += error.under("sweep", key)
        except InputError as error:
            problems.append(Problem(("sweep", key), str(error)))
    owners: dict[KeyPath, str] = {}
    for own, path in ((each, path) for each in found for path in each.paths()):
        if owners.setdefault(path, own.key) != own.key:
            message = f"sets {dotted(path)}, as {owners[path]} does; keep one"
            problems.append(Problem(("sweep", own.key), message))
    return found


def with_cases(data: dict[str, Any], cases: list[Case]) -> dict[str, Any]:
    """The config of one cell. A key inside another is set after it."""
    changes = [change for case in cases for change in case.items()]
    for path, value in sorted(changes, key=lambda change: len(change[0])):
        data = with_value(data, path, value)
    return data


def varied_keys(config: dict[str, Any]) -> list[str]:
    """The dotted keys that the sweep of a result folder's config changes."""
    sweep = config.get("sweep") or {}
    cases = (given.values() if isinstance(given, dict) else [[key]] for key, given in sweep.items())
    return [key for own in cases for case in own for key in case]


def varied_pieces(config: dict[str, Any]) -> list[str]:
    """The learners, and the parts of the adversary, that its named variants reach into."""
    named = {k: v for k, v in (config.get("sweep") or {}).items() if isinstance(v, dict)}
    return [dotted(path[:2]) for key in named for path in swept(config, key, named[key]).paths()]
