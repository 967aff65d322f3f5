"""Derived series, written as the paper writes them. SymPy only arranges what the engine found."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import sympy

import poisson as ps
from poisson.declared import factored
from poisson.tabulation import Formula
from theories.fisher_lunisolar.geometry import without_square
from theories.fisher_lunisolar.inclination import InclinationFunction, by_cos_i

_LATEX_NAMES = {"ip": "i'", "ep": "e'", "eps": r"\varepsilon"}

# The sines and cosines of an inclination and of its half.
_INCLINATION = ps.Ring("s c sh ch")

_EPS, _J = sympy.symbols("eps J")
# What the variables of Table 3's ring stand for.
NODE_SYMBOLS = {
    "se": sympy.sin(_EPS),
    "ce": sympy.cos(_EPS),
    "sJ": sympy.sin(_J),
    "cJ": sympy.cos(_J),
    "D": 1 + sympy.cos(_EPS) * sympy.cos(_J),
}


def formula(expression: Any) -> Formula:
    names = {
        symbol: _LATEX_NAMES[symbol.name] for symbol in expression.free_symbols if symbol.name in _LATEX_NAMES
    }
    latex = sympy.latex(
        expression, symbol_names=names, fold_func_brackets=True, long_frac_ratio=1, order="rev-lex"
    )
    return Formula(str(expression), latex)


def expression_of(series: ps.Series, **values: Any) -> Any:
    """The series in SymPy, with `values` for some of its symbols and plain symbols for the rest."""
    expression = series.to_sympy()
    symbols = expression.free_symbols
    return expression.xreplace(
        {symbol: values.get(symbol.name, sympy.Symbol(symbol.name)) for symbol in symbols}
    )


def inclination_formula(function: InclinationFunction, name: str) -> Formula:
    s, c, half_sine, half_cosine = _INCLINATION.variables
    halves = half_sine ** (2 * function.half_sine) * half_cosine ** (2 * function.half_cosine)
    return _in_angles(s**function.sine * halves * function.polynomial_at(c), name)


def slope_formula(function: InclinationFunction) -> Formula:
    """The derivative by cos i."""
    s, c, *_ = _INCLINATION.variables
    divisor = s ** (function.sine % 2)
    slope = without_square(by_cos_i(function.at(s, c)) * divisor, "s", 1 - c**2) / divisor
    if function.half_sine or function.half_cosine:
        # A power of a half-angle function has a lower power of it for its derivative.
        halves = max(function.half_sine - 1, 0), max(function.half_cosine - 1, 0)
        number = Fraction(slope.evaluate(s=1, c=0, sh=0, ch=0)) * 2 ** sum(halves)
        lower = InclinationFunction(0, *halves, (number,))
        if slope == lower.at(s, c):
            return inclination_formula(lower, "i")
    return _in_angles(slope, "i")


def _in_angles(series: ps.Series, name: str) -> Formula:
    angles = {name: "s c", f"{name}/2": "sh ch"}
    return Formula.of(
        factored(series, lead_with_one=True, angles=angles, symbols={name: _LATEX_NAMES.get(name, name)})
    )


def node_formula(series: ps.Series, by: str) -> Formula:
    """An entry of Table 3 or Eq. 26, grouped by these variables, with each bracket led by 1."""
    exact = series.ring.replace(order=None)(series)
    return Formula.of(factored(exact, by=by, lead_with_one=True, angles={"eps": "se ce", "J": "sJ cJ"}))
