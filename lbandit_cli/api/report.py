"""What a result says on the screen. It is read from the tables, so a loaded one says the same."""

from lbandit_cli.analysis.quantities import QUANTITIES
from lbandit_cli.analysis.rates import LIMIT, VARIABLES, grouping_keys, why_no_exponent
from lbandit_cli.analysis.remarks import (
    benchmark_remarks,
    default_cap_remarks,
    failure_remarks,
    hindsight_remarks,
    limit_remarks,
    table_remarks,
)
from lbandit_cli.analysis.rows import Row, groups_of
from lbandit_cli.analysis.series import legend_label, short_keys
from lbandit_cli.analysis.statistics import average_of
from lbandit_cli.analysis.text_tables import Report, TextTable
from lbandit_cli.api.game_words import game_in_words
from lbandit_cli.api.score_report import score_report
from lbandit_cli.common.errors import listed
from lbandit_cli.storage.reading import SavedFolder

_NEGATIVE = (
    "Lower is better. Regret is negative where a learner wins more than the comparator, as it "
    "can by playing longer actions."
)
_RATIO = (
    "ratio to theory: regret divided by M G sqrt(d (1 + S) T), the order of the best guarantee for "
    "S switches. M is the comparator's length, and G bounds the losses. That order leaves "
    "constants out, so a ratio can be below 1."
)
_AT_GAP_1 = "worst at gap 1"


def report(saved: SavedFolder) -> Report:
    if saved.manifest.results == "score":
        return score_report(saved)
    blocks = _rates(saved) if saved.manifest.results == "rates" else _regret(saved)
    return [*game_in_words(saved), *blocks]


def _marked(saved: SavedFolder) -> list[Row]:
    return [row | {"label": legend_label(row["learner"], row)} for row in saved.entries()]


def _where_set(rows: list[Row], columns: dict[str, str]) -> dict[str, str]:
    return {key: heading for key, heading in columns.items() if any(row.get(key) for row in rows)}


def _shows_ratio(saved: SavedFolder, rows: list[Row]) -> bool:
    """The rate is that of a regret above 0, against a comparator that mostly stays put."""
    trials = saved.table("trials")
    is_drifting = (2 * trials["switches"].astype(float) > trials["horizon"].astype(float)).any()
    ratios = [row["ratio"] for row in rows if row["ratio"] is not None]
    return bool(ratios) and min(ratios) >= 0 and not is_drifting and not saved.manifest.data_sha256


def _average_columns(rows: list[Row], average: str) -> tuple[dict[str, str], list[str]]:
    """The columns for this average, and the sentences that explain them."""
    is_negative = any((row[f"regret_{average}"] or 0) < 0 for row in rows)
    has_lengths = any(row["ratio"] is not None for row in rows)
    legend = [_NEGATIVE if is_negative and has_lengths else "Lower is better."]
    if average == "mean":
        return {"regret_mean": "mean regret", "regret_sem": "standard error"}, legend
    if all(row["regret_q10"] == row["regret_q90"] for row in rows):
        return {"regret_median": "median regret"}, legend
    columns = {"regret_median": "median regret", "regret_q10": "10%", "regret_q90": "90%"}
    return columns, [*legend, "10%, 90%: quantiles over the seeds."]


def _regret_table(saved: SavedFolder, rows: list[Row], average: str) -> Report:
    columns = short_keys(saved.keys) | {"label": "learner", "trials": "trials"}
    averages, legend = _average_columns(rows, average)
    columns |= _where_set(rows, {"missing": "missing"}) | averages
    shows_ratio = average == "median" and _shows_ratio(saved, rows)
    columns |= {"ratio": "ratio to theory"} if shows_ratio else {}
    for quantity in (quantity for quantity in QUANTITIES.values() if quantity.heading):
        known = [row for row in rows if row.get(quantity.name) is not None]
        if any(row[quantity.name] or quantity.is_share for row in known):
            columns[quantity.name] = quantity.heading
            legend.append(quantity.explanation)
            for row in known:
                row[quantity.name] = quantity.shown(row[quantity.name])
    columns |= _where_set(rows, {"tuned": "tuned to"})
    return [TextTable(rows, columns), " ".join(filter(None, legend)), *[_RATIO] * shows_ratio]


