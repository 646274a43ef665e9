"""The examples of the README and the manual run, and what they say of the code is true."""

import pathlib
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from interdiction.cli import main
from tests.test_architecture import public_modules

ROOT = pathlib.Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


def timeless(text):
    return re.sub(r'(in |"seconds": )[\d.e-]+( s|,)', r"\1...", text).strip()


@pytest.fixture
def _scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("_scratch")
@pages_with("python")
def test_python_examples(page):
    # In a process of their own, since some register plugins.
    pathlib.Path("page.py").write_text("\n".join(blocks(page, "python")))
    ran = subprocess.run([sys.executable, "page.py"], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr


@pytest.mark.usefixtures("_scratch")
@pages_with("console")
def test_commands(page, capsys):
    for block in blocks(page, "console"):
        for command, shown in re.findall(r"^\$ interdiction (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
            with pytest.raises(SystemExit, match=r"^0$"):
                main(shlex.split(command))
            assert timeless(capsys.readouterr().out) == timeless(shown)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_the_readme_lists_the_page(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []
    assert page == PAGES[0] or f"(docs/{page.name})" in PAGES[0].read_text()


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_their_headings(page):
    links = re.findall(r"\]\((?!http)([^)#]*)#([^)]+)", page.read_text())
    assert [(to, at) for to, at in links if at not in anchors(page.parent / (to or page.name))] == []


@pytest.mark.parametrize("name", ["architecture.md", "algorithms.md"])
def test_the_files_that_are_named_exist(name):
    folders = [ROOT / folder for folder in ("interdiction", "plugins", "tests", "typings")]
    paths = [path for folder in folders for path in (folder, *folder.rglob("*"))]
    named = re.findall(r"`([\w/]+(?:\.py|/))`", (ROOT / "docs" / name).read_text())
    assert named
    assert [each for each in named if not any(path.match(each) for path in paths)] == []


def rows_under(heading, page):
    """The names in backticks in each cell of each row of a section's table."""
    section = (ROOT / "docs" / page).read_text().split(f"\n## {heading}\n")[1].split("\n## ")[0]
    rows = [line.split("|")[1:-1] for line in section.splitlines() if line.startswith("| `")]
    return [[re.findall(r"`([^`]+)`", cell) for cell in row] for row in rows]


def test_the_page_of_the_api_lists_exactly_the_public_names():
    listed = {
        "interdiction": sorted(name for row in rows_under("`interdiction`", "api.md") for name in row[0])
    }
    for row in rows_under("The other modules", "api.md") + rows_under("The problems", "api.md"):
        listed[row[0][0]] = sorted(row[1])
    assert listed == {module.__name__: sorted(module.__all__) for module in public_modules()}


@pytest.mark.usefixtures("_scratch")
def test_a_solve_makes_the_calls_that_the_trace_lists_in_its_order():
    listed = [(row[0][0], row[1][0]) for row in rows_under("One solve, step by step", "architecture.md")]
    files, called = dict(listed), []

    def note(frame, event, _):
        name, file = frame.f_code.co_qualname, frame.f_code.co_filename
        if event == "call" and name in files and pathlib.Path(file).match(files[name]):
            called.append((name, files[name]))

    command = ["solve", "docs/examples/network.csv", "--budget", "6"]
    # Once beforehand, since compiling under a profiler is slow.
    for profiler in (None, note):
        sys.setprofile(profiler)
        try:
            with pytest.raises(SystemExit, match=r"^0$"):
                main(command)
        finally:
            sys.setprofile(None)
    assert len(listed) > 10
    assert list(dict.fromkeys(called)) == listed
