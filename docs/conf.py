"""Sphinx's settings. The pages are plain Markdown, so what only Sphinx needs is added here as each is read."""

import inspect
import pkgutil
import re
from pathlib import Path

from sphinx.application import Sphinx

import retro

project = "retro"
release = retro.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_title = f"retro {release}"
html_show_copyright = False
myst_heading_anchors = 3
autodoc_typehints = "none"  # the docstrings give the types, in words
default_role = "literal"
napoleon_use_ivar = True

DOCS = Path(__file__).resolve().parent
PAGE_LINK = re.compile(r"^- \[(.+?)\]\((.+?)\.md\)", re.MULTILINE)
LISTED_NAME = re.compile(r"^- `([\w.]+)`.*", re.MULTILINE)
MEMBERS = {
    "retro.Context": "literal, array, from_word, to_word, octal, write, entier, to_integer, ulp, nextafter, watched",
    "retro.fortran.Listing": "run, as_python",
    "retro.algol.Listing": "run, as_python",
}


def with_contents(index: str) -> str:
    """The index's own lists become the site's table of contents."""
    for part in index.split("\n## ")[1:]:
        entries = "\n".join(f"{title.replace('`', '')} <{page}>" for title, page in PAGE_LINK.findall(part))
        index += f"\n```{{toctree}}\n:hidden:\n:caption: {part.splitlines()[0]}\n\n{entries}\n```\n"
    return index


def docstring_of(listed: re.Match[str]) -> str:
    name = listed[1]
    kind = "autoclass" if inspect.isclass(pkgutil.resolve_name(":".join(name.rsplit(".", 1)))) else "autofunction"
    members = f"   :members: {MEMBERS[name]}\n" if name in MEMBERS else ""
    return f"```{{eval-rst}}\n.. {kind}:: {name}\n{members}```\n"


def without_links_to_code(text: str, page: str) -> str:
    """A link that leaves docs/ leads nowhere on the site, so it is shown as the file's path."""

    def shown(link: re.Match[str]) -> str:
        target = (DOCS / page).parent.joinpath(link[2]).resolve()
        return link[0] if target.is_relative_to(DOCS) else f"{link[1]} (`{target.relative_to(DOCS.parent)}`)"

    return re.sub(r"\[([^\]]+)\]\((\.\./[^)#]+)[^)]*\)", shown, text)


def prepare(app: Sphinx, page: str, source: list[str]) -> None:
    text = without_links_to_code(source[0], page)
    text = re.sub(r"^```(algol|fortran)$", "```text", text, flags=re.MULTILINE)  # no highlighter knows the old forms
    if page == "index":
        text = with_contents(text)
    elif page == "reference/python":
        text = LISTED_NAME.sub(docstring_of, text)
    source[0] = text


def setup(app: Sphinx) -> None:
    app.connect("source-read", prepare)