def _hindsight(saved: SavedFolder, average: str) -> Report:
    keys, lines, columns = [*saved.keys, "learner"], [], {}
    for values, trials in groups_of(saved.table("hindsight"), keys).items():
        lines.append(dict(zip(keys, values, strict=True)))
        for (switches,), own in sorted(groups_of(trials, ["switches"]).items()):
            columns[f"S = {switches}"] = f"S = {switches}"
            lines[-1][f"S = {switches}"] = average_of(own["regret"], average)
    return [
        f"{average.title()} regret against the best sequence in hindsight with S switches:",
        TextTable(lines, short_keys(saved.keys) | {"learner": "learner"} | columns),
        *hindsight_remarks(saved.table("trials")["horizon"].astype(float).max()),
    ]


def _regret(saved: SavedFolder) -> Report:
    rows, blocks = _marked(saved), Report()
    averages = list(dict.fromkeys(row["average"] for row in rows))
    for average in averages:  # A sweep may hold games that differ in it.
        blocks += _regret_table(saved, [row for row in rows if row["average"] == average], average)
    blocks += failure_remarks(rows) + (table_remarks(rows) if saved.manifest.data_sha256 else [])
    if saved.is_on_arms():
        blocks += benchmark_remarks(saved.table("trials"), saved.keys)
    blocks += default_cap_remarks(rows)
    if saved.has("hindsight") and len(saved.table("hindsight")):
        blocks += _hindsight(saved, "median" if "median" in averages else "mean")
    return blocks


def _flag(row: Row) -> str:
    if row["missing"]:
        return "failed"
    if row.get("below_limit"):
        return "below the limit, with no bound on its loss"
    return _AT_GAP_1 if row["never_took_off"] else ""


def _rates(saved: SavedFolder) -> Report:
    rows = [row | {"flag": _flag(row)} for row in _marked(saved)]
    fixed = [v.swept_key for v in VARIABLES[:3]]
    columns = {"horizon": "T", "switches": "S", "dimension": "d"}
    columns |= short_keys([key for key in saved.keys if key not in fixed])
    columns |= {"label": "learner", "worst_gap": "worst gap", "worst_regret": "worst regret"}
    columns |= {"ratio": "ratio to theory"}
    columns |= _where_set(rows, {"limit": "limit", "over_limit": "x limit", "tuned": "tuned to"})
    whole = [row | {"switches": row["switches"] and int(row["switches"])} for row in rows]
    blocks: Report = [TextTable(whole, columns | {"flag": ""}), f"Lower is better. {_RATIO}"]
    if "limit" in columns:
        blocks.append(
            "limit: the ratio of what the best sequence in hindsight wins on pure noise. "
            "There no learner's mean regret is lower, though under losses that adapt it can be. "
            "x limit: the ratio over that."
        )
        blocks += limit_remarks(rows)
        blocks += hindsight_remarks(max(float(row["horizon"]) for row in rows))
    if any(row["flag"] == _AT_GAP_1 for row in rows):
        blocks.append(f"{_AT_GAP_1}: the strongest signal cost most; no exponent uses that cell.")
    return [*blocks, *default_cap_remarks(rows), *_exponents(saved, rows)]


def _exponents(saved: SavedFolder, rows: list[Row]) -> Report:
    blocks = Report()
    if exponents := saved.rows("exponents"):
        columns = short_keys(grouping_keys(saved.keys))
        columns |= {key: key for key in ("learner", "variable", "exponent")}
        columns |= {"exponent_low": "2.5%", "exponent_high": "97.5%", "theory": "theory"}
        blocks.append(TextTable(exponents, columns))
    reasons: dict[str, list[str]] = {}
    fitted = {LIMIT, *(row["learner"] for row in exponents)}
    for label in dict.fromkeys(row["learner"] for row in rows if row["learner"] not in fitted):
        own = [row for row in rows if row["learner"] == label]
        reasons.setdefault(why_no_exponent(own, saved.keys), []).append(label)
    return [*blocks, *(f"No exponent for {listed(who)}: {why}." for why, who in reasons.items())]
