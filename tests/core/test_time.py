"""Integrals in time: secular and mixed terms, literal rates, small divisors, and divisors on demand."""

import random
from contextlib import suppress
from fractions import Fraction

import mpmath
import pytest
from random_series import FIELDS

import poisson as ps
from poisson.algebra.frequencies import Frequencies


@pytest.mark.parametrize("field", FIELDS.values(), ids=FIELDS)
def test_mixed_terms_against_quadrature(field):
    R = ps.Ring("t", "l g", **field)
    s = R("2 + t**3*sin(l - g) + t*cos(2*l - 3*g) - t**2*cos(g) + sin(l)")
    rates = {"l": 3, "g": 2}
    integral = s.integrate_time(rates, time="t")

    def along(series):
        return lambda t: complex(series.evaluate(t=float(t), l=3 * float(t) + 1, g=2 * float(t)))

    assert abs(along(integral)(2) - along(integral)(0) - mpmath.quad(along(s), [0, 1, 2])) < 1e-12
    assert (integral.diff_time(rates, time=R["t"]) - s).norm() < 1e-14


def test_mixed_terms_with_a_small_rate_keep_the_order_of_the_ring():
    R = ps.Ring("t m", "D F", order=3, weights={"t": 0})
    text, rates = "t**2*cos(D - F) + t*sin(D) + m", {"D": "1 - m - m**2", "F": 1}
    integral = R(text).integrate_time(rates, time="t")
    deep = R.replace(order=12)(text).integrate_time(rates, time="t")
    assert (integral, integral.order) == (R(deep), 3)
    assert not deep.diff_time(rates, time="t") - deep.ring(text)


@pytest.mark.parametrize(
    ("options", "text", "rates"),
    [
        ({"order": 3}, "m*cos(D) + m**4*t**3*cos(F)", {"D": 1, "F": "m"}),
        ({"order": 3}, "e**4*t*cos(D - F)", {"D": "1 - m", "F": 1}),
        ({"limits": {"m": 1}}, "cos(D)*cos(m*t)", {"D": "m"}),
        # The rate has a term that is free of m, but its reciprocal is expanded about the other.
        ({"limits": {"m": 2, "e": 2}}, "cos(D) + m**3*t**2*cos(D)", {"D": "m + e"}),
    ],
)
def test_dropped_mixed_terms_over_a_small_frequency_are_refused(options, text, rates):
    series = ps.Ring("t m e", "D F", weights={"t": 0}, **options)(text)
    with pytest.raises(ps.PoissonError, match="small frequency, so a dropped term with a power of t"):
        series.integrate_time(rates, time="t")
    exact = series.assume_order(None)
    assert not exact.integrate_time(rates, time="t").diff_time(rates, time="t") - exact


def test_a_truncated_series_has_mixed_terms_where_no_frequency_is_small_in_what_truncates_it():
    R = ps.Ring("t m e", "D", weights={"t": 0}, limits={"e": 2})
    integral = R("t*cos(D)/(1 - e)").integrate_time({"D": "m"}, time="t")
    assert (integral, integral.limits) == (R("(1 + e + e**2)*(t*sin(D)/m + cos(D)/m**2)"), {"e": 2})


def test_dropped_terms_may_have_a_frequency_that_sinks_though_no_rate_does():
    R = ps.Ring("x y", "p q", limits={"x": 2, "y": 1})
    text, rates = "cos(q) + y**2*cos(p - q)", {"p": "x", "q": "y"}
    deep = R.replace(limits={"x": 5, "y": 4})(text).integrate_time(rates)
    assert deep.coefficient("sin(p - q)").coefficient_of(x=2, y=-1) == -1
    assert R(text).integrate_time(rates).limits == {"x": 2, "y": -2}


def test_a_frequency_that_is_zero_only_so_far_bounds_the_secular_term():
    R = ps.Ring("t m", "D F", order=6, weights={"t": 0})
    rate = R("1 + m").truncate(2)
    assert R("m*cos(D - F)").integrate_time({"D": rate, "F": rate}, time="t").order == 3


