"""Rules by which a printed entry agrees with a derived one, where `==` would not do."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import sympy

    from poisson.hints import Number

_DIGITS = 50
_AGREEMENT = 1e-35
_TRIALS = 3


def same_formula(
    first: sympy.Expr,
    second: sympy.Expr,
    points: Iterable[Mapping[sympy.Symbol, Number | sympy.Expr]] | None = None,
) -> bool:
    """Whether two SymPy expressions agree to 35 digits at some points, which settles identities too.

    A point maps symbols to exact or 50-digit values. By default the symbols take unrelated values in (0, 1).

    >>> from poisson.tabulation import same_formula
    >>> from poisson.notation import read_formula
    >>> same_formula(read_formula("sin(2*x)"), read_formula("2*sin(x)*cos(x)"))
    True
    """
    if points is None:
        points = _unrelated_points(first.free_symbols | second.free_symbols)
    return all(_is_close(first.xreplace(point), second.xreplace(point)) for point in points)


def rounds_to(printed: str, value: float) -> bool:
    """Whether the value is within half a unit of the last printed digit. A tie may go either way.

    >>> from poisson.tabulation import rounds_to
    >>> rounds_to("1.562", 1.5625), rounds_to("1.563", 1.5625), rounds_to("1.57", 1.5625)
    (True, True, False)
    """
    last_place = 10.0 ** int(Decimal(printed).as_tuple().exponent)
    return abs(value - float(printed)) <= (0.5 + 1e-9) * last_place


def _unrelated_points(symbols: Iterable[Any]) -> list[dict[Any, Any]]:
    """Transcendental, since at a root of a formula, as 1/sqrt(2) is of 1 - 2 e^2, only rounding is left."""
    import sympy

    return [
        {
            symbol: 1 / (1 + sympy.log(sympy.Float(sympy.prime(1 + trial + _TRIALS * index), _DIGITS)))
            for index, symbol in enumerate(sorted(symbols, key=str))
        }
        for trial in range(_TRIALS)
    ]


def _is_close(first: Any, second: Any) -> bool:
    a, b = first.evalf(_DIGITS), second.evalf(_DIGITS)
    if not all(value.is_number and value.is_finite for value in (a, b)):
        return False
    # Beside a plain zero there is no size to measure the difference by.
    scale = 1 if a.is_zero or b.is_zero else abs(b)
    return bool(abs(a - b) <= _AGREEMENT * scale)
