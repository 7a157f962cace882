"""Validate one cell of a config: each piece alone, and then the pieces against each other."""

import collections
import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

from lbandit_cli.adversaries import COMPARATORS, LOSSES
from lbandit_cli.adversaries.base import ComparatorSpec, LossesSpec
from lbandit_cli.adversaries.comparators.best import EXACT_HORIZON, BestSpec
from lbandit_cli.adversaries.losses.replay import ReplaySpec
from lbandit_cli.common import limits
from lbandit_cli.common.errors import ConfigError, InputError, KeyPath, Problem, suggestion
from lbandit_cli.common.files import system_path
from lbandit_cli.common.options import noise_level, text
from lbandit_cli.config.experiment import Candidate, Cell, Job, digest_of
from lbandit_cli.config.settings import DEFAULTS, FILLED_IN, KEYS, SETTINGS
from lbandit_cli.config.tuning import settings, tuned_axes
from lbandit_cli.game.hindsight import hindsight_bytes
from lbandit_cli.game.outcome import Watch
from lbandit_cli.learners import LEARNERS
from lbandit_cli.learners.plan import NEEDS_EXACT_FEEDBACK, LearnerSpec, Plan, plan_stack
from lbandit_cli.plugins.user_class import UserClassOptions
from lbandit_cli.plugins.user_code import UserCode
from lbandit_cli.tables.table import Table

Value = TypeVar("Value")
_COMPARATOR, _LOSSES = ("adversary", "comparator"), ("adversary", "losses")


def _comparator(given: object, losses_kind: str | None) -> ComparatorSpec:
    """Its defaults depend on the losses."""
    options = given or {}
    if isinstance(options, dict) and "kind" not in options:
        options = {"kind": "best" if losses_kind == "replay" else "switching"} | options
    comparator = COMPARATORS.parse(options)
    if comparator.kind == "switching" and "directions" not in comparator.written():
        directions = "corners" if losses_kind == "lower_bound" else "sphere"
        comparator = comparator.model_copy(update={"directions": directions})
    return comparator


def adversary_specs(adversary: dict[str, Any]) -> tuple[ComparatorSpec, LossesSpec]:
    losses = LOSSES.parse(adversary.get("losses"))
    return _comparator(adversary.get("comparator"), losses.kind), losses


