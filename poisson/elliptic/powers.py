"""Power series in a small quantity, brought into that quantity's ring."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

import poisson as ps
from poisson.elliptic.arguments import HIGHEST_POWER
from poisson.elliptic.literal import Expansion
from poisson.errors import LimitError, PoissonError
from poisson.notation.evaluator import is_complete

if TYPE_CHECKING:
    from poisson.algebra.units import Exponent


def in_ring(
    expansion_to: Callable[[int], Expansion],
    small: ps.Series,
    angle: ps.Angle,
    kind: str,
    last_power: int | None = None,
) -> ps.Series:
    """The real ("cos") or imaginary ("sin") part of an expansion, as far as the ring keeps it.

    `last_power` is where the expansion ends, if it is known to.
    """
    ring = small.ring
    kept, order, limits = _reach(small)
    if last_power is not None and (kept is None or last_power <= kept):
        kept, order, limits = last_power, None, {}
    if kept is None:
        raise PoissonError(
            f"the expansion in {small!r} does not end: it must be small in a ring with an order or a limit, "
            "as e is in Ring('e', 'l', order=7)"
        )
    if kept > HIGHEST_POWER:
        raise LimitError(f"expansions reach the power {HIGHEST_POWER} at most, and this ring asks for {kept}")
    expansion = expansion_to(kept)
    folded: dict[tuple[int, int], int] = {}
    for (power, multiple), numerator in expansion.numerators.items():
        key = power, abs(multiple)
        folded[key] = folded.get(key, 0) + (-numerator if kind == "sin" and multiple < 0 else numerator)
    folded = {key: numerator for key, numerator in folded.items() if numerator and (kind == "cos" or key[1])}
    powers, multiples = np.array(list(folded), dtype=np.int64).reshape(-1, 2).T
    multipliers = multiples_of(angle, multiples)
    numerators = list(folded.values())

    def terms(chosen: np.ndarray, exponents: np.ndarray) -> ps.Series:
        is_sine = np.full(len(chosen), kind == "sin")
        picked = [numerators[index] for index in chosen]
        return ring.from_arrays(
            picked, exponents, multipliers[chosen], is_sine, denominator=expansion.denominator
        )

    if (monomial := _monomial(small)) is not None:
        series = terms(np.arange(len(powers)), np.outer(powers, monomial))
        return series.assume_order(order, limits=limits) if order is not None or limits else series
    series = ring.zero
    for power in range(kept, -1, -1):
        chosen = np.flatnonzero(powers == power)
        series = series * small + terms(chosen, np.zeros((len(chosen), len(ring.variable_names)), np.int64))
    return _capped(series, order, limits)


def multiples_of(angle: ps.Angle, multiples: np.ndarray) -> np.ndarray:
    if max(map(abs, angle.multipliers), default=0) * int(np.abs(multiples).max(initial=0)) >= 2**62:
        raise LimitError(f"the multiples of {angle} are too large")
    return np.outer(multiples, np.array(angle.multipliers, dtype=np.int64))


def _monomial(series: ps.Series) -> np.ndarray | None:
    """The exponents, if the series is exactly a product of variables."""
    if len(series) != 1 or not is_complete(series):
        return None
    (term,) = series.terms()
    return series.key_arrays()[0][0] if term.coefficient == 1 and not any(term.multipliers) else None


def _reach(small: ps.Series) -> tuple[int | None, Exponent | None, dict[str, Exponent]]:
    """The highest power that the ring keeps, and the order and limits that cut off the next."""
    ring = small.ring
    if not len(small):
        return 1, None, {}
    exponents = small.key_arrays()[0].astype(object)
    bounds: list[tuple[int, Exponent | None, dict[str, Exponent]]] = []
    weights = [ring.weights[name] for name in ring.variable_names]
    if ring.order is not None and weights and (lowest := exponents.dot(weights).min()) > 0:
        bounds.append((max(ring.order, 0) // lowest, ring.order, {}))
    for names, limit in ring.limits.items():
        columns = [ring.variable_names.index(name) for name in names.split()]
        if (lowest := exponents[:, columns].sum(axis=1).min()) > 0:
            bounds.append((max(limit, 0) // lowest, None, {names: limit}))
    return min(bounds, key=lambda bound: bound[0], default=(None, None, {}))


def _capped(series: ps.Series, order: Exponent | None, limits: dict[str, Exponent]) -> ps.Series:
    if order is None and not limits:
        return series
    return series + series.ring.zero.assume_order(order, limits=limits)
