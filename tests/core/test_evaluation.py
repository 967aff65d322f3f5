"""Values of series of every field, at real and complex points."""

import random
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import oracle
import pytest
from random_series import FIELDS, SHAPES, in_field, is_complex

import poisson as ps
from poisson.algebra.evaluation import Evaluator
from poisson.closed_form import Delaunay

REAL = {"x0": 0.75, "x1": -1.25, "a0": 2.5, "a1": 0.125}
COMPLEX = {"x0": 0.5 - 1j, "x1": -1.25, "a0": 2.5, "a1": 1 + 0.25j}


def sample(name):
    shape = SHAPES["negative exponents"]
    return in_field(shape, random.Random(3), shape.make_ring(**FIELDS[name]), 12)


def error(value, series, point):
    """Relative to the sum of the terms one by one, in 400 bits."""
    with mpmath.workprec(400):
        x, y, a, b = map(mpmath.mpmathify, point.values())
        total = 0
        for ((p, q), (j, k), kind), c in oracle.of(series).items():
            total += (c.real + mpmath.j * c.imag) * x**p * y**q * getattr(mpmath, kind)(j * a + k * b)
        return abs(value / total - 1)


@pytest.mark.parametrize("point", [REAL, COMPLEX], ids=["real", "complex"])
@pytest.mark.parametrize("name", FIELDS)
def test_values(name, point):
    series = sample(name)
    ring = series.ring
    is_real = point is REAL and not is_complex(ring)
    long = mpmath.mpf if is_real else mpmath.mpc
    with mpmath.workprec(7):
        value = series.evaluate(**point)
        values = series.evaluate(**{key: np.full((2, 1), x) for key, x in point.items()})
    assert type(value) is (long if ring.precision else float if is_real else complex)
    assert values.shape == (2, 1)
    for each in (value, values[1, 0]):
        assert error(each, series, point) < (2**-199 if ring.precision else 1e-13)
    with mpmath.workprec(120):
        value = series.evaluate(**{key: mpmath.mpmathify(x) for key, x in point.items()})
    assert type(value) is long
    assert error(value, series, point) < 2 ** (1 - (ring.precision or 120))


def test_complex_coefficients_in_the_compiled_kernel():
    series = sample("gaussian")
    for point in (REAL, COMPLEX):
        assert error(Evaluator(series, is_compiled=True)(point), series, point) < 1e-13


def test_long_floats_read_exact_values_without_doubles():
    ring = ps.Ring("x", "l", field="float", precision=200)
    for x in (Fraction(1, 10), Decimal("0.1"), 10**500):
        assert oracle.exact(ring["x"].evaluate(x=x)) == oracle.nearest(Fraction(x), 200)
    assert abs(ps.sin(ring["l"]).evaluate(l=mpmath.pi)) < 2**-200
    with mpmath.workprec(500):
        angle = Fraction(10**40, 3)
        assert abs(ps.sin(ring["l"]).evaluate(l=angle) - mpmath.sin(mpmath.mpf(10**40) / 3)) < 2**-200


def test_complex_values_give_the_principal_root():
    root = ps.sqrt(ps.Ring("I", roots={"I": 2})["I"])
    for value in (-4 + 0j, complex(-4, -0.0), mpmath.mpc(-4)):
        assert abs((root**3).evaluate(I=value) + 8j) < 1e-14
    with pytest.raises(ps.PoissonError, match="cannot be negative"):
        root.evaluate(I=-4)


def test_relations_are_solved_in_the_field_of_the_value():
    ring = ps.Ring("e eta").declare(relations={"eta**2": "1 - e**2"})
    assert ring["eta"].evaluate(e=0.75j) == pytest.approx(1.25)
    assert ring["eta"].evaluate(e=mpmath.mpc(0, 0.75)) == 1.25
    eta = ring.replace(field="float", precision=200)["eta"].evaluate(e=Fraction(3, 5))
    assert oracle.exact(eta) == oracle.nearest(Fraction(4, 5), 200)
    assert Delaunay().r.evaluate(e=0.75j, f=0, L=1, mu=1) == pytest.approx(1 - 0.75j)
