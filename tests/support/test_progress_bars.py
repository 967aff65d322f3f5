import errno
import io
import subprocess
import sys

import pytest

from poisson.cli import main
from poisson.support import progress as bars


def test_quick_work_shows_nothing(capsys, monkeypatch):
    monkeypatch.setattr(bars, "QUIET_SECONDS", 3600)
    assert list(bars.progress(range(3), "counting")) == [0, 1, 2]
    assert capsys.readouterr() == ("", "")


def test_long_work_shows_a_bar_on_standard_error(capsys, monkeypatch):
    monkeypatch.setattr(bars, "QUIET_SECONDS", 0)
    monkeypatch.setattr(bars, "REDRAW_SECONDS_IN_LOG", 0)
    list(bars.progress(range(3), "counting"))
    output = capsys.readouterr()
    assert output.out == "" and "counting" in output.err and "3/3" in output.err


@pytest.fixture
def eager(monkeypatch):
    monkeypatch.setattr(bars, "QUIET_SECONDS", -1)
    monkeypatch.setattr(bars, "REDRAW_SECONDS_IN_LOG", 0)


def nested():
    return [(i, j) for i in bars.progress(range(2), "outer") for j in bars.late_progress("ab", "inner")]


def test_a_log_gets_plain_lines(eager, capsys):
    nested()
    log = capsys.readouterr().err
    assert "outer: 100%" in log and "inner: 50%" in log
    assert all(line.isprintable() and line.strip() for line in log.removesuffix("\n").split("\n"))


class Full(io.StringIO):
    def write(self, text):
        raise OSError(errno.ENOSPC, "full")


@pytest.mark.parametrize("kind", ["missing", "closed", "full"])
def test_work_goes_on_without_standard_error(eager, capsys, monkeypatch, kind):
    stream = None if kind == "missing" else Full()
    if kind == "closed":
        stream.close()
    monkeypatch.setattr(sys, "stderr", stream)
    assert len(nested()) == 4
    assert main(["expand", "cos("]) == 2
    assert capsys.readouterr().out == ""


def test_a_long_power_shows_progress(eager, capsys):
    assert main(["expand", "sin(E)**70", "--order", "1"]) == 0
    assert "power" in capsys.readouterr().err


def test_a_bar_leaves_no_thread_and_fixes_no_start_method():
    code = (
        "import multiprocessing, threading; from poisson.progress import progress; list(progress('a', 'b'));"
        "assert threading.active_count() == 1; multiprocessing.set_start_method('spawn')"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
