"""What each row of a key matrix holds."""

from __future__ import annotations

import numpy as np

from poisson.storage.keys import linear_map


class Layout:
    """The rows are: grades, kind (1 for a sine), exponents, multipliers.

    A grade is a linear form in the exponents: first the weighted degree, then one for each further limit.
    Terms are sorted by key, so truncating by degree is a slice and each monomial's harmonics lie together.
    An entry counts in units of 1 / its row's denominator, which is 1 except in a ring with roots.
    """

    __slots__ = ("denominators", "exponents", "grades", "grading", "has_roots", "kind", "multipliers", "rows")

    def __init__(
        self, grading: np.ndarray, angle_count: int, scales: tuple[int, ...] = (), roots: tuple[int, ...] = ()
    ) -> None:
        grade_count, variable_count = grading.shape
        self.grading = grading
        self.grades = slice(0, grade_count)
        self.kind = grade_count
        self.exponents = slice(self.kind + 1, self.kind + 1 + variable_count)
        self.rows = self.exponents.stop + angle_count
        self.multipliers = slice(self.exponents.stop, self.rows)
        self.has_roots = any(root > 1 for root in roots)
        self.denominators = (*scales, 1, *roots, *(1,) * angle_count) if self.has_roots else (1,) * self.rows

    def keys(self, exponents: np.ndarray, multipliers: np.ndarray, is_sine: np.ndarray) -> np.ndarray:
        grades = linear_map(self.grading, exponents)
        return np.concatenate([grades, is_sine[None].astype(np.int8), exponents, multipliers])
