"""Rewrite the manual's tables from results/published/, so that no figure is typed or rounded twice.

A table stands between `<!-- table: NAME -->` and `<!-- end -->`, and the function NAME makes it.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from lbandit_cli.suite import load_suite

ROOT = Path(__file__).parent.parent
Rows = list[list[str]]  # The first holds the headings.
TABLES: dict[str, Callable[[], Rows]] = {}

SWITCHES = "adversary.comparator.switches"
NAMES = {
    "switch_adaptive": "the paper's, proved constants",
    "proved": "the paper's, proved constants",
    "practical": "our variant of the paper's",
    "switch_adaptive, practical": "our variant of the paper's",
    "practical, with the paper's grid": "the same, with the paper's grid",
    "practical, with the paper's scale learner": "the same, with the paper's scale learner",
    "practical, with both": "the same, with both",
    "static_per_cell": "static",
    "told_the_length": "`barrier_descent`, told $M$",
    "path_adaptive_noisy": "`path_adaptive` with `noisy: true`",
    "told_no_bound": "`probe_and_bet`, told no $G$, cap 20",
    "luo": "Luo et al.",
    "luo_tuned": "Luo et al.",
    "zero": "never playing",
}
OURS = ["track_and_hedge", "track_and_bet", "probe_and_bet", "path_adaptive"]
# Besson et al. (2022): the mean of 1,000 runs and the standard deviation of one, for Problem 1 at
# T = 5,000 and 20,000, and then likewise for Problem 2.
BESSON = {
    "oracle": [(59, 11), (84, 15), (65, 14), (95, 18)],
    "klUCB": [(270, 66), (998, 202), (162, 52), (541, 125)],
    "Exp3.S": [(379, 31), (870, 64), (304, 30), (662, 56)],
    "sliding window": [(186, 19), (465, 37), (182, 15), (457, 29)],
    "discounted": [(216, 14), (581, 26), (218, 15), (591, 29)],
    "M-klUCB": [(273, 32), (612, 89), (485, 89), (1813, 285)],
    "CUSUM-klUCB": [(280, 50), (646, 123), (238, 25), (520, 64)],
    "GLR global": [(199, 38), (460, 95), (209, 13), (443, 16)],
    "GLR local": [(200, 39), (465, 103), (206, 17), (447, 28)],
}
# Read off Figure 3 of Zimmert and Seldin (2021), and off Figure 2 of Wang et al. (2023).
ZIMMERT = {
    "Tsallis-INF, reduced variance": 410,
    "Tsallis-INF, importance weights": 700,
    "Thompson sampling": 1280,
    "UCB1": 1620,
}
WANG = {
    "GLM-UCB": (1070, 2720),
    "restarted": (760, 1630),
    "MASTER": (590, 1470),
    "discounted": (370, 1020),
}


def table(make: Callable[[], Rows]) -> Callable[[], Rows]:
    TABLES[make.__name__] = make
    return make


def read(folder: str, name: str) -> pd.DataFrame:
    return pd.read_csv(ROOT / "results/published" / folder / f"{name}.csv")


def number(value: Any, places: int | None = None) -> str:
    """To three digits, or to so many places."""
    if value is None or pd.isna(value):
        return ""
    if places is not None:
        return f"{round(value, places) + 0.0:,.{places}f}"
    if abs(value) >= 1e7:
        return f"{value:.1e}".replace("e+", "e").replace("e0", "e")
    return f"{value:,.0f}" if abs(value) >= 99.95 else f"{value:#.3g}"


def shown(label: str, is_tuned: bool = False) -> str:
    name = NAMES.get(
        label,
        f"`{label}`" if re.fullmatch(r"[a-z]+(_[a-z]+)+|pablo|corral|exp3s", label) else label,
    )
    return name + (", tuned" if is_tuned and "tuned" not in name else "")


def crossed(
    frame: pd.DataFrame,
    corner: str,
    across: str,
    heading: str,
    cell: Callable[[Any], str],
    order: Sequence[str] | None = None,
) -> Rows:
    """A row for each learner, and a column for each value of `across`."""
    values = frame[across].unique()
    rows = [[corner, *(heading.format(value) for value in values)]]
    for label in order or frame.learner.unique():
        own = frame[frame.learner == label].set_index(across)
        name = shown(label, "tuned" in own and own.tuned.notna().any())
        rows.append(
            [name, *(cell(own.loc[value]) if value in own.index else "" for value in values)]
        )
    return rows


def ratios(folder: str, corner: str = "ratio") -> Rows:
    return crossed(
        read(folder, "rates"), corner, "switches", "$S$ = {:,}", lambda r: number(r.ratio)
    )


def with_limit(folder: str) -> Rows:
    def cell(row: Any) -> str:
        return f"{number(row.ratio)} ({number(row.over_limit)})"

    rates = read(folder, "rates")
    rows = crossed(rates, "ratio (and over the limit)", "switches", "$S$ = {}", cell)
    rows.insert(1, ["the limit", *map(number, rates.groupby("switches").limit.first())])
    return rows


@table
def headline() -> Rows:
    return with_limit("headline")


@table
def trap() -> Rows:
    return with_limit("trap")


@table
def contrarian() -> Rows:
    return with_limit("contrarian")


@table
def wide() -> Rows:
    return ratios("wide", "ratio at $d = 32$")


@table
def loose() -> Rows:
    rates = read("loose", "rates").eval("ratio = 100 * ratio")
    return crossed(
        rates, "ratio, over the true $G$", "switches", "$S$ = {}", lambda r: number(r.ratio)
    )


@table
def claim() -> Rows:
    rates = read("claim", "rates")
    told = rates[rates.learner.str.startswith("told")]
    rates["best"] = rates.switches.map(told.groupby("switches").worst_regret.min())
    corner = "regret over the best part's"
    return crossed(
        rates, corner, "switches", "$S$ = {:,}", lambda r: number(r.worst_regret / r.best, 1)
    )


@table
def practical() -> Rows:
    return ratios("practical")


@table
def practical_elsewhere() -> Rows:
    rates = read("practical_elsewhere", "rates")
    rates["game"] = [f"$T$ = {r.horizon:,}, $d$ = {r.dimension}" for r in rates.itertuples()]
    rows = [["ratio: practical (proved)", *(f"$S$ = {s}" for s in rates.switches.unique())]]
    for game, own in rates.groupby("game", sort=False):
        pairs = own.pivot(index="switches", columns="learner", values="ratio").itertuples()
        rows.append([str(game), *(f"{number(p.practical)} ({number(p.proved)})" for p in pairs)])
    return rows


@table
def luo() -> Rows:
    return ratios("luo")


@table
def combiners() -> Rows:
    return ratios("combiners")


@table
def exponents() -> Rows:
    sources = {"T": "growth_horizon", "1 + S": "headline", "d": "growth_dimension", "M": "norm"}
    fits = pd.concat(read(f, "exponents").query(f"variable == '{v}'") for v, f in sources.items())

    def cell(row: Any) -> str:
        low, middle, high = (number(row[f"exponent{end}"], 2) for end in ("_low", "", "_high"))
        return f"{middle} [{low}, {high}]"

    rows = crossed(
        fits, "exponent in", "variable", "${}$", cell, [*OURS, "practical", "switch_adaptive"]
    )
    return [*rows, ["the theory", "0.5", "0.5", "0.5", "1"]]


@table
def quantiles() -> Rows:
    rows = []
    for kind, own in read("quantiles", "quantiles").groupby("adversary.losses.kind"):
        heading, *lines = crossed(
            own, "", "dimension", "$d$ = {}", lambda r: f"{r['0.5']:.2f}, {r['0.99']:.2f}", OURS
        )
        rows += [[f"{name} under `{kind}`", *cells] for name, *cells in lines]
    return [heading, *rows]


@table
def adaptive() -> Rows:
    worst = read("adaptive", "summary").groupby(["horizon", "learner", "dimension"], sort=False)
    rows = []
    for horizon, own in worst.ratio.max().reset_index().groupby("horizon"):
        heading, *lines = crossed(
            own, "worst ratio", "dimension", "$d$ = {}", lambda r: number(r.ratio, 1)
        )
        rows += [[f"{name}, $T$ = {horizon:,}", *cells] for name, *cells in lines]
    return [heading, *rows]


@table
def leaking() -> Rows:
    summary = read("leaking", "summary").eval("ratio = regret_median / (16 * horizon) ** 0.5")
    return crossed(summary, "ratio", "horizon", "$T$ = {:,}", lambda r: number(r.ratio))


@table
def dense() -> Rows:
    summary = read("dense", "summary").eval(
        "share = 1 - regret_median / (1e4 * `adversary.losses.gap`)"
    )
    return crossed(summary, "share", "adversary.losses.gap", "gap {}", lambda r: number(r.share, 2))


@table
def capped() -> Rows:
    summary = read("capped", "summary")
    gain = 0.3 * 1e5  # What the comparator wins, at length 1 and this gap.
    summary["share"] = (gain - summary.regret_median) / (20 * gain)
    order = summary.groupby("learner").share.mean().sort_values(ascending=False).index
    return crossed(
        summary, "share", SWITCHES, "$S$ = {}", lambda r: number(r.share, 2), list(order)
    )


def thousands(row: Any) -> str:
    return number(row.regret_median / 1000, 0)


@table
def noise() -> Rows:
    summary = read("noise", "summary").query("`adversary.noise` not in (1e-6, 1e-4)")
    return crossed(summary, "standard deviation", "adversary.noise", "{:g}", thousands)


@table
def misjudged_noise() -> Rows:
    summary, rows = (
        read("misjudged_noise", "summary"),
        [["true noise", "told none", "told a third", "told right", "told 3 times"]],
    )
    for true, own in summary.groupby("adversary.noise"):
        told = own.set_index("learners.track_and_hedge.noise")
        wanted = (0, 0.333, 1, 3) if true == 1 else (0, 3.33, 10, 30)
        rows.append([f"{true:g}", *(thousands(told.loc[value]) for value in wanted)])
    return rows


@table
def length() -> Rows:
    summary = read("length", "summary").query("counted_norm >= 1")
    gain = 0.2 * 1e5
    summary["share"] = (gain - summary.regret_median) / (gain * summary.counted_norm)
    return crossed(
        summary, "length that counts", "counted_norm", "{:,.7g}", lambda r: number(r.share, 2)
    )


@table
def real_data() -> Rows:
    stocks, shuttle = (
        read(name, "own_losses").set_index("learner") for name in ("stocks", "shuttle")
    )
    rows = [["total loss", "stocks: median", "stocks: worst seed", "shuttle: median"]]
    for label in stocks.index.drop("zero"):
        values = (
            stocks.loc[label, "median"],
            stocks.loc[label, "max"],
            shuttle.loc[label, "median"],
        )
        rows.append([shown(label), *map(number, values)])
    return rows


def scores() -> pd.DataFrame:
    """Each built-in learner's median and worst score, and its safety."""
    card = read("scores", "built_in")
    counted = card[card.counted].dropna(subset="score").groupby("learner", sort=False).score
    is_first = card.task.isin([n for n, task in load_suite()[1].items() if task.since == 1])
    return counted.agg(["median", "min"]).assign(
        usual=card[card.counted & is_first].groupby("learner").score.median(),
        unusual=card[card.counted & ~is_first].groupby("learner").score.median(),
        adaptive=card.groupby("learner").adaptive.max(),
        safety=card.groupby("learner").worst_loss.max(),
        told=card.groupby("learner").told.first(),
    )


