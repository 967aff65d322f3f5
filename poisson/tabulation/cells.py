"""What a cell of a table may hold, and how it reads as plain text."""

from __future__ import annotations

import numbers
import re
import sys
from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, Context, Decimal, localcontext
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

import poisson
from poisson.errors import PoissonError


@dataclass(frozen=True)
class Formula:
    """An exact expression, as text that SymPy reads and as math-mode LaTeX."""

    text: str
    latex: str

    @classmethod
    def of(cls, expression: Any) -> Formula:
        """The formula of a series, factored or not, or of a SymPy expression. It is written on demand.

        >>> from poisson.tabulation import Formula
        >>> Formula.of(ps.Ring("e", "l")("2 e sin l")).text
        '2*e*sin(l)'
        """
        if _is_factored(expression):
            return cls(expression.text, expression.latex)
        if not (_is_sympy(expression) or _is_series(expression)):
            raise PoissonError(
                f"a formula comes from a series or a SymPy expression, not from {type(expression).__name__}"
            )
        formula = object.__new__(cls)
        vars(formula)["_expression"] = expression
        return formula

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name not in ("text", "latex"):
                raise AttributeError(f"a Formula has no attribute {name!r}")
            return vars(self).setdefault(name, (_text if name == "text" else _latex)(self._expression))

    def __str__(self) -> str:
        return self.text


Cell: TypeAlias = "int | float | Fraction | Decimal | str | Formula | tuple[Cell, ...] | None"


def as_cell(value: Any) -> Cell:
    """The value as one of the few types that the writers know."""
    if value is None or type(value) in (int, float, Fraction, str, bool, Formula):
        return value
    if isinstance(value, str):
        return str(value)
    if _is_sympy(value):
        if getattr(value, "is_Rational", False):
            return Fraction(int(value.p), int(value.q))
        return float(value) if getattr(value, "is_Float", False) else Formula.of(value)
    if _is_series(value) or _is_factored(value):
        return Formula.of(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, Decimal):
        return value if value.is_finite() else float(value)
    if isinstance(value, numbers.Real):
        return _long_float(value) if hasattr(value, "_mpf_") else float(value)
    if isinstance(value, numbers.Complex):
        raise PoissonError("a table cannot hold a complex number: give its .real and its .imag a column each")
    if isinstance(value, tuple | list):
        return tuple(as_cell(item) for item in value)
    if hasattr(value, "tolist") and not isinstance(value, numbers.Complex):
        return as_cell(value.tolist())
    raise PoissonError(
        f"a table cannot hold a {type(value).__name__}: "
        "a cell is a number, text, a formula, a series, a list of those, or None"
    )


def _long_float(value: Any) -> float | Decimal:
    """An mpmath number as a float if that is the same number, or else with all its digits."""
    from poisson.fields.scalars import exact_value
    from poisson.notation.numerals import long_decimal

    _, mantissa, _, bits = value._mpf_
    if not mantissa or value == float(value):
        return float(value)
    return Decimal(long_decimal(exact_value(value), max(bits, sys.float_info.mant_dig)))


def cell_text(cell: Cell, float_format: str = "") -> str:
    """The cell as plain text. Without a format, a float keeps every digit."""
    if cell is None:
        return ""
    if isinstance(cell, float | Decimal):
        text = _decimal_text(cell, float_format) if isinstance(cell, Decimal) else format(cell, float_format)
        if "#" in float_format:
            # That flag keeps the zeros that are significant, but also a point with nothing after it.
            text = re.sub(r"\.(?![0-9])", "", text)
        # The sign of a value that rounds to zero is noise.
        return text.removeprefix("-") if float_format and not text.strip("-0.") else text
    if isinstance(cell, tuple):
        return " ".join(cell_text(item, float_format) for item in cell)
    if isinstance(cell, Fraction):
        return cell_text(cell.numerator) + (
            f"/{cell_text(cell.denominator)}" if cell.denominator != 1 else ""
        )
    # By way of Decimal, since str() refuses an integer of more than 4,300 digits.
    return str(Decimal(cell) if type(cell) is int else cell)


def _decimal_text(number: Decimal, float_format: str) -> str:
    # Formatting rounds as the context in force says, which is the caller's.
    with localcontext(Context(rounding=ROUND_HALF_EVEN)):
        if significant := re.fullmatch(r"#\.([0-9]+)g", float_format):
            # A Decimal refuses this flag.
            last = int(significant[1]) - 1
            rounded = format(number, f".{last}e")
            return format(Decimal(rounded), "f") if -4 <= Decimal(rounded).adjusted() <= last else rounded
        return format(number, float_format or "g")


def is_number(cell: Cell) -> bool:
    return isinstance(cell, int | float | Fraction | Decimal)


def _text(expression: Any) -> str:
    from poisson.notation.numerals import printable

    return str(printable(expression) if _is_sympy(expression) else expression)


def _latex(expression: Any) -> str:
    return _sympy_latex(expression) if _is_sympy(expression) else poisson.latex(expression)


def _sympy_latex(expression: Any) -> str:
    """Names that SymPy would leave as words, such as `ep`, are typeset as they are in a series."""
    import sympy

    from poisson.notation.numerals import printable
    from poisson.notation.symbols import symbol_table

    expression = printable(expression)
    symbols = [symbol for symbol in expression.atoms(sympy.Symbol) if symbol.name.isidentifier()]
    words = [symbol for symbol in symbols if sympy.latex(symbol) == symbol.name]
    typeset = symbol_table(sorted({symbol.name for symbol in words}), {})
    return sympy.latex(expression, symbol_names={symbol: typeset[symbol.name] for symbol in words})


def _is_sympy(value: Any) -> bool:
    # Asked of the class, so that a table without formulas never imports SymPy.
    return any(base.__module__.startswith("sympy.") for base in type(value).__mro__)


def _is_factored(value: Any) -> bool:
    return type(value).__module__ == "poisson.declared.factoring"


def _is_series(value: Any) -> bool:
    return hasattr(value, "terms") and hasattr(value, "to_sympy")
