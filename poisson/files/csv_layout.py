"""The columns of a term table, and the text in those that are not plain numbers."""

from __future__ import annotations

import re
from collections.abc import Mapping
from fractions import Fraction

from poisson.errors import PoissonError
from poisson.support.reading import quoted

COEFFICIENT, KIND, EXACT, ORDER, LIMITS = "coefficient", "kind", "exact", "order", "limits"
OWN_COLUMNS = (COEFFICIENT, KIND, EXACT, ORDER, LIMITS)
# No symbol can have these names.
IMAGINARY, EXACT_IMAGINARY = "Im(coefficient)", "Im(exact)"
# Their letters, as other programs and people respell them.
IMAGINARY_SPELLINGS = {
    IMAGINARY: ("imcoefficient", "im", "imag", "imaginary", "imaginarypart"),
    EXACT_IMAGINARY: ("imexact",),
}

LONGEST_NUMBER = 30_000  # characters; a cell of a spreadsheet holds 32,767

_LIMIT = re.compile(r"([^:]+): ?(-?[0-9]{1,18}(?:/[1-9][0-9]{0,17})?)")


def heading_of(symbol: str) -> str:
    return f"[{symbol}]" if symbol.casefold() in OWN_COLUMNS else symbol


def format_degree(degree: int | Fraction) -> int | str:
    """Without its brackets, a spreadsheet would take 1/2 for a date."""
    return int(degree) if degree.denominator == 1 else f"[{degree}]"


def format_limits(limits: Mapping[str, int | Fraction]) -> str:
    return " | ".join(f"{names}: {degree}" for names, degree in limits.items())


def parse_limits(text: str) -> dict[str, Fraction]:
    limits = {}
    for part in text.split("|") if text else ():
        found = _LIMIT.fullmatch(part.strip())
        if not found:
            raise PoissonError(f"limits are written like 'e ep: 4 | mu: 1', not {quoted(text)}")
        limits[found[1].strip()] = Fraction(found[2])
    return limits
