"""Gauss's elimination on a few linear equations whose coefficients are series."""

from __future__ import annotations

from collections.abc import Sequence

from poisson.algebra.ring import Ring
from poisson.algebra.series import Series

Matrix = list[list[Series]]


def left_inverse(ring: Ring, matrix: Matrix, negligible: Sequence[float]) -> tuple[Matrix, Matrix] | None:
    """For M x = b, with no fewer equations than unknowns: G and C such that x = G b wherever C b = 0.

    The result is None if a column has no pivot larger than its entry in `negligible`.
    """
    width, places = len(negligible), range(len(matrix))
    rows = [[*row, *(ring.one if i == j else ring.zero for j in places)] for i, row in enumerate(matrix)]
    for column in range(width):
        sizes = [row[column].norm() for row in rows[column:]]
        if max(sizes, default=0) <= negligible[column]:
            return None
        pivot = rows.pop(column + sizes.index(max(sizes)))
        pivot = [(entry / pivot[column]).assume_order(None) if len(entry) else entry for entry in pivot]
        for i, row in enumerate(rows):
            if len(factor := row[column]):
                rows[i] = [a - factor * b if len(b) else a for a, b in zip(row, pivot, strict=True)]
        rows.insert(column, pivot)
    return [row[width:] for row in rows[:width]], [row[width:] for row in rows[width:]]