class CellChecker:
    """Collects problems instead of raising. What cells share is worked out once."""

    def __init__(self, base_dir: Path, code: UserCode, frames: dict[str, Any]) -> None:
        self.base_dir, self.code, self.frames = base_dir, code, frames
        self.problems: list[Problem] = []
        self.warnings: dict[object, str] = {}
        self.tables: dict[str, tuple[str, Table]] = {}
        self.full_pools: dict[str, float] = collections.defaultdict(float)
        self._known: dict[str, Any] = {}

    @contextlib.contextmanager
    def reporting(self, *path: str | int, prefix: str = "") -> Iterator[None]:
        try:
            yield
        except ConfigError as error:
            self.problems += error.under(*path)
        except ValueError as error:
            self.problems.append(Problem(path, f"{prefix}{error}"))

    def _once(self, path: KeyPath, work: Callable[..., Value], *inputs: Any) -> Value | None:
        key = repr((work.__qualname__, path, inputs))
        if key not in self._known:
            self._known[key] = None
            with self.reporting(*path):
                self._known[key] = work(*inputs)
        result: Value | None = self._known[key]
        return result

    def _complain(self, path: KeyPath, message: str) -> None:
        self.problems.append(Problem(path, message))

    def _unknown_keys(self, given: dict[str, Any], known: list[str], *path: str) -> None:
        for key in given:
            if key not in known and (path or not key.startswith("x-")):
                mend = suggestion(key, known)
                if not path and isinstance(given[key], dict | list) and mend.startswith("choose"):
                    mend = f"to keep anchors in it, call it x-{key}; or {mend}"
                self._complain((*path, key), f"no such key; {mend}")

    def fill(self, cell: Cell, data: dict[str, Any]) -> dict[KeyPath, Any]:
        """Give the cell its jobs, and return each of its pieces with the defaults filled in."""
        self._unknown_keys(data, KEYS)
        stated = {key: data[key] for key in SETTINGS if data.get(key) is not None}
        game: dict[str, Any] = {
            key: self._once((key,), SETTINGS[key], value) for key, value in stated.items()
        }
        comparator, losses = self._adversary(data.get("adversary"))
        table_digest = ""
        if isinstance(losses, ReplaySpec):
            if table_digest := self._once(_LOSSES, self._read_table, losses) or "":
                game = self._fit_to_table(game, *self.tables[table_digest])
        elif losses:
            for key in {"horizon", "dimension"} - set(stated):
                self._complain((key,), f"is missing; add a line such as `{key}: 10`")
        game = DEFAULTS | game
        # Stand-ins for values that are wrong let the other checks go on.
        dimension, horizon = game.get("dimension"), game.get("horizon")
        bound = game["loss_bound"] or 1.0
        noise = self._noise(data.get("adversary"), bound)
        classes: list[str] = []
        for path, spec in ((_LOSSES, losses), (_COMPARATOR, comparator)):
            if isinstance(spec, UserClassOptions):
                classes.append(spec.class_name)
                self._find_classes((*path, "class"), (spec.class_name,))
        if comparator and (dimension or comparator.kind != "explicit"):
            with self.reporting(*_COMPARATOR):
                comparator.check(dimension or 1, horizon or limits.HORIZON)

        def planned(path: KeyPath, spec: LearnerSpec | None) -> Plan | None:
            arguments = (spec, dimension or 1, horizon or 1, bound, noise)
            if plan := self._once(path, plan_stack, *arguments) if spec else None:
                self._find_classes(path, plan.classes)
            return plan

        learners = self._learners(data.get("learners"))
        plans = {label: planned(("learners", label), spec) for label, spec in learners.items()}
        grids = [
            (label, setting, words, planned(path, self._once(path, LEARNERS.parse, stack)))
            for label, axes in (tuned_axes(data, self.problems) if learners else {}).items()
            for setting, words, stack in settings(data["learners"][label], axes)
            if plans.get(label) and (path := ("tune", label))
        ]
        watch = Watch(
            game["points"],
            game.get("points_spacing") or "even",
            game.get("hindsight") or (),
            bool(game.get("record")),
        )
        adversary_bytes = 0.0
        if comparator and losses and dimension and horizon:
            adversary_bytes = self._check_adversary(comparator, losses, dimension, horizon, watch)
        if self.problems or not (comparator and losses):
            return {}

        def job_of(plan: Plan) -> Job:
            return Job(
                plan.stack,
                comparator,
                losses,
                game["dimension"],
                game["horizon"],
                bound,
                noise,
                game.get("counted_norm", 0.0),
                watch,
                table_digest,
                code_digests=tuple(self.code.digests[c] for c in (*plan.classes, *classes)),
                feedback=plan.feedback,
                round_ns=plan.round_ns,
                state_bytes=plan.state_bytes + adversary_bytes,
                worst_loss=plan.worst_loss,
                corrected=plan.corrected,
            )

        for label, plan in plans.items():
            if plan:
                cell.jobs[label] = job_of(plan)
                self._advise(label, plan, cell.jobs[label])
        for label, setting, words, plan in grids:
            if plan:
                cell.candidates.setdefault(label, []).append(
                    Candidate(setting, words, job_of(plan))
                )
        pieces: dict[KeyPath, Any] = {(key,): game[key] for key in FILLED_IN}
        pieces |= {_COMPARATOR: comparator, _LOSSES: losses}
        return pieces | {("learners", label): spec for label, spec in learners.items()}

    def _noise(self, adversary: object, loss_bound: float) -> float:
        given = adversary.get("noise") if isinstance(adversary, dict) else None
        if given is None:
            return 0.0
        return self._once(("adversary", "noise"), noise_level, given, loss_bound) or 0.0

    def _adversary(self, given: object) -> tuple[ComparatorSpec | None, LossesSpec | None]:
        if not isinstance(given, dict):
            self._complain(("adversary",), "needs `losses:`, as in {losses: {kind: stochastic}}")
            return None, None
        self._unknown_keys(given, ["comparator", "losses", "noise"], "adversary")
        losses = self._once(_LOSSES, LOSSES.parse, given.get("losses"))
        comparator = self._once(
            _COMPARATOR, _comparator, given.get("comparator"), losses and losses.kind
        )
        if isinstance(comparator, BestSpec) and losses and losses.depends_on:
            self._complain(
                (*_COMPARATOR, "kind"),
                f"best cannot be used with {losses.kind} losses, which depend on "
                f"{losses.depends_on}: the guarantee needs a comparator that is fixed in advance; "
                "use switching, drifting or explicit",
            )
        return comparator, losses

    def _check_adversary(
        self,
        comparator: ComparatorSpec,
        losses: LossesSpec,
        dimension: int,
        horizon: int,
        watch: Watch,
    ) -> float:
        """Returns the memory that it needs."""
        if losses.kind == "lower_bound" and comparator.kind in ("drifting", "python"):
            self._complain(_LOSSES, "lower_bound needs segments; use a switching comparator")
        size = losses.state_bytes(dimension, horizon)
        if size > limits.memory_bytes():
            self._complain(_LOSSES, "its state does not fit in this machine's memory; shorten it")
        if isinstance(comparator, BestSpec) and not comparator.is_exact(horizon):
            self.warnings["best"] = (
                f"beyond {EXACT_HORIZON:,} rounds, the best comparator switches only between "
                f"{EXACT_HORIZON:,} even blocks, so it may fall short of the exact best"
            )
        return size + (hindsight_bytes(dimension, horizon) if watch.hindsight else 0)

    def _learners(self, given: object) -> dict[str, LearnerSpec]:
        if not isinstance(given, dict) or not given:
            self._complain(("learners",), "needs `label: kind` lines, as in `ours: path_adaptive`")
            return {}
        specs = {}
        for label, stack in given.items():
            self._once(("learners", label), text, label)
            if spec := self._once(("learners", label), LEARNERS.parse, stack):
                specs[label] = spec
        return specs

    def _find_classes(self, path: KeyPath, names: tuple[str, ...]) -> None:
        for name in names:
            self._once(path, self.code.add, name, [self.base_dir])

    def _read_table(self, spec: ReplaySpec) -> str:
        from lbandit_cli.tables.losses import read_table, take_table  # Imports pandas.

        if spec.label is not None and spec.values != "labelled":
            raise ConfigError.at("label", "`values: labelled` and `label:` need each other")
        path = self.base_dir / system_path(spec.path.replace("\\", "/"))
        try:
            is_data = spec.path in self.frames
            table = take_table(self.frames[spec.path], spec) if is_data else read_table(path, spec)
        except InputError as error:
            fault = ("data", str(error)) if is_data else ("path", f"{path}: {error}")
            raise ConfigError.at(*fault) from None
        digest = digest_of((table.file_sha256, spec.written(path=None)))
        self.tables[digest] = (spec.path, table)
        self.warnings |= {(digest, note): f"{spec.path}: {note}" for note in table.notes}
        return digest

    def _fit_to_table(self, game: dict[str, Any], path: str, table: Table) -> dict[str, Any]:
        (rounds, columns), largest = table.losses.shape, table.largest_norm()
        if (game.get("horizon") or 0) > rounds:
            self._complain(("horizon",), f"{path} has only {rounds:,} rounds; lower or remove it")
        if game.get("dimension") not in (None, columns):
            message = f"is {game['dimension']}, but {path} has {columns} coordinates"
            self._complain(("dimension",), f"{message}; remove it, or choose `columns:`")
        low, high = limits.LOSS_BOUND
        if largest and not low <= largest <= high:
            message = f"the losses of {path} reach {largest:g}, outside {low:g} to {high:g}"
            self._complain((*_LOSSES, "path"), f"{message}; rescale them")
        elif game.get("loss_bound"):
            with self.reporting("loss_bound", prefix=f"{path}: "):
                table.check_bound(game["loss_bound"])
        return {"horizon": rounds, "dimension": columns, "loss_bound": largest or 1.0} | game

    def _advise(self, label: str, plan: Plan, job: Job) -> None:
        if plan.full_pool:
            self.full_pools[label] += job.seconds
        if job.noise and plan.needs_exact_feedback:
            self.warnings["noise", label] = f"{label}: {NEEDS_EXACT_FEEDBACK}"
        if (norm := job.comparator.largest_norm()) > plan.reach * limits.ROUNDING:
            self.warnings.setdefault(
                ("reach", label),
                f"{label}: its max_norm or radius keeps its guarantee for comparators up to norm "
                f"{plan.reach:.3g}, but the comparator's is {norm:g}",
            )
