import contextlib
import random
from fractions import Fraction

import pytest
import sympy
from mutation import mutate

import poisson as ps
from poisson.elliptic import expand
from poisson.notation import read_formula

R = ps.Ring("e e' eta", "l g", order=7)
e, ep, eta = R.variables
l, g = R.angles
F = R.replace(field="float")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("3/2*e^2*cos(2*l)", 3 * e**2 * ps.cos(2 * l) / 2),
        ("3/2 e² cos 2l", 3 * e**2 * ps.cos(2 * l) / 2),
        ("\ufeff 1 − 2e·e′\r\n + η\n", 1 - 2 * e * ep + eta),
        ("-e**2", -(e**2)),
        ("2^3^2 - 2^-1", Fraction(1023, 2)),
        ("e^{-2} [1 + e](1 - e)", e**-2 - 1),
        ("e(1 + e)", e + e**2),
        ("sin^2 l + cos^2(l)", 1),
        ("cos 2(l - g) sin g", ps.cos(2 * l - 2 * g) * ps.sin(g)),
        ("cos((2l + 4g)/2)", ps.cos(l + 2 * g)),
        ("sin(l - l) + cos(0 g)", 1),
        ("sin(l + e sin l)", ps.sin(l + e * ps.sin(l))),
        ("√(1 - e^2)", ps.sqrt(1 - e**2)),
        ("(1 + e)^(-3/2)", (1 + e) ** Fraction(-3, 2)),
        ("ln(exp(e))", e),
        ("0.1 e + 1e-3 + 2.5e2", e / 10 + Fraction(250001, 1000)),
        ("e^9/e^8", e),
        ("1/(2/e)", e / 2),
        ("e^-3/(1 + e)", e**-3 / (1 + e)),
        ("4^(1/2) - --1", 1),
    ],
)
def test_formulas_as_people_type_them(text, expected):
    assert R(text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("e +", "missing at the end"),
        ("(e", "never closed"),
        ("(e]", "expected"),
        ("e)", "unexpected"),
        ("1 000", "operator is missing"),
        ("1,5", "unexpected ','"),
        ("Eta", "did you mean 'eta'"),
        ("erf(e)", "unknown function 'erf'"),
        ("cos(l, g)", "one argument"),
        ("e/2eta", "two ways"),
        ("1+2e+3e^2", "two ways"),
        ("2e-1", "two ways"),
        ("cos l/2", "in brackets"),
        ("e l", "only inside cos or sin"),
        ("cos(l g)", "only inside cos or sin"),
        ("cos(l/2)", "whole number"),
        ("1/0", "division by zero"),
        ("1/(1/0)", "division by zero"),
        ("(1/0)^-1", "division by zero"),
        ("e^e", "exponent must be a number"),
        ("nan", "unknown name"),
        ("e.real", "cannot read '.'"),
        ("9^9^9^9", "too large"),
        ("1e999999999", "too large"),
        ("e^(10^30)", "too large"),
        ("(e + cos l)^100000", "too large"),
        ("cos(10^30 l)", "too large"),
        pytest.param("9" * 200_000, "too large", id="long number"),
        pytest.param("(" * 5000 + "e" + ")" * 5000, "nested", id="brackets"),
        pytest.param("cos 2(" * 5000, "nested", id="calls"),
        pytest.param("e" + "^2" * 5000, "nested", id="powers"),
    ],
)
def test_bad_formulas_get_a_short_clear_error(text, message):
    with pytest.raises(ps.PoissonError, match=message) as raised:
        R(text)
    assert len(str(raised.value)) < 300


def test_floats():
    assert F("2e-3 e + sqrt(2)") == 0.002 * F["e"] + 2**0.5
    assert F("pi") == 3.141592653589793
    assert F.replace(cutoff=1e-6)("1e-9 * (1 + e) * 1e9") == F.replace(cutoff=1e-6)("1 + e")
    with pytest.raises(ps.PoissonError, match="too large"):
        F("1e400")


def test_sympy_both_ways():
    series = R("(1 - e cos l + e'/2 sin(l - 2g))^-2 / eta").truncate(2)
    assert R(series.to_sympy()) == series
    assert F(F(series).to_sympy()) == F(series)
    x, y = sympy.symbols("e l", positive=True)
    assert R(sympy.sqrt(1 + x) * sympy.cos(y + x) ** 2) == ps.sqrt(1 + e) * ps.cos(l + e) ** 2
    assert R.zero.to_sympy() == 0


@pytest.mark.parametrize(
    "expression",
    [sympy.Float(0.5), sympy.pi, sympy.sqrt(2), sympy.I, sympy.nan, sympy.oo, sympy.Symbol("q"), sympy.true]
    + [function(sympy.Symbol("e")) for function in (sympy.Abs, sympy.Function("cos"), sympy.Order)],
)
def test_sympy_that_is_no_exact_series_is_refused(expression):
    with pytest.raises(ps.PoissonError):
        R(expression)


