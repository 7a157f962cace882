"""The tables of `run` and `sweep`, streamed from the store. Later columns follow the swept keys."""

import array
import math
from typing import Any

import numpy as np

from lbandit_cli.analysis.quantities import QUANTITIES, Entry
from lbandit_cli.analysis.rows import SIZES, Row
from lbandit_cli.analysis.statistics import regret_scale_of, summarise
from lbandit_cli.common.arguments import argument
from lbandit_cli.common.notes import note
from lbandit_cli.config.experiment import Experiment, Job
from lbandit_cli.game.outcome import Outcome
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

COLUMNS = " ".join([_TRIALS, _SUMMARY, _CURVES, *_OPTIONAL.values(), "cause", *QUANTITIES]).split()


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


class RegretTables:
    """Stages the tables in the folder."""

    def __init__(self, folder: ResultFolder, experiment: Experiment, store: TrialStore) -> None:
        self.seeds, self.store, keys = experiment.seeds, store, experiment.swept_keys
        later = [quantity for quantity in QUANTITIES.values() if quantity.applies(experiment)]
        self.of_trial = {q.name: q.of_trial for q in later if q.of_trial}
        self.of_rounds = {q.name: q.of_rounds for q in later if q.of_rounds}
        self.of_entry = {q.name: q.of_entry for q in later if q.of_entry}
        self.summarised = self.of_trial | {q.name: q.summarised for q in later if q.summarised}
        self.trials = folder.table("trials.csv", [*_TRIALS.split(), *keys, *self.of_trial])
        self.curves = folder.table("curves.csv", [*_CURVES.split(), *keys, *self.of_rounds])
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
            rows += [self._add(Entry(cell, label, job)) for label, job in cell.jobs.items()]
            if len(self._switch_rounds) == 1:  # Rounds that differ by seed are not marked.
                for switch_round in self._switch_rounds.pop():
                    switches.write({"t": switch_round} | cell.swept)
        folder.table("summary.csv", [*_SUMMARY.split(), *keys, *self.of_entry], rows)
        if self.lacks_norms:
            mend = f"{argument('force', True)} plays them anew"
            note(f"trials stored by lbandit 0.1 have no action_norm; {mend}")

    def _add(self, entry: Entry) -> Row:
        """Write the rows of one learner's trials, and return its row of summary.csv."""
        cell, label, job = entry
        rounds = job.recording.rounds(job.game.horizon).tolist()
        row: Row = {"learner": label, "feedback": job.feedback.value} | cell.swept
        sizes = {key: getattr(job.game, key) for key in SIZES}
        swept = "".join(f",{csv_field(value)}" for value in cell.swept.values())
        regrets, ratios = array.array("d"), array.array("d")
        kept: dict[str, list[Any]] = {name: [] for name in self.of_entry}
        for seed, outcome in self.store.outcomes(job.digest, self.seeds):
            trial = row | {"seed": seed}
            measured = {name: measure(outcome, job) for name, measure in self.of_trial.items()}
            self.trials.write(trial | sizes | outcome._asdict() | measured)
            self._add_curves(f"{csv_field(label)},{seed}", swept, rounds, outcome)
            self._add_hindsight(trial, job, outcome)
            regrets.append(outcome.regret)
            if scale := regret_scale_of(job.game, outcome.comparator_norm, outcome.switches):
                ratios.append(outcome.regret / scale)
            for name in kept.keys() & self.summarised:
                kept[name].append(self.summarised[name](outcome, job))
            if len(self._switch_rounds) < 2:
                self._switch_rounds.add(tuple(outcome.switch_rounds.tolist()))

        row |= {"trials": len(regrets), "missing": len(self.seeds) - len(regrets)}
        row |= {name: summary(entry, kept[name]) for name, summary in self.of_entry.items()}
        row["ratio"] = float(np.median(ratios)) if ratios else None
        return row | summarise(np.frombuffer(regrets)) if regrets else row

    def _add_hindsight(self, trial: Row, job: Job, outcome: Outcome) -> None:
        for switches, best in zip(job.recording.hindsight, outcome.best_losses, strict=True):
            row = {"switches": switches, "best_loss": best, "regret": outcome.learner_loss - best}
            scale = regret_scale_of(job.game, outcome.comparator_norm, switches)
            row["ratio"] = row["regret"] / scale if scale else None
            self.optional["hindsight.csv"].write(trial | row)

    def _add_curves(self, start: str, swept: str, rounds: list[int], outcome: Outcome) -> None:
        self.lacks_norms |= not len(outcome.action_norms)
        ends = [""] * len(rounds)
        for measure in self.of_rounds.values():
            values = measure(outcome)
            cells = values.tolist() if values is not None and len(values) else [""] * len(rounds)
            ends = [f"{end},{cell}" for end, cell in zip(ends, cells, strict=True)]
        columns = (rounds, outcome.regrets.tolist(), outcome.learner_losses.tolist(), ends)
        self.curves.write_lines(
            [
                f"{start},{t},{r},{loss}{swept}{end}\n"
                for t, r, loss, end in zip(*columns, strict=True)
            ]
        )
        for name, values in outcome.internals.items():
            points, name_field = zip(rounds, values.tolist(), strict=True), csv_field(name)
            self.optional["internals.csv"].write_lines(
                [f"{start},{t},{name_field},{x}{swept}\n" for t, x in points if math.isfinite(x)]
            )
