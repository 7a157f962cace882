"""Pin the numbers of every kind and option. `make pins` runs this; see CONTRIBUTING.md."""

import contextlib
import functools
import itertools
import json
import sys

import numpy as np
import yaml
from kinds import FAMILIES, Choice, ListOf, Number, Part, Whole, options_of, required_of
from support import ROOT

from lbandit_cli import InputError
from lbandit_cli.config.experiment import NUMERICS_VERSION
from lbandit_cli.config.loading import load_experiment
from lbandit_cli.experiment.trial import Payload, play_job
from lbandit_cli.game.play import GameError

FOLDER = ROOT / "tests/fixtures/pins"
PINS = FOLDER / "pins.jsonl"
GAMES = yaml.safe_load((FOLDER / "games.yaml").read_text())
TOLERANCE = 1e-7

_HORIZONS, _LONGEST_SECONDS = (4000, 400, 25), 0.03
_PARTS = ("ucb", "exp3s", "coin_betting", "adaptive_descent", "lin_ucb")
_OUTSIDE = {"python": {"class": "pinned_class:Everything"}, "replay": {"path": "table.csv"}}


def read_pins():
    return [json.loads(line) for line in PINS.read_text().splitlines()]


def write_pins(pins):
    PINS.write_text("".join(json.dumps(pin) + "\n" for pin in pins))


def experiment_of(game, changes):
    given = GAMES[game] | {"base_dir": str(FOLDER), "points": 2}
    return load_experiment(given, sets=changes)


def measured(game, changes):
    experiment = experiment_of(game, changes)
    (job,) = experiment.distinct_jobs()
    return {
        "versions": job.versions | {"all": NUMERICS_VERSION},
        # A class's digest covers its source, which is no business of this test.
        "digest": job.identity if job.code_digests else job.digest,
        "regrets": play_job(job, job.plan(), 1, Payload.of(experiment)).regrets.tolist(),
    }


def agree(left, right, tolerance=TOLERANCE):
    return np.allclose(left, right, rtol=tolerance, atol=tolerance)


def targets():
    """Each kind, each of its options, and each value of an option that is a choice, by name."""
    found = {}
    for role, family in FAMILIES.items():
        for kind, spec in family.kinds.items():
            found[f"{role} {kind}"] = role, spec, [{}]
            for key, domain in options_of(spec).items():
                if isinstance(domain, Choice):
                    for value in domain.values:
                        found[f"{role} {kind} {key}={value}"] = role, spec, [{key: value}]
                elif key not in required_of(spec) and not _is_idle(spec, key):
                    found[f"{role} {kind} {key}"] = role, spec, [{key: v} for v in _samples(domain)]
    return found


def _is_idle(spec, key):
    """Every learner declares max_norm, but on arms it is refused."""
    return key == "max_norm" and "vectors" not in spec.plays


def _samples(domain):
    match domain:
        case Choice(values):
            return list(values)
        case Number(low, high):
            return [value for value in (0.2, 3.0, 0.01, 1000.0) if low <= value <= high]
        case Whole(low, high):
            return [value for value in (6, 3) if low <= value <= high]
        case Part():
            return list(_PARTS)
        case ListOf(Part()):
            return [[part, part] for part in _PARTS]
        case ListOf(Whole()):
            return [[1, 9]]
        case ListOf(Number()):
            return [[0.4, 0.3, 0.1], [-2, 2]]
        case ListOf(ListOf()):
            return [[[0.6, 0.3, 0.1], [0.1, 0.2, 0.7]]]


def _settings(spec, keys):
    values = itertools.product(*(_samples(options_of(spec)[key]) for key in keys))
    return [dict(zip(keys, chosen, strict=True)) for chosen in values]


def _surroundings(spec, taken, extras):
    """The options that a kind needs, with so many others."""
    others = [key for key in options_of(spec) if key not in (*taken, *required_of(spec))]
    for keys in itertools.combinations(others, extras):
        for setting in _settings(spec, [*required_of(spec), *keys]):
            yield {"kind": spec.kind} | _OUTSIDE.get(spec.kind, {}) | setting


