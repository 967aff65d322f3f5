"""The compiled loop that gives a polynomial's whole gradient at one complex point."""

from __future__ import annotations

import numpy as np

from poisson.support import compiled


@compiled(fastmath={"contract"})
def gradient(
    point: np.ndarray,
    variables: np.ndarray,
    powers: np.ndarray,
    coefficients: np.ndarray,
    starts: np.ndarray,
    factors: np.ndarray,
) -> np.ndarray:
    """Factor f is point[variables[f]] ** powers[f], and term t has factors[starts[t] : starts[t + 1]]."""
    values = np.empty(len(powers), np.complex128)
    for f in range(len(powers)):
        values[f] = point[variables[f]] ** powers[f]
    # The product of a term's other factors is that of those before times that of those after. Nothing is
    # divided, so a variable may be zero.
    by_factor = np.zeros(len(powers), np.complex128)
    before = np.empty(len(point), np.complex128)
    for t in range(len(coefficients)):
        first, count = starts[t], starts[t + 1] - starts[t]
        product = 1.0 + 0j
        for n in range(count):
            before[n] = product
            product *= values[factors[first + n]]
        after = coefficients[t] + 0j
        for n in range(count - 1, -1, -1):
            by_factor[factors[first + n]] += before[n] * after
            after *= values[factors[first + n]]
    result = np.zeros(len(point), np.complex128)
    for f in range(len(powers)):
        slope = 1.0 + 0j if powers[f] == 1 else powers[f] * point[variables[f]] ** (powers[f] - 1)
        result[variables[f]] += by_factor[f] * slope
    return result
