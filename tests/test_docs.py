"""Every example in the README and the docs. .ci/run runs the set-up commands."""

import doctest
import inspect
import pkgutil
import re
import shlex
import shutil

import pytest
from helpers import ROOT

from algol_ports import METHODS
from retro.replay.settings import SETTINGS
from retro.views.glossary import CONCEPTS, TERMS

DOCS = sorted((ROOT / "docs").rglob("*.md"))
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *DOCS]
REFERENCE = re.findall(r"^- `([\w.]+)`", (ROOT / "docs/reference/python.md").read_text(encoding="utf-8"), re.MULTILINE)
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def check_console(text, run):
    """Each line must print what is shown, if anything is, and exit with 0 unless its comment gives another status."""
    for entry in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        line, _, expected = entry.partition("\n")
        outcome = run(line)
        status = re.search(r"# exit status (\d+)", line)
        assert outcome.status == (int(status[1]) if status else 0), (line, outcome)
        if expected.strip():
            assert doctest.OutputChecker().check_output(expected, outcome.out + outcome.err, LOOSELY), (line, outcome)


@pytest.mark.slow
def test_the_readme_pasted_into_a_shell(shell, tmp_path):
    readme = blocks(ROOT / "README.md")
    assert {language for language, _ in readme} == {"sh", "console", "pycon", "fortran"}
    assert ("fortran", (ROOT / "examples" / "tenths.f").read_text()) in readme
    for language, text in readme:
        if language == "console":
            check_console(text, shell)
        elif language == "pycon":
            (tmp_path / "session.txt").write_text(text, encoding="utf-8")
            assert shell("python -m doctest -o ELLIPSIS session.txt") == (0, "", "")


def pages_with_examples():
    """All but the README, whose examples run in a shell. The studies and the methods make thousands of runs."""
    for page in filter(blocks, DOCS):
        marks = [pytest.mark.slow] if page.name in ("studies.md", "methods.md", "s-choice.md") else []
        yield pytest.param(page, id=name_of(page), marks=marks)


@pytest.mark.parametrize("page", list(pages_with_examples()))
def test_examples(page, retro_cli, tmp_path):
    """In this process, for speed. A file's block is saved under the name in its first line."""

    def run(line):
        return retro_cli(*shlex.split(re.sub(r"^(python -m retro\.|retro )", "", line), comments=True))

    for folder in ("examples", "traces"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    names = {}
    for language, text in blocks(page):
        assert language in ("console", "pycon", "toml", "algol", "fortran", "sh", "text")
        if language in ("toml", "algol", "fortran"):
            (tmp_path / text.split()[1].rstrip(";")).write_text(text, encoding="utf-8")
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0)
            assert not doctest.DocTestRunner(optionflags=LOOSELY).run(example, clear_globs=False).failed
            names = example.globs
        elif language == "console":
            check_console(text, run)


def anchors_in(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors_in(target)), (path, anchor)


def test_the_index_lists_every_page():
    index = ROOT / "docs" / "index.md"
    listed = re.findall(r"\]\((.+?\.md)\)", index.read_text(encoding="utf-8"))
    assert sorted(index.parent / path for path in ["index.md", *listed]) == DOCS


@pytest.mark.parametrize("name", REFERENCE)
def test_a_docstring_has_every_argument_and_an_example_that_runs(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    listed = pkgutil.resolve_name(":".join(name.rsplit(".", 1)))
    text = inspect.getdoc(listed)
    described = re.findall(r"\w+", " ".join(re.findall(r"^([\w*, ]+?)(?: : .*)?$", text, re.MULTILINE)))
    assert [argument for argument in inspect.signature(listed).parameters if argument not in described] == []
    example = doctest.DocTestParser().get_doctest(text, {listed.__name__: listed}, name, None, 0)
    result = doctest.DocTestRunner().run(example)
    assert result.attempted and not result.failed


def test_every_method_and_setting_is_documented():
    text = (ROOT / "docs" / "manual" / "methods.md").read_text(encoding="utf-8")
    assert [name for name in METHODS if f"\n| `{name}` |" not in text] == []
    assert [name for name in SETTINGS if f"`{name}`" not in text] == []


def test_the_glossary_has_the_reports_definitions():
    text = (ROOT / "docs" / "start" / "background.md").read_text(encoding="utf-8").partition("## Glossary")[2]
    rows = re.findall(r"^\| `?([^|`]+)`? \| (.+\.) \|$", text, re.MULTILINE)
    documented = {term: meaning.lower() for term, meaning in rows}
    assert set(documented) > set(CONCEPTS)
    assert documented == {term: (TERMS | CONCEPTS)[term].lower() for term in documented}
