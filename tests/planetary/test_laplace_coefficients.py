"""Laplace coefficients against their defining integral, and against values from mpmath's hyp2f1."""

import csv
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest

import poisson as ps
from poisson.planetary import laplace

HALF = Fraction(1, 2)
mp = mpmath.MPContext()
mp.dps = 35


def integral(s, j, alpha):
    def wave(x):
        return mp.cos(j * x) * (1 - 2 * alpha * mp.cos(x) + alpha**2) ** -mp.mpf(float(s))

    return 2 / mp.pi * mp.quad(wave, [0, 1e-6, 1e-4, 0.01, 0.5, mp.pi])


def test_the_check_values():
    lines = Path(__file__).with_name("laplace_coefficients.csv").read_text().splitlines()
    rows = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    assert len(rows) == 205
    for row in rows:
        value = laplace(Fraction(row["s"]), int(row["j"]), float(row["alpha"]), int(row["n"]))
        assert value == pytest.approx(float(row["value"]), rel=1e-13, abs=0), row


@pytest.mark.parametrize(
    ("s", "j", "alpha"), [(0.5, -3, 0.63), (2.5, 4, 0.9), (-0.5, 2, 0.4), (1, 2, 0.3), (0.5, 1, 1 - 2**-20)]
)
def test_doubles_and_long_numbers_against_the_integral(s, j, alpha):
    expected = integral(s, j, mp.mpf(alpha))
    assert laplace(s, j, alpha) == pytest.approx(float(expected), rel=1e-14)
    assert abs(laplace(s, j, mp.mpf(alpha)) / expected - 1) < 1e-22


def test_a_long_derivative_against_a_difference():
    alpha, step = mp.mpf("0.63"), mp.mpf("1e-12")
    slope = (laplace(1.5, 2, alpha + step, 3) - laplace(1.5, 2, alpha - step, 3)) / (2 * step)
    assert abs(laplace(1.5, 2, alpha, 4) / slope - 1) < 1e-20


def test_arrays_broadcast():
    indices, ratios = np.array([[-2], [0], [5]]), [0.0, 0.2, 0.99, 0.5]
    expected = [[laplace(1.5, j, alpha, 2) for alpha in ratios] for j in (2, 0, 5)]
    np.testing.assert_allclose(laplace(1.5, indices, ratios, 2), expected, rtol=1e-14)
    assert laplace(0.5, 1, []).shape == (0,)
    assert laplace(0.5, [1, 2], mp.mpf(0.5))[1] == laplace(0.5, 2, mp.mpf(0.5))


def test_the_ends_of_the_range():
    assert [laplace(HALF, j, 0, n) for j, n in ((0, 0), (1, 0), (1, 1), (2, 1))] == [2, 0, 1, 0]
    assert laplace(HALF, 200, 0.001) == 0
    assert laplace(5.5, 105, 0.001, 2) == pytest.approx(float(laplace(5.5, 105, mp.mpf(0.001), 2)), abs=0)


def test_the_series_in_alpha_is_the_expansion_of_the_distance():
    ring = ps.Ring("alpha", "x", order=9)
    alpha, x = ring["alpha"], ring["x"]
    power = (1 - 2 * alpha * ps.cos(x) + alpha**2) ** Fraction(-3, 2)
    assert ps.total([laplace(1.5, j, alpha) * ps.cos(j * x) for j in range(-9, 10)]) == 2 * power
    assert laplace(1.5, 3, alpha, 2).truncate(7) == laplace(1.5, 3, alpha).diff(alpha, 2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0.5, 1, 1), "less than 1.*prime marks the outer"),
        ((0.5, 1, [0.5, 1.2]), "less than 1, not 1.2"),
        ((0.5, 1, mp.mpf(2)), "less than 1"),
        ((0.5, 1, -0.1), "negative"),
        ((0.5, 1, float("nan")), "finite"),
        ((0.5, 1, "0.5"), "finite number"),
        ((0.5, 1, 0.5j), "finite number"),
        ((0.5, 1.5, 0.5), "j must be a whole number"),
        ((0.5, 10**9, 0.5), "at most"),
        ((0.5, 1, 0.5, -1), "derivative"),
        (("s", 1, 0.5), "s must be"),
        ((0.5, [1, 2], [0.1, 0.2, 0.3]), "broadcast"),
        ((300, 0, 0.9), "too large for a double"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ps.PoissonError, match=message):
        laplace(*arguments)
