"""One conformance test for every field of coefficients, against the oracle."""

import pickle
import random
from fractions import Fraction

import mpmath
import oracle
import pytest
from random_series import FIELDS, SHAPES, Shape, assert_close, bits_of, in_field, is_complex

import poisson as ps

CASES = {name: SHAPES[name] for name in ("polynomial", "weighted", "limited", "unrelated denominators")}
CASES["wide"] = Shape(bits=60, denominators=(1, 10**30, 10**60, 10**95))
LONG = [name for name in FIELDS if "precision" in FIELDS[name]]

pytestmark = pytest.mark.usefixtures("coarse_mpmath")


@pytest.fixture
def coarse_mpmath():
    """No result may depend on mpmath's working precision."""
    with mpmath.workprec(7):
        yield
        assert mpmath.mp.prec == 7


@pytest.fixture(params=FIELDS)
def field(request):
    return FIELDS[request.param]


@pytest.fixture(params=CASES)
def case(request, field):
    rng, shape = random.Random(request.param), CASES[request.param]
    ring = shape.make_ring(**field)
    return ring, *(in_field(shape, rng, ring, count) for count in (9, 6, 3))


def check(series, expected):
    """Exact fields give the oracle's answer, long floats that answer rounded once, and doubles nearly it."""
    ring, got = series.ring, oracle.of(series)
    expected = oracle.within(expected, ring, series.order, series.limits)
    assert got == oracle.collect(oracle.terms(got)), "not canonical"
    if ring.precision:
        expected = {key: oracle.nearest(value, ring.precision) for key, value in expected.items()}
    if ring.precision or not bits_of(ring):
        assert got == expected
    else:
        errors = oracle.add(got, oracle.scale(expected, -1)).values()
        largest = max(map(oracle.size, expected.values()), default=0)
        assert max(map(oracle.size, errors), default=0) <= largest / 2**48


def number(ring, real, imag):
    """A constant of the ring, as a user is given it."""
    constant = real + imag * ring.i if is_complex(ring) else ring(real)
    return constant.terms()[0].coefficient


def test_building_and_taking_apart(case):
    ring, a, b, _ = case
    x = oracle.of(a)
    repeated = a.terms() + [(c, p, tuple(-k for k in ks), kind) for c, p, ks, kind in a.terms()[:4]]
    check(ring.from_terms(repeated), oracle.collect(repeated))
    for copy in (ring.from_terms(a.terms()), ring.from_arrays(*a.arrays()), pickle.loads(pickle.dumps(a))):
        assert (copy, hash(copy), oracle.of(copy)) == (a, hash(a), x)
    assert a != b
    check(a.real, oracle.collect((value.real, *key) for key, value in x.items()))
    check(a.imag, oracle.collect((value.imag, *key) for key, value in x.items()))
    check(a.conjugate(), {key: oracle.pair(value.real, -value.imag) for key, value in x.items()})
    check(a.select(lambda term: term.kind == "cos"), {key: x[key] for key in x if key[2] == "cos"})
    check(a.chop(3.1), {key: v for key, v in x.items() if v.real**2 + v.imag**2 >= 3.1**2})
    check(a.truncate(4), x)
    check(ps.total([factor * wave for wave, factor in a.harmonics()], ring=ring), x)
    check(ps.total([factor * ring["x0"] ** k for k, factor in a.collect("x0").items()], ring=ring), x)
    assert a.norm() == pytest.approx(sum(abs(complex(v.real, v.imag)) for v in x.values()), rel=1e-14)


def test_arithmetic(case):
    ring, a, b, c = case
    x, y, z = map(oracle.of, (a, b, c))
    check(a + b, oracle.add(x, y))
    check(a - b, oracle.add(x, oracle.scale(y, -1)))
    check(ps.total([a, b, c, a / 4]), oracle.add(x, y, z, oracle.scale(x, Fraction(1, 4))))
    check(a + Fraction(1, 3), oracle.add(x, oracle.scale(oracle.of(ring.one), Fraction(1, 3))))
    for factor in (Fraction(-14, 15), 6, number(ring, Fraction(2, 7), -3), number(ring, 5, 0)):
        check(a * factor, oracle.scale(x, factor))
        check(factor * a, oracle.scale(x, factor))
        check(a / factor, oracle.scale(x, 1 / oracle.exact(factor)))
    check(a * b, oracle.multiply(x, y))
    check(c**2, oracle.multiply(z, z))
    check(ps.sum_of_products([(a, c), (b, c)]), oracle.multiply(oracle.add(x, y), z))
    assert a - a == a * 0 == 0


