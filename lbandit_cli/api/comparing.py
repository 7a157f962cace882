"""`compare`: pair the trials of one game by their seeds."""

import collections
import dataclasses
import json
import math
import os
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from lbandit_cli.adversaries.specs import GameSpec
from lbandit_cli.analysis import paper_tables
from lbandit_cli.analysis.comparisons import (
    BETTER,
    COLUMNS,
    COPIES,
    LATER_COLUMNS,
    MEAN_COLUMNS,
    REFERENCE,
    TESTS,
    TOO_FEW,
    WORSE,
    Regrets,
    paired_tests,
    seeds_needed,
)
from lbandit_cli.analysis.remarks import benchmark_remarks, table_remarks
from lbandit_cli.analysis.rows import SIZES, Row, groups_of, rows_of
from lbandit_cli.analysis.series import legend_label, short_keys, short_names
from lbandit_cli.analysis.text_tables import Report, TextTable
from lbandit_cli.common.arguments import argument
from lbandit_cli.common.atomic import replacing
from lbandit_cli.common.errors import InputError, dotted, listed, suggestion
from lbandit_cli.common.files import system_path
from lbandit_cli.common.notes import note
from lbandit_cli.config.differences import differences
from lbandit_cli.config.document import parse
from lbandit_cli.config.game import in_config_form, read_values
from lbandit_cli.config.overrides import key_path, value_text
from lbandit_cli.config.problems import ProblemLog
from lbandit_cli.config.sweeps import Case, swept, with_cases
from lbandit_cli.storage.csv_files import CsvWriter
from lbandit_cli.storage.manifest import CONFIG
from lbandit_cli.storage.reading import SavedFolder, prefixes

_MANY_PAIRS = 100


@dataclasses.dataclass
class _Group:
    """Trials that can be paired."""

    game: dict[str, Any]
    swept: dict[str, str] = dataclasses.field(default_factory=dict)
    regrets: dict[str, Regrets] = dataclasses.field(default_factory=dict)
    summaries: dict[str, Row] = dataclasses.field(default_factory=dict)
    folders: set[int] = dataclasses.field(default_factory=set)

    def average(self) -> str:
        first, *others = dict.fromkeys(row["average"] for row in self.summaries.values())
        if others:
            mend = f"choose one, as in {argument('average', first)}"
            raise InputError(f"these folders differ in their `average`; {mend}")
        return str(first)


class Comparison(NamedTuple):
    keys: list[str]
    rows: list[Row]
    remarks: list[str]

    @property
    def averages(self) -> list[str]:
        return list(dict.fromkeys(row["average"] for row in self.rows))

    @property
    def columns(self) -> list[str]:
        return [*COLUMNS, *self.keys, *LATER_COLUMNS, *MEAN_COLUMNS * ("mean" in self.averages)]

    def report(self) -> Report:
        return [*(block for own in self.averages for block in self._table(own)), *self.remarks]

    def _table(self, average: str) -> Report:
        columns = short_keys(self.keys) | {"label": "learner"}
        columns[f"regret_{average}"] = f"{average} regret"
        columns |= {"regret_sem": "standard error"} if average == "mean" else {}
        columns |= {"pairs": "pairs", f"difference_{average}": "difference"}
        columns |= {"difference_low": "2.5%", "difference_high": "97.5%", "win_share": "wins"}
        columns |= {"p_adjusted": "p", "verdict": "verdict"}
        of_pairs = (*COLUMNS, "difference_mean")
        rows = [
            {k: v for k, v in row.items() if row["verdict"] != REFERENCE or k not in of_pairs}
            for row in self.rows
            if row["average"] == average
        ]
        return [
            TextTable(rows, columns),
            f"difference: its regret less the reference's on the same seed, as a {average} with "
            f"its 95% interval. wins: the share of seeds on which it is lower. p: "
            f"{TESTS[average]}, with Holm's correction; the verdict is at 5%.",
        ]


