"""What a result says on the screen. It is read from the tables, so a loaded one says the same."""

import numpy as np

from lbandit_cli.analysis.frame import Row
from lbandit_cli.analysis.rates import LIMIT, VARIABLES, grouping_keys, why_no_exponent
from lbandit_cli.analysis.series import (
    default_cap_remarks,
    failure_remarks,
    legend_label,
    short_keys,
    table_remarks,
)
from lbandit_cli.analysis.text_tables import Report, TextTable
from lbandit_cli.api.game_words import game_in_words
from lbandit_cli.api.score_report import score_report
from lbandit_cli.common.errors import listed
from lbandit_cli.game.hindsight import BLOCKS
from lbandit_cli.storage.reading import SavedFolder

_NEGATIVE = (
    "Lower is better. Regret is negative where a learner wins more than the comparator, as it "
    "can by playing longer actions."
)
_RATIO = (
    "ratio: regret over the best possible rate M G sqrt(d (1 + S) T), where the comparator has "
    "length M and switches S times, and G bounds the losses."
)
_AT_GAP_1 = "worst at gap 1"


def report(saved: SavedFolder) -> Report:
    if saved.manifest.results == "score":
        return score_report(saved)
    blocks = _rates(saved) if saved.manifest.results == "rates" else _regret(saved)
    return [*game_in_words(saved), *blocks]


def _marked(saved: SavedFolder, table: str) -> list[Row]:
    return [
        r | {"label": legend_label(r["learner"], r)} for r in saved.with_marks(saved.table(table))
    ]


def _where_set(rows: list[Row], columns: dict[str, str]) -> dict[str, str]:
    return {key: heading for key, heading in columns.items() if any(row.get(key) for row in rows)}


def hindsight_remarks(horizon: float) -> list[str]:
    if horizon <= BLOCKS:
        return []
    return [
        f"Beyond {BLOCKS:,} rounds the best sequence switches only between {BLOCKS:,} even blocks, "
        "so for S > 0 regret against hindsight is a lower bound."
    ]


def limit_remarks(rows: list[Row]) -> list[str]:
    if not (below := dict.fromkeys(row["learner"] for row in rows if row.get("below_limit"))):
        return []
    return [
        f"{listed(below)}: below the limit, and with no bound on its loss. The limit bounds mean "
        "regret, and these are medians, which rare large losses do not move."
    ]


def _regret_on_arms(rows: list[Row], columns: dict[str, str]) -> Report:
    columns |= {"regret_mean": "mean regret", "regret_sem": "standard error"}
    columns |= {"best_arm": "best arm"}
    columns |= _where_set(rows, {"restarts": "restarts", "tuned": "tuned to"})
    for row in (row for row in rows if row["best_arm"] is not None):
        row["best_arm"] = f"{row['best_arm']:8.1%}"
    return [
        TextTable(rows, columns),
        "Lower is better. Regret adds up the mean loss of the arm played, less that of the best "
        "arm. best arm: the share of the rounds in which it was played.",
    ]


def _shows_ratio(saved: SavedFolder, rows: list[Row]) -> bool:
    """The rate is that of a regret above 0, against a comparator that mostly stays put."""
    trials = saved.table("trials")
    is_drifting = (2 * trials["switches"].astype(float) > trials["horizon"].astype(float)).any()
    ratios = [row["ratio"] for row in rows if row["ratio"] is not None]
    return bool(ratios) and min(ratios) >= 0 and not is_drifting and not saved.manifest.data_sha256


def _regret(saved: SavedFolder) -> Report:
    rows = _marked(saved, "summary")
    columns = short_keys(saved.keys) | {"label": "learner", "trials": "trials"}
    columns |= _where_set(rows, {"missing": "missing"})
    remarks = failure_remarks(rows) + (table_remarks(rows) if saved.manifest.data_sha256 else [])
    if saved.has_arms:
        return [*_regret_on_arms(rows, columns), *remarks]
    columns |= {"regret_median": "median regret"}
    is_negative = any((row["regret_median"] or 0) < 0 for row in rows)
    legend = [_NEGATIVE if is_negative else "Lower is better."]
    if any(row["regret_q10"] != row["regret_q90"] for row in rows):
        columns |= {"regret_q10": "10%", "regret_q90": "90%"}
        legend.append("10%, 90%: quantiles over the seeds.")
    if _shows_ratio(saved, rows):
        columns |= {"ratio": "ratio"}
        remarks.insert(0, _RATIO)
    columns |= _where_set(rows, {"tuned": "tuned to"})
    blocks: Report = [TextTable(rows, columns), " ".join(legend), *remarks]
    blocks += default_cap_remarks(rows)
    if saved.has("hindsight") and len(hindsight := saved.table("hindsight")):
        keys, lines, columns = [*saved.keys, "learner"], [], {}
        for values, trials in hindsight.groups(keys).items():
            lines.append(dict(zip(keys, values, strict=True)))
            for switches in np.unique(trials["switches"]).tolist():
                columns[f"S = {switches}"] = f"S = {switches}"
                regrets = trials["regret"][trials["switches"] == switches]
                lines[-1][f"S = {switches}"] = float(np.median(regrets))
        blocks.append("Median regret against the best sequence in hindsight with S switches:")
        blocks.append(TextTable(lines, short_keys(saved.keys) | {"learner": "learner"} | columns))
        blocks += hindsight_remarks(saved.table("trials")["horizon"].astype(float).max())
    return blocks


def _rates(saved: SavedFolder) -> Report:
    rows, exponents = _marked(saved, "rates"), saved.table("exponents").rows()
    for row in rows:
        row["flag"] = _AT_GAP_1 if row["never_took_off"] else ""
        if row.get("below_limit"):
            row["flag"] = "below the limit, with no bound on its loss"
        if row["missing"]:
            row["flag"] = "failed"
    fixed = [v.swept_key for v in VARIABLES[:3]]
    columns = {"horizon": "T", "switches": "S", "dimension": "d"}
    columns |= short_keys([key for key in saved.keys if key not in fixed])
    columns |= {"label": "learner", "worst_gap": "worst gap", "worst_regret": "worst regret"}
    columns |= {"ratio": "ratio"}
    columns |= _where_set(rows, {"limit": "limit", "over_limit": "x limit", "tuned": "tuned to"})
    whole = [row | {"switches": row["switches"] and int(row["switches"])} for row in rows]
    blocks: Report = [TextTable(whole, columns | {"flag": ""}), f"Lower is better. {_RATIO}"]
    if "limit" in columns:
        blocks.append(
            "limit: the ratio of what the best sequence in hindsight wins when there is no signal. "
            "No learner's mean regret is lower. x limit: the ratio over that."
        )
        blocks += limit_remarks(rows)
        blocks += hindsight_remarks(max(float(row["horizon"]) for row in rows))
    if any(row["flag"] == _AT_GAP_1 for row in rows):
        blocks.append(f"{_AT_GAP_1}: the strongest signal cost most; no exponent uses that cell.")
    blocks += default_cap_remarks(rows)
    if exponents:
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
