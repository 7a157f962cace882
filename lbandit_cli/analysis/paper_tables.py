"""A comparison as Markdown or LaTeX. Bold follows the verdicts."""

from collections.abc import Callable
from typing import NamedTuple

from lbandit_cli.analysis.comparisons import BETTER, COPIES, REFERENCE, TESTS, TOO_FEW
from lbandit_cli.analysis.rows import Row
from lbandit_cli.analysis.text_tables import latex_text, markdown_text
from lbandit_cli.common.safe_text import printable

Blocks = dict[str, list[Row]]  # By the cell's title.
_HEADINGS = ["learner", "regret", "difference [95%]", "wins", "p"]
_REGRETS = {"median": "Median regret", "mean": "Mean regret with its standard error"}
_UNITS = {6: "millions", 3: "thousands"}


def _exponent(blocks: Blocks) -> int:
    """The power of ten of the table's unit: the largest in which no average regret is below 1."""
    sizes = [abs(row[f"regret_{row['average']}"] or 0) for rows in blocks.values() for row in rows]
    least = min(filter(None, sizes), default=0)
    return next((exponent for exponent in _UNITS if least >= 10**exponent), 0)


def _digits(value: float, count: int = 3) -> str:
    rounded = float(f"{value:.{count}g}") + 0.0
    if not rounded or not 1e-3 <= abs(rounded) < 1e6:
        return f"{rounded:.3g}"
    return f"{rounded:,.0f}" if abs(rounded) >= 10 ** (count - 1) else f"{rounded:#.{count}g}"


def _latex_number(text: str) -> str:
    digits, _, exponent = text.replace(",", "{,}").partition("e")
    return rf"${digits}\cdot10^{{{int(exponent)}}}$" if exponent else f"${digits}$"


class _Form(NamedTuple):
    number: Callable[[str], str]
    percent: str
    plus_minus: str


_MARKDOWN, _LATEX = _Form(str, "%", "±"), _Form(_latex_number, r"\%", r"$\pm$")


def _cells(row: Row, unit: float, form: _Form) -> list[str]:
    average, number = row["average"], form.number
    regret, difference, low, high = (
        "failed" if row[key] is None else number(_digits(row[key] / unit))
        for key in (
            f"regret_{average}",
            f"difference_{average}",
            "difference_low",
            "difference_high",
        )
    )
    if average == "mean" and row["regret_sem"] is not None:
        regret += f" {form.plus_minus} {number(_digits(row['regret_sem'] / unit, 2))}"
    if row["verdict"] == REFERENCE:
        return [regret, "", "", ""]
    p_value = "<0.001" if row["p_adjusted"] < 0.001 else f"{row['p_adjusted']:.2g}"
    wins = f"{100 * row['win_share']:.0f}{form.percent}"
    if row["verdict"] == COPIES:
        return [regret, difference, "", ""]
    is_unbounded = row["difference_low"] is None and row["difference_mean"] is not None
    return [
        regret,
        difference if is_unbounded else f"{difference} [{low}, {high}]",
        wins,
        number(p_value),
    ]


def _explanation(blocks: Blocks, exponent: int, remarks: list[str]) -> str:
    verdicts = {row["verdict"] for rows in blocks.values() for row in rows}
    unit = f", in {_UNITS[exponent]}" if exponent else ""
    sentences = [
        *(
            f"{_REGRETS[average]}, and {average} difference from the reference (the row without "
            f"one){unit}. p: {TESTS[average]}, Holm-corrected."
            for average in dict.fromkeys(row["average"] for rows in blocks.values() for row in rows)
        ),
        "Bold: the reference, and those not separable from it at 5%"
        + ("; or, where some are better than it, those." if BETTER in verdicts else "."),
        *(["There are too few seeds to separate any."] if TOO_FEW in verdicts else []),
    ]
    return printable(" ".join([*sentences, *remarks]))


def markdown(blocks: Blocks, remarks: list[str]) -> str:
    exponent = _exponent(blocks)
    lines = ["| " + " | ".join(_HEADINGS) + " |", "|:--|--:|--:|--:|--:|"]
    for title, rows in blocks.items():
        if title:
            lines.append(f"| *{markdown_text(title)}* | | | | |")
        for row in rows:
            cells = [markdown_text(row["label"]), *_cells(row, 10**exponent, _MARKDOWN)]
            cells[:2] = [f"**{cell.strip()}**" if row["bold"] else cell for cell in cells[:2]]
            lines.append("| " + " | ".join(cells) + " |")
    return "\n".join(
        [*lines, "", _explanation(blocks, exponent, [*map(markdown_text, remarks)]), ""]
    )


def latex(blocks: Blocks, remarks: list[str]) -> str:
    exponent = _exponent(blocks)
    unit = rf" ($10^{exponent}$)" if exponent else ""
    lines = [r"% Needs \usepackage{booktabs}. " + _explanation(blocks, exponent, remarks)]
    lines += [
        r"\begin{tabular}{@{}l@{\enspace}r@{\enspace}r@{\enspace}r@{\enspace}r@{}}",
        r"\toprule",
    ]
    lines.append(rf"learner & regret{unit} & difference [95\%] & wins & $p$ \\")
    for title, rows in blocks.items():
        lines.append(r"\midrule")
        if title:
            lines.append(rf"\multicolumn{{5}}{{@{{}}l}}{{\emph{{{latex_text(title)}}}}} \\")
        for row in rows:
            cells = [latex_text(row["label"]), *_cells(row, 10**exponent, _LATEX)]
            if row["bold"]:
                cells[:2] = rf"\textbf{{{cells[0]}}}", rf"{{\boldmath{cells[1]}}}"
            if cells[0].startswith("("):  # booktabs would read it as an argument of the rule above.
                cells[0] = "{}" + cells[0]
            lines.append(" & ".join(cells) + r" \\")
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])
