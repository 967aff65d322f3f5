"""A cutoff or a zero in one factor must not hide what another factor makes of it."""

import numpy as np
import pytest

import poisson as ps

F = ps.Ring("x y", "D M", field="float", cutoff=1e-12)
x, y = F.variables
D, M = F.angles


@pytest.mark.parametrize(
    "formula",
    [
        lambda m, D, M: (1e-8 * (1 + m.cos(D)), 1e8 * (1 + m.cos(M))),
        lambda m, D, M: (1e8 * (1 + m.cos(D)), 1e-8 * (1 + m.cos(M))),
        lambda m, D, M: (1e-8 * (1 + m.cos(D)), 1e8),
    ],
)
def test_values_of_very_different_sizes(formula):
    result = (x**3 * y**3).subs(dict(zip((x, y), formula(ps, D, M), strict=True)))
    assert result.evaluate(D=1, M=2) == pytest.approx(np.prod(formula(np, 1, 2)) ** 3, abs=1e-12)


def test_a_small_divisor_magnifies_a_small_value():
    result = (x**3 / y**3).subs({x: 1e-8 * ps.cos(D), y: 1e-8 * (1 + 0.1 * ps.cos(M))})
    assert result.evaluate(D=1, M=2) == pytest.approx((np.cos(1) / (1 + 0.1 * np.cos(2))) ** 3, abs=1e-11)


def test_a_large_value_magnifies_the_tail_of_a_shifted_angle():
    result = (x * ps.cos(D)).subs({x: 1e9, D: D + 0.01 * ps.sin(M)})
    bessel_7 = 0.005**7 / 5040
    assert result.coefficient(ps.cos(D + 7 * M)).evaluate() == pytest.approx(1e9 * bessel_7, rel=1e-2, abs=0)


def test_zero_over_zero_is_singular():
    for series in x / y, y / x:
        with pytest.raises(ps.PoissonError, match="singular"):
            series.subs({x: 0, y: 0})


def test_a_rate_below_the_cutoff_is_slow_and_not_zero():
    series, rates = ps.cos(D) + ps.cos(M), {D: 1e-13, M: x}
    assert series.secular(rates) == 0
    assert series.integrate_time(rates) == ps.sin(D) / 1e-13 + ps.sin(M) / x


def test_a_frequency_that_overflows_is_not_secular():
    with pytest.raises(ps.PoissonError, match="frequency overflows"):
        ps.cos(3 * D).secular({D: 1e308})


def test_substituting_for_too_many_symbols_is_a_limit():
    ring = ps.Ring([f"x{n}" for n in range(1200)], "l")
    product = ring.from_terms([(1, (1,) * 1200, (0,), "cos")])
    with pytest.raises(ps.LimitError, match="too many symbols"):
        product.subs({name: ps.cos(n * ring["l"]) for n, name in enumerate(ring.variable_names, 1)})