def _key(role, game):
    if role == "comparator" and "theta" in GAMES[game]["adversary"]:
        return "adversary.theta"
    return "learners.a" if role == "learner" else f"adversary.{role}"


def _is_steady(game, changes, regrets):
    """Another processor rounds exp and log otherwise, so chaotic play cannot be pinned.

    A unit that is no power of two changes the roundings too.
    """
    adversary = GAMES[game]["adversary"]
    if "arms" in adversary or "learners.a" not in changes:
        return True
    if game == "table":  # Its unit is the file's, so the same learner is tried in a like game.
        return _is_steady("vectors", changes, measured("vectors", changes)["regrets"])
    scaled = {"loss_bound": 3 * GAMES[game].get("loss_bound", 1)}
    scaled["adversary.noise"] = 3 * adversary.get("noise", 0)
    stack = changes["learners.a"]
    stack = stack | {key: 3 * stack[key] for key in ("noise", "beta", "theta_norm") if key in stack}
    again = measured(game, changes | scaled | {"learners.a": stack})["regrets"]
    return stack["kind"] == "python" or agree(np.divide(again, 3), regrets, TOLERANCE / 100)


@functools.cache
def _played(game, key, written):
    """The longest game that is quick and steady, or None if the kind does not fit this one."""
    try:
        experiment_of(game, {"horizon": _HORIZONS[-1], key: json.loads(written)})
    except InputError:
        return None
    for horizon in _HORIZONS:
        changes = {"horizon": horizon, key: json.loads(written)}
        with contextlib.suppress(InputError, GameError):
            if experiment_of(game, changes).distinct_jobs()[0].seconds < _LONGEST_SECONDS:
                found = measured(game, changes)
                if _is_steady(game, changes, found["regrets"]):
                    return {"game": game, "changes": changes} | found
    return None


def _pins_in(game, role, spec, wanted, extras):
    for setting in wanted:
        for rest in _surroundings(spec, setting, extras):
            if pin := _played(game, _key(role, game), json.dumps(rest | setting)):
                yield pin, _played(game, _key(role, game), json.dumps(rest))


def _is_default(spec, wanted):
    ((key, value),) = wanted[0].items()
    return len(wanted) == 1 and value in (False, spec.keys()[key].default)


def _new_pins(role, spec, wanted):
    """A kind is pinned in each game that it fits; an option, where it changes the numbers."""
    if wanted == [{}]:
        firsts = (next(_pins_in(game, role, spec, wanted, 0), None) for game in GAMES)
        return [first[0] for first in firsts if first]
    idle = []
    games = [game for game in GAMES if next(_pins_in(game, role, spec, [{}], 0), None)]
    for extras, game in itertools.product(range(3), games):
        for pin, without in _pins_in(game, role, spec, wanted, extras):
            if not without or not agree(pin["regrets"], without["regrets"]):
                return [pin]
            idle = idle or [pin]
            if _is_default(spec, wanted):
                return idle
        if idle and extras:
            break
    return idle


def _renewed(pin):
    """A pin is never rewritten unless a version in it has been raised."""
    now = measured(pin["game"], pin["changes"])
    if now["versions"] == pin["versions"]:
        return pin
    changed = "the same numbers" if agree(now["regrets"], pin["regrets"]) else "OTHER NUMBERS"
    print(f"{pin['name']} in {pin['game']}: a new version, with {changed}")
    return pin | now


def main():
    pins = [_renewed(pin) for pin in read_pins()]
    write_pins(pins)
    pinned = {pin["name"] for pin in pins}
    for name, target in targets().items():
        if name not in pinned:
            new = _new_pins(*target)
            if not new:
                sys.exit(f"{name} fits no game of {FOLDER / 'games.yaml'}; add one")
            pins += [{"name": name} | pin for pin in new]
            print(f"{name}: pinned in {', '.join(pin['game'] for pin in new)}")
            write_pins(pins)


if __name__ == "__main__":
    main()