def _cases(saved: SavedFolder, config: Any, cell: dict[str, str]) -> list[Case]:
    """What the sweep sets in this cell."""
    cases, sweep = [], config.get("sweep") or {}
    for key, text in cell.items() if saved.manifest.results != "score" else ():
        if isinstance(sweep.get(key), dict) and text in sweep[key]:
            cases.append(swept(config, key, sweep[key]).cases[text])
        else:
            path = key_path(config, key)
            cases.append({path: parse(text, saved.name, path).data})
    return cases


def _game(saved: SavedFolder, config: Any, trials: pd.DataFrame) -> dict[str, Any]:
    """All that decides the losses and the comparator of a seed, and how regret is counted."""
    if saved.manifest.results == "score":
        return {"suite": config.get("suite"), "task": trials["task"].iloc[0]}
    values = read_values(config, log := ProblemLog())
    if log.problems:
        raise InputError(f"{saved.path / CONFIG} is damaged ({log.problems[0]}); restore it")
    first = rows_of(trials.head(1))[0]
    values |= {key: number(first[key]) for key, number in SIZES.items()}  # A swept one is text.
    game = in_config_form(GameSpec.of(values)) | {"tuning_rows": values.get("tuning_rows")}
    # Files and classes count by their content, wherever they lay and however they were run.
    for spec in (spec for spec in game["adversary"].values() if isinstance(spec, dict)):
        spec.pop("compile", None)
        if "path" in spec:
            spec["path"] = saved.manifest.data_sha256.get(spec["path"], "")[:12]
        if "class" in spec:
            spec["code"] = saved.manifest.code_sha256.get(spec.pop("class"), "")[:12]
    return game


def _add_folder(
    groups: dict[str, _Group], saved: SavedFolder, index: int, names: dict[str, str]
) -> None:
    config, by_cell = saved.config(), {}
    for values, members in groups_of(saved.with_cells("trials"), saved.keys).items():
        trials = saved.table("trials").loc[members.index]
        cell = dict(zip(saved.keys, values, strict=True))
        cases = _cases(saved, config, cell)
        game = _game(saved, with_cases(config, cases), trials)
        changes = {dotted(path): value_text(v) for case in cases for path, v in case.items()}
        own = {k: v for k, v in changes.items() if k.startswith(("learners.", "tune."))}
        key = json.dumps([game, own], sort_keys=True)
        if key in groups and index in groups[key].folders:  # Its cells differ only in what is kept.
            key += repr(values)
        group = groups.setdefault(key, _Group(game))
        group.swept |= cell
        group.folders.add(index)
        by_cell[values] = group
        for (learner,), rows in groups_of(trials, ["learner"]).items():
            regrets = zip(rows["seed"].tolist(), rows["regret"].tolist(), strict=True)
            group.regrets[names[learner]] = dict(regrets)
    for row in saved.entries():
        if found := by_cell.get(tuple(row[key] for key in saved.keys)):
            found.summaries[names[row["learner"]]] = row | {"learner": names[row["learner"]]}
    for row in saved.rows("failures") if saved.has("failures") else ():
        if found := by_cell.get(tuple(row[key] for key in saved.keys)):
            found.regrets.setdefault(names[row["learner"]], {})[row["seed"]] = math.inf


def _groups(folders: list[SavedFolder]) -> list[_Group]:
    """A label that several folders share gets its folder's name in front."""
    for saved in (saved for saved in folders if not saved.has("trials")):
        raise InputError(f"{saved.name} comes from `rates`; compare results of `run` or `sweep`")
    labels = [set(saved.table("summary")["learner"]) for saved in folders]
    owners = collections.Counter(label for own in labels for label in own)
    groups: dict[str, _Group] = {}
    for index, (saved, prefix) in enumerate(zip(folders, prefixes(folders), strict=True)):
        names = {label: prefix + label if owners[label] > 1 else label for label in labels[index]}
        _add_folder(groups, saved, index, names)
    _refuse_other_games(folders, list(groups.values()))
    return list(groups.values())


