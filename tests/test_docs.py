"""Every example in the manual and in the docstrings runs, each in an empty folder."""

import doctest
import pkgutil
import re
from importlib import import_module
from pathlib import Path

import pytest

import fastmap

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
PAGES = [README, *sorted(ROOT.glob("docs/*.md"))]
MODULES = [module.name for module in pkgutil.walk_packages(fastmap.__path__, "fastmap.")]


@pytest.fixture(autouse=True)
def empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYGAME_HIDE_SUPPORT_PROMPT", "1")


def blocks(page, language):
    """The page with all but the code in one language blanked, so that line numbers stay right."""
    lines, inside = [], False
    for line in page.read_text(encoding="utf-8").splitlines():
        fence = re.fullmatch(r"\s*```(\w*)\s*", line)
        if fence:
            inside = fence[1] == language
        lines.append(line if inside and not fence else "")
    return "\n".join(lines)


def check(tests):
    runner = doctest.DocTestRunner(
        verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    )
    report = []
    for test in tests:
        runner.run(test, out=report.append)
    assert runner.tries
    assert not runner.failures, "".join(report)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if ">>>" in page.read_text("utf-8")], ids=lambda page: page.name
)
def test_a_page_shows_what_its_examples_print(page):
    sessions = blocks(page, "pycon")
    assert sessions.count(">>>") == page.read_text("utf-8").count(">>>"), "use a pycon block"
    check([doctest.DocTestParser().get_doctest(sessions, {}, page.name, str(page), 0)])


def test_the_readme_has_examples_and_its_programs_run():
    program = blocks(README, "python")
    assert "import fastmap" in program + blocks(README, "pycon")
    exec(compile(program, README, "exec"), {"__name__": "__main__"})


def test_docstrings_show_what_their_examples_print():
    names = ["fastmap", *(name for name in MODULES if name != "fastmap.__main__")]
    finder = doctest.DocTestFinder()
    check(test for name in names for test in finder.find(import_module(name)))


def anchors(page):
    """As GitHub makes them from headings."""
    text = re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.S)
    headings = re.findall(r"^#+ (.*)", text, re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    broken = [
        f"{page.name}: {file}#{anchor}"
        for page in PAGES
        for file, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8"))
        if not (target := page.parent / file if file else page).exists()
        or (anchor and anchor not in anchors(target))
    ]
    assert broken == []
