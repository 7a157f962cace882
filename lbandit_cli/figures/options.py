"""How a figure is asked to appear, and the matplotlib settings that follow."""

import dataclasses
import math
import re
from typing import Any

import matplotlib

from lbandit_cli.common.arguments import argument
from lbandit_cli.common.errors import InputError, suggestion

# tueplots' names for a venue's column width and for its font sizes.
_VENUES = {
    "icml": ("icml2024_half", "icml2024"),
    "neurips": ("neurips2024", "neurips2024"),
    "aistats": ("aistats2025_half", "aistats2025"),
    "jmlr": ("jmlr2001", "jmlr2001"),
    "slides": ("beamer_169", "beamer"),
}
_SCALES = ("linear", "log", "symlog")
_CHOICES = {
    "style": _VENUES,
    "xscale": _SCALES,
    "yscale": _SCALES,
    "band": ("quantiles", "interval", "error", "seeds", "none"),
    "average": ("median", "mean"),
}
_PREFERRED = {
    "font.size": 9,
    "axes.titlesize": "medium",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "savefig.dpi": 150,
}
_IN_PRINT = {
    "lines.linewidth": 1.0,
    "lines.markersize": 3.0,
    "axes.linewidth": 0.5,
    "savefig.dpi": 300,
    **{f"{axis}tick.major.{key}": x for axis in "xy" for key, x in (("size", 2), ("width", 0.5))},
}
# STIX is like Times and comes with matplotlib, so every machine draws the same.
_SERIF = {"font.family": ["STIXGeneral"], "mathtext.fontset": "stix"}
# Publishers refuse Type 3 fonts.
EMBEDDED_FONTS = {"pdf.fonttype": 42, "ps.fonttype": 42, "pdf.use14corefonts": False}
_REQUIRED = EMBEDDED_FONTS | {
    "text.usetex": False,  # TeX would run users' text, and may not be installed.
    "text.parse_math": True,
    "svg.hashsalt": "lbandit",
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}


def parse_size(size: Any) -> tuple[float, float]:
    try:
        parts = re.split("[x×,]", size.lower()) if isinstance(size, str) else size
        width, height = map(float, parts)
    except (TypeError, ValueError):
        width = height = math.nan
    if not (1 <= width <= 50 and 1 <= height <= 50):
        raise InputError(
            f"{argument('size', size)}: must be WxH in inches, each from 1 to 50, as in 3.25x2.5"
        )
    return width, height


def is_changed(key: Any) -> bool:
    """Whether the user's matplotlibrc, or their notebook, has set it."""
    return bool(matplotlib.rcParams[key] != matplotlib.rcParamsDefault[key])


@dataclasses.dataclass(frozen=True)
class FigureOptions:
    style: str | None = None
    size: tuple[float, float] | None = None
    xscale: str | None = None
    yscale: str | None = None
    band: str = "quantiles"
    average: str = "median"
    math: bool = False
    xlabel: str | None = None
    ylabel: str | None = None
    caption: bool = True
    legend: bool = True

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) is not None and value not in list(choices):
                raise InputError(f"{argument(name, value)}: {suggestion(value, choices)}")
        if self.band == "error" and self.average != "mean":
            mend = f"add {argument('average', 'mean')}, or use {argument('band', 'interval')}"
            raise InputError(f"{argument('band', 'error')} is the standard error of a mean; {mend}")

    def settings(self) -> dict[Any, Any]:
        """matplotlib's rcParams. `figure.figsize` is there if anyone has asked for a size."""
        if self.style:
            from tueplots import figsizes, fontsizes

            size, fonts = _VENUES[self.style]
            settings: dict[Any, Any] = {
                key: matplotlib.rcParamsDefault[key]
                for key in matplotlib.rcParams
                if not key.startswith(("backend", "interactive")) and is_changed(key)
            }
            settings |= _PREFERRED | _IN_PRINT | ({} if self.style == "slides" else _SERIF)
            settings |= getattr(fontsizes, fonts)() | getattr(figsizes, size)()
        else:
            settings = {key: value for key, value in _PREFERRED.items() if not is_changed(key)}
            if is_changed("figure.figsize") and "inline" not in str(
                dict.get(matplotlib.rcParams, "backend")
            ):
                settings["figure.figsize"] = matplotlib.rcParams["figure.figsize"]
        if self.size:
            settings |= {"figure.figsize": self.size, "savefig.bbox": None}
        return settings | _REQUIRED
