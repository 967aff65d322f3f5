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
