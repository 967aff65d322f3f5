"""The derived coefficients beside Delaunay's and Hill's. No value was read in an original."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

import poisson as ps
from poisson.tabulation import Entry, Run, compare, read_errata, read_transcription
from theories.delaunay.notation import ARGUMENTS, WEIGHTS
from theories.delaunay.theory import solve

_PRINTED = "theories.delaunay.printed"
_DELAUNAYS_ORDER = 7


def compare_with_published(run: Run) -> Iterator[Entry]:
    theory = run.shared(solve, _DELAUNAYS_ORDER)
    errata = read_errata(_PRINTED)
    for row in read_transcription(_PRINTED, "published.csv"):
        powers = {name: int(row[name]) for name in WEIGHTS}
        multipliers = [int(row[name]) for name in ARGUMENTS]
        harmonic = ps.sin(theory.ring.angle(multipliers)) if any(multipliers) else theory.ring.one
        factor = theory.series[row["quantity"]].coefficient(harmonic).coefficient_of(**powers)
        term = theory.ring.from_terms([(1, list(powers.values()), [0] * 4, "cos")]) * harmonic
        place = f"{row['source']}, {row['quantity']}, {str(term).replace('**', '^').replace('*', ' ')}"
        yield compare(
            place,
            Fraction(row["published"]),
            factor.terms()[0].coefficient if factor else Fraction(0),
            corrected=Fraction(row["corrected"]) if row["corrected"] else None,
            basis=row["basis"],
            errata=errata.get(place, ()),
        )
