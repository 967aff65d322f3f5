"""`poisson orbit` with elements, files of orbits, ranges of times and mean elements."""

import json

import numpy as np
import pytest

from poisson.cli import main
from poisson.orbits import Elements, propagate
from theories.brouwer.propagator import Propagator

CLEAN = """name,a,e,i,node,perigee,mean_anomaly
Molniya,26600.5,0.74,63.4,40,270,10
Low,7000,0.001,98.125,-5,0,0
"""
MOLNIYA = Elements(26600.5, 0.74, *np.radians([63.4, 40, 270, 10]))


@pytest.fixture
def run(capsys, tmp_path):
    def command(*words, text=None, encoding="utf-8", theory="numerical"):
        if text is not None:
            (tmp_path / "orbits.csv").write_bytes(text.encode(encoding))
            words += ("--file", str(tmp_path / "orbits.csv"))
        status = main(["orbit", theory, "--format", "json", *words])
        out, err = capsys.readouterr()
        return ([list(row.values()) for row in json.loads(out)["rows"]] if status == 0 else status), err

    return command


def test_elements_are_in_degrees_and_a_range_includes_its_end(run):
    rows, _ = run(
        "--elements", *CLEAN.splitlines()[1].split(",")[1:], "--at", "0:0.3:0.1", "7", "-60:-130:-60"
    )
    times = [0, 0.1, 0.2, 0.3, 7, -60, -120]
    assert [row[0] for row in rows] == times
    assert np.array(rows)[:, 1:] == pytest.approx(propagate("numerical", MOLNIYA, times))
    assert run("--at", "7", text=CLEAN)[0][0] == pytest.approx(["Molniya", *rows[4]])


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN.replace(",", ";").replace(".", ",").replace("\n", "\r\n"), "utf-8-sig"),
        (CLEAN.replace(",", "\t"), "utf-16"),
        (CLEAN.replace(",", "   "), "utf-8"),
        (CLEAN.replace("anomaly\n", "anomaly\n,km,-,deg,deg,deg,deg\n"), "utf-8"),
        ("# Columns, a, e, i, node, perigee, M\n" + CLEAN.replace("a,e,i,node", "A,E,I,NODE"), "utf-8"),
        ("Orbits of 2026,,,\n,,,\n" + CLEAN.replace("\n", ",,\n") + ",,,\n", "utf-8"),
        ("Name,A (km),E,Inclination [°],RAAN,argp,Mean Anomaly\n" + CLEAN.partition("\n")[2], "cp1252"),
        (CLEAN.replace("26600.5", '"26,600.5"').replace("0.001", "1.00E-03"), "utf-8"),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(run, text, encoding):
    assert run("--at", "0", text=text, encoding=encoding) == run("--at", "0", text=CLEAN)


def test_a_file_of_states_with_units_and_no_names(run):
    rows, _ = run("--at", "0", text="vx,vy,vz,x (m),y,z,mass\n0,6,5,7e6,0,0,80\n")
    assert rows == [["1", 0, 7000, 0, 0, 0, 6, 5]]


@pytest.mark.parametrize(
    ("text", "times", "message"),
    [
        (CLEAN.replace("7000", '"7,000"'), "0", "line 3: a is '7,000', whose mark may be decimal"),
        (CLEAN.replace("0.74", ""), "0", "line 2: e is empty"),
        (CLEAN.replace("0.74", "0,74"), "0", "a decimal comma needs quotes"),
        (CLEAN.replace("node", "omega"), "0", "lacks node"),
        (CLEAN.replace(",a,", ",a (au),"), "0", "a is in km or m, not 'au'"),
        (CLEAN.replace("7000", "6000"), "0", "orbit Low: the position"),
        (CLEAN + "Total,33600.5,0.741,161,35,270,10\n", "0", "line 4: this row sums up"),
        (CLEAN, "0:10", "START:STOP:STEP"),
        (CLEAN, "0:10:-1", "START:STOP:STEP"),
        (CLEAN, "0:1e300:1e-300", "rows"),
    ],
)
def test_faults_are_named(run, text, times, message):
    status, err = run("--at", times, text=text)
    assert status == 2 and message in err


def test_mean_elements_with_a_refused_orbit(run):
    rows, err = run("--mean", "--refused", "nan", text=CLEAN.replace("7000", "6000"), theory="brouwer")
    mean = Propagator().mean_elements(MOLNIYA)
    assert rows[0] == pytest.approx(["Molniya", *mean[:2], *np.degrees(mean[2:])])
    assert rows[1] == ["Low", *6 * [None]]
    assert "warning: orbit Low is left empty" in err
    assert "no mean elements" in run("--mean", text=CLEAN)[1]


@pytest.mark.parametrize(
    ("saved", "clean"),
    [
        ("a;e;i;node;Arg. of perigee;M\n7000;0;98,125;0;0;0", "a,e,i,node,perigee,M\n7000,0,98.125,0,0,0"),
        ("x,y,z,vx,vy,vz,m (kg)\n7000,0,0,0,6,5,100", "x,y,z,vx,vy,vz\n7000,0,0,0,6,5"),
    ],
)
def test_a_lone_decimal_comma_in_an_angle_and_a_column_of_masses(run, saved, clean):
    rows, complaints = run("--at", "0", text=saved)
    assert not complaints and rows == run("--at", "0", text=clean)[0]


def test_the_command_does_not_ask_for_radians(run):
    rows, complaints = run("--elements", "7000", "0", "400", "0", "0", "0", "--at", "0")
    assert "400 is above 360 degrees" in complaints and "radians" not in complaints
    assert rows[0] == pytest.approx(run("--elements", "7000", "0", "40", "0", "0", "0", "--at", "0")[0][0])
