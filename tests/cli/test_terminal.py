import errno
import io
import sys

import pytest

from interdiction import InterdictionError
from interdiction.cli._terminal import live, show


class Terminal(io.TextIOWrapper):
    def isatty(self):
        return True


def test_the_live_line_keeps_to_the_terminals_code_page(monkeypatch):
    screen = Terminal(io.BytesIO(), encoding="cp1252", errors="backslashreplace", write_through=True)
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setenv("TERM", "xterm")
    with live("Solving " * 100):
        pass
    shown = screen.buffer.getvalue()
    assert b"Solving" in shown
    assert b"\\u" not in shown


def test_a_closed_pipe_on_windows_is_no_error(monkeypatch, tmp_path):
    class Closed(io.TextIOWrapper):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    with Closed((tmp_path / "out").open("wb")) as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        with pytest.raises(InterdictionError, match="cannot be written"):
            show("answer")
        patch.setattr(sys, "platform", "win32")
        show("answer")
