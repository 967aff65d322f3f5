"""A series is right as far as it says, and says as much as it can."""

import math
import random
from fractions import Fraction

import oracle
import pytest
from random_series import assert_matches

import poisson as ps

R = ps.Ring("e ep", "l lp", order=7)
e, ep = R.variables
l, lp = R.angles
s = (1 - e * ps.cos(l) + Fraction(1, 2) * ep * ps.sin(l - 2 * lp)) ** -3


def random_formula(rng, ring, depth):
    """The same seed gives the same formula in any ring of these symbols."""
    (x, y), (p, q) = ring.variables, ring.angles
    if not depth:
        return rng.choice([x, y, x * ps.cos(p), 1 + y * ps.sin(p - q), x * y + 2, x**2 - ps.cos(q), x**3])
    a, b = random_formula(rng, ring, depth - 1), random_formula(rng, ring, depth - 1)
    small = rng.choice([x, y, x * y])
    return rng.choice(
        [
            lambda: a + b,
            lambda: a * b,
            lambda: (a * b).diff(x) * x,
            lambda: (a * x**2 + b * y * x) / x,
            lambda: a / (2 + small * b),
            lambda: a * x / (x + x * small * b),
            lambda: ps.sqrt(4 * x**2 + x**2 * small * a) * b,
            lambda: ps.cos(p + small * a) - ps.log(1 + small * b),
            lambda: ps.exp(small * a).integrate(y),
            lambda: a.subs({x: x + x * small * b, p: q + small * ps.sin(p)}),
            lambda: a.subs({y: y**2}).coefficient_of(x0=1),
            lambda: ((a - a.average()) * y).integrate_time({p: 1 + x * y, q: y}),
        ]
    )()


@pytest.mark.parametrize("seed", range(60))
def test_tracked_order_is_never_too_high(seed):
    """The same formula with more room must agree wherever the narrower one claims to be right."""
    weights, limited = {"x1": 1 + seed % 2}, seed % 3 == 0

    def result(room):
        limits = {"x0": 3 + room, "x0 x1": 4 + room} if limited else None
        ring = ps.Ring("x0 x1", "p q", order=5 + room, weights=weights, limits=limits)
        return random_formula(random.Random(seed), ring, 2)

    narrow, wide = result(0), result(3)
    assert_matches(narrow, oracle.of(wide))
    assert narrow.order is None or narrow.order >= 1


def test_orders_of_the_contract():
    assert (s.order, s.diff(e).order, s.diff(l).order, s.integrate(e).order) == (7, 6, 7, 7)
    assert (s + s.truncate(3)).order == 3
    assert (e**2 * s.truncate(3)).order == 5
    assert (e**2 * s).order == 7
    assert (s / e).order == 6
    assert ((e + e**2) ** -1).order == (e**9).order == ((1 + e) ** 8).order == 7
    assert ((1 + e) ** 7).order is e.order is (s * 0).order is None
    assert s.coefficient_of(e=2).order == 5
    assert s.subs({e: e**2, ep: ep**2}).order == 7
    assert s.truncate(2).subs({e: e**2, ep: ep**2}).order == 5


def test_asking_for_more_than_is_known():
    with pytest.raises(ps.PoissonError, match="right through degree 4, not 6"):
        s.truncate(4).truncate(6)
    with pytest.raises(ps.PoissonError, match="right through degree 7, not 8"):
        s.coefficient_of(e=8)


def test_a_number_for_a_small_variable_needs_assume_order():
    with pytest.raises(ps.PoissonError, match=r"value of e is not small.*assume_order"):
        s.subs({e: Fraction(1, 20)})
    assert s.assume_order(None).subs({e: Fraction(1, 20)}).order is None
    assert s.subs({e: 0}).order == 7
    assert s.subs({e: 0, ep: 0}).order is None


def test_conversion_keeps_what_is_known():
    assert R.replace(order=3)(s).order == 3
    assert R.replace(order=12)(s).order == R.replace(order=None)(s).order == 7
    assert R.replace(order=20, weights={"e": 2, "ep": 2})(s).order == 15


