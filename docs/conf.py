"""Sphinx's settings. The site's root is the repository, so the pages link as they do on GitHub."""

import re
import shutil
from pathlib import Path

import lbandit
from lbandit_cli.analysis.text_tables import markdown_text
from lbandit_cli.api.listing import FAMILIES, entries_of

ROOT = Path(__file__).parent.parent
REFERENCE = ROOT / "docs/reference"

project, release = "lbandit", lbandit.__version__
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/*.md", "docs/*.ipynb", "docs/*/*.md"]
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["dollarmath", "html_image"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 3
nb_execution_mode, nb_execution_raise_on_error, nb_execution_timeout = "force", True, 300
nb_execution_in_temp, nb_output_stderr = True, "remove"
autodoc_typehints = "none"
html_theme, html_title = "furo", f"lbandit {release}"
html_static_path = html_css_files = ["site.css"]
html_show_copyright = False


def as_markdown(text):
    pieces = " ".join(text.split()).split("`")
    return "`".join(piece if i % 2 else markdown_text(piece) for i, piece in enumerate(pieces))


def kinds_page():
    lines = ["# Kinds", "", "`lbandit list --all` prints the same."]
    for family in FAMILIES:
        lines += ["", f"## {family.name.capitalize()}"]
        for kind in family.kinds.values():
            lines += ["", f"### {kind.kind}", "", as_markdown(kind.__doc__), ""]
            for heading, text in entries_of(kind):
                name = f"`{heading[:-1]}`" if heading.endswith(":") else f"**{heading}**"
                lines.append(f"- {name}: {as_markdown(text)}")
    return "\n".join(lines)


def python_page():
    lines = ["# Functions and classes", "", "```{eval-rst}", ".. default-role:: literal", ""]
    for name in lbandit.__all__:
        if isinstance(getattr(lbandit, name), type):
            members = "   :members: plot, compare" if name == "Results" else ""
            lines += [f".. autoclass:: lbandit.{name}", members, ""]
        else:
            lines += [f".. autofunction:: lbandit.{name}", ""]
    return "\n".join([*lines, "```"])


def write_reference(app):
    REFERENCE.mkdir(exist_ok=True)
    (REFERENCE / "kinds.md").write_text(kinds_page(), "utf-8")
    (REFERENCE / "python.md").write_text(python_page(), "utf-8")


def add_contents(app, name, source):
    """The sidebar follows the README's table of pages."""
    if name == root_doc:
        pages = re.findall(r"\]\(([\w/-]+\.(?:md|ipynb))\)", source[0].partition("## Manual")[2])
        pages += ["docs/reference/kinds.md", "docs/reference/python.md"]
        source[0] += "\n```{toctree}\n:hidden:\n" + "\n".join(dict.fromkeys(pages)) + "\n```\n"


def add_index(app, error):
    if error is None:
        shutil.copy(app.outdir / "README.html", app.outdir / "index.html")


def setup(app):
    app.connect("builder-inited", write_reference)
    app.connect("source-read", add_contents)
    app.connect("build-finished", add_index)
