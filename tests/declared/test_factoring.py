"""Factored text reads back as the same series, and looks as a person would write it."""

import math
import random
from fractions import Fraction

import pytest

import poisson as ps
from poisson.closed_form import Delaunay
from poisson.declared import factored
from poisson.notation import read_formula


@pytest.fixture(scope="module")
def ring():
    return Delaunay("k", divisors={"D": "1 - 5*theta**2"}).ring


@pytest.mark.parametrize(
    "text",
    [
        "0",
        "-3/2",
        "e**2/eta**3",
        "e**2*s**2*(1 - 15*theta**2)/(16*(1 - 5*theta**2))*sin(2*g)",
        "(1 - 9*theta**2)/(1 + eta)",
        "1 - 3/2*k*(1 - 3*theta**2)",
        "s**2*(3*e*sin(2*g + f) + sin(2*g + 2*f))",
    ],
)
def test_a_factored_formula_comes_back_as_written(ring, text):
    assert factored(ring(text)).text == text


def test_random_series_read_back(ring):
    generator = random.Random(4)
    pieces = ["e", "1/e", "eta", "1/eta", "beta", "s", "theta", "1/D", "k", "1/k", "phi", "r", "L"]
    pieces += ["cos(f)", "sin(g)", "(1 - 3*theta**2)", "(2 + e**2)"]
    for _ in range(20):
        products = ("*".join(generator.sample(pieces, 4)) for _ in range(3))
        series = ps.total(ring(product) * Fraction(generator.randint(-9, 9), 4) for product in products)
        assert ring(factored(series).text) == series


def test_a_ring_without_declarations():
    series = ps.Ring("x y", "l")("(x - y)**2*(1 + x)*cos(l)/x")
    assert factored(series).text == "(1 + x)*(x - y)**2/x*cos(l)"


def test_written_applies_identities_and_refuses_others(ring):
    series = ring("e**2*theta")
    written = {"e**2": "1 - eta**2", "theta": "H/(L*eta)", "eta": "G/L"}
    assert factored(series, written=written).text == "H*(1 - G**2/L**2)/G"
    with pytest.raises(ps.PoissonError, match="not equal"):
        factored(series, written={"eta": "L/G"})


def test_latex(ring):
    formula = factored(ring("k*phi*cos(2*g)/(4*D)"), symbols={"phi": "(f - l)"})
    assert formula.latex == r"\frac{k (f - l)}{4 \left(1 - 5 \theta^{2}\right)} \cos 2g"


def test_floats_are_refused():
    with pytest.raises(ps.PoissonError, match="exact"):
        factored(ps.Ring("x", field="float")("0.5*x"))


def test_grouping_by_a_symbol_with_brackets_led_by_one(ring):
    text = (
        "k/L**4*(3/8*L**2/G**2*(1 - 6*theta**2 + 9*theta**4) - 5/2*L**3/G**3*(1 - 18/5*theta**2)"
        " - 3/16*(L/G - L**3/G**3)*(1 - 16*theta**2 + 15*theta**4)*cos(2*g))"
    )
    rules = {"by": "eta", "lead_with_one": True, "written": {"s**2": "1 - theta**2", "eta": "G/L"}}
    formula = factored(ring(text), **rules)
    assert formula.text == text
    assert r"\frac{3}{8} \frac{L^{2}}{G^{2}} \left(1 - 6 \theta^{2}" in formula.latex


@pytest.mark.parametrize("by", [(), "eta", "k theta", "D", "e r"])
@pytest.mark.parametrize("lead_with_one", [False, True])
def test_no_rule_changes_the_value(ring, by, lead_with_one):
    generator = random.Random(5)
    pieces = ["e", "eta", "1/eta", "beta", "s**2", "theta", "1/D", "k", "phi", "r", "cos(f)", "sin(g)"]
    pieces += ["(2 - 3*theta**2)**2", "(2 + e**2)"]
    for _ in range(6):
        products = ("*".join(generator.sample(pieces, 4)) for _ in range(4))
        series = ps.total(ring(product) * Fraction(generator.randint(-9, 9), 4) for product in products)
        formula = factored(series, by=by, lead_with_one=lead_with_one)
        assert ring(formula.text) == ring(formula.latex) == series


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("2*(c - s)*(c + s)*C", {}, "2*cos(2*eps)*cos(J/2)"),
        ("s*c*(3*C**2 - 1)", {}, "(1 - 3/2*sin(J/2)**2)*sin(2*eps)"),
        ("s**2 + c**2 - 1", {}, "0"),
        ("S*C/s", {}, "1/(2*sin(eps))*sin(J)"),
        ("8*s**4", {}, "8*sin(eps)**4"),
        ("8*s**4", {"multiple_angles": True}, "3 - 4*cos(2*eps) + cos(4*eps)"),
    ],
)
def test_sines_and_cosines_take_their_shortest_form(text, options, expected):
    series = ps.Ring("s c S C")(text)
    formula = factored(series, angles={"eps": "s c", "J/2": "S C"}, lead_with_one=True, **options)
    assert formula.text == expected
    values = {"s": math.sin(0.4), "c": math.cos(0.4), "S": math.sin(0.6), "C": math.cos(0.6)}
    for written in (formula.text, formula.latex.replace(r"\varepsilon", " x")):
        value = read_formula(written).subs({"eps": 0.4, "x": 0.4, "J": 1.2})
        assert float(value) == pytest.approx(series.evaluate(**values), abs=1e-14)


@pytest.mark.parametrize(
    "options",
    [{"by": "g"}, {"angles": {"i": "s"}}, {"angles": {"g": "s theta"}}, {"multiple_angles": True}, {"by": 3}],
)
def test_bad_rules_are_named(ring, options):
    with pytest.raises(ps.PoissonError, match=next(iter(options))):
        factored(ring("e"), **options)