def test_further_limits():
    ring = ps.Ring("e ep mu", limits={"ep e": 4, "mu": 1})
    e, ep, mu = ring.variables
    series = 1 / (1 - e - ep - mu)
    assert (series.order, series.limits) == (None, {"e ep": 4, "mu": 1})
    assert len(series) == 30
    assert series.coefficient_of(e=4, mu=1) == 5
    assert series.diff(mu).limits == {"e ep": 4, "mu": 0}
    assert (e + mu).limits == {"e ep": None, "mu": None}


def test_a_plain_parameter_is_not_truncated():
    ring = ps.Ring("e L", order=2, weights={"L": 0})
    e, L = ring.variables
    assert 1 / (L + e) == L**-1 - e * L**-2 + e**2 * L**-3
    assert (1 / (L + e)).subs({L: 2}).order == 2
    with pytest.raises(ps.PoissonError, match="not small"):
        1 / (1 + L)


def test_a_truncated_series_expands_in_a_ring_with_no_order():
    x = ps.Ring("x")["x"]
    assert 1 / (1 + x).truncate(3) == 1 - x + x**2 - x**3


def test_assume_order_lets_an_iteration_go_on():
    guess = R(0).assume_order(0)
    for order in range(1, 8):
        guess = (e * ps.sin(l + guess)).assume_order(order)
    assert guess == e * ps.sin(l + guess)
    assert guess.coefficient(ps.sin(7 * l)) == Fraction(16807, 46080) * e**7
    with pytest.raises(ps.PoissonError, match="keeps nothing past 7"):
        guess.assume_order(8)


def test_a_quotient_that_lies_wholly_past_the_order_is_zero():
    x = ps.Ring("x", order=1)["x"]
    for quotient in x**4 / (1 + x), (1 + x**-3) ** -1, x / (1 + 1 / x):
        assert (quotient, quotient.order) == (0, 1)


def test_a_cosine_is_right_further_than_its_argument():
    small = e * ps.cos(l) + ep**2 + e**3
    cosine = ps.cos(small.truncate(2))
    assert (cosine, cosine.order) == (ps.cos(small).truncate(3), 3)
    assert ps.sin(small.truncate(2)).order == 2


def test_a_small_value_for_a_deepening_pole_is_refused():
    """Every dropped term of 1 / (L + e) would land on 1 / e."""
    ring = ps.Ring("e L", order=4, weights={"L": 0})
    e, L = ring.variables
    with pytest.raises(ps.PoissonError, match=r"higher powers of L.*assume_order"):
        (1 / (L + e)).subs({L: e})
    simple_pole = (1 / (L - L * e)).subs({L: e})
    assert (simple_pole, simple_pole.order) == (1 / e + 1 + e + e**2 + e**3, 3)


def test_an_exponent_must_be_known_in_full():
    assert 2 ** R(3) == 8
    with pytest.raises(ps.PoissonError, match="exponent must be a number"):
        (1 + e) ** (2 + e**9)


def test_a_frequency_lost_to_the_order_is_named_as_such():
    with pytest.raises(ps.PoissonError, match="zero frequency through degree 7"):
        ps.cos(l).integrate_time({l: ep**8})


def test_a_power_with_a_pole_is_right_through_the_order():
    power = (1 / e + 1 + e) ** 12
    assert (power, power.order) == (R(R.replace(order=None)("1/e + 1 + e") ** 12), 7)
    assert ((s / e) ** 3).order == 4


