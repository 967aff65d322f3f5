"""The verdicts of the table cayley-schemes, as entries."""

from __future__ import annotations

from collections.abc import Iterator

from poisson.tabulation import Entry, Erratum, Run, Status
from theories.cayley.notation import multiple_of
from theories.cayley.schemes import BLOCKS

_REVERSED_SIGNS = Erratum(
    "After Eq. 9, first scheme, the last two solar lines",
    "∓2g′, ∓3g′",
    "±2g′, ±3g′",
    evidence="The coefficients belong there. The first line already has the argument of the fifth.",
)


def compare_with_print(run: Run) -> Iterator[Entry]:
    for row in run.table("cayley-schemes").rows:
        prime = BLOCKS[row["function"]].prime
        place = f"{row['function']}, e{prime}^{row['power']} at {multiple_of(row['multiple'], 'g' + prime)}"
        errata = [_REVERSED_SIGNS] if row["status"] == Status.MISPRINT else []
        yield Entry(place, row["status"], row["printed"], row["derived"], row["note"], errata=errata)
