import subprocess
import sys

import mpmath
import pytest
import sympy

import poisson as ps
from poisson.elliptic import expand
from poisson.notation import read_formula

FORMULAS = [
    "(r/a)**-3*cos(2*f)",
    "(a/r)^3 sin(2f - E + 3M)",
    "(f - l)/e",
    "(cos(f) - cos(l))/e",
    "(r/a - 1 + e cos l)/e^2",
    "(1 - eta)/e^2 * sin(E)",
    "e^12/(1 - eta)^5",
    "e^6/(eta - 1 + e^2/2)",
    "sin(f)/e^3",
    "sqrt(1 - eta^2) * sqrt(r/a)",
    "log(r/a) + exp((E - l)^2/e)",
    "cos((f - E)/2) + tan(f - l)",
    "r cos(f + e sin E) / a",
    "1/(1 + e cos f)",
    "0.25 cos^2 f",
    "(r - 1)^2/eta",
]


def value(formula, e, E):
    f = 2 * mpmath.atan(mpmath.sqrt((1 + e) / (1 - e)) * mpmath.tan(E / 2))
    l = E - e * mpmath.sin(E)
    values = {
        "r": 1 - e * mpmath.cos(E),
        "a": 1,
        "e": e,
        "f": f,
        "E": E,
        "l": l,
        "M": l,
        "eta": mpmath.sqrt(1 - e**2),
    }
    return read_formula(formula, {name: sympy.Float(x, 200) for name, x in values.items()}), l


@pytest.mark.parametrize("order", [0, 1, 5])
@pytest.mark.parametrize("formula", FORMULAS)
def test_what_is_left_out_is_of_the_next_order(formula, order):
    series = expand(formula, order)
    assert series.order in (None, order)
    assert series.ring == ps.Ring("e", "l", order=order)
    with mpmath.workdps(200):
        e = mpmath.mpf(10) ** -12
        expected, l = value(formula, e, mpmath.mpf("0.7"))
        assert abs(series.evaluate(e=e, l=l) - mpmath.mpf(expected)) < 1e4 * e ** (order + 1)


@pytest.mark.parametrize(
    ("formula", "order", "message"),
    [
        ("f", 3, "only inside cos or sin"),
        ("cos(f/2)", 3, "whole number"),
        ("cos(g)", 3, "unknown name 'g'"),
        ("1/(r/a - 1 + e cos E)", 3, "is zero"),
        ("1/(e - e)", 3, "zero"),
        ("1/cos(f)", 3, None),
        ("sqrt(2) e", 3, None),
        ("r^e", 3, "exponent must be a number"),
        ("r", -1, "at least 0"),
        ("r", 10**9, "at most 400"),
        ("r/e^1000", 3, "limit"),
        ("r^(10^30)", 3, "too large"),
    ],
)
def test_what_cannot_be_expanded_is_refused(formula, order, message):
    with pytest.raises(ps.PoissonError, match=message):
        expand(formula, order)


def test_expanding_loads_neither_numba_nor_sympy():
    program = (
        "import sys; from poisson.elliptic import expand; str(expand('(r/a)**-3*cos(2*f)', 30));"
        "print([name for name in ('numba', 'sympy', 'mpmath', 'scipy') if name in sys.modules])"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "[]\n"
