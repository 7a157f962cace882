"""The manual's recipes run, and its tables are those of the published results."""

import runpy
from pathlib import Path

import pytest
from support import ROOT, lbandit

RECIPES = runpy.run_path(str(ROOT / "scripts/run_recipes.py"))


@pytest.mark.parametrize("figure", RECIPES["recipes"]())
def test_a_recipe_draws_its_figure(figure):
    for verb, *arguments in RECIPES["commands"](RECIPES["recipes"]()[figure]):
        quick = ("--no-plot", "--jobs", 1) if verb in ("run", "sweep") else ()
        assert "warning" not in lbandit(verb, *arguments, *quick).stderr
    assert Path(figure).exists() and (ROOT / "docs/gallery" / figure).exists()


def test_the_tables_are_those_of_the_csv_files():
    script, seen = runpy.run_path(str(ROOT / "scripts/write_tables.py")), ""
    for page in script["pages"]():
        seen += (text := page.read_text("utf-8"))
        assert script["with_tables"](text) == text, f"{page.name}: run scripts/write_tables.py"
    assert all(f"<!-- table: {name} -->" in seen for name in script["TABLES"])
