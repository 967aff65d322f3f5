"""Complex and long floats get the same bits from every route, and round as mpmath does."""

import pickle
import random
from fractions import Fraction
from unittest.mock import Mock

import mpmath
import numpy as np
import pytest
from core.test_routes import every_split, use_kernels  # noqa: F401
from random_series import SHAPES

import poisson as ps
from poisson.fields import field_named, long_floats, long_vectors
from poisson.fields.long_vectors import DigitRationals
from poisson.storage.digits import to_digits
from poisson.storage.gaussian import Gaussian
from poisson.storage.rationals import Rationals, objects
from poisson.support.compiling import CompilationError

FIELDS = {
    "complex": {"field": "complex"},
    "complex cut": {"field": "complex", "cutoff": 1e-7},
    "long cut": {"field": "float", "precision": 230, "cutoff": 1e-7},
    "long complex cut": {"field": "complex", "precision": 70, "cutoff": 1e-7},
}


@pytest.fixture
def route(use_kernels, monkeypatch):  # noqa: F811
    def choose(is_compiled):
        use_kernels(is_compiled)
        monkeypatch.setattr(long_floats, "WORTH_KERNELS", 0 if is_compiled else 10**18)

    return choose


def nearest(number, precision):
    sign, mantissa, exponent, _ = mpmath.libmp.from_rational(*number.as_integer_ratio(), precision, "n")
    return (-1) ** sign * int(mantissa) * Fraction(2) ** int(exponent)


def held(series):
    return {tuple(term[1:]): term.coefficient for term in series.terms()}


def spread_series(rng, shape, ring, count):
    """Sizes over eight powers of ten, so that a cutoff skips some pairs and not others."""
    keys = held(shape.series(rng, shape.make_ring(), count))
    turn = 1j if ring.field == "complex" else 0
    sizes = [(rng.uniform(-1, 1) + turn * rng.uniform(-1, 1)) / 10 ** rng.randrange(8) for _ in keys]
    return ring.from_terms((size, *key) for size, key in zip(sizes, keys, strict=True)) * Fraction(6, 7)


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize(
    ("name", "count"), [("fourier", 400), ("truncated", 150), ("polynomial", 150), ("14 angles", 40)]
)
def test_routes_agree_and_match_the_exact_product(name, count, field, route, monkeypatch):
    rng, shape = random.Random(name), SHAPES[name]
    ring, exact = shape.make_ring(**FIELDS[field]), shape.make_ring(field="gaussian")
    count //= 3 if ring.precision else 1
    route(False)
    a, b, c = (spread_series(rng, shape, ring, n) for n in (count, count, 9))
    pairs = [(a, b), (c, c.average() + 1)]
    in_numpy = ps.sum_of_products(pairs)

    def exactly(series):
        numbers = {key: complex(x) for key, x in held(series).items()}
        return exact.from_terms(
            (Gaussian(Fraction(x.real), Fraction(x.imag)), *key) for key, x in numbers.items()
        )

    wanted, found = held(ps.sum_of_products([(exactly(x), exactly(y)) for x, y in pairs])), held(in_numpy)
    errors = [abs(complex(wanted.get(key, 0)) - complex(found.get(key, 0))) for key in wanted | found]
    assert max(errors) < 1e-14 + 1.01 * ring.cutoff
    route(True)
    for _ in every_split(monkeypatch):
        monkeypatch.setenv("POISSON_THREADS", str(rng.choice([1, 3])))
        assert ps.sum_of_products(pairs) == in_numpy


@pytest.mark.parametrize("field", FIELDS)
def test_factors_that_differ_only_in_signs_commute(field, route):
    ring = ps.Ring("", "l", **FIELDS[field])
    unit = 0.6 + 0.8j if ring.field == "complex" else 1
    # The last term times the constant is above the threshold, and half of that is below it.
    sizes = [7e-6, 1, 0.3, 0.7, 1e-6]
    a, b = (
        ring.from_terms((unit * x * sign**k, (), (k,), "cos") for k, x in enumerate(sizes))
        for sign in (1, -1)
    )
    a, b = a + ring("cos(5*l)") / 8, b + ring("cos(5*l)") / 8
    route(False)
    in_numpy = a * b
    assert in_numpy == b * a
    route(True)
    assert a * b == in_numpy == b * a