def score_rows(labels: Mapping[str, str], columns: Mapping[str, str]) -> Rows:
    def cell(row: Any, key: str) -> str:
        places = None if key in ("safety", "adaptive") else 2
        return row.told if key == "told" else number(row[key], places)

    card = scores()
    lines = (
        [name, *(cell(card.loc[label], key) for key in columns)] for label, name in labels.items()
    )
    return [["", *columns.values()], *lines]


@table
def card() -> Rows:
    columns = {"median": "median", "min": "worst", "usual": "median, tracking"}
    columns |= {"unusual": "median, hard signals", "safety": "safety", "adaptive": "adaptive"}
    columns |= {"told": "told, beside $d$ and $G$"}
    return score_rows({label: shown(label) for label in scores().index}, columns)


@table
def recommended() -> Rows:
    labels = {
        "track_and_hedge": "**`track_and_hedge`** (ours)",
        "track_and_hedge, max_norm 1": "the same, with actions capped at length 1",
        "path_adaptive": "`path_adaptive` (ours)",
        "track_and_bet": "`track_and_bet` (ours, kept for reference)",
        "lin_ucb": "LinUCB, with its default setting",
        "lin_ucb, best setting": "LinUCB, with its best single setting for the suite",
        "lin_ucb, best setting, radius 1000": "the same, on a ball of radius 1,000",
        "lin_ucb under our bettor": "the same, with our betting rule to set its length",
        "static": "a baseline made for a best vector that never changes",
        "switch_adaptive, practical": "Rumi et al., our variant",
        "switch_adaptive": "Rumi et al., with the constants of their proof",
    }
    columns = {"median": "median score", "unusual": "on hard signals", "min": "worst score"}
    columns |= {"safety": "most lost with no signal", "adaptive": "regret if losses adapt"}
    return score_rows(labels, columns)


