"""The exact series: against Newton's equations, each other, and another program's."""

import csv
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest

import poisson as ps
from theories import delaunay

VARIABLES, ARGUMENTS = ("m", "e", "ep", "gamma", "alpha"), ("D", "l", "lp", "F")


def left_over(theory):
    return [(len(series), series.order) for series in delaunay.residuals(theory).values()]


def test_every_term_of_order_5_is_that_of_a_separate_program(solved):
    # A model-written prototype computed the file, and its coordinates again by Hill and Brown's method.
    with Path(__file__).with_name("order-5.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    theory = solved(5)
    for name, series in theory.series.items():
        terms = [
            (
                Fraction(row["coefficient"]),
                [int(row[symbol]) for symbol in VARIABLES],
                [int(row[symbol]) for symbol in ARGUMENTS],
                row["kind"],
            )
            for row in rows
            if row["quantity"] == name
        ]
        assert series.truncate(5) == theory.ring.from_terms(terms), name


def test_the_lengths_and_orders_of_delaunays_own_order(solved):
    theory = solved(7)
    assert (theory.ring.variable_names, theory.ring.angle_names) == (VARIABLES, ARGUMENTS)
    found = [(len(series), series.order) for series in theory.series.values()]
    assert found == [(1962, 7), (1597, 7), (1514, 7), (77, 9), (76, 9)]


@pytest.mark.parametrize("order", [1, 2, 3, 10])
def test_newtons_equations_leave_no_term(solved, order):
    assert left_over(solved(order)) == [(0, order)] * 3


@pytest.mark.full
def test_newtons_equations_leave_no_term_through_order_16(solved):
    # Order 18 is derived in any case, to be compared with Musen's solution.
    assert left_over(solved(18).truncate(16)) == [(0, 16)] * 3


def test_newtons_equations_leave_no_term_with_the_masses(solved):
    theory = solved(8, masses=True)
    assert left_over(theory) == [(0, 8)] * 3
    assert theory.longitude.degrees("beta")[1] == theory.longitude.degrees("nu")[1] == 1
    assert theory.longitude.subs(beta=0, nu=0, into=solved(7).ring).truncate(7) == solved(7).longitude


@pytest.mark.parametrize(
    ("name", "error"),
    [
        ("longitude", "m^5 sin(2 D)"),
        ("latitude", "m^4 gamma sin(2 D + F)"),
        ("parallax", "m^5"),
        ("perigee", "m^4"),
        ("node", "m^4"),
    ],
)
def test_newtons_equations_find_one_wrong_term(solved, name, error):
    theory = solved(5)
    spoilt = replace(theory, **{name: theory.series[name] + theory.ring(error) / 1000})
    assert any(delaunay.residuals(spoilt).values())


@pytest.mark.parametrize(
    ("high", "low"), [(10, 7), (10, 5), (7, 3), (7, 2), (7, 1), pytest.param(18, 12, marks=pytest.mark.full)]
)
def test_a_higher_order_truncates_to_a_lower(solved, high, low):
    assert solved(high).truncate(low) == solved(low)


def test_the_constants_are_delaunays(solved):
    theory = solved(7)
    ring = theory.ring
    assert theory.longitude.coefficient("sin(l)") == ring("2 e - e^3/4 + 5 e^5/96 + 107 e^7/4608")
    in_latitude = ring("2 gamma - 2 gamma e^2 - gamma^5/4 + 7 gamma e^4/32")
    assert theory.latitude.coefficient("sin(F)").truncate(5) == in_latitude
    assert theory.latitude.coefficient("sin(F)").degrees("m") == (0, 0)


def test_the_divisor_of_order_m_cubed_brings_a_negative_power(solved):
    theory = solved(10)
    slow = theory.longitude.coefficient("sin(4 D - l + 4 lp - 2 F)")
    assert slow.truncate(8) == theory.ring("55/416 m e ep^4 gamma^2")
    assert slow.coefficient_of(m=-1, e=1, ep=4, gamma=6) == Fraction(110, 2197)
    assert theory.perigee.degrees("m")[0] == theory.node.degrees("m")[0] == 2


def test_the_series_survive_a_file(solved, tmp_path):
    theory = solved(5)
    ps.save(tmp_path / "moon.poisson", theory.series)
    assert delaunay.Theory(5, **ps.load(tmp_path / "moon.poisson")) == theory


def acceleration_error(theory, scale, sigma=0, nu=0):
    """The series' acceleration less that of three point masses, in n^2 a, by mpmath."""
    mp = mpmath.mp.clone()
    mp.dps = 100
    m, e, ep, gamma = (mp.mpf(text) * scale for text in ("0.01", "0.02", "0.015", "0.012"))
    ratio, sigma, nu = mp.mpf("0.0002") * scale**2, mp.mpf(sigma), mp.mpf(nu) * scale**4
    values = {"m": m, "e": e, "ep": ep, "gamma": gamma, "alpha": (1 - 2 * sigma) * ratio}
    values |= {"beta": sigma * (1 - sigma) * ratio**2, "nu": nu}
    ring = ps.Ring(angles=ARGUMENTS, field="float", precision=340)
    known = {name: values[name] for name in theory.ring.variable_names}
    *coordinates, perigee, node = (
        series.truncate(theory.order).assume_order(None).subs(known, into=ring).terms()
        for series in theory.series.values()
    )
    start = [mp.mpf(text) for text in ("0.7", "1.9", "2.6", "4.1")]
    rates = [1 - m, 1 - mp.mpf(perigee[0].coefficient), m, 1 - mp.mpf(node[0].coefficient)]

    def position(t):
        angles = [angle + rate * t for angle, rate in zip(start, rates, strict=True)]
        shift, b, parallax = (
            mp.fsum(mp.mpf(c) * getattr(mp, kind)(mp.fdot(k, angles)) for c, _, k, kind in terms)
            for terms in coordinates
        )
        longitude = angles[0] + angles[2] + shift
        return mp.matrix([mp.cos(b) * mp.cos(longitude), mp.cos(b) * mp.sin(longitude), mp.sin(b)]) / parallax

    def pull(towards):
        return towards / mp.norm(towards) ** 3

    E = mp.findroot(lambda E: E - ep * mp.sin(E) - start[2], start[2])
    sun = mp.matrix([mp.cos(E) - ep, mp.sqrt(1 - ep**2) * mp.sin(E), 0]) / ratio
    moon, step = position(0), mp.mpf("1e-25")
    tide = pull(sun - (1 - sigma) * moon) - pull(sun + sigma * moon)
    force = (1 - nu) * m**2 / ratio**3 * tide - pull(moon)
    return float(mp.norm((position(step) - 2 * moon + position(-step)) / step**2 - force))


@pytest.mark.parametrize(
    ("order", "expected"),
    [(5, 1.15e-8), (7, 1.31e-11), (10, 6.41e-15), pytest.param(12, 1.15e-17, marks=pytest.mark.full)],
)
def test_the_whole_attraction_of_the_sun_leaves_the_next_order(solved, order, expected):
    error, halved = (acceleration_error(solved(order), scale) for scale in (1, 0.5))
    assert error == pytest.approx(expected, rel=0.005, abs=0)
    assert mpmath.log(error / halved, 2) == pytest.approx(order + 1, abs=0.04)


def test_the_masses_are_those_of_three_bodies(solved):
    # So small a scale that a wrong term of order 6 or 8 would outweigh all those of order 9.
    theory = solved(8, masses=True)
    error, halved = (acceleration_error(theory, scale, "0.3", "1e-7") for scale in (2**-5, 2**-6))
    assert mpmath.log(error / halved, 2) == pytest.approx(9, abs=0.01)
