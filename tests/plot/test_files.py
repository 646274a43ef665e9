import subprocess
import sys

import matplotlib
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

from interdiction import InputError, InterdictionWarning, Network, front, solve, sweep
from interdiction.cli._pictures import check_picture, save_front, save_removal, save_sweep
from interdiction.plot import draw_sweep
from interdiction_plugins.mst import MSTInterdiction

PROBLEM = MSTInterdiction(Network.from_edges([("a", "b", 1), ("b", "c", 6)]), budget=1, penalty=10)


def test_the_suffix_chooses_the_format_and_matplotlib_is_left_as_it_was(tmp_path):
    settings, figures = dict.copy(matplotlib.rcParams), pyplot.get_fignums()
    save_removal(str(tmp_path / "a.PNG"), PROBLEM, solve(PROBLEM))
    save_front(str(tmp_path / "b.svg"), front(PROBLEM), None)
    save_sweep(str(tmp_path / "c.pdf"), sweep(PROBLEM, [0, 1]))
    assert [path.read_bytes()[:4] for path in sorted(tmp_path.iterdir())] == [b"\x89PNG", b"<?xm", b"%PDF"]
    assert (dict.copy(matplotlib.rcParams), pyplot.get_fignums()) == (settings, figures)


def test_without_axes_pyplot_can_show_the_figure():
    ax = draw_sweep(sweep(PROBLEM, [0, 1]))
    assert pyplot.gcf() is ax.figure
    pyplot.close(ax.figure)


@pytest.mark.parametrize("path", ["map.txt", "png", "-"])
def test_other_suffixes_are_refused(path):
    with pytest.raises(InputError, match=r"\.png, \.svg or \.pdf"):
        check_picture(path)


def test_a_failure_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(_, file, **options):
        file.write(b"half")
        raise OSError(28, "No space left on device")

    path = tmp_path / "a.png"
    path.write_text("old")
    monkeypatch.setattr(Figure, "savefig", fail)
    with pytest.raises(InputError, match="No space"):
        save_front(str(path), front(PROBLEM), None)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_letters_that_the_font_lacks_give_one_warning(tmp_path):
    problem = MSTInterdiction(Network.from_edges([("東京", "大阪")]), budget=0)
    with matplotlib.rc_context({"font.family": "DejaVu Sans"}), pytest.warns(InterdictionWarning) as caught:
        save_removal(str(tmp_path / "a.png"), problem, solve(problem))
    assert len(caught) == 1


def test_without_matplotlib_importing_works_and_drawing_says_what_to_install():
    script = """
import sys
sys.modules["matplotlib"] = None
from interdiction import Failure, InterdictionError, plot
from interdiction.cli._pictures import check_picture
for call in (lambda: check_picture("a.png"), lambda: plot.draw_sweep([Failure("mst", 1, ValueError())])):
    try:
        call()
    except InterdictionError as error:
        print(error)
"""
    printed = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert printed.count("pip install '.[plot]'") == 2