def with_error(mean: float, error: float) -> str:
    return f"{number(mean, 0)} ± {number(error, 1 if error < 0.95 else 0)}"


def besson_at(horizon: int) -> Rows:
    summary, later = read(f"besson_{horizon}", "summary"), int(horizon > 5000)
    rows = [[f"$T$ = {horizon:,}", "problem 1: ours", "published", "problem 2: ours", "published"]]
    for label, own in summary.groupby("learner", sort=False):
        rows.append([str(label)])
        for ours, (mean, spread) in zip(own.itertuples(), BESSON[label][later::2], strict=True):
            rows[-1].append(with_error(ours.regret_mean, ours.regret_sem))
            rows[-1].append(with_error(mean, spread / 1000**0.5))
    return rows


@table
def besson_5000() -> Rows:
    return besson_at(5000)


@table
def besson_20000() -> Rows:
    return besson_at(20000)


@table
def russac() -> Rows:
    both = pd.concat(read(game, "summary").assign(game=game) for game in ("abrupt", "rotation"))
    return crossed(
        both, "mean regret", "game", "`{}`", lambda r: with_error(r.regret_mean, r.regret_sem)
    )


@table
def zimmert() -> Rows:
    rows = [["mean regret", "ours", "read off the figure"]]
    for ours in read("zimmert", "summary").itertuples():
        published = number(ZIMMERT[ours.learner])
        rows.append([ours.learner, with_error(ours.regret_mean, ours.regret_sem), published])
    return rows


