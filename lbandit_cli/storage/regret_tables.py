"""The tables of `run` and `sweep`, streamed from the store."""

import array

import numpy as np

from lbandit_cli.analysis.series import MOST_PANELS, Panel, Series
from lbandit_cli.analysis.statistics import regret_scale, summarise
from lbandit_cli.config.experiment import Cell, Experiment, Job
from lbandit_cli.game.outcome import checkpoints
from lbandit_cli.storage.csv_files import Row, cell
from lbandit_cli.storage.folder import ResultFolder
from lbandit_cli.storage.store import Failures, TrialStore

_TRIALS = """learner seed horizon dimension switches path_length comparator_norm loss_bound
    learner_loss comparator_loss regret max_action_norm saturated seconds feedback"""
_SUMMARY = """learner trials regret_median regret_q10 regret_q90 regret_mean regret_sem
    regret_median_low regret_median_high ratio missing feedback"""
_CURVES = "learner seed t regret learner_loss"


def write_failures(folder: ResultFolder, failures: Failures) -> list[Row]:
    by_job: dict[str, list[tuple[int, str]]] = {}
    for (digest, seed), cause in sorted(failures.items()):
        by_job.setdefault(digest, []).append((seed, cause))
    rows = [
        {"learner": label, "seed": seed, "cause": cause} | place.swept
        for place, label, job in folder.experiment.entries()
        for seed, cause in by_job.get(job.digest, ())
    ]
    if rows:
        table = folder.table("failures.csv", list(rows[0]))
        for row in rows:
            table.write(row)
    return rows


class RegretTables:
    """Stages the tables in the folder, and keeps the summary and what the figure needs."""

    def __init__(self, folder: ResultFolder, store: TrialStore, *, for_figure: bool) -> None:
        self.experiment: Experiment = folder.experiment
        self.store, keys = store, self.experiment.swept_keys
        self.trials = folder.table("trials.csv", [*_TRIALS.split(), *keys])
        self.curves = folder.table("curves.csv", [*_CURVES.split(), *keys])
        summary = folder.table("summary.csv", [*_SUMMARY.split(), *keys])
        switches = folder.table("switches.csv", ["t", *keys])
        self.summary: list[Row] = []
        self.panels: list[Panel] = []
        for place in self.experiment.cells:
            drawn = for_figure and len(self.panels) < MOST_PANELS
            self._switch_rounds: set[tuple[int, ...]] = set()
            panel = Panel(place.swept)
            for label, job in place.jobs.items():
                self.summary.append(self._add(place, label, job, panel if drawn else None))
                summary.write(self.summary[-1])
            if len(self._switch_rounds) == 1:  # Rounds that differ by seed are not marked.
                panel.marks = list(self._switch_rounds.pop())
            for switch_round in panel.marks:
                switches.write({"t": switch_round} | place.swept)
            if drawn:
                self.panels.append(panel)

    def _add(self, place: Cell, label: str, job: Job, panel: Panel | None) -> Row:
        seeds, rounds = self.experiment.seeds, checkpoints(job.horizon, job.points)
        label_cell, round_numbers = cell(label), rounds.tolist()
        entry: Row = {"learner": label, "feedback": job.feedback.value} | place.swept
        game = {"horizon": job.horizon, "dimension": job.dimension, "loss_bound": job.loss_bound}
        ending = "".join(f",{cell(value)}" for value in place.swept.values()) + "\n"
        regrets, ratios, curves = array.array("d"), array.array("d"), array.array("d")
        for seed, outcome in self.store.outcomes(job.digest, seeds):
            self.trials.write(entry | game | {"seed": seed} | outcome._asdict())
            start = f"{label_cell},{seed}"
            points = zip(
                round_numbers,
                outcome.regrets.tolist(),
                outcome.learner_losses.tolist(),
                strict=True,
            )
            self.curves.write_lines(
                [f"{start},{t},{r!r},{loss!r}{ending}" for t, r, loss in points]
            )
            regrets.append(outcome.regret)
            if scale := regret_scale(
                outcome.comparator_norm,
                job.loss_bound,
                job.dimension,
                outcome.switches,
                job.horizon,
            ):
                ratios.append(outcome.regret / scale)
            if panel:
                curves.frombytes(outcome.regrets.tobytes())
            if len(self._switch_rounds) < 2:
                self._switch_rounds.add(tuple(outcome.switch_rounds.tolist()))

        row = entry | {"trials": len(regrets), "missing": len(seeds) - len(regrets)}
        if not regrets:
            return row
        if panel:
            by_seed = np.frombuffer(curves).reshape(len(regrets), -1)
            panel.series.append(Series.over_seeds(label, job.feedback.value, rounds, by_seed))
        ratio = float(np.median(ratios)) if ratios else None
        return row | summarise(np.frombuffer(regrets)) | {"ratio": ratio}
