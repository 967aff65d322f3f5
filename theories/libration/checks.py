"""The derivation against values from elsewhere. No paper was at hand, so none of them counts as printed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import poisson as ps
from poisson.notation import read_formula
from poisson.tabulation import Entry, Run, compare, read_transcription
from theories.libration.deprit import deprit_coefficients
from theories.libration.derivation import Point
from theories.libration.notation import in_factors, trusted
from theories.libration.orbit import lissajous
from theories.libration.tables import form_at_l4, reduction_at

# The values at L1 were computed in doubles, and their last digits are rounding.
_ROUNDING_OF_DOUBLES = Fraction(1, 10**13)


def compare_with_computed(run: Run) -> Iterator[Entry]:
    for row in read_transcription("theories.libration.printed", "computed.csv"):
        powers = tuple(map(int, row["powers"].split()))
        series = run.shared(_series, run, row["quantity"], row["mu"], int(row["degree"]))
        value = next(
            (term.coefficient for term in series.terms() if term.exponents[-len(powers) :] == powers), 0.0
        )
        yield compare(
            f"{row['quantity']}, mu = {row['mu']}, powers {row['powers']}",
            Decimal(row["value"]),
            trusted(value, 25),
            agree=_to_every_digit if row["quantity"] == "K" else _as_doubles,
            basis="computed",
            note=row["method"],
        )


def compare_with_recalled(run: Run) -> Iterator[Entry]:
    derived = run.shared(deprit_coefficients)
    for row in read_transcription("theories.libration.printed", "recalled.csv"):
        series = derived[row["name"]]
        entry = compare(
            row["name"], row["formula"], series, agree=lambda text, s: s.ring(text) == s, basis="recalled"
        )
        yield replace(entry, printed=read_formula(row["formula"]), derived=in_factors(series))


def _series(run: Run, quantity: str, mu: str, degree: int) -> ps.Series:
    if quantity == "K":
        return run.shared(form_at_l4, mu, degree, 256).in_actions("I J")
    if quantity == "centre manifold":
        return run.shared(reduction_at, mu, "L1", degree, 128).centre_manifold.scale_terms(
            # The listed values take the planar mode half a turn further.
            lambda q, p: (-1) ** (q + p),
            "y",
            "py",
        )
    return lissajous(Point(mu, "L1", 128), degree).series.frequencies[{"omega": "u", "nu": "v"}[quantity]]


def _to_every_digit(given: Decimal, derived: Decimal) -> bool:
    return 2 * abs(Fraction(given) - Fraction(derived)) <= Fraction(10) ** int(given.as_tuple().exponent)


def _as_doubles(given: Decimal, derived: Decimal) -> bool:
    return abs(Fraction(given) - Fraction(derived)) <= _ROUNDING_OF_DOUBLES
