"""The part of a result folder that a figure shows, as panels of series."""

import fnmatch
from collections.abc import Mapping

import numpy as np

from lbandit_cli.analysis.frame import Frame, Row
from lbandit_cli.analysis.rates import grouping_keys
from lbandit_cli.analysis.series import Averaging, Panel, Series, legend_label, short_names
from lbandit_cli.common.arguments import argument
from lbandit_cli.common.errors import InputError, closest, listed, suggestion
from lbandit_cli.common.options import spelled_number
from lbandit_cli.storage.reading import SavedFolder

_CURVES = ("regret", "learner_loss", "action_norm")


def _summed(row: Row, averaging: Averaging) -> tuple[float, float, float]:
    """The band's lower end, the line and the upper end, from a row of summary.csv."""
    centre = row[f"regret_{averaging.average}"]
    if errors := averaging.standard_errors():
        half_width = errors * (row["regret_sem"] or 0.0)
        return centre - half_width, centre, centre + half_width
    if averaging.band == "interval":
        return row["regret_median_low"], centre, row["regret_median_high"]
    return row["regret_q10"], centre, row["regret_q90"]


def _same(left: str, right: str) -> bool:
    number = spelled_number(left)
    return left == right or (number is not None and number == spelled_number(right))


class Selection:
    """Line styles are numbered from `first_style` over the whole folder, whatever is selected."""

    def __init__(
        self,
        saved: SavedFolder,
        where: Mapping[str, list[str]],
        renamed: Mapping[str, str],
        prefix: str = "",
        first_style: int = 0,
    ) -> None:
        self.saved, self.keys, self.renamed, self.prefix = saved, saved.keys, renamed, prefix
        self.where = {k if k == "learner" else saved.swept_key(k): v for k, v in where.items()}
        is_rates = saved.manifest.results == "rates"
        self.main = "rates" if is_rates else "summary"
        self.line_keys = ["learner", *(grouping_keys(self.keys) if is_rates else ())]
        lines = saved.table(self.main).groups(self.line_keys)
        self.style_indices = {line: first_style + i for i, line in enumerate(lines)}
        self.learners = {row["learner"]: row for row in saved.with_marks(saved.table(self.main))}
        for key, wanted in self.where.items():
            present = dict.fromkeys(saved.table(self.main)[key])
            if not any(_same(value, w) for value in present for w in wanted):
                raise InputError(
                    f"{argument('where', key)}: {saved.name} has only {listed(present)}"
                )

        for (learner,), own in self.table(self.main).groups(["learner"]).items():
            counts = {key: np.nansum(own[key].astype(float)) for key in ("missing", "trials")}
            self.learners[learner] |= counts  # Over all the cells that are drawn.

    def table(self, name: str) -> Frame:
        frame = self.saved.table(name)
        for key, wanted in self.where.items():
            if key in frame:
                kept = {value for value in set(frame[key]) if any(_same(value, w) for w in wanted)}
                frame = frame.select(np.fromiter((v in kept for v in frame[key]), bool, len(frame)))
        return frame

    def label(self, learner: str) -> str:
        row, full = self.learners[learner], self.prefix + learner
        name = self.renamed.get(full, self.prefix + self.renamed.get(learner, learner))
        return legend_label(name, row)

    def has_norms(self) -> bool:
        curves = self.saved.table("curves")
        return "action_norm" in curves and not np.isnan(curves["action_norm"]).all()

    def stays_at_the_comparator(self) -> bool:
        """Whether every learner that plays at all reaches a cap of the comparator's length."""
        trials = self.table("trials")
        longest, norm = trials["max_action_norm"], trials["comparator_norm"]
        return bool(np.all(np.isclose(longest, norm) | (longest == 0)) and longest.any())

    def _values(self, y: str) -> tuple[Frame, str, list[str]]:
        """The rows that hold y, its column, and the recorded names that it stands for."""
        asked = argument("y", y)
        if y == "hindsight":
            if not self.saved.has("hindsight"):
                raise InputError(f"{asked}: {self.saved.name} has none; run with `hindsight: true`")
            rows = self.table("hindsight")
            return Frame(rows.columns | {"t": rows["switches"] + 1}), "regret", []
        if y == "best_arm" and self.saved.has_arms:
            return self.table("curves"), y, []
        if y in _CURVES:
            if y == "action_norm" and not self.has_norms():
                raise InputError(
                    f"{asked}: {self.saved.name} predates it; run it with {argument('force', True)}"
                )
            return self.table("curves"), y, []
        rows = (
            self.table("internals") if self.saved.has("internals") else Frame({"name": np.zeros(0)})
        )
        known = list(dict.fromkeys(rows["name"]))
        names = [y] if y in known else [name for name in known if fnmatch.fnmatchcase(name, y)]
        if not names:
            choices = [*_CURVES, *filter(self.saved.has, ["hindsight"]), *known]
            if self.saved.has_arms:
                choices.append("best_arm")
            mend = f"it has {listed(choices, 200)}"
            if closest(y, choices):
                mend = f"{suggestion(y, choices)} {mend}"
            if not known:
                mend += "; `record: true` keeps more"
            raise InputError(f"{asked}: {self.saved.name} has no such quantity; {mend}")
        return rows.select(np.isin(rows["name"], names)), "value", names

    def _lines(self, rows: Frame, names: list[str]) -> list[tuple[str, int, Frame]]:
        lines = []
        for (learner, *name), own in rows.groups(
            ["learner", "name"] if names else ["learner"]
        ).items():
            if learner not in self.learners:
                raise InputError(f"{self.saved.name} is damaged: summary.csv lacks {learner}")
            label, style_index = self.label(learner), self.style_indices[learner,]
            if len(names) > 1:
                quantity, position = self.renamed.get(name[0], name[0]), names.index(name[0])
                if len(set(rows["learner"])) > 1:
                    label, style_index = f"{label}: {quantity}", style_index * len(names) + position
                else:
                    label, style_index = quantity, position
            lines.append((label, style_index, own))
        return lines

    def curve_panels(self, y: str, averaging: Averaging) -> list[Panel]:
        rows, column, names = self._values(y)
        marks = self.table("switches").groups(self.keys) if y != "hindsight" else {}
        panels = []
        for cell, own in rows.groups(self.keys).items():
            panel = Panel(dict(zip(self.keys, cell, strict=True)))
            panel.marks = marks[cell]["t"].tolist() if cell in marks else []
            for label, style_index, line in self._lines(own, names):
                if not np.isnan(line[column]).all():
                    panel.series.append(
                        Series.over_seeds(label, style_index, line, "t", column, averaging)
                    )
            if y == "hindsight" and (usable := np.abs(own["ratio"]) > 0).any():
                own = own.select(usable)
                panel.scale = float(np.median(own["regret"] / own["ratio"] / np.sqrt(own["t"])))
            panels.append(panel)
        return panels

    def final_panels(self, key: str, y: str, averaging: Averaging) -> list[Panel]:
        """The last value against one swept key, with a panel for each setting of the others."""
        if y == "hindsight":
            raise InputError(
                f"{argument('y', y)} is drawn against 1 + S; leave out {argument('x')}"
            )
        # summary.csv is enough for regret, so a folder kept without its curves can be drawn.
        is_summed = y == "regret" and averaging.band != "seeds"
        rows, column, names = (self.table("summary"), y, []) if is_summed else self._values(y)
        rows = rows.select(rows["trials"] > 0) if is_summed else rows
        numeric = all(spelled_number(value) is not None for value in set(rows[key]))
        others, panels = [other for other in self.keys if other != key], []
        for cell, own in rows.groups(others).items():
            panels.append(Panel(dict(zip(others, cell, strict=True))))
            for label, style_index, line in self._lines(own, names):
                points = line.groups([key])
                order = sorted(points, key=lambda v: float(v[0])) if numeric else list(points)
                x = np.array([value for (value,) in order], dtype=float if numeric else object)
                frames = [points[value] for value in order]
                if is_summed:
                    summed = np.array([_summed(frame.rows()[0], averaging) for frame in frames])
                    series = Series(label, style_index, x, *summed.T)
                else:
                    series = Series.over_seeds(
                        label, style_index, _last_rounds(frames, column), "at", column, averaging
                    )
                panels[-1].series.append(series._replace(x=x if is_summed else x[series.x]))
        return panels

    def rate_rows(self, panel_key: str | None) -> list[Row]:
        rows = [row for row in self.table("rates").rows() if row["worst_regret"] is not None]
        for row in rows:
            line = {key: row[key] for key in self.line_keys}
            row["panel"] = short_names({panel_key: row[panel_key]}) if panel_key else ""
            settings = short_names(
                {k: v for k, v in line.items() if k not in ("learner", panel_key)}
            )
            row["label"] = ", ".join(filter(None, (self.label(row["learner"]), settings)))
            row["style_index"] = next(  # A line looks the same in every panel.
                index
                for values, index in self.style_indices.items()
                if all(k == panel_key or line[k] == v for k, v in zip(line, values, strict=True))
            )
        return rows


def _last_rounds(frames: list[Frame], column: str) -> Frame:
    """In one frame, whose column `at` says which each row came from."""
    ends = [frame.select(frame["t"] == frame["t"].max()) for frame in frames]
    for frame, end in zip(frames, ends, strict=True) if column == "best_arm" else ():
        # A curve holds the share since the last kept round, and the end that of all rounds.
        by_seed = frame.groups(["seed"]).values()
        shares = [np.average(own[column], weights=np.diff(own["t"], prepend=0)) for own in by_seed]
        end.columns[column] = np.array(shares)
    columns = {name: np.concatenate([end[name] for end in ends]) for name in ends[0].columns}
    return Frame(columns | {"at": np.repeat(np.arange(len(ends)), [len(end) for end in ends])})
