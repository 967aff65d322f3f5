"""The highest orders on offer. Each takes minutes at most, and every further order much longer."""

from __future__ import annotations

from poisson.support import whole_number

HIGHEST_SECULAR_ORDER = 16
HIGHEST_PERIODIC_ORDER = 10
HIGHEST_ZONAL_ORDER = 4


def require_order(order: int, highest: int, subject: str) -> None:
    whole_number(f"the order of {subject}", order, 1, capacity=highest)
