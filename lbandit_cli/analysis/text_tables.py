"""Rows as a table to read: in a terminal, in a notebook, in Markdown or in LaTeX."""

import html
import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from lbandit_cli.common.safe_text import printable

_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "-": "-{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "[": "{[}",
    "*": "{*}",
}


def number_text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if 999.5 <= abs(value) < 1e7 else f"{value + 0.0:.3g}"
    return "-" if value is None else printable(str(value))


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def latex_text(text: str) -> str:
    """Beyond the Latin letters, pdflatex would stop, so other characters are code points."""

    def spelled(c: str) -> str:
        is_latin = c.isascii() or ("À" <= c <= "ÿ" and c not in "ÐðÞþ") or c in "ŠšŽžČčŁłŒœ"
        return _LATEX.get(c, c) if is_latin else f"{{[}}U+{ord(c):04X}]"

    return "".join(map(spelled, printable(text)))


def markdown_text(text: str) -> str:
    return html.escape(re.sub(r"([\\`*_\[\]|~$])", r"\\\1", printable(text)), quote=False)


class TextTable(NamedTuple):
    rows: Sequence[Mapping[str, Any]]
    columns: dict[str, str]  # Each key's heading.

    def _cells(self) -> list[list[str]]:
        body = ([number_text(row.get(key)) for key in self.columns] for row in self.rows)
        return [[printable(heading) for heading in self.columns.values()], *body]

    def plain(self) -> str:
        """Text goes left, and numbers right."""
        cells = self._cells()
        widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
        is_text = [any(isinstance(row.get(key), str) for row in self.rows) for key in self.columns]
        return "\n".join(
            "  ".join(
                cell + " " * (width - _width(cell)) if left else " " * (width - _width(cell)) + cell
                for cell, width, left in zip(line, widths, is_text, strict=True)
            ).rstrip()
            for line in cells
        )

    def html(self) -> str:
        lines = (
            "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in line)
            for i, line in enumerate(self._cells())
            for tag in ["td" if i else "th"]
        )
        rows = "".join(f"<tr>{line}</tr>" for line in lines)
        return f'<table class="tex2jax_ignore mathjax_ignore">{rows}</table>'


Report = list[TextTable | str]