def test_calculus(case):
    ring, a, *_ = case
    x = oracle.of(a)
    check(a.diff("x1"), oracle.diff_variable(x, 1))
    regular = a.select(lambda term: term.exponents[0] != -1)
    check(regular.integrate("x0"), oracle.integrate_variable(oracle.of(regular), 0))
    if not ring.angle_names:
        return
    check(a.diff("a1"), oracle.diff_time(x, (0, 1)))
    check(a.average("a1"), {key: x[key] for key in x if not key[1][1]})
    check(
        (a - a.average("a1")).integrate("a1"), oracle.integrate_time({k: x[k] for k in x if k[1][1]}, (0, 1))
    )
    for rates in ((1, Fraction(3, 8)), (number(ring, 1, 2), number(ring, Fraction(1, 8), 0))):
        named = dict(zip(ring.angle_names, rates, strict=True))
        moving = a - a.secular(named)
        check(moving, {key: x[key] for key in x if oracle.frequency(key[1], rates)})
        check(a.diff_time(named), oracle.diff_time(x, rates))
        check(moving.integrate_time(named), oracle.integrate_time(oracle.of(moving), rates))


def test_functions_and_substitution_keep_the_precision(field):
    ring = ps.Ring("x y", "l", order=4, **field)
    (x, y), (l,) = ring.variables, ring.angles
    s = x * ps.cos(l) * number(ring, Fraction(1, 3), Fraction(2, 7)) + y / 7
    constant = 0 if bits_of(ring) is None else number(ring, Fraction(5, 3), Fraction(1, 9))
    t = s + constant + 1
    assert_close(t * (1 / t), ring.one)
    assert_close(ps.sqrt(t) ** 2, t)
    assert_close((t ** Fraction(-2, 3)) ** 3 * t**2, ring.one)
    assert_close(ps.exp(ps.log(t)), t)
    assert_close(ps.cos(s + constant) ** 2 + ps.sin(s + constant) ** 2, ring.one)
    assert_close(ps.sin(l + s), ps.sin(l) * ps.cos(s) + ps.cos(l) * ps.sin(s))
    assert_close((x**2 * ps.cos(2 * l)).subs({x: s, l: l + y / 3}), s**2 * ps.cos(2 * l + 2 * y / 3))
    assert_close((x**3 * y).subs({x: Fraction(1, 3)}, into=ring), y / 27)
    assert_close(ring("x/3 + cos(l)/7"), x / 3 + ps.cos(l) / 7)
    if is_complex(ring):
        assert_close(ps.exp(ring.i * (s + constant)), ps.cos(s + constant) + ring.i * ps.sin(s + constant))
        assert_close(ps.sqrt(s - 4) ** 2, s - 4)
        assert_close(ps.sqrt(s + 3 - 4 * ring.i) ** 2, s + 3 - 4 * ring.i)


@pytest.mark.parametrize("name", LONG)
def test_numerical_series_converge_to_a_fine_cutoff(name):
    ring = ps.Ring("", "l", cutoff=1e-58, **FIELDS[name])
    t = 1 + ps.cos(ring["l"]) / 700 + ps.sin(2 * ring["l"]) / 9000
    assert (t * (1 / t) - 1).norm() < 1e-55
    assert (ps.exp(ps.log(t)) - t).norm() < 1e-55