@pytest.mark.parametrize("value", ["0", "e", "e*L"])
@pytest.mark.parametrize(
    "make",
    [
        lambda e, L: L**3 / (L + e),
        lambda e, L: e**3 / (L + e),
        lambda e, L: 1 / (L + e) + L**-5,
        lambda e, L: (1 + e) ** 5 + L**4 * ps.exp(e / L),
        lambda e, L: (L**5 * ps.sqrt(L**2 + e)).diff(L).truncate(1) * (1 + e),
        lambda e, L: (L**4 * ps.log(1 + e / L)).truncate(9, L).subs(L=2 * L),
    ],
)
def test_a_pole_that_only_the_dropped_terms_show_is_remembered(make, value):
    ring = ps.Ring("e L", order=2, weights={"L": 0})
    series = make(*ring.variables)
    with pytest.raises(ps.PoissonError, match=r"higher powers of L|singular in L"):
        series.subs(L=value)
    assert series.assume_order(None).subs(L="e").order in (None, 2)


def test_a_small_value_for_a_parameter_in_no_divisor():
    e, L = ps.Ring("e L", order=2, weights={"L": 0}).variables
    assert ((L + e) ** 2 / (1 - e)).subs(L=0) == e**2
    assert (1 / (1 - e * L)).subs(L=e) == 1 + e**2
    assert (L**3 / (L + e)).subs(L=1 + L).subs(L=0) == 1 - e + e**2


def test_a_deep_pole_follows_its_variable():
    e, L, M = ps.Ring("e L M", order=2, weights={"L": 0, "M": 0}).variables
    for series in (L**3 / (L + e)).subs(L=2 * M), (L**-3 / (1 + e * L)).subs(L=1 / M):
        with pytest.raises(ps.PoissonError, match="higher powers of M"):
            series.subs(M=0)


def test_a_truncated_value_bounds_a_result_that_a_limit_cuts():
    def result(order, limit):
        ring = ps.Ring("x y", order=order, weights={"y": 0}, limits={"y": limit})
        return ring("y + x**3").subs(x=ring("y + x**3"))

    narrow = result(2, 2)
    assert (narrow.order, narrow.limits) == (2, {"y": 2})
    assert narrow.ring(result(9, 9)).truncate(2) == narrow


def test_values_as_keywords():
    assert s.subs(e=ep, l=lp) == s.subs({e: ep}, l=lp) == s.subs({e: ep, l: lp})
    assert s.subs(mapping={e: 0}) == s.subs(e=0, into=R)
    assert ((1 + e) ** 3).truncate(1, e).subs(e=ep).limits == {"ep": 1}
    with pytest.raises(ps.PoissonError, match="e is given two values"):
        s.subs({e: 0}, e=0)
    with pytest.raises(ps.PoissonError, match="takes a mapping"):
        s.subs(e, 0)


@pytest.mark.parametrize("field", ["rational", "float"])
@pytest.mark.parametrize("quarters", range(-2, 5))
def test_an_angle_takes_quarter_turns_exactly(field, quarters):
    ring = ps.Ring("e", "l g", field=field)
    series = ring("e*cos(l + g) + 3*sin(2*l - 3*g) + sin(g)")
    for value, rest in (quarters * ps.pi / 2, 0), (ring["l"] + quarters * ps.pi / 2, 0.7):
        turned = series.subs(g=value)
        assert all(term.coefficient == int(term.coefficient) for term in turned.terms())
        expected = series.evaluate(e=0.3, l=0.7, g=rest + quarters * math.pi / 2)
        assert turned.evaluate(e=0.3, l=0.7) == pytest.approx(expected, abs=1e-13)


def test_a_dropped_term_that_the_reciprocal_of_a_rate_brings_back():
    ring = ps.Ring("x y", "p", order=3, limits={"x": 1})
    integral = ring("x**3*cos(p)").integrate_time({"p": "x + y**2"})
    # The whole integral is (x**2 - x*y**2 + y**4 - ...) * sin(p).
    assert integral.limits["x"] < 1
    assert integral.order < 4


def test_a_value_whose_reciprocal_sinks_below_a_limit():
    ring = ps.Ring("x y", order=2, weights={"y": 0}, limits={"y": 2})
    x, y = ring.variables
    series = (y**2 / x + x) * (1 / x + y)
    with pytest.raises(ps.PoissonError, match="no term of the result would be right"):
        series.subs(x=y**2 / x + x)