def test_text_to_sympy_has_no_special_names():
    E, S, lam, s = sympy.symbols("E S lambda s")
    assert read_formula("E^2/2 + S lambda - 0.1") == E**2 / 2 + S * lam - sympy.Rational(1, 10)
    assert read_formula("legendre(2, x)", {"x": s}) == (3 * s**2 - 1) / 2
    assert read_formula("Integral(s, s)", functions={"Integral": sympy.Integral}).doit() == s**2 / 2


@pytest.mark.parametrize(
    "text", ["print(1)", "x.y", "1/0", "9^9^9", "(2x)^(10^9)", "legendre(10^6, x)", "sin(1, 2)"]
)
def test_text_to_sympy_refuses(text):
    with pytest.raises(ps.PoissonError):
        read_formula(text)


def random_formula(generator, names, depth):
    def part():
        return random_formula(generator, names, depth - 1)

    if not depth or generator.random() < 0.2:
        return generator.choice([*names, "0", "1", "2", "3", "0.5"])
    match generator.randrange(4):
        case 0:
            return f"{generator.choice(['cos', 'sin', 'sqrt', 'exp', 'log', 'tan', '-'])}({part()})"
        case 1:
            return f"({part()})^{generator.choice(['2', '-1', '0', '(1/2)', '-3'])}"
    return f"({part()} {generator.choice('++-**/ ')} {part()})"


@pytest.mark.parametrize(
    ("read", "names"),
    [
        (R.replace(order=3), "e eta l g"),
        (F.replace(order=2), "e l pi"),
        (ps.Ring("e", "l"), "e l"),
        (lambda text: expand(text, 2), "r a e f E l eta"),
        (read_formula, "x y"),
    ],
    ids=["exact", "float", "untruncated", "expand", "sympy"],
)
@pytest.mark.parametrize("count", [400, pytest.param(8000, marks=pytest.mark.full)])
def test_fuzzed_formulas_raise_only_poisson_errors(read, names, count):
    generator = random.Random(count)
    accepted = 0
    for index in range(count):
        text = random_formula(generator, names.split(), 3)
        if index % 2:
            text = mutate(text.encode(), generator).decode(errors="replace")
        with contextlib.suppress(ps.PoissonError):
            read(text)
            accepted += 1
    assert count / 10 < accepted < count


def test_fuzzed_expansions_do_not_change_with_the_order():
    generator, compared = random.Random(3), 0
    for _ in range(250):
        text = random_formula(generator, ["r", "e", "eta", "cos(f)", "(E - l)", "(r - 1)"], 3)
        try:
            further = expand(text, 5)
        except ps.PoissonError:
            continue
        assert expand(text, 1).terms() == further.truncate(1).terms(), text
        compared += 1
    assert compared > 80


def test_fuzzed_formulas_mean_what_they_mean_in_python():
    generator, ring, compared = random.Random(1), ps.Ring("x y"), 0
    for _ in range(600):
        text = random_formula(generator, ["x", "y"], 3)
        if "  " in text:
            continue
        with contextlib.suppress(ps.PoissonError):
            series = ring(text)
            point = {"x": sympy.Rational(3, 7), "y": sympy.Rational(5, 11)}
            assert series.to_sympy().subs(point) == sympy.sympify(text, point, rational=True), text
            compared += 1
    assert compared > 100


def test_a_number_below_the_range_of_floats_is_dropped_only_by_a_cutoff():
    with pytest.raises(ps.LimitError, match="would become zero"):
        F("1 + 1e-400*cos(l)")
    assert F.replace(cutoff=1e-12)("1 + 1e-400*cos(l)") == 1


def test_sympy_polynomials_are_read_and_a_remainder_gets_advice():
    x = sympy.Symbol("e")
    assert R(sympy.Poly(x**2 + 1, x)) == 1 + e**2
    with pytest.raises(ps.PoissonError, match="removeO"):
        R(sympy.series(sympy.exp(x), x, 0, 3))


def test_a_power_past_the_limits_of_a_formula_is_named():
    with pytest.raises(ps.LimitError, match="the power of r must be at most"):
        expand("(r/a)**1000000000", 2)
    ring = ps.Ring("x")
    with pytest.raises(ps.LimitError, match="on a series has no such bound"):
        ring("(1 + x)**1001")
    assert len(ring("1 + x") ** 1001) == 1002


def test_a_shift_past_the_order_still_bounds_it():
    ring = ps.Ring("m", "D", order=1)
    assert ring("cos(D + m**2)").order == 1
    assert ring("cos(D)").order is None