@pytest.mark.parametrize("bits", [31, 32, 63, 64, 127, 128])
def test_numerators_on_both_sides_of_a_word(field, bits):
    ring = ps.Ring("x", "l", **field)
    unit = 1 - ring.i if is_complex(ring) else 1
    half = 2 ** (bits // 2)
    for edge in (
        [2**bits - 1, 1 - 2**bits],
        [2**bits, -(2**bits), 2**bits + 1],
        [2 ** (bits - 1)] * 3,
        [half] * 2,
    ):
        a = unit * ring.from_terms((n, (k + 1,), (k,), "cos") for k, n in enumerate(edge))
        x = oracle.of(a)
        check(a + a, oracle.scale(x, 2))
        check(-a, oracle.scale(x, -1))
        check(a + a / 2, oracle.scale(x, Fraction(3, 2)))
        check(a * a, oracle.multiply(x, x))
        check(a.diff("x"), oracle.diff_variable(x, 0))
        check(a.diff("l"), oracle.diff_time(x, (1,)))
        check(a.integrate("x"), oracle.integrate_variable(x, 0))


@pytest.mark.parametrize("source", FIELDS)
def test_conversion(field, source):
    shape, rng = Shape(bits=300), random.Random(1)
    ring = shape.make_ring(**field)
    a = in_field(shape, rng, shape.make_ring(**FIELDS[source]), 8)
    if bits_of(a.ring) and not bits_of(ring):
        with pytest.raises(ps.PoissonError, match="exact ring refuses"):
            ring(a)
        return
    if is_complex(a.ring) and not is_complex(ring):
        with pytest.raises(ps.PoissonError, match="real ring refuses a complex"):
            ring(a)
        a = a.real
    bits = bits_of(ring)
    assert oracle.of(ring(a)) == {k: oracle.nearest(v, bits) if bits else v for k, v in oracle.of(a).items()}


@pytest.mark.parametrize("precision", [2, 5, 53, 64, 200, 1500])
def test_ties_go_to_even(precision):
    ring, top = ps.Ring("x", field="float", precision=precision), 2**precision
    cases = [(1, 0), (3, 4), (1 + Fraction(1, 3**900), 2), (3 - Fraction(1, 3**900), 2), (top - 1, top)]
    for scale in (1, -1, Fraction(1, 2**2000), -(2**2000)):
        given = ring.from_terms(((top + low) * scale, (k,), (), "cos") for k, (low, _) in enumerate(cases))
        assert list(oracle.of(given).values()) == [(top + low) * scale for _, low in cases]
    assert ring(top) + 1 == top
    assert ring(top + 2) + 1 == top + 4


@pytest.mark.parametrize("name", LONG)
def test_each_coefficient_keeps_its_precision_across_1600_powers_of_ten(name):
    ring, rng = ps.Ring("x", **FIELDS[name]), random.Random(2)
    a = ring.from_terms(
        (Fraction(rng.getrandbits(250), 7) * Fraction(10) ** (800 - 100 * k), (k,), (), "cos")
        for k in range(17)
    ) * number(ring, 1, Fraction(1, 10**400))
    x = oracle.of(a)
    assert len(a) == 17
    check(a * a, oracle.multiply(x, x))
    check(a / 3, oracle.scale(x, Fraction(1, 3)))
    check(a.integrate("x"), oracle.integrate_variable(x, 0))
    shorter = ring.replace(precision=70)
    check(shorter(a), x)


@pytest.mark.parametrize("precision", [200, 1500])
@pytest.mark.parametrize("name", ["float", "complex"])
def test_a_frequency_is_zero_only_within_the_rounding_of_its_field(name, precision):
    ring = ps.Ring("x", "l g", field=name, precision=precision)
    wave = ps.cos(3 * ring["l"] - ring["g"])
    for scale in (1, Fraction(1, 10**500), 10**500):
        tenth, rest = ring(Fraction(1, 10) * scale), ring(Fraction(3, 10) * scale)
        assert wave.secular({"l": tenth, "g": rest}) == wave
        assert wave.secular({"l": tenth, "g": rest * (1 + Fraction(1, 2 ** (precision - 10)))}) == 0
        assert wave.secular({"l": tenth, "g": tenth}) == 0
        literal = 1 + ring["x"]
        assert wave.secular({"l": tenth * literal, "g": rest * literal}) == wave
        assert wave.secular({"l": tenth * literal, "g": tenth * literal}) == 0


def test_complex_doubles_are_divided_by_tiny_numbers_and_refused_by_exact_rings():
    x = ps.Ring("x", field="complex")["x"]
    assert x * 2.0**-1000 / (2.0**-1050 * (1 + 1j)) == x * 2.0**49 * (1 - 1j)
    with pytest.raises(ps.PoissonError, match="refuses the complex float 1j; write it with ring"):
        ps.Ring("x", field="gaussian")["x"] * 1j
