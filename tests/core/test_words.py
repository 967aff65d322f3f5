"""Dicts, machine words and the key matrix give the same series, to the last bit and the tracked order."""

import random
from fractions import Fraction

import oracle
import pytest
from random_series import SHAPES, assert_matches

import poisson as ps
from poisson.kernels import everyday, product
from poisson.kernels.ledger import LEDGER

FIELDS = {"exact": {}, "float": {"field": "float"}, "cutoff": {"field": "float", "cutoff": 1e-5}}
ROUTES = {
    # always a dict, still a dict, a dict before NumPy, whether words are loaded
    "matrix": (-1, -1, -1, False),
    "dicts": (10**9, 10**9, 10**9, False),
    "words": (0, 0, 0, True),
    "mixed": (6, 30, 30, True),
}


@pytest.fixture
def on_each_route(monkeypatch):
    def run(script):
        results = {}
        for route, (always, still, before, has_words) in ROUTES.items():
            monkeypatch.setattr(everyday, "ALWAYS_DICT", always)
            monkeypatch.setattr(everyday, "STILL_DICT", still)
            monkeypatch.setattr(everyday, "DICT_BEFORE_NUMPY", before)
            monkeypatch.setattr(product, "WORTH_KERNELS", 10**18)
            monkeypatch.setattr(LEDGER, "has_words", has_words)
            monkeypatch.setattr(LEDGER, "has_paid_for_words", lambda work, answer=has_words: answer)
            results[route] = [(s.terms(), s.order, s.limits) for s in script()]
        for route, found in results.items():
            assert found == results["matrix"], route

    return run


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("name", SHAPES)
def test_a_script_gives_the_same_on_every_route(name, field, on_each_route):
    def script():
        rng, shape = random.Random(name), SHAPES[name]
        ring = shape.make_ring(**FIELDS[field])
        a, b, c, d, e = (shape.series(rng, ring, count) for count in (14, 14, 5, 1, 3))
        symbols = [*ring.variable_names[:2], *ring.angle_names[-2:]]
        ab = a * b
        mixed = ps.sum_of_products([(a, c * Fraction(-5, 3)), (d, b), (c.average(), e), (d, d), (c, c)])
        assert_matches(
            a.assume_order(None) * c.assume_order(None), oracle.multiply(oracle.of(a), oracle.of(c))
        )
        yield from (
            ab,
            b * a,
            mixed,
            ab - mixed * 7,
            ab - ab,
            (ab + 1) * e,
            -ab / 3,
            ps.total([a, ab, -a, d, b]),
        )
        for symbol in symbols:
            yield ab.diff(symbol) - a.diff(symbol) * b
            yield (c * e).diff(symbol).diff(symbols[0]) + 2

    on_each_route(script)


@pytest.mark.parametrize("bits", [31, 32, 62, 63, 64, 65, 126, 127, 128, 129, 191, 192, 193, 700])
def test_numerators_on_both_sides_of_each_word_boundary(bits, on_each_route):
    ring = ps.Ring("x", "l")

    def script():
        rng = random.Random(bits)
        edges = [sign * (2**bits + offset) for sign in (1, -1) for offset in (-1, 0, 1)]
        keys = [((n,), (k,), kind) for n in range(3) for k in (1, 2) for kind in ("cos", "sin")]
        a, b = (ring.from_terms((rng.choice(edges), *key) for key in keys) for _ in range(2))
        ones = ring.from_terms((1, *key) for key in keys)
        for edge in edges:
            yield ones * edge + (ones + ring["x"]) * -1
            yield ps.sum_of_products([(ones * edge, ones), (ones, a / edge)])
        assert_matches(a * b, oracle.multiply(oracle.of(a), oracle.of(b)))
        yield from (
            a + b,
            a - b,
            a + a,
            a * b,
            a * ones,
            (a + b).diff("x"),
            (a - b).diff("l"),
            (a + ones) - a,
        )

    on_each_route(script)


@pytest.mark.parametrize("size", [63, 64, 126, 127, 128, 16383, 16384, 32767, 32768])
def test_entries_on_both_sides_of_each_packing(size, on_each_route):
    ring = ps.Ring("x y", "l g")

    def script():
        a = ring.from_terms(
            (n + 2, (sign * size, -sign * n), (n, sign * size), kind)
            for n in range(3)
            for sign in (1, -1)
            for kind in ("cos", "sin")
        )
        b = (1 + ring["x"] * ps.cos(ring["g"])) * (2 + ps.sin(ring["l"]) / ring["x"])
        assert_matches(a * b, oracle.multiply(oracle.of(a), oracle.of(b)))
        yield from (a * a, a * b, a + b, (a + b).diff("x").diff("x"), a.diff("g") * b, (a + b - a) * b)

    on_each_route(script)


def test_a_common_factor_does_not_pile_up(on_each_route):
    def script():
        x = ps.Ring("x", order=40)["x"]
        series, guess = 1 + x / 3 + x**2 / 7, 1 + 0 * x
        for _ in range(9):
            guess = guess * (2 - series * guess)
        assert guess._terms.coefficients.bits() < 500
        yield guess * series - 1

    on_each_route(script)


def test_an_overflow_of_doubles_is_reported_on_every_route(on_each_route):
    def script():
        x = ps.Ring("x", field="float")["x"]
        large = (1 + x) ** 20 * 9e302
        for overflow in (
            lambda: large + large,
            lambda: large * large,
            lambda: large * 9,
            lambda: large.diff(x),
        ):
            with pytest.raises(ps.PoissonError, match="overflows"):
                overflow()
        yield large * 1e-300 * 1e-300 * 1e-26 * 1e-3

    on_each_route(script)
