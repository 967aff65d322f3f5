"""Powers under a cutoff: near a zero of the series, with large exponents, and within the memory limit."""

import cmath
import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import poisson as ps
from poisson.algebra import taylor

ANGLES = np.array([0, 0.01, 0.3, 2, math.pi])


@pytest.mark.parametrize(
    ("alpha", "exponent", "phase"), [(0.99, -0.5, 0), (0.92, -1.5, 0.7), (0.92, -1, 2), (0.93, 2.5, 0)]
)
def test_powers_of_the_distance_between_two_circles(alpha, exponent, phase):
    R = ps.Ring(angles="x", field="float", cutoff=1e-10)
    square = 1 + alpha**2 - 2 * alpha * ps.cos(R["x"] + phase)
    want = (1 + alpha**2 - 2 * alpha * np.cos(ANGLES)) ** exponent
    # The dropped tail is a geometric series that starts at the cutoff.
    assert (square**exponent).evaluate(x=ANGLES - phase) == pytest.approx(want, abs=3e-10 / (1 - alpha))


def test_the_logarithm_of_the_distance_is_a_known_series():
    R = ps.Ring(angles="x", field="float", cutoff=1e-12)
    got = ps.log(1 + 0.95**2 - 1.9 * ps.cos(R["x"]))
    want = R.from_terms((-2 * 0.95**k / k, (), (k,), "cos") for k in range(1, 600))
    assert (got - want).chop(3e-12) == 0


@pytest.mark.parametrize("field", ["float", "complex"])
def test_long_floats_and_a_literal_part_near_zero(field):
    R = ps.Ring("e", "x", order=1, field=field, precision=120, cutoff=1e-24)
    got = (R("149/100 - 7/5*cos(x) + e") ** Fraction(-1, 2)).average()
    context = mpmath.mp.clone()
    context.dps = 35
    for power, factor in enumerate([1, -0.5]):
        values = [(149 - 140 * context.cospi(context.mpf(k) / 128)) / 100 for k in range(256)]
        mean = factor * context.fsum(value ** (-0.5 - power) for value in values) / 256
        assert abs(mean - got.terms()[power].coefficient) < 1e-23


@pytest.mark.parametrize("text", ["1 + cos(a)", "1 + 1.001*sin(a)", "3.0001 + cos(a) + cos(b) + cos(c)"])
def test_a_zero_or_hopeless_work_is_refused(text):
    with pytest.raises(ps.PoissonError, match="close to it"):
        1 / ps.Ring(angles="a b c", field="float", cutoff=1e-12)(text)


@pytest.mark.parametrize(
    ("mean", "swing", "exponent"),
    [
        (0.5, 0.45, 50.5),
        (0.7, 0.3, 90.25),
        (0.5, 0.4999, 1500.5),
        (2, -1, -1200),
        (0.8, 0.3, 60),
        (0.7, 0.3j, 70.5),
    ],
)
def test_a_large_power_keeps_its_peak(mean, swing, exponent):
    R = ps.Ring(angles="a", field="complex" if swing.imag else "float", cutoff=1e-10)
    got = ((mean + swing * ps.cos(R["a"])) ** exponent).evaluate(a=ANGLES)
    want = [cmath.exp(exponent * cmath.log(mean + swing * math.cos(a))) for a in ANGLES]
    assert got == pytest.approx(want, abs=3e-9)


def test_a_tiny_constant_beside_variables():
    R = ps.Ring("x y", order=6, field="float", cutoff=1e-8)
    text = "(0.01 + x + 0.00001*y)**5.5"
    assert (R(text) - R(R.replace(cutoff=0)(text))).chop(1e-7) == 0


def test_a_long_sum_is_folded_as_it_goes_and_heeds_the_memory_limit(monkeypatch):
    R = ps.Ring(angles="a b", field="float", cutoff=1e-9)
    x = R("1 + 0.3*cos(a) + 0.3*cos(b)")
    at_once, needs = 1 / x, []
    monkeypatch.setattr(taylor, "_WAITING_TERMS", 10)
    monkeypatch.setattr(taylor, "require_memory", lambda size, what: needs.append(size))
    assert (1 / x - at_once).chop(1e-8) == 0
    assert len(needs) > 3
    assert max(needs) < 1000 * len(at_once)


def test_a_long_expansion_shows_progress(monkeypatch, capsys):
    ring = ps.Ring(angles="a", field="float", cutoff=1e-9)
    quiet = ring("1/(1 + 0.3 cos(a))")
    monkeypatch.setattr("poisson.support.progress.QUIET_SECONDS", -1)
    assert ring("1/(1 + 0.3 cos(a))") == quiet
    assert "expansion" in capsys.readouterr().err
