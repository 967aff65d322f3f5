import random
from fractions import Fraction

import numpy as np
import pytest
from scipy.integrate import quad

import poisson as ps
from poisson.quadrature import IndependentVariable, NotIntegrableError

RING = ps.Ring(variables="e x csc", angles="g w", order=3, weights={"x": 0, "csc": 0})
e, x, csc = RING.variables
g, w = RING.angles
ALONG = IndependentVariable("w", arc="x", cosecant="csc")


def value(series, at):
    return series.evaluate(e=0.3, g=0.7, w=at, x=at - 0.2, csc=1 / np.sin(at))


def random_series(seed):
    generator = random.Random(seed)

    def term():
        exponents = (generator.randint(0, 2), generator.randint(0, 3), generator.randint(-2, 5))
        multipliers = (generator.randint(-2, 2), generator.randint(-6, 6))
        coefficient = Fraction(generator.randint(-9, 9), generator.randint(1, 7))
        return coefficient, exponents, multipliers, generator.choice(["cos", "sin"])

    return RING.from_terms([term() for _ in range(12)])


def test_identities_of_the_cosecant_become_equalities():
    assert ALONG.reduce(csc * ps.sin(w)) == 1
    assert ALONG.reduce(csc**2 - (csc * ps.cos(w)) ** 2) == 1
    assert ALONG.reduce(csc * ps.sin(3 * w)) == 1 + 2 * ps.cos(2 * w)
    assert ALONG.reduce(1 / csc) == ps.sin(w)
    assert ALONG.pole_order(csc**3 * (ps.cos(g + w) - ps.cos(g - w))) == 2
    assert ALONG.pole_order(RING.zero) == 0


@pytest.mark.parametrize("seed", range(4))
def test_reduction_keeps_the_value_and_is_canonical(seed):
    series, at = random_series(seed), np.array([0.9, 2.0, 4.4])
    reduced = ALONG.reduce(series)
    assert value(reduced, at) == pytest.approx(value(series, at), rel=1e-10)
    assert ALONG.reduce(reduced) == reduced
    assert ALONG.reduce(series * (csc * ps.sin(w)) ** 2) == reduced


def test_textbook_integrals():
    cot = csc * ps.cos(w)
    assert ALONG.integrate(RING.one) == x
    assert ALONG.integrate(x**2 * ps.cos(w)) == (x**2 - 2) * ps.sin(w) + 2 * x * ps.cos(w)
    assert ALONG.integrate(cot**2) == -cot - x
    assert ALONG.integrate(csc**4) == -cot * (csc**2 + 2) / 3
    assert ALONG.integrate(cot - x * csc**2) == x * cot


@pytest.mark.parametrize("seed", range(4))
def test_integration_undoes_the_derivative_and_agrees_with_quadrature(seed):
    series = random_series(seed)
    derivative = ALONG.diff(series)
    primitive = ALONG.integrate(derivative)
    assert ALONG.diff(primitive) == derivative
    area = quad(lambda at: value(derivative, at), 1.0, 2.2)[0]
    for function in (series, primitive):
        assert value(function, 2.2) - value(function, 1.0) == pytest.approx(area, rel=1e-9)


@pytest.mark.parametrize("text", ["csc", "csc*cos(w)", "csc**3", "x*csc**2", "1 + e*x*csc*cos(g)"])
def test_a_logarithm_is_refused(text):
    with pytest.raises(NotIntegrableError, match=r"holds a logarithm: the simple pole .*csc"):
        ALONG.integrate(RING(text))


def test_a_negative_power_of_the_arc_is_refused():
    with pytest.raises(NotIntegrableError, match="negative power of x"):
        ALONG.integrate(ps.sin(w) / x)


@pytest.mark.parametrize("operation", [ALONG.reduce, ALONG.diff, ALONG.integrate])
def test_results_know_how_far_they_are_right(operation):
    series = csc**2 * ps.cos(2 * w) / (1 + e)
    assert operation(series.truncate(2)).order == 2
    assert operation(RING.zero.assume_order(1)).order == 1
    assert operation(csc**2).order is None


def test_either_variable_may_be_left_out():
    assert IndependentVariable("w", arc="x").integrate(x * ps.sin(w)) == ps.sin(w) - x * ps.cos(w)
    poles_only = IndependentVariable("w", cosecant="csc")
    assert poles_only.integrate(csc**2 * ps.cos(w)) == -csc
    with pytest.raises(ps.PoissonError, match="secular"):
        poles_only.integrate(RING.one)


def test_float_rings_serve_too():
    ring = ps.Ring(variables="x csc", angles="w", field="float", cutoff=1e-14)
    found = ALONG.integrate(ring("0.1*csc**2*cos(2*w)"))
    assert (found - ring("-0.1*csc*cos(w) - 0.2*x")).norm() < 1e-15


@pytest.mark.parametrize(
    ("ring", "message"),
    [
        (ps.Ring(variables="x csc", angles="l"), "no angle 'w'"),
        (ps.Ring(variables="x", angles="w"), "no variable 'csc'"),
        (ps.Ring(variables="x csc", angles="w", order=4), "x is not small"),
        (ps.Ring(variables="x csc", angles="w", limits={"csc": 2}), "csc is not small"),
    ],
)
def test_an_unsuitable_ring_is_named(ring, message):
    with pytest.raises(ps.PoissonError, match=message):
        ALONG.integrate(ring.one)


def test_a_huge_multiplier_is_refused_quickly():
    with pytest.raises(ps.LimitError, match="more than"):
        ALONG.reduce(csc * ps.sin(10**9 * w))


def test_negative_powers_of_the_arc_integrate_where_they_can():
    for primitive in (x**-2, ps.sin(w) / x**3 + x * ps.cos(w), csc * ps.cos(2 * w) / x):
        assert ALONG.integrate(ALONG.diff(primitive)) == ALONG.reduce(primitive)
    with pytest.raises(NotIntegrableError, match="logarithm"):
        ALONG.integrate(ps.cos(w) / x**2)
