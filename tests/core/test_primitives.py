"""Parts, term-wise maps, means of products and shared factors in substitutions."""

import random
from fractions import Fraction as F

import numpy as np
import oracle
import pytest

import poisson as ps
from poisson.algebra import means

R = ps.Ring("x y z", "a b", order=6, weights={"z": 2})
FIELDS = [
    {},
    {"field": "float"},
    {"field": "float", "precision": 100},
    {"field": "complex"},
    {"field": "gaussian"},
]


def sample(seed, count=40, low=0):
    rng = random.Random(seed)
    return R.from_terms(
        (
            F(rng.randint(-9, 9), rng.randint(1, 4)),
            [rng.randint(low, 2) for _ in range(3)],
            [rng.randint(-2, 2) for _ in range(2)],
            rng.choice(["cos", "sin"]),
        )
        for _ in range(count)
    )


@pytest.fixture(params=FIELDS, ids=str)
def ring(request):
    return R.replace(**request.param)


def assert_same(found, exact):
    tolerance = (
        {None: 1e-13, 100: 1e-27}[found.ring.precision] if found.ring.field in ("float", "complex") else 0
    )
    assert (found - found.ring(exact)).norm() <= tolerance * exact.norm()
    assert found.order == exact.order


def test_parts(ring):
    s = sample(1, low=-1)
    parts = ring(s).parts()
    assert list(parts) == sorted({oracle.degree(R, term.exponents) for term in s.terms()})
    for degree, part in parts.items():
        assert_same(part, R.from_terms(t for t in s.terms() if oracle.degree(R, t.exponents) == degree))
    assert s.part(-1000) == 0
    with pytest.raises(ps.PoissonError, match="right through degree 6, not 7"):
        s.part(7)


def test_split_and_column(ring):
    s = sample(2)
    assert s.column("b").tolist() == [term.multipliers[1] for term in s.terms()]
    pieces = ring(s).split("y", s.column("a") % 2 == 0)
    for (power, is_even), piece in pieces.items():
        assert_same(
            piece,
            s.select(lambda t, key=(power, is_even): (t.exponents[1], t.multipliers[0] % 2 == 0) == key),
        )
    assert_same(ps.total(pieces.values()), s)
    assert s.split(None) == s.parts()
    assert R.zero.split("x") == R.zero.parts() == {}


def test_scale_terms(ring):
    s = sample(3)
    expected = R.from_terms((c * F(k[0], p[0] + 3), p, k, kind) for c, p, k, kind in s.terms())
    assert_same(ring(s).scale_terms(lambda p, k: F(k, p + 3), "x", "a"), expected.assume_order(6))


def test_map_terms(ring):
    s = sample(4)
    sources = np.arange(len(s)).repeat(2)
    exponents, multipliers, is_sine = (array[sources] for array in s.key_arrays())
    exponents[::2, 0] += 1
    multipliers[:, 0] -= 1
    factors = np.arange(len(sources)) - 5
    expected = R.from_arrays(s.arrays().coefficients[sources] * factors, exponents, multipliers, ~is_sine) / 3
    changes = {"exponents": exponents, "multipliers": multipliers, "is_sine": ~is_sine, "factors": factors}
    assert_same(ring(s).map_terms(**changes, denominator=3, sources=sources), expected.assume_order(6))
    assert ring(s).map_terms() == ring(s)


@pytest.mark.parametrize(
    "call",
    [
        lambda s: s.map_terms(factors=[1]),
        lambda s: s.map_terms(sources=[-1]),
        lambda s: s.map_terms(exponents=[[1, 2, 3]]),
        lambda s: s.map_terms(denominator=0),
        lambda s: s.split([1, 2]),
        lambda s: s.split(),
        lambda s: s.scale_terms(2, "x"),
        lambda s: s.scale_terms(lambda k: 0.5, "x"),
        lambda s: s.part(F(1, 2)),
        lambda s: ps.sum_of_products([(s, s)], average="x"),
        lambda s: ps.sum_of_products([(s, s.truncate(1))], order=6),
    ],
)
def test_refusals(call):
    with pytest.raises(ps.PoissonError):
        call(sample(5))


@pytest.mark.parametrize("large", [1, 150, 10**9])
@pytest.mark.parametrize("angles", [["a"], ["b"], ["a", "b"]])
def test_mean_of_products(ring, angles, large, monkeypatch):
    monkeypatch.setattr(means, "_WORTH_A_PRODUCT", large)
    pairs = [(sample(6), sample(7)), (sample(8, 10), sample(9, 20))]
    whole = oracle.add(*(oracle.multiply(oracle.of(a), oracle.of(b)) for a, b in pairs))
    expected = R.from_terms(oracle.terms(whole)).truncate(5)
    given = [(ring(a), ring(b)) for a, b in pairs]
    assert_same(ps.sum_of_products(given, order=5), expected)
    assert_same(ps.sum_of_products(given, order=5, average=angles), expected.average(*angles))


@pytest.mark.parametrize("low", [0, -1])
def test_variables_times_one_series(ring, low):
    x, y, z = R.variables
    s, u = sample(10, low=low), 1 / (1 - x * ps.cos(R["a"]) - z)
    values = {"x": x * u, "y": y * u, "z": z * u}
    expected = ps.total(R.from_terms([t]) * u ** sum(t.exponents) for t in s.terms())
    found = ring(s).subs({name: ring(value) for name, value in values.items()})
    assert found.order == 6 if low == 0 else found.order >= 1
    assert_same(found.truncate(top := min(found.order, expected.order)), expected.truncate(top))


@pytest.mark.parametrize("power", [-400, 0, 400])
def test_literal_rates_beyond_the_range_of_doubles(power):
    L = ps.Ring("m", "a b", order=2, field="float", precision=100)
    (m,), (a, b) = L.variables, L.angles
    rate = F(10) ** power * m / 3
    s = ps.cos(3 * a - b) + ps.cos(a)
    assert s.secular({a: rate, b: F(10) ** power * m}) == ps.cos(3 * a - b)


def test_a_mean_of_long_complex_floats_is_rounded_once():
    short = R.replace(field="complex", precision=12)
    wide = R.replace(field="complex", precision=400)
    a, b = (short(sample(seed, 40)) * (1 + short.i / 3) for seed in (11, 12))
    assert ps.sum_of_products([(a, b)], average=short.angles) == short((wide(a) * wide(b)).average())
