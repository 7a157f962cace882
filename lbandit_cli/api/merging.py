"""`merge`: join the folders of one experiment, as a job array leaves them."""

import functools
import itertools
from collections.abc import Iterable, Sequence
from typing import Any

from lbandit_cli.api.execution import Execution, RunOptions, execute
from lbandit_cli.api.results import PathLike
from lbandit_cli.api.running import stage_rates, stage_regret
from lbandit_cli.common.arguments import argument
from lbandit_cli.common.errors import InputError, listed
from lbandit_cli.common.files import system_path
from lbandit_cli.config.differences import differences
from lbandit_cli.config.experiment import Experiment
from lbandit_cli.config.loading import load_experiment
from lbandit_cli.config.overrides import value_text
from lbandit_cli.config.seeds import parse_seeds
from lbandit_cli.config.sweeps import varied_pieces
from lbandit_cli.experiment.runner import Runner
from lbandit_cli.storage.folder import ResultFolder
from lbandit_cli.storage.manifest import CONFIG, STORE, Manifest
from lbandit_cli.storage.reading import SavedFolder

_MAY_DIFFER = ("name", "seeds", "base_dir", "sweep")


def _against(saved: SavedFolder) -> str | None:
    if saved.manifest.results != "rates":
        return None
    return "hindsight" if "limit" in saved.table("rates") else "planted"


def _refuse_disagreement(first: SavedFolder, other: SavedFolder) -> None:
    # Defaults are filled in only where no variant reaches. The digests are compared later.
    varied = [*first.keys, *varied_pieces(first.config()), *varied_pieces(other.config())]
    found = list(differences(first.config(), other.config(), (*_MAY_DIFFER, *varied)))
    if set(first.keys) != set(other.keys):
        found.append("the swept keys")
    if _against(first) != _against(other):
        found.append("the command that made them")
    if found:
        raise InputError(
            f"{first.name} and {other.name} are not one experiment: they differ in "
            f"{listed(found, 4)}; parts may differ only in {argument('seeds')} and in the "
            f"values of {argument('grid')}"
        )


def _refuse_other_inputs(saved: SavedFolder, merged: Manifest) -> None:
    own = saved.manifest
    recorded, now = own.code_sha256 | own.data_sha256, merged.code_sha256 | merged.data_sha256
    found = [name for name in recorded if now.get(name) != recorded[name]]
    if own.numerics_version != merged.numerics_version or not {*own.entries} <= {*merged.entries}:
        found = found or ["config.yaml, or of lbandit"]
    if found:
        raise InputError(
            f"{saved.name} was made with another version of {listed(found)}; restore that, or run "
            "this part again"
        )


def _joined_cases(key: str, variants: list[dict[str, Any]]) -> dict[str, Any]:
    joined: dict[str, Any] = {}
    for name, case in (item for cases in variants for item in cases.items()):
        if joined.setdefault(name, case) != case:
            raise InputError(f"the folders mean different things by {key}={name}; rename one")
    return joined


def _joined(lists: list[list[Any]]) -> list[Any]:
    """All the lists' values, once each. Numbers are sorted: a shell lists part-10 before part-2."""
    values = list({_key(v): v for v in itertools.chain(*lists)}.values())
    if values not in lists and all(type(value) in (int, float) for value in values):
        return sorted(values)
    return values


def _key(value: Any) -> str:
    return value_text(float(value) if type(value) is int else value)


def _refuse_holes(
    configs: list[dict[str, Any]], grid: dict[str, list[Any]], seeds: list[int]
) -> None:
    played: dict[tuple[str, ...], set[int]] = {}
    for config in configs:
        own = parse_seeds(config["seeds"])
        for cell in itertools.product(*(map(_key, config["sweep"][key]) for key in grid)):
            played.setdefault(cell, set()).update(own)
    for cell in itertools.product(*grid.values()):
        if lacking := sorted(set(seeds) - played.get(tuple(map(_key, cell)), set())):
            title = ", ".join(f"{k}={value_text(v)}" for k, v in zip(grid, cell, strict=True))
            raise InputError(f"no folder holds seed {listed(lacking, 5)} of {title}; run that part")


def _merged_experiment(parts: Sequence[SavedFolder]) -> Experiment:
    for other in parts[1:]:
        _refuse_disagreement(parts[0], other)
    configs = [saved.config() for saved in parts]
    seeds = sorted({seed for config in configs for seed in parse_seeds(config["seeds"])})
    grid: dict[str, Any] = {}
    for key in parts[0].keys:
        values = [config["sweep"][key] for config in configs]
        grid[key] = _joined_cases(key, values) if isinstance(values[0], dict) else _joined(values)
    _refuse_holes(configs, grid, seeds)
    experiment = load_experiment(parts[0].path / CONFIG, grids=grid, seeds=seeds)
    merged = Manifest.describing(experiment, parts[0].manifest.results)
    for saved in parts:
        _refuse_other_inputs(saved, merged)
    return experiment


def execute_merge(folders: Iterable[PathLike], options: RunOptions) -> Execution:
    out = options.out
    parts = [SavedFolder(system_path(folder)) for folder in folders]
    if not parts:
        raise InputError("there is no folder to merge")
    for saved in parts:
        if out is not None and system_path(out).resolve().is_relative_to(saved.path.resolve()):
            fault = f"{argument('out', out)} would write into {saved.name}"
            raise InputError(f"{fault}; name a new folder")
        if saved.manifest.results == "score":
            raise InputError(f"{saved.name} comes from `score`; score the learners together")
        if not (saved.path / STORE).is_file():
            raise InputError(f"{saved.path / STORE} is missing; copy the whole folder")
    experiment, against = _merged_experiment(parts), _against(parts[0])
    stage = functools.partial(stage_rates, against=against) if against else stage_regret

    def take_over_and_stage(folder: ResultFolder, runner: Runner) -> None:
        for saved in parts:
            runner.store.take_over(saved.path / STORE)
        stage(folder, runner)

    return execute(experiment, parts[0].manifest.results, take_over_and_stage, options)
