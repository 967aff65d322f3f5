"""The development and its secular part, a row to each monomial and cosine."""

from __future__ import annotations

from typing import Any

from poisson import planetary
from poisson.progress import progress
from poisson.tabulation import Run, Table

_NOTATION = (
    "A trailing p or a prime marks the outer body, and alpha = a/a'. In text, b(s, j, n) is the nth "
    "derivative by alpha of the Laplace coefficient of index j; in LaTeX, D is that derivative."
)
_VARIABLES = {
    "classical": "s = sin(I/2).",
    "poincare": "e = X sqrt(1 - X^2/4) and sin(I/2) = Y / sqrt(1 - X^2/2).",
}


def development_table(run: Run, order: int, variables: Any, indirect: Any) -> Table:
    whole = planetary.development(
        order, variables=variables, indirect=None if indirect == "none" else indirect
    )
    subject = "a'/Delta" if indirect == "none" else f"a'/Delta with the {indirect} indirect part"
    return _table(whole, f"{subject} is the sum, over the rows and all integers j,")


def secular_table(run: Run, order: int, variables: Any) -> Table:
    part = planetary.secular(order, variables=variables).reduced()
    return _table(part, "The mean of a'/Delta over both longitudes is the sum over the rows")


def _table(development: planetary.Development, opening: str) -> Table:
    rows = [(row.argument, row.monomial, row.coefficient) for row in progress(development.rows(), "rows")]
    notes = [
        f"{opening} of coefficient * monomial * cos(argument).",
        _NOTATION,
        _VARIABLES[development.variables],
    ]
    return Table("argument monomial coefficient", rows, notes=notes)
