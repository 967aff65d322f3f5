"""Exponents as integers, also in a ring that has roots."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from poisson import Ring, Series


def roots_of(ring: Ring) -> np.ndarray:
    """For each variable, the number of steps in which its exponent goes up by one."""
    roots = ring.roots
    return np.array([roots.get(name, 1) for name in ring.variable_names], np.int64)


def whole_keys(series: Series) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """`key_arrays()`, with each exponent counted in the steps of its variable."""
    exponents, multipliers, is_sine = series.key_arrays()
    if exponents.dtype == object:
        exponents = (exponents * roots_of(series.ring).astype(object)).astype(np.int64)
    return exponents, multipliers, is_sine
