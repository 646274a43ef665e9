"""The examples of the README and the manual run, and print what they show."""

import pathlib
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from interdiction.cli import main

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
