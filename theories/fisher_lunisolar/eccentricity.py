"""B, the coefficient of exp(i j l') in (a'/r')^(n+1) exp(i q'f') (Fisher, Eq. 7 and Table 2)."""

from __future__ import annotations

from typing import Any

import poisson as ps
from poisson.elliptic import hansen, mean_value

PRINTED_ORDER = 3


def hansen_series(degree: int, q_prime: int, j: int, order: int) -> ps.Series:
    """B as a power series in `ep`."""
    return hansen(-degree - 1, q_prime, j, ps.Ring(variables="ep", order=order)["ep"])


def closed_mean(degree: int, q_prime: int, eccentricity: Any, eta: Any) -> Any:
    """B for j = 0, which Table 2 gives in closed form."""
    return mean_value(-degree - 1, q_prime, eccentricity, eta)


def truncated_hansen(q_prime: int, j: int, eccentricity: float) -> float:
    """The value of an entry of Table 2."""
    if j == 0:
        return complete_hansen(2, q_prime, j, eccentricity)
    return float(hansen_series(2, q_prime, j, PRINTED_ORDER).evaluate(ep=eccentricity))


def complete_hansen(degree: int, q_prime: int, j: int, eccentricity: float) -> float:
    return float(hansen(-degree - 1, q_prime, j, float(eccentricity)))
