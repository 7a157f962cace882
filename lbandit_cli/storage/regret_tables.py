"""The tables of `run` and `sweep`, streamed from the store. Later columns follow the swept keys."""

import array
import math

import numpy as np

from lbandit_cli.analysis.frame import Row
from lbandit_cli.analysis.statistics import regret_scale, summarise
from lbandit_cli.common.arguments import argument
from lbandit_cli.common.notes import note
from lbandit_cli.config.experiment import Cell, Experiment, Job
from lbandit_cli.game.outcome import UNKNOWN_ROUND, Outcome
from lbandit_cli.learners.stacks import is_set_anywhere
from lbandit_cli.storage.csv_files import csv_field
from lbandit_cli.storage.folder import ResultFolder
from lbandit_cli.storage.store import Failures, TrialStore

_TRIALS = """learner seed horizon dimension switches path_length comparator_norm loss_bound
    learner_loss comparator_loss regret max_action_norm saturated seconds feedback"""
_SUMMARY = """learner trials regret_median regret_q10 regret_q90 regret_mean regret_sem
    regret_median_low regret_median_high ratio missing feedback"""
_CURVES = "learner seed t regret learner_loss"
_OPTIONAL = {
    "hindsight.csv": "learner seed switches best_loss regret ratio",
    "internals.csv": "learner seed t name value",
}


def write_failures(folder: ResultFolder, experiment: Experiment, failures: Failures) -> None:
    by_job: dict[str, list[tuple[int, str]]] = {}
    for (digest, seed), cause in sorted(failures.items()):
        by_job.setdefault(digest, []).append((seed, cause))
    rows = [
        {"learner": label, "seed": seed, "cause": cause} | cell.swept
        for cell, label, job in experiment.entries()
        for seed, cause in by_job.get(job.digest, ())
    ]
    if rows:
        folder.table("failures.csv", rows[0], rows)


def _default_cap_round(job: Job, outcome: Outcome) -> int:
    if outcome.default_cap_round != UNKNOWN_ROUND:
        return outcome.default_cap_round
    if is_set_anywhere(job.stack, "max_norm"):
        return 0
    # A trial of format version 1 knows only that it was capped: by the end, at the latest.
    return job.game.horizon


class RegretTables:
    """Stages the tables in the folder."""

    def __init__(self, folder: ResultFolder, experiment: Experiment, store: TrialStore) -> None:
        self.seeds, self.store, keys = experiment.seeds, store, experiment.swept_keys
        self.trials = folder.table("trials.csv", [*_TRIALS.split(), *keys, "default_cap_round"])
        self.curves = folder.table("curves.csv", [*_CURVES.split(), *keys, "action_norm"])
        self.optional = {
            name: folder.table(name, [*columns.split(), *keys])
            for name, columns in _OPTIONAL.items()
            if name in folder.manifest.optional_files
        }
        self.lacks_norms = False
        self.summary: list[Row] = []
        switches = folder.table("switches.csv", ["t", *keys])
        for cell in experiment.cells:
            self._switch_rounds: set[tuple[int, ...]] = set()
            self.summary += [self._add(cell, label, job) for label, job in cell.jobs.items()]
            if len(self._switch_rounds) == 1:  # Rounds that differ by seed are not marked.
                for switch_round in self._switch_rounds.pop():
                    switches.write({"t": switch_round} | cell.swept)
        later = ["default_cap_round"]
        if any(cell.tuned for cell in experiment.cells):
            later.append("tuned")
        folder.table("summary.csv", [*_SUMMARY.split(), *keys, *later], self.summary)
        if self.lacks_norms:
            mend = f"{argument('force', True)} plays them anew"
            note(f"trials stored by lbandit 0.1 have no action_norm; {mend}")

    def _add(self, cell: Cell, label: str, job: Job) -> Row:
        rounds = job.recording.rounds(job.game.horizon).tolist()
        entry: Row = {"learner": label, "feedback": job.feedback.value} | cell.swept
        game = {
            "horizon": job.game.horizon,
            "dimension": job.game.dimension,
            "loss_bound": job.game.loss_bound,
        }
        label_field, swept = (
            csv_field(label),
            "".join(f",{csv_field(v)}" for v in cell.swept.values()),
        )
        regrets, ratios, capped = array.array("d"), array.array("d"), list[int]()
        for seed, outcome in self.store.outcomes(job.digest, self.seeds):
            capped_at = _default_cap_round(job, outcome)
            trial = entry | game | {"seed": seed}
            self.trials.write(trial | outcome._asdict() | {"default_cap_round": capped_at})
            self._add_curves(f"{label_field},{seed}", swept, rounds, outcome)
            for switches, best in zip(job.recording.hindsight, outcome.best_losses, strict=True):
                row = {
                    "switches": switches,
                    "best_loss": best,
                    "regret": outcome.learner_loss - best,
                }
                scale = _scale(job, outcome, switches)
                row["ratio"] = row["regret"] / scale if scale else None
                self.optional["hindsight.csv"].write(entry | {"seed": seed} | row)
            regrets.append(outcome.regret)
            capped += [capped_at] if capped_at else []
            if scale := _scale(job, outcome, outcome.switches):
                ratios.append(outcome.regret / scale)
            if len(self._switch_rounds) < 2:
                self._switch_rounds.add(tuple(outcome.switch_rounds.tolist()))

        entry |= {"trials": len(regrets), "missing": len(self.seeds) - len(regrets)}
        entry |= {"default_cap_round": min(capped, default=0), "tuned": cell.tuned.get(label)}
        if not regrets:
            return entry
        ratio = float(np.median(ratios)) if ratios else None
        return entry | summarise(np.frombuffer(regrets)) | {"ratio": ratio}

    def _add_curves(self, start: str, swept: str, rounds: list[int], outcome: Outcome) -> None:
        self.lacks_norms |= not len(outcome.action_norms)
        norms = outcome.action_norms.tolist() or [""] * len(rounds)
        columns = (rounds, outcome.regrets.tolist(), outcome.learner_losses.tolist(), norms)
        self.curves.write_lines(
            [
                f"{start},{t},{r},{loss}{swept},{norm}\n"
                for t, r, loss, norm in zip(*columns, strict=True)
            ]
        )
        for name, values in outcome.internals.items():
            points, name_field = zip(rounds, values.tolist(), strict=True), csv_field(name)
            self.optional["internals.csv"].write_lines(
                [f"{start},{t},{name_field},{x}{swept}\n" for t, x in points if math.isfinite(x)]
            )


def _scale(job: Job, outcome: Outcome, switches: int) -> float:
    norm = outcome.comparator_norm
    return regret_scale(norm, job.game.loss_bound, job.game.dimension, switches, job.game.horizon)
