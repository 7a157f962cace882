"""`plot`: figures from result folders alone."""

from pathlib import Path

from lbandit_cli.analysis.series import MOST_PANELS, Panel
from lbandit_cli.cli.terminal import warn
from lbandit_cli.common.errors import InputError
from lbandit_cli.common.safe_text import file_name
from lbandit_cli.figures.rates_figure import draw_rates
from lbandit_cli.figures.regret_figure import draw_regret
from lbandit_cli.storage.reading import SavedResults


def _conditions(where: list[str]) -> dict[str, list[str]]:
    conditions: dict[str, list[str]] = {}
    for condition in where:
        key, has_value, value = condition.partition("=")
        if not has_value:
            raise InputError(f"--where {condition}: needs KEY=VALUE, as in --where horizon=1e5")
        conditions.setdefault(key, []).append(value)
    return conditions


def _prefixes(folders: list[Path]) -> list[str]:
    names = [folder.resolve().name for folder in folders]
    if len(set(names)) < len(names):
        names = list(map(str, folders))
    return [f"{name}: " for name in names] if len(names) > 1 else [""]


def _overlaid(saved: list[SavedResults], prefixes: list[str], x: str | None) -> list[Panel]:
    """Folders share a panel where their swept values agree."""
    panels: dict[str, Panel] = {}
    for results, prefix in zip(saved, prefixes, strict=True):
        for panel in results.final_panels(results.swept_key(x)) if x else results.curve_panels():
            shared = panels.setdefault(repr(panel.settings), Panel(panel.settings, [], panel.marks))
            shared.series += [s._replace(learner=prefix + s.learner) for s in panel.series]
            shared.marks = shared.marks if shared.marks == panel.marks else []
    return list(panels.values())


def plot_folders(folders: list[Path], x: str | None, where: list[str], out: Path | None) -> None:
    if out and out.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"--out {out}: must end in .png, .svg or .pdf")
    saved = [SavedResults(folder, _conditions(where)) for folder in folders]
    kinds, prefixes = {results.manifest.results for results in saved}, _prefixes(folders)
    if "rates" in kinds and (x or len(kinds) > 1):
        raise InputError("a folder from `rates` is plotted with no --x, and only with its like")
    name = "rates" if "rates" in kinds else f"regret-vs-{file_name(x)}" if x else "regret"
    name += "-selection" if where else ""
    out = out or (folders[0] / f"{name}.png" if len(folders) == 1 else Path(f"{name}-compared.png"))

    if "rates" in kinds:
        rows = [
            row | {"learner": prefix + row["learner"]}
            for results, prefix in zip(saved, prefixes, strict=True)
            for row in results.rate_rows()
        ]
        keys = [key for key in saved[0].keys if all(key in results.keys for results in saved)]
        out.parent.mkdir(parents=True, exist_ok=True)
        warn(draw_rates(rows, keys, out))
    else:
        panels = _overlaid(saved, prefixes, x)
        if not panels:
            raise InputError(f"{folders[0]} holds no finished trial; see its failures.csv")
        if len(panels) > MOST_PANELS:
            warn([f"drew {MOST_PANELS} of {len(panels)} panels; choose with --where KEY=VALUE"])
        out.parent.mkdir(parents=True, exist_ok=True)
        warn(draw_regret(panels[:MOST_PANELS], out, x))
    print(out)
