"""The tables' formulas against values from elsewhere. No book was at hand, so none counts as printed.

Both files were computed by a separate program. A row with a `label` also equals a model-transcribed copy:
in `development.csv`, VPLanet's of that function of Murray and Dermott's Appendix B; in `secular.csv`, that in
celmech's tests of a constant of Laskar and Robutel.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

import poisson as ps
from poisson import planetary
from poisson.tabulation import Entry, Formula, Run, compare, read_transcription

_ORDER = 4
_LAPLACE = re.compile(r"b\([^()]*\)")


def compare_development(run: Run) -> Iterator[Entry]:
    yield from _compare("development.csv", planetary.development(_ORDER).rows())


def compare_secular(run: Run) -> Iterator[Entry]:
    rows = planetary.secular(_ORDER, variables="poincare").reduced().rows()
    yield from _compare("secular.csv", [row for row in rows if any(row.exponents)])


def _compare(name: str, rows: list[planetary.Row]) -> Iterator[Entry]:
    """A row that only one side has is compared with 0."""
    derived = {(row.multipliers, row.exponents): row for row in rows}
    listed = {_key(line): line for line in read_transcription("theories.planets.development", name)}
    for key in {**derived, **listed}:
        row, line = derived.get(key), listed.get(key, {})
        place = str(key) if row is None else f"{row.monomial} cos({row.argument})"
        yield compare(
            f"{line['label']}: {place}" if line.get("label") else place,
            line.get("coefficient", "0"),
            Formula("0", "0") if row is None else Formula.of(row.coefficient),
            agree=lambda text, formula: _are_equal(text, formula.text),
            basis=line.get("basis", "computed"),
            note=line.get("note", ""),
        )


def _key(line: Mapping[str, str]) -> tuple[tuple[int, ...], tuple[int, ...]]:
    return tuple(map(int, line["multipliers"].split())), tuple(map(int, line["exponents"].split()))


def _are_equal(first: str, second: str) -> bool:
    """As polynomials in j, alpha and the Laplace coefficients, each of which becomes a variable."""
    difference = f"({first}) - ({second})".replace(" ", "")
    names = {call: f"b{place}" for place, call in enumerate(set(_LAPLACE.findall(difference)))}
    return not ps.Ring(["j", "alpha", *names.values()])(_LAPLACE.sub(lambda call: names[call[0]], difference))
