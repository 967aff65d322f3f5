"""Every transcribed formula of the paper, against its derivation."""

from __future__ import annotations

import random
from collections.abc import Iterator
from functools import partial
from typing import Any

import sympy

from poisson.notation import read_formula
from poisson.tabulation import (
    Entry,
    Erratum,
    Run,
    Status,
    compare,
    read_errata,
    read_transcription,
    same_formula,
)
from theories.popovic import meanings
from theories.popovic.first import first_approximation

DIGITS = 50

# The integral of Eq. 3c, which `meanings` works out under this name.
_RADIAL_WORK = ("Integral(dU1_dr*r_dot,(t,t0,t))", "integral_of_dU1_dr")

# The second approximation is printed as integrals that the scan does not preserve.
_ILLEGIBLE = {"33": "z", "38": "tau", "43": "eta", "45": "eta"}


def compare_with_print(run: Run) -> Iterator[Entry]:
    first = run.shared(first_approximation)
    derived, symbols = meanings.formulas(first), meanings.symbols(first)
    points = [_point(symbols, seed) for seed in range(5)]
    errata = read_errata("theories.popovic.printed")
    for row in printed_rows():
        name = row["name"]
        yield compare(
            row["place"],
            _read(row["printed"]),
            derived[name],
            corrected=_read(row["corrected"]) if row["corrected"] else None,
            agree=partial(_agree, points, name.endswith("_primitive")),
            note=row["note"],
            basis=row["basis"],
            errata=errata.get(name, ()),
        )
    yield _claim_at_the_apsides(derived["zeta1_plus_U1"], points, errata["claim"])
    for equation, name in _ILLEGIBLE.items():
        yield compare(f"Eq. {equation}", None, f"{name} at order 2 in popovic-printed")


def printed_rows() -> list[dict[str, str]]:
    return read_transcription("theories.popovic.printed", "formulas.csv")


def _read(text: str) -> Any:
    return read_formula(text.replace(*_RADIAL_WORK))


def _point(symbols: dict[str, Any], seed: int) -> dict[Any, Any]:
    """Random values of the free symbols, and the values of the others that follow."""
    generator = random.Random(seed)
    ranges = {"w": (0.5, 2.5), "w0": (3.8, 5.8), "eps": (1e-4, 1e-3)}
    point = {
        symbol: sympy.Float(generator.uniform(*ranges.get(symbol.name, (0.4, 0.8))), DIGITS)
        for symbol in meanings.FREE
    }
    for name, meaning in symbols.items():
        point[sympy.Symbol(name)] = _value(meaning, point)
    return point


def _value(expression: Any, point: dict[Any, Any]) -> Any:
    return expression.xreplace(point).evalf(DIGITS)


def _agree(points: list[dict[Any, Any]], is_primitive: bool, printed: Any, derived: Any) -> bool:
    if is_primitive:
        printed, derived = meanings.since_start(printed), meanings.since_start(derived)
    return same_formula(printed, derived, points)


def _claim_at_the_apsides(zeta1_plus_u1: Any, points: list[dict[Any, Any]], errata: list[Erratum]) -> Entry:
    at_perigee = zeta1_plus_u1.xreplace({meanings.w: sympy.S.Zero})
    vanishes = same_formula(at_perigee, sympy.S.Zero, points)
    return Entry(
        "After Eq. 6, ζ₁ + U₁ at perigee",
        Status.DISAGREEMENT if vanishes else Status.MISPRINT,
        0,
        at_perigee,
        errata=errata,
    )
