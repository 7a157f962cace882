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
        jobs = experiment.distinct_jobs()
        self.has_arms = any(job.game.arms for job in jobs)
        trials = [*_TRIALS.split(), *keys, "default_cap_round"]
        curves = [*_CURVES.split(), *keys, "action_norm"]
        summary = [*_SUMMARY.split(), *keys, "default_cap_round"]
        if any(cell.tuned for cell in experiment.cells):
            summary.append("tuned")
        if self.has_arms:
            trials.append("restarts")
            curves.append("best_arm")
            summary += ["best_arm", "restarts", "told_changes"]
        if "tuned" in summary and experiment.tables:
            summary.append("tuned_in_sample")
        self.trials = folder.table("trials.csv", trials)
        self.curves = folder.table("curves.csv", curves)
        self.optional = {
            name: folder.table(name, [*columns.split(), *keys])
            for name, columns in _OPTIONAL.items()
            if name in folder.manifest.optional_files
        }
        self.lacks_norms = False
        rows: list[Row] = []
        switches = folder.table("switches.csv", ["t", *keys])
        for cell in experiment.cells:
            self._switch_rounds: set[tuple[int, ...]] = set()
            rows += [self._add(cell, label, job) for label, job in cell.jobs.items()]
            if len(self._switch_rounds) == 1:  # Rounds that differ by seed are not marked.
                for switch_round in self._switch_rounds.pop():
                    switches.write({"t": switch_round} | cell.swept)
        folder.table("summary.csv", summary, rows)
        if self.lacks_norms:
            mend = f"{argument('force', True)} plays them anew"
            note(f"trials stored by lbandit 0.1 have no action_norm; {mend}")

    def _add(self, cell: Cell, label: str, job: Job) -> Row:
        """Write the rows of one learner's trials, and return its row of summary.csv."""
        game, rounds = job.game, job.recording.rounds(job.game.horizon).tolist()
        shares = np.diff(rounds, prepend=0) / game.horizon
        entry: Row = {"learner": label, "feedback": job.feedback.value} | cell.swept
        sizes = {key: getattr(game, key) for key in ("horizon", "dimension", "loss_bound")}
        label_field = csv_field(label)
        swept = "".join(f",{csv_field(value)}" for value in cell.swept.values())
        regrets, ratios, capped = array.array("d"), array.array("d"), list[int]()
        best_arm = restarts = 0.0
        for seed, outcome in self.store.outcomes(job.digest, self.seeds):
            capped_at = _default_cap_round(job, outcome)
            trial = entry | {"seed": seed}
            self.trials.write(trial | sizes | outcome._asdict() | {"default_cap_round": capped_at})
            self._add_curves(f"{label_field},{seed}", swept, rounds, outcome)
            self._add_hindsight(trial, job, outcome)
            regrets.append(outcome.regret)
            if capped_at:
                capped.append(capped_at)
            if game.arms:
                best_arm += float(shares @ outcome.best_arm_shares)
                restarts += outcome.restarts
            elif scale := _scale(job, outcome, outcome.switches):
                ratios.append(outcome.regret / scale)
            if len(self._switch_rounds) < 2:
                self._switch_rounds.add(tuple(outcome.switch_rounds.tolist()))

        entry |= {"trials": len(regrets), "missing": len(self.seeds) - len(regrets)}
        entry |= {"default_cap_round": min(capped, default=0), "tuned": cell.tuned.get(label)}
        entry["tuned_in_sample"] = label in cell.tuned and job.is_on_whole_table
        entry["told_changes"] = job.is_told_changes
        if not regrets:
            return entry
        if game.arms:
            entry |= {"best_arm": best_arm / len(regrets), "restarts": restarts / len(regrets)}
        ratio = float(np.median(ratios)) if ratios else None
        return entry | summarise(np.frombuffer(regrets)) | {"ratio": ratio}

    def _add_hindsight(self, trial: Row, job: Job, outcome: Outcome) -> None:
        for switches, best in zip(job.recording.hindsight, outcome.best_losses, strict=True):
            row = {"switches": switches, "best_loss": best, "regret": outcome.learner_loss - best}
            scale = _scale(job, outcome, switches)
            row["ratio"] = row["regret"] / scale if scale else None
            self.optional["hindsight.csv"].write(trial | row)

    def _add_curves(self, start: str, swept: str, rounds: list[int], outcome: Outcome) -> None:
        self.lacks_norms |= not len(outcome.action_norms)
        empty = [""] * len(rounds)
        ends = outcome.action_norms.tolist() or empty
        if self.has_arms:
            shares = outcome.best_arm_shares.tolist() or empty
            ends = [f"{norm},{share}" for norm, share in zip(ends, shares, strict=True)]
        columns = (rounds, outcome.regrets.tolist(), outcome.learner_losses.tolist(), ends)
        self.curves.write_lines(
            [
                f"{start},{t},{r},{loss}{swept},{end}\n"
                for t, r, loss, end in zip(*columns, strict=True)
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