@pytest.mark.parametrize("precision", [2, 31, 32, 33, 64, 200])
def test_compiled_rounding_is_to_nearest_and_ties_to_even(precision, route):
    rng, field = random.Random(precision), field_named("float", precision)
    integers = [0, 1, -1, *(rng.getrandbits(rng.randrange(1, 500)) for _ in range(40))]
    for shift in 1, 2, 31, 32, 33, 64, 95:
        for kept in 2**precision - 1, 2**precision - 2, 2 ** (precision - 1):
            integers += [((2 * kept + 1) << shift - 1) + step for step in (-1, 0, 1)]
    route(True)
    for given in [*integers, *(-x for x in integers)], [-(2**95), 2**95 - 1], [0, 0]:
        for numerator, denominator in (1, 1), (-1, 2**1100), (3**90, 2**7), (-5, 2**32 - 1), (2**70, 3):
            found = field.rounded(
                Rationals(
                    None, denominator, numerator, digits=to_digits(given, 3 if len(given) == 2 else None)
                )
            )
            wanted = [nearest(Fraction(x * numerator, denominator), precision) for x in given]
            assert isinstance(found, DigitRationals)
            assert found.numbers().tolist() == wanted
            assert np.array_equal(
                found.sizes(), Rationals(objects(found.integers), found.denominator, found.numerator).sizes()
            )


@pytest.mark.parametrize("is_compiled", [False, True])
def test_each_operation_is_exact_and_then_rounded(is_compiled, route):
    """The coefficients span 600 powers of ten, and each keeps all its bits."""
    route(is_compiled)
    rng, exact = random.Random(5), ps.Ring("x", "l")
    ring = exact.replace(field="float", precision=256)

    def draw():
        keys = {((rng.randrange(6),), (rng.randrange(1, 9),), rng.choice(["cos", "sin"])) for _ in range(60)}
        sizes = (Fraction(rng.randint(-(2**256), 2**256), 2 ** rng.randrange(2000)) for _ in keys)
        return exact.from_terms((size, *key) for size, key in zip(sizes, sorted(keys), strict=True))

    a, b = draw(), draw()
    for work in (
        lambda a, b: a + b,
        lambda a, b: a - b,
        lambda a, b: a * b,
        lambda a, b: a * Fraction(-(3**200), 2**90),
        lambda a, b: a / 7,
        lambda a, b: a / 7**30,
        lambda a, b: a.diff("x"),
        lambda a, b: a.diff("l"),
        lambda a, b: a.integrate("l"),
    ):
        wanted = ring.from_terms((nearest(x, 256), *key) for key, x in held(work(a, b)).items())
        found = work(ring(a), ring(b))
        assert held(found) == held(wanted)
        assert pickle.loads(pickle.dumps(found)) == wanted


def test_long_complex_scaling_is_the_same_on_both_routes(route):
    shape = SHAPES["fourier"]
    ring, results = shape.make_ring(field="complex", precision=100), []
    for is_compiled in False, True:
        route(is_compiled)
        a = spread_series(random.Random(1), shape, ring, 80)
        results.append([held(x) for x in (a * (0.3 - 0.7j), a * 1j + a, a / (3 + 4j), a - a, a.real)])
    assert results[0] == results[1]


def test_long_floats_go_on_when_a_later_kernel_cannot_be_compiled(monkeypatch):
    def fail(*arguments):
        raise CompilationError("no compiler")

    for name in "nearest_sizes", "sum_runs", "multiply_each", "multiply_all":
        monkeypatch.setattr(long_vectors.digit_rows, name, fail)
    monkeypatch.setattr(long_vectors, "common_factor", fail)
    monkeypatch.setattr(long_vectors, "LEDGER", ledger := Mock())
    vector = DigitRationals(None, 4, digits=to_digits([2**90, -6]))
    a, b = Fraction(2**88), Fraction(-3, 2)
    assert vector.sizes().tolist() == [a, -b]
    assert vector.plus(vector).numbers().tolist() == [2 * a, 2 * b]
    assert vector.followed_by([vector]).numbers().tolist() == [a, b, a, b]
    assert vector.negated(np.array([True, False])).numbers().tolist() == [-a, b]
    assert vector.in_lowest_terms().numbers().tolist() == [a, b]
    assert ledger.close.called
