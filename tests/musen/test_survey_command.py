"""`poisson survey`: its files, its refusals, and resuming."""

import csv
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from poisson.cli import main
from theories.musen import survey
from theories.musen.survey import examination, workers

# Past the Kozai limit no series are made, so these points are quick.
QUICK = ["--a0", "6000:8000:1000", "--I0", "50", "--set", "years=0.1", "--workers", "1"]
COMMAND = [sys.executable, "-c", "import sys, poisson.cli; sys.exit(poisson.cli.main())", "survey"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def computed(monkeypatch):
    """The points that this process examines."""
    points, examine = [], examination.examine

    def recording(point, settings):
        points.append(point)
        return examine(point, settings)

    monkeypatch.setattr(examination, "examine", recording)
    return points


def saved(tmp_path):
    return {path: path.read_bytes() for path in tmp_path.glob("survey/points/*.json")}


def test_it_prints_the_table_and_writes_it_with_the_map(tmp_path, capsys):
    pytest.importorskip("matplotlib")
    assert main(["survey", *QUICK, "--format", "csv"]) == 0
    printed = capsys.readouterr().out.splitlines()
    assert printed == (tmp_path / "survey/survey.csv").read_text().splitlines()
    assert [float(row["a0"]) for row in csv.DictReader(printed)] == [6000, 7000, 8000]
    assert (tmp_path / "survey/survey.png").read_bytes().startswith(b"\x89PNG")


def test_without_matplotlib_the_table_is_still_written(tmp_path, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert main(["survey", *QUICK]) == 0
    assert "poisson-series[plot]" in capsys.readouterr().err
    assert sorted(path.name for path in (tmp_path / "survey").iterdir()) == ["points", "survey.csv"]


def test_a_finer_grid_computes_only_its_new_points(computed):
    survey.run(6000, "0.1:0.3:0.1", 50, folder="survey", workers=1, years=0.1)
    computed.clear()
    table = survey.run(6000, ["0.3, 0.25", 0.25], 50, folder="survey", workers=1, years=0.1)
    assert computed == [(6000, 0.25, 50)]
    assert table == survey.run(6000, [0.25, 0.3], 50, workers=1, years=0.1)


def test_points_of_other_settings_are_refused_and_kept(tmp_path, capsys):
    survey.run(9000, 0.1, 50, folder="survey", years=0.1, omega0=90)
    before = saved(tmp_path)
    assert main(["survey", *QUICK]) == 2
    assert "omega0 = 90.0, not 0.0" in capsys.readouterr().err
    assert saved(tmp_path) == before


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "survey format 2"),
        ('"format": 1', '"format": "x"', "damaged"),
        ("}", "", "damaged"),
        ('"survives"', "1", "damaged"),
    ],
)
def test_a_foreign_or_damaged_point_is_named(tmp_path, capsys, old, new, message):
    survey.run(6000, 0.1, 50, folder="survey", years=0.1)
    (path,) = saved(tmp_path)
    path.write_text(path.read_text().replace(old, new))
    assert main(["survey", *QUICK]) == 2
    complaint = capsys.readouterr().err
    assert path.name in complaint and message in complaint


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--a0", "100"], "a0 must be at least 1737.4"),
        (["--e0", "nan"], "e0 must be a finite number"),
        (["--e0", ""], "e0 needs one or more"),
        (["--I0", "-5"], "I0 must be at least 0"),
        (["--I0", "10:20"], "FIRST:LAST:STEP"),
        (["--I0", "20:10:5"], "must ascend"),
        (["--I0", "10:20:0"], "must ascend"),
        (["--I0", "0:180:1e-300"], "at most 100000 points"),
        (["--I0", "0:180:0.1", "--a0", "2000:9000:10"], "at most 100000 points"),
        (["--set", "folder=x"], "no setting 'folder'"),
        (["--set", "years=0"], "years must be at least"),
        (["--workers", "0"], "workers must be at least 1"),
        (["--scheduler", " "], "is an address"),
        (["--workers", "2", "--scheduler", " "], "not both"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, capsys, words, message):
    assert main(["survey", *words]) == 2
    assert message in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_a_file_in_place_of_the_folder_is_refused(tmp_path, capsys):
    (tmp_path / "survey").write_text("mine")
    assert main(["survey", *QUICK]) == 2
    assert "cannot keep a survey in" in capsys.readouterr().err


def test_help_loads_nothing_heavy():
    code = "import sys, theories.musen.survey.command; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"numba", "scipy", "sympy", "matplotlib", "distributed"} & set(loaded.split())


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("name", ["SIGKILL", pytest.param("SIGINT", marks=pytest.mark.full)])
def test_a_kill_midway_loses_no_finished_point(tmp_path, computed, name):
    grid = ["--a0", "6000:8200:200", "--I0", "45", "--set", "years=4"]
    with subprocess.Popen(
        [*COMMAND, *grid, "--workers", "2"],
        stderr=subprocess.PIPE,
        text=True,
        # A test run started in the background would pass on its deafness to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            deadline = time.monotonic() + 300
            while len(finished := saved(tmp_path)) < 2:
                assert process.poll() is None and time.monotonic() < deadline
                time.sleep(0.01)
            process.send_signal(getattr(signal, name))
            # The workers share this pipe, so it closes only when none of them is left behind.
            _, complaint = process.communicate(timeout=120)
        finally:
            process.kill()
    assert "Traceback" not in complaint
    kept = saved(tmp_path)
    assert finished.items() <= kept.items() and len(kept) < 12

    resumed = survey.run("6000:8200:200", 0.1, 45, folder="survey", workers=1, years=4)
    kept_distances = [json.loads(content)["point"]["a0"] for content in kept.values()]
    assert sorted(kept_distances + [point.a0 for point in computed]) == list(range(6000, 8201, 200))
    assert resumed == survey.run("6000:8200:200", 0.1, 45, workers=1, years=4)


def test_a_folder_of_the_first_release_resumes_under_any_version(tmp_path, computed, monkeypatch):
    """The sample was written by commit f77613d. Never regenerate it."""
    shutil.copytree(Path(__file__).parent / "survey-format-1", "survey")
    before, table = saved(tmp_path), (tmp_path / "survey" / "survey.csv").read_text()
    monkeypatch.setattr("theories.musen.survey.store.installed_version", lambda: "7.0")
    assert survey.run([3000, 8000], 0.1, [10, 80], folder="survey", workers=1, years=1).render("csv") == table
    assert computed == []
    survey.run([3000, 8000, 9000], 0.1, 80, folder="survey", workers=1, years=1)
    assert computed == [(9000, 0.1, 80)] and before.items() < saved(tmp_path).items()


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch):
    def pool(count, *_, **__):
        raise LookupError(count)

    monkeypatch.setattr(workers, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(workers, "ProcessPoolExecutor", pool)
    with pytest.raises(LookupError, match=r"^61$"):
        survey.run("6000:9000:10", 0.1, 50, workers=128)