@table
def wang() -> Rows:
    rows = [["mean regret", "length 1: ours", "figure", "length 5: ours", "figure"]]
    for label, own in read("logistic", "summary").groupby("learner", sort=False):
        rows.append([str(label)])
        for ours, published in zip(own.itertuples(), WANG.get(label, (None, None)), strict=True):
            rows[-1] += [with_error(ours.regret_mean, ours.regret_sem), number(published)]
    return rows


@table
def untold() -> Rows:
    summary = read("untold", "summary")
    summary["problem"] = summary.groupby("learner").cumcount() + 1
    return crossed(
        summary, "mean regret", "problem", "problem {}", lambda r: number(r.regret_mean, 0)
    )


def markdown(rows: Rows) -> str:
    is_text = [any(re.match("[^-0-9]", row[i]) for row in rows[1:]) for i in range(len(rows[0]))]
    rule = [":--" if left else "--:" for left in is_text]
    return "".join(f"| {' | '.join(row)} |\n" for row in (rows[0], rule, *rows[1:]))


def with_tables(text: str) -> str:
    def written(found: re.Match[str]) -> str:
        return f"<!-- table: {found[1]} -->\n\n{markdown(TABLES[found[1]]())}\n<!-- end -->"

    return re.sub(r"<!-- table: (\w+) -->.*?<!-- end -->", written, text, flags=re.DOTALL)


def pages() -> list[Path]:
    return [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


if __name__ == "__main__":
    for page in pages():
        page.write_text(with_tables(page.read_text("utf-8")), "utf-8")
