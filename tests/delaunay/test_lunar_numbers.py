"""The series in numbers, and the refusals."""

import math
import signal
import subprocess
import sys
import time
from dataclasses import replace
from fractions import Fraction

import pytest

import poisson as ps
from theories import delaunay, musen
from theories.delaunay import MOON, Satellite
from theories.delaunay.against_musen import moon_by_musen, worst_term
from theories.delaunay.orbit import pade

ARCSECOND = math.pi / 648_000
MEAN_MOTION = 1732559343.18  # arcseconds a century


def errors(motion, numerical):
    return [worst_term(motion[i], numerical[i]) / ARCSECOND for i in range(3)]


def test_the_moon_has_the_constants_that_define_elp(solved):
    motion = solved(10).at(MOON)
    assert float(motion.longitude.coefficient("sin(l)")) / ARCSECOND == pytest.approx(22639.55, abs=1e-6)
    assert float(motion.latitude.coefficient("sin(F)")) / ARCSECOND == pytest.approx(18461.40, abs=1e-6)


def test_order_10_against_musens_solution(solved):
    satellite, numerical = moon_by_musen(masses=False, cutoff=1e-10)
    theory = solved(10)
    assert errors(theory.at(satellite), numerical) == pytest.approx([0.60, 0.053, 0.28], rel=0.03)
    assert errors(theory.at(satellite, parameter="hill"), numerical)[0] == pytest.approx(0.30, rel=0.03)
    for method, most in (("m", 160), ("hill", 35), ("pade", 0.5)):
        perigee, node = theory.rates(satellite, method=method)
        assert max(abs(node - numerical.node), abs(perigee - numerical.perigee)) < most / MEAN_MOTION


@pytest.mark.full
def test_order_18_is_within_three_thousandths_of_an_arcsecond_of_musens_solution(solved):
    satellite, numerical = moon_by_musen(masses=False)
    assert max(errors(solved(18).at(satellite), numerical)) < 0.003


def test_hills_parameter_gives_the_same_series(solved):
    theory = solved(5)
    m = theory.ring["m"]
    hill = theory.in_hills_parameter()
    for name, series in theory.series.items():
        assert hill[name].order == series.order
        assert hill[name].subs(mbar=m / (1 - m), into=theory.ring) == series
    assert hill["perigee"].coefficient_of(mbar=3, e=0, ep=0, gamma=0, alpha=0) == Fraction(177, 32)


def test_pade_approximants():
    assert pade([1, 2, 4, 8, 16], 0.25) == pytest.approx(2)  # the equations of [2/2] are singular
    assert pade([1, 1, Fraction(1, 2)], 0.5) == pytest.approx(13 / 8)  # between 8/5 and 5/3
    assert pade([1, 2, 4], 0.5) == 3  # at the pole: the plain sum
    assert pade([3], 0.5) == pade([3, 0, 0], 0.5) == 3


def test_a_pole_of_one_approximant_does_not_reach_the_rates(solved):
    # That of degree [2/2] for e^4 e'^2 in the perigee has one at m = 0.075082603, close to the Moon's.
    satellite = replace(MOON, m=0.0750826)
    by_hill = solved(10).rates(satellite, method="hill")
    assert solved(10).rates(satellite) == pytest.approx(by_hill, abs=40 / MEAN_MOTION)


def test_a_retrograde_satellite_has_the_rates_of_musens_solution(solved):
    orbit = musen.Orbit(e0=0.01, I0=179, e_prime=0, n_prime=0.03, kappa=0.03**2, ratio=0, max_degree=2)
    numerical = musen.solve(orbit, cutoff=1e-10)
    n = 1 + numerical.perigee_rate
    rates = solved(7).rates(Satellite(m=-0.03 / n, e=0.01, gamma=math.sin(math.radians(0.5))))
    assert rates == pytest.approx((numerical.perigee_rate / n, -numerical.node_rate / n), rel=1e-4)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"e": 0.2}, r"e\^2 = 0.04 is not small"),
        ({"gamma": 0.2}, r"gamma\^2"),
        ({"m": 0.2}, "m = 0.2 is past"),
    ],
)
def test_constants_that_are_not_small_bring_a_warning(solved, change, message):
    for method in (solved(3).at, solved(3).rates):
        with pytest.warns(delaunay.ConvergenceWarning, match=message) as caught:
            method(replace(MOON, **change))
        assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: delaunay.solve(0), "the order must be a whole number"),
        (lambda: delaunay.solve(2.5), "the order must be a whole number"),
        (lambda: delaunay.solve(2, masses=0.012), "masses is True or False"),
        (lambda: delaunay.solve(2).truncate(3), "from 1 to 2"),
        (lambda: delaunay.Theory(7, **delaunay.solve(1).series), "longitude has the order 7, not 1"),
        (lambda: delaunay.solve(1).at({"m": 0.07}), "expected a delaunay.Satellite"),
        (lambda: delaunay.solve(1).at(MOON, parameter="pade"), "parameter must be one of"),
        (lambda: delaunay.solve(1).rates(MOON, method="Hill"), "method must be one of"),
        (lambda: Satellite(m=0), "not be 0"),
        (lambda: Satellite(m=0.1, e=1), "e must be at least 0 and below 1"),
        (lambda: Satellite(m=math.nan), "m must be a finite number"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ps.PoissonError, match=message):
        call()


@pytest.mark.parametrize("order", [20, 1000])
def test_an_order_that_cannot_fit_is_refused_before_any_work(monkeypatch, order):
    monkeypatch.setenv("POISSON_MEMORY_GB", "1")
    monkeypatch.setattr("theories.delaunay.theory.derive", lambda *_: pytest.fail("the work began"))
    with pytest.raises(ps.LimitError, match=f"order {order} would not fit in memory"):
        delaunay.solve(order)


@pytest.mark.full
@pytest.mark.skipif(sys.platform == "win32", reason="it sends SIGINT")
def test_a_long_run_shows_progress_and_stops_at_an_interrupt(monkeypatch):
    monkeypatch.delenv("TQDM_DISABLE", raising=False)
    program = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
        "from theories import delaunay; delaunay.solve(16)"
    )
    with subprocess.Popen([sys.executable, "-c", program], stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any("Hamiltonian" in line for line in process.stderr)
            process.send_signal(signal.SIGINT)
            start = time.monotonic()
            assert "KeyboardInterrupt" in process.stderr.read()
            assert time.monotonic() - start < 30
        finally:
            process.kill()


@pytest.mark.full
def test_the_masses_account_for_the_difference_from_the_whole_main_problem(solved):
    # In the difference of two theories of one order, the slow convergence in m drops out.
    (light, without), (heavy, whole) = moon_by_musen(masses=False), moon_by_musen(masses=True)
    effect = whole.longitude - without.longitude
    plain = solved(10).at(light).longitude
    ignored, carried = (
        worst_term(theory.at(heavy).longitude - plain, effect) / ARCSECOND
        for theory in (solved(10), solved(10, masses=True))
    )
    assert ignored > 0.01
    assert carried < 0.001
