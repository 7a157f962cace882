"""`compare`: pair the trials of one game by their seeds."""

import collections
import dataclasses
import json
import math
import os
from pathlib import Path
from typing import Any, NamedTuple

from lbandit_cli.adversaries.specs import GameSpec
from lbandit_cli.analysis import paper_tables
from lbandit_cli.analysis.comparisons import (
    COLUMNS,
    COPIES,
    REFERENCE,
    TOO_FEW,
    Regrets,
    paired_tests,
    seeds_needed,
)
from lbandit_cli.analysis.frame import Frame, Row
from lbandit_cli.analysis.series import legend_label, short_keys, short_names, table_remarks
from lbandit_cli.analysis.text_tables import TextTable
from lbandit_cli.common.arguments import argument
from lbandit_cli.common.atomic import replacing
from lbandit_cli.common.errors import InputError, listed, suggestion
from lbandit_cli.common.files import system_path
from lbandit_cli.common.notes import note
from lbandit_cli.config.differences import differences
from lbandit_cli.config.document import parse
from lbandit_cli.config.game import in_config_form, read_values
from lbandit_cli.config.overrides import key_path, with_value
from lbandit_cli.config.problems import ProblemLog
from lbandit_cli.storage.csv_files import CsvWriter
from lbandit_cli.storage.manifest import CONFIG
from lbandit_cli.storage.reading import SavedFolder, prefixes


@dataclasses.dataclass
class _Group:
    """Trials that can be paired."""

    game: dict[str, Any]
    swept: dict[str, str] = dataclasses.field(default_factory=dict)
    regrets: dict[str, Regrets] = dataclasses.field(default_factory=dict)
    summaries: dict[str, Row] = dataclasses.field(default_factory=dict)
    folders: set[int] = dataclasses.field(default_factory=set)


class Comparison(NamedTuple):
    keys: list[str]
    rows: list[Row]
    remarks: list[str]

    @property
    def columns(self) -> list[str]:
        return [*COLUMNS, *self.keys, "regret_median", "verdict", "failed"]

    def report(self) -> list[TextTable | str]:
        columns = short_keys(self.keys) | {"label": "learner", "regret_median": "median regret"}
        columns |= {"pairs": "pairs", "difference_median": "difference"}
        columns |= {"difference_low": "2.5%", "difference_high": "97.5%", "win_share": "wins"}
        columns |= {"p_adjusted": "p", "verdict": "verdict"}
        rows = [
            {k: v for k, v in row.items() if row["verdict"] != REFERENCE or k not in COLUMNS}
            for row in self.rows
        ]
        return [
            TextTable(rows, columns),
            "difference: its regret less the reference's on the same seed, as a median with its "
            "95% interval. wins: the share of seeds on which it is lower. p: exact sign test, with "
            "Holm's correction; the verdict is at 5%.",
            *self.remarks,
        ]


def _game(saved: SavedFolder, config: Any, swept: dict[str, str], trials: Frame) -> dict[str, Any]:
    """All that decides the losses and the comparator of a seed, and how regret is counted."""
    if saved.manifest.results == "score":
        return {"suite": config.get("suite"), "task": swept["task"]}
    for key in sorted(swept, key=len):
        path = key_path(config, key)
        config = with_value(config, path, parse(swept[key], saved.name, path).data)
    values = read_values(config, log := ProblemLog())
    if log.problems:
        raise InputError(f"{saved.path / CONFIG} is damaged ({log.problems[0]}); restore it")
    values |= {key: trials[key].item(0) for key in ("horizon", "dimension", "loss_bound")}
    game = in_config_form(GameSpec.of(values)) | {"tuning_rows": values.get("tuning_rows")}
    # Files and classes count by their content, wherever they lay and however they were run.
    for spec in (spec for spec in game["adversary"].values() if isinstance(spec, dict)):
        spec.pop("compile", None)
        if "path" in spec:
            spec["path"] = saved.manifest.data_sha256.get(spec["path"], "")[:12]
        if "class" in spec:
            spec["code"] = saved.manifest.code_sha256.get(spec.pop("class"), "")[:12]
    return game


def _groups(folders: list[SavedFolder]) -> list[_Group]:
    """A label that several folders share gets its folder's name in front."""
    for saved in (saved for saved in folders if not saved.has("trials")):
        raise InputError(f"{saved.name} comes from `rates`; compare results of `run` or `sweep`")
    owners = collections.Counter(n for f in folders for n in set(f.table("summary")["learner"]))
    groups: dict[str, _Group] = {}
    for index, (saved, prefix) in enumerate(zip(folders, prefixes(folders), strict=True)):
        config, summaries = saved.config(), saved.table("summary").groups(saved.keys)
        failures = saved.table("failures").groups(saved.keys) if saved.has("failures") else {}
        names = {n: prefix + n if owners[n] > 1 else n for n in saved.table("summary")["learner"]}
        for values, trials in saved.table("trials").groups(saved.keys).items():
            swept = dict(zip(saved.keys, values, strict=True))
            game = _game(saved, config, swept, trials)
            own = {k: v for k, v in swept.items() if k.startswith(("learners.", "tune."))}
            group = groups.setdefault(json.dumps([game, own], sort_keys=True), _Group(game))
            group.swept |= swept
            group.folders.add(index)
            for row in saved.with_marks(summaries[values]):
                group.summaries[names[row["learner"]]] = row | {"learner": names[row["learner"]]}
            for (learner,), rows in trials.groups(["learner"]).items():
                regrets = zip(rows["seed"].tolist(), rows["regret"].tolist(), strict=True)
                group.regrets[names[learner]] = dict(regrets)
            for row in failures[values].rows() if values in failures else ():
                group.regrets.setdefault(names[row["learner"]], {})[row["seed"]] = math.inf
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
    if any(row["verdict"] == COPIES for row in rows):
        remarks.append(
            "Where both learners give the same numbers on every seed, that is one observation, "
            "and there is no test."
        )
    if any(saved.manifest.data_sha256 for saved in folders):
        remarks += table_remarks(row for group in groups for row in group.summaries.values())
    return remarks


def compare(
    folders: list[SavedFolder], against: str | None, out: str | os.PathLike[str] | None
) -> Comparison:
    path = None if out is None else system_path(out)
    if path and path.suffix.lower() not in (".csv", ".md", ".tex"):
        raise InputError(f"{argument('out', path)}: must end in .csv, .md or .tex")
    groups = _groups(folders)
    labels = dict.fromkeys(label for group in groups for label in group.summaries)
    if against is not None and against not in labels:
        raise InputError(
            f"{argument('against', against)}: no such learner; {suggestion(against, labels)}"
        )
    usable = [g for g in groups if len(g.regrets) > 1 and against in (None, *g.regrets)]
    if not usable:
        raise InputError(f"{folders[0].name}: a comparison needs two learners with finished trials")
    if len(usable) < len(groups):
        note(f"{len(groups) - len(usable)} cell(s) have no pair to compare, and are left out")
    blocks, needed = dict[str, list[Row]](), 0
    for group in usable:
        rows, tests = paired_tests(group.regrets, against)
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
