"""The keys of a config that describe its game. Nothing here opens a file or imports a class."""

from typing import Any

from lbandit_cli.adversaries import COMPARATORS, LOSSES
from lbandit_cli.adversaries.comparators.best import BestSpec
from lbandit_cli.adversaries.specs import ComparatorSpec, GameSpec
from lbandit_cli.common import limits
from lbandit_cli.common.options import noise_level
from lbandit_cli.config.keys import ADVERSARY_KEYS, PLAIN_KEYS
from lbandit_cli.config.problems import ProblemLog

COMPARATOR_KEY, LOSSES_KEY = ("adversary", "comparator"), ("adversary", "losses")


def _comparator(given: object, losses_kind: str | None) -> ComparatorSpec:
    """Parse a comparator, whose defaults depend on the losses."""
    options = given or {}
    if isinstance(options, dict) and "kind" not in options:
        options = {"kind": "best" if losses_kind == "replay" else "switching"} | options
    comparator = COMPARATORS.parse(options)
    if comparator.kind == "switching" and "directions" not in comparator.written():
        directions = "corners" if losses_kind == "lower_bound" else "sphere"
        comparator = comparator.model_copy(update={"directions": directions})
    return comparator


def read_values(data: dict[str, Any], log: ProblemLog) -> dict[str, Any]:
    """The plain keys and the adversary's, each checked alone. One that is wrong is None."""
    values = {
        key: log.checked((key,), check, data[key])
        for key, check in PLAIN_KEYS.items()
        if data.get(key) is not None
    }
    adversary = data.get("adversary")
    if not isinstance(adversary, dict):
        log.complain(("adversary",), "needs `losses:`, as in {losses: {kind: stochastic}}")
        return values
    log.refuse_unknown_keys(adversary, ADVERSARY_KEYS, "adversary")
    values["losses"] = losses = log.checked(LOSSES_KEY, LOSSES.parse, adversary.get("losses"))
    values["comparator"] = log.checked(
        COMPARATOR_KEY, _comparator, adversary.get("comparator"), losses and losses.kind
    )
    if adversary.get("noise") is not None:  # Its limit is checked once G is known.
        values["noise"] = log.checked(
            ("adversary", "noise"), noise_level, adversary["noise"], limits.LOSS_BOUND[1]
        )
    return values


def check_fit(values: dict[str, Any], log: ProblemLog) -> None:
    """Check the values against each other, as far as they are known."""
    comparator, losses = values.get("comparator"), values.get("losses")
    dimension, horizon = values.get("dimension"), values.get("horizon")
    with log.reporting("adversary", "noise"):
        noise_level(values.get("noise") or 0, values["loss_bound"] or 1.0)
    if comparator and (dimension or comparator.kind != "explicit"):
        with log.reporting(*COMPARATOR_KEY):
            comparator.check(dimension or 1, horizon or limits.HORIZON)
    if not (comparator and losses):
        return
    if isinstance(comparator, BestSpec) and losses.depends_on:
        log.complain(
            (*COMPARATOR_KEY, "kind"),
            f"best cannot be used with {losses.kind} losses, which depend on "
            f"{losses.depends_on}: the guarantee needs a comparator that is fixed in advance; "
            "use switching, drifting or explicit",
        )
    if losses.kind == "lower_bound" and comparator.kind in ("drifting", "python"):
        log.complain(LOSSES_KEY, "lower_bound needs segments; use a switching comparator")
    if losses.state_bytes(dimension or 1, horizon or 1) > limits.memory_bytes():
        log.complain(LOSSES_KEY, "its state does not fit in this machine's memory; shorten it")


def in_config_form(game: GameSpec) -> dict[str, Any]:
    """The game's values, each under the keys that a config has it."""
    values = {"loss_bound": game.loss_bound} | game.written()
    adversary = {key: values.pop(key) for key in ADVERSARY_KEYS if key in values}
    return values | {"adversary": adversary}