def _refuse_other_games(folders: list[SavedFolder], groups: list[_Group]) -> None:
    for index, saved in enumerate(folders):
        own = [group for group in groups if index in group.folders]
        if not own:
            raise InputError(f"{saved.name} has no finished trial; see its failures.csv")
        if not any(0 in group.folders for group in own):
            found = listed(differences(groups[0].game, own[0].game), 4) or "a swept option"
            raise InputError(
                f"{folders[0].name} and {saved.name} played different games, so their trials "
                f"cannot be paired: they differ in {found}; run the learners in one config"
            )


def _remarks(folders: list[SavedFolder], groups: list[_Group], rows: list[Row]) -> list[str]:
    remarks = []
    if any(row["failed"] for row in rows):
        remarks.append(
            "A failed trial counts as lost, and its learner gets no verdict in its favour."
        )
    decided = [
        row for row in rows if row["average"] == "mean" and row["verdict"] in (BETTER, WORSE)
    ]
    if (pairs := min((row["pairs"] for row in decided), default=_MANY_PAIRS)) < _MANY_PAIRS:
        remarks.append(
            f"A mean can hang on rare bad runs, and {pairs} seeds can miss those that come once in "
            f"{math.ceil(pairs / 3)} or less often."
        )
    if any(row["verdict"] == COPIES for row in rows):
        remarks.append(
            "Where both learners give the same numbers on every seed, that is one observation, "
            "and there is no test."
        )
    if any(saved.manifest.data_sha256 for saved in folders):
        remarks += table_remarks(row for group in groups for row in group.summaries.values())
    for saved in (saved for saved in folders if saved.is_on_arms()):
        remarks += benchmark_remarks(saved.table("trials"), saved.keys)
    return list(dict.fromkeys(remarks))


def _usable(groups: list[_Group], against: str | None, name: str) -> list[_Group]:
    labels = dict.fromkeys(label for group in groups for label in group.summaries)
    if against is not None and against not in labels:
        raise InputError(
            f"{argument('against', against)}: no such learner; {suggestion(against, labels)}"
        )
    usable = [g for g in groups if len(g.regrets) > 1 and against in (None, *g.regrets)]
    if not usable:
        raise InputError(f"{name}: a comparison needs two learners with finished trials")
    if len(usable) < len(groups):
        note(f"{len(groups) - len(usable)} cell(s) have no pair to compare, and are left out")
    return usable


def compare(
    folders: list[SavedFolder],
    against: str | None,
    out: str | os.PathLike[str] | None,
    average: str | None = None,
) -> Comparison:
    path = None if out is None else system_path(out)
    if path and path.suffix.lower() not in (".csv", ".md", ".tex"):
        raise InputError(f"{argument('out', path)}: must end in .csv, .md or .tex")
    if average not in (None, *TESTS):
        raise InputError(f"{argument('average', average)}: {suggestion(average, TESTS)}")
    usable = _usable(_groups(folders), against, folders[0].name)
    blocks, needed = dict[str, list[Row]](), 0
    for group in usable:
        rows, tests = paired_tests(group.regrets, against, average or group.average())
        for row in rows:
            label = legend_label(row["learner"], group.summaries[row["learner"]])
            row |= group.swept | {"label": label}
            if row["verdict"] == TOO_FEW:
                needed = max(needed, seeds_needed(tests))
        blocks.setdefault(short_names(group.swept), []).extend(rows)
    if needed:
        mend = f"these learners need {argument('seeds', needed)} or more"
        note(f"there are too few seeds for any verdict; {mend}")
    keys = list(dict.fromkeys(key for group in usable for key in group.swept))
    rows = [row for rows in blocks.values() for row in rows]
    comparison = Comparison(keys, rows, _remarks(folders, usable, rows))
    if path:
        _write(path, comparison, blocks)
    return comparison


def _write(path: Path, comparison: Comparison, blocks: paper_tables.Blocks) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as partial:
        if path.suffix.lower() == ".csv":
            writer = CsvWriter(partial, comparison.columns)
            for row in comparison.rows:
                writer.write(row)
            writer.finish()
        else:
            form = paper_tables.markdown if path.suffix.lower() == ".md" else paper_tables.latex
            partial.write_text(form(blocks, comparison.remarks), "utf-8")
