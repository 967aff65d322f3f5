"""The real files against their authors' check values and against ERFA."""

import math

import erfa
import numpy as np
import pytest

import poisson as ps
from poisson import published

J2000 = 2451545.0
MICROARCSECOND = math.pi / 648e9
TWO_CENTURIES = np.linspace(2415020.0, 2488070.0, 201)


def check_values(shared, name):
    """Dates, coordinates and daily rates from vsop87.chk."""
    lines = [line.split() for line in (shared / "data/vsop87.chk").read_text().splitlines()]
    found = [index for index, words in enumerate(lines) if words[:2] == name.split()]
    assert len(found) == 10
    dates = np.array([float(lines[index][2].removeprefix("JD")) for index in found])
    return dates, *(np.array([lines[index + k][1::3] for index in found], dtype=float).T for k in (1, 2))


@pytest.mark.parametrize("file", ["VSOP87D.ven", "VSOP87D.ear", "VSOP87A.mar"])
def test_vsop87_gives_the_check_values_and_their_rates(shared, file):
    planet = published.read(shared / "data" / file)
    dates, coordinates, rates = check_values(shared, planet.name)
    assert np.abs(list(planet.evaluate(dates).values()) - coordinates).max() < 6e-11
    for series, expected in zip(planet.values(), rates, strict=True):
        rate = (series.diff("T") + series.diff_time(planet.rates)) / planet.days_per_unit
        assert np.abs(rate.evaluate(**planet.arguments(dates)) - expected).max() < 6e-11


def test_the_earth_is_read_whole_and_keeps_every_digit_in_transit(shared, tmp_path):
    earth = published.read(shared / "data/VSOP87D.ear")
    assert earth.rows == 2425
    assert round(earth.evaluate(J2000)["R"], 10) == 0.9833276819
    ps.save(tmp_path / "earth.poisson", earth)
    assert ps.load(tmp_path / "earth.poisson") == dict(earth)
    ps.files.write_csv(tmp_path / "radius.csv", earth["R"])
    assert ps.files.read_csv(tmp_path / "radius.csv", earth.ring) == earth["R"]


def test_a_copy_cut_off_mid_block_is_refused(shared, tmp_path):
    lines = (shared / "data/VSOP87D.ear").read_text().splitlines(keepends=True)
    (tmp_path / "VSOP87D.ear").write_text("".join(lines[:301]))
    with pytest.raises(ps.PoissonError, match=r"VSOP87D\.ear, line 1: block declares 559 terms, found 300"):
        published.read(tmp_path / "VSOP87D.ear")


@pytest.mark.parametrize(
    ("file", "rows", "at_j2000", "reference", "part", "tolerance"),
    [
        ("tab5.2a.txt", 1600, -5558089.76077, erfa.xy06, 0, 0.01),
        ("tab5.2b.txt", 1275, -5776388.72705, erfa.xy06, 1, 0.01),
        # nut06a is a separate formulation of the model, and differs by up to 5.6 and 1.0.
        ("tab5.3a.txt", 1358, -13932002.85260, erfa.nut06a, 0, 6),
        ("tab5.3b.txt", 1056, -5769398.04687, erfa.nut06a, 1, 1.1),
    ],
)
def test_the_iers_tables_agree_with_erfa(shared, file, rows, at_j2000, reference, part, tolerance):
    table = published.read(shared / "data" / file)
    (name,) = table
    assert table.rows == rows
    assert table.evaluate(J2000)[name] == pytest.approx(at_j2000, abs=1e-5, rel=0)
    expected = reference(J2000, TWO_CENTURIES - J2000)[part] / MICROARCSECOND
    assert np.abs(table.evaluate(TWO_CENTURIES)[name] - expected).max() < tolerance


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(
    ("file", "rows", "terms", "at_j2000"),
    [("ELP1", 1023, 1017, 17990.94701), ("ELP2", 918, 917, 18611.00684), ("ELP3", 704, 702, 402446.66094)],
)
def test_the_main_problem_of_elp(shared, file, rows, terms, at_j2000):
    moon = published.read(shared / "data" / file)
    (name,) = moon
    assert (moon.rows, len(moon[name])) == (rows, terms)
    assert moon.evaluate(J2000)[name] == pytest.approx(at_j2000, abs=1e-5, rel=0)


def test_the_longitude_as_an_angle_plus_a_series_has_a_cosine(shared):
    venus = published.read(shared / "data/VSOP87D.ven")
    ring = venus.ring.replace(order=4, cutoff=1e-9)
    longitude = venus.longitude(ring)
    dates = TWO_CENTURIES[::50]
    assert longitude.angle == ring["L_Ve"]
    cosine = ps.cos(longitude).evaluate(**venus.arguments(dates))
    assert np.abs(cosine - np.cos(venus.evaluate(dates)["L"])).max() < 2e-7
    with pytest.raises(ps.PoissonError, match="no longitude"):
        published.read(shared / "data/VSOP87A.mar").longitude()
