"""The README's commands and the recipes run, and the manual's tables are the published ones."""

import re
import runpy
import shlex
from pathlib import Path

import pytest
import yaml
from support import ROOT, lbandit

from lbandit_cli import __version__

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


def test_the_readmes_commands_and_code_run():
    """test_cli.py tries its `pip install .`"""
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL))
    install, *commands = (shlex.split(line, comments=True) for line in blocks["sh"].splitlines())
    assert install == ["pip", "install", "."]
    for _, *arguments in commands:
        assert "note:" not in lbandit(*arguments).stderr
    assert Path("results/switching/regret.png").exists()
    exec(blocks["python"], names := {})
    assert len(names["results"].trials) == 40 and Path("regret.pdf").exists()


def test_the_citation_has_the_packages_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == __version__


def test_every_page_that_the_code_names_exists():
    files = [*ROOT.glob("lbandit_cli/**/*.py"), *ROOT.glob("configs/**/*.yaml")]
    named = {page for f in files for page in re.findall(r"docs/[\w/-]+\.md", f.read_text("utf-8"))}
    assert named and not [page for page in named if not (ROOT / page).exists()]
