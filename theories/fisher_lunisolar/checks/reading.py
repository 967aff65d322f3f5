"""Reading the transcriptions, and deciding whether two formulas are the same function."""

from __future__ import annotations

from typing import Any

import sympy

from poisson.notation import read_formula
from poisson.tabulation import Erratum, read_errata, read_transcription, same_formula

_DIGITS = 40


def transcription(name: str) -> list[dict[str, str]]:
    return read_transcription("theories.fisher_lunisolar.printed", f"{name}.csv")


def errata_of(entry: str) -> list[Erratum]:
    return read_errata("theories.fisher_lunisolar.printed").get(entry, [])


def value_of(formula: Any, **values: float) -> float:
    return float(
        read_formula(str(formula), {name: sympy.Float(value, _DIGITS) for name, value in values.items()})
    )


def same_function(first: Any, second: Any) -> bool:
    """Whether two formulas are the same function, given that eta is sqrt(1 - e^2)."""
    e, eta = sympy.symbols("e eta")
    formulas = (read_formula(str(text)).xreplace({eta: sympy.sqrt(1 - e**2)}) for text in (first, second))
    return same_formula(*formulas)
