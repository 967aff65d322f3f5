"""Every route of the product gives the oracle's answer, and floats get the same bits from each."""

import random
from fractions import Fraction

import numpy as np
import oracle
import pytest
from random_series import SHAPES, assert_matches

import poisson as ps
from poisson.kernels import plain, product
from poisson.kernels.compiled import bounds, by_hash, by_table, long_integers, operands, splitting
from poisson.kernels.compiled import product as compiled
from poisson.kernels.ledger import LEDGER
from poisson.storage.digits import from_digits, to_digits

FIELDS = [{}, {"field": "float"}, {"field": "float", "cutoff": 1e-7}]


@pytest.fixture
def use_kernels(monkeypatch):
    def choose(is_compiled):
        monkeypatch.setattr(product, "WORTH_KERNELS", 0 if is_compiled else 10**18)
        monkeypatch.setattr(product, "_is_everyday", lambda *arguments: False)
        monkeypatch.setattr(LEDGER, "is_paid", True)
        monkeypatch.setattr(operands, "WORK_PER_THREAD", 1)
        monkeypatch.setattr(compiled, "WORTH_HASHING", 0)
        monkeypatch.setattr(bounds, "WORTH_BANDS", 0)
        monkeypatch.setattr(by_table, "WORTH_RUNS", 0)

    return choose


def every_split(monkeypatch):
    """Forces each way of splitting the key in turn, by table and by hash."""
    offered = []

    def choose(options, default):
        offered[:] = options
        return options[number] if options else default

    number = 0
    with monkeypatch.context() as patch:
        patch.setattr(splitting, "_cheapest", choose)
        patch.setattr(splitting, "TABLE_LIMIT", 2**18)
        yield
        for number in range(1, len(offered), 1 + len(offered) // 8):  # noqa: B007
            yield


@pytest.mark.parametrize("field", FIELDS, ids=["exact", "float", "cutoff"])
@pytest.mark.parametrize("name", SHAPES)
def test_routes_agree_with_the_oracle(name, field, use_kernels, monkeypatch):
    rng, shape = random.Random(name), SHAPES[name]
    ring = shape.make_ring(**field)
    a, b, c, d = (shape.series(rng, ring, count).assume_order(None) for count in (30, 45, 12, 5))
    pairs = [(a, b), (c, d.average())]
    expected = oracle.add(*(oracle.multiply(oracle.of(x), oracle.of(y)) for x, y in pairs))
    use_kernels(False)
    in_numpy = ps.sum_of_products(pairs)
    assert_matches(in_numpy, expected)
    use_kernels(True)
    for _ in every_split(monkeypatch):
        monkeypatch.setenv("POISSON_THREADS", str(rng.choice([1, 3])))
        result = ps.sum_of_products(pairs)
        assert result == in_numpy
        assert (result.order, result.limits) == (in_numpy.order, in_numpy.limits)


@pytest.mark.parametrize("field", FIELDS, ids=["exact", "float", "cutoff"])
@pytest.mark.parametrize("name", ["fourier", "truncated", "polynomial", "14 angles"])
def test_long_factors(name, field, use_kernels, monkeypatch):
    rng, shape = random.Random(name), SHAPES[name]
    ring = shape.make_ring(**field)
    a, b = (shape.series(rng, ring, 120 if name == "14 angles" else 900) for _ in range(2))
    use_kernels(False)
    in_numpy = a * b
    use_kernels(True)
    monkeypatch.setattr(by_table, "PIECE_TERMS", 50)
    monkeypatch.setattr(by_hash, "FIRST_SLOTS", 2)
    for threads in "1", "2", "5":
        monkeypatch.setenv("POISSON_THREADS", threads)
        assert a * b == in_numpy == b * a


@pytest.mark.parametrize("bits", [20, 45, 100, 150, 200, 900, 6000])
def test_sums_at_their_bound_do_not_overflow(bits, use_kernels):
    """All 5,000 products fall on the middle term with one sign, which is the worst case for every bound."""
    use_kernels(True)
    count, size = 5000 if bits < 500 else 40, 2**bits - 1
    ring = ps.Ring("x")
    a = ring.from_terms((size, (n,), (), "cos") for n in range(count))
    expected = [-size * size * min(n + 1, 2 * count - 1 - n) for n in range(2 * count - 1)]
    assert [term.coefficient for term in (a * -a).terms()] == expected


def test_cancellation_leaves_a_reduced_result(use_kernels):
    use_kernels(True)
    ring = ps.Ring("e", "l", order=12)
    s = 1 - ring["e"] * ps.cos(ring["l"]) / 3
    assert (s**-3 * s**3).terms() == [(1, (0,), (0,), "cos")]
    assert ps.sum_of_products([(s**-1, s**-2), (s**-2, -(s**-1))]) == 0


def test_too_many_block_pairs_are_cut_into_parts(use_kernels, monkeypatch):
    rng, shape = random.Random(1), SHAPES["truncated"]
    a, b = (shape.series(rng, shape.make_ring(), 60) for _ in range(2))
    use_kernels(True)
    monkeypatch.setattr(compiled, "BLOCK_PAIR_LIMIT", 30)
    assert_matches(a * b, oracle.multiply(oracle.of(a), oracle.of(b)))


def test_numpy_route_in_batches(use_kernels, monkeypatch):
    rng, shape = random.Random(2), SHAPES["70 bits"]
    a, b = (shape.series(rng, shape.make_ring(), 60) for _ in range(2))
    use_kernels(False)
    monkeypatch.setattr(plain, "_BATCH_BYTES", 50_000)
    assert_matches(a * b, oracle.multiply(oracle.of(a), oracle.of(b)))


def test_numbers_too_long_for_the_kernels(use_kernels):
    use_kernels(True)
    x, size = ps.Ring("x")["x"], Fraction(3**12000, 7)
    assert (size + x) * (size - x) == size**2 - x**2


@pytest.mark.parametrize("seed", range(40))
def test_common_factor_of_digit_rows(seed):
    rng = random.Random(seed)
    factor = rng.choice([1, 3, 2**31, 2**32, 2**77 * 5**40, 2**32 - 1, 3**70])
    extra = rng.choice([2, 9, 2**40, 7**30])
    numbers = [rng.randint(-(2**90), 2**90) * factor * extra for _ in range(100)]
    numbers[rng.randrange(100)] = rng.choice([-1, 1]) * factor
    found, quotients = long_integers.common_factor(to_digits(numbers), factor * extra * 11)
    assert found == factor
    assert from_digits(quotients).tolist() == [number // factor for number in numbers]
    true_norm = np.log2(float(sum(n * n for n in numbers))) / 2
    assert true_norm <= long_integers.log2_norm(to_digits(numbers)) < true_norm + 0.01