@pytest.mark.parametrize(
    ("text", "rate", "time", "cause"),
    [
        ("cos(l)/t", 1, "t", "no Poisson series"),
        ("1/t", 1, "t", "logarithm"),
        ("cos(l)", "1 + t", "t", "depends on t"),
        ("cos(l)/(1 - t)", 1, "t", "truncated in t"),
        ("cos(l)", 1, "l", "is an angle"),
    ],
)
def test_what_has_no_integral_is_refused(text, rate, time, cause):
    with pytest.raises(ps.PoissonError, match=cause):
        ps.Ring("t", "l", order=5)(text).integrate_time({"l": rate}, time=time)


@pytest.mark.parametrize("rate", [1 + 1e-9, "1.000000001 + m"])
def test_a_threshold_reports_or_keeps_the_slow_terms(rate):
    R = ps.Ring("t m", "l g", order=2, weights={"t": 0}, field="float")
    s, rates = R("cos(l - g) + cos(g)"), {"l": rate, "g": 1}
    assert s.secular(rates) == 0
    assert s.secular(rates, threshold=1e-6) == R("cos(l - g)")
    with pytest.raises(ps.PoissonError, match=r"cos\(l - g\) has a frequency of size 1e-09"):
        s.integrate_time(rates, threshold=1e-6)
    assert s.integrate_time(rates, time="t", threshold=1e-6) == R("t*cos(l - g) + sin(g)")


def test_divisors_are_declared_on_request():
    R = ps.Ring("n m t eps", "x y")
    s, rates = R("cos(2*x - 3*y) + eps*t*sin(x - y) + cos(y) + 1"), {R["x"]: R["n"], R["y"]: R["m"]}
    integral = s.integrate_time(rates, time=R["t"], declare_divisors=True)
    assert len(integral.ring.variable_names) == 6
    assert integral.diff_time({"x": "n", "y": "m"}, time="t") == integral.ring(s)
    assert s.truncate(1, "eps").integrate_time(rates, time="t", declare_divisors=True).limits == {"eps": 1}
    assert R("cos(y)").integrate_time(rates, declare_divisors=True).ring == R


@pytest.mark.parametrize("field", FIELDS.values(), ids=FIELDS)
def test_dividing_all_arguments_at_once_agrees_with_one_at_a_time(field, monkeypatch):
    chance = random.Random(5)
    R = ps.Ring("m e n", "a b c", order=5, weights={"n": 0, "e": 2}, **field)
    choices = ["n", "n - m", "m", "m + e*m**2", "n + 3/4*m**2 - e*m/n", "3*n + m**2", "2*n + m*n", "0"]

    def attempt(s, rates):
        with suppress(ps.PoissonError):
            return s.integrate_time(rates)

    compared = 0
    for _ in range(15):
        terms = [
            (
                Fraction(chance.randint(1, 9), 4),
                (chance.randint(-1, 3), chance.randint(0, 1), chance.randint(-1, 1)),
                [chance.randint(-2, 2) for _ in "abc"],
                chance.choice(["cos", "sin"]),
            )
            for _ in range(8)
        ]
        rates = {name: R(chance.choice(choices)) for name in "abc"}
        rates["a"] = rates["a"].assume_order(chance.choice([None, 3, 5]))
        s = R.from_terms(terms).assume_order(chance.choice([None, 4]))
        s -= s.secular(rates)
        together = attempt(s, rates)
        with monkeypatch.context() as patch:
            patch.setattr(Frequencies, "quotient", lambda *_: None)
            alone = attempt(s, rates)
        if together is None or alone is None:
            assert together is alone
            continue
        compared += 1
        assert together.order == alone.order
        assert (together - alone).norm() <= 1e-13 * alone.norm() * (R.field in ("float", "complex"))
    assert compared > 7
