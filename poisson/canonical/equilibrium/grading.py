"""The degree in the canonical variables alone, whatever weights and caps the user's ring has."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import poisson as ps
from poisson.canonical.bracket import CanonicalBracket, Pairs
from poisson.errors import PoissonError
from poisson.fields import field_of


def complex_ring(ring: ps.Ring, **changes: Any) -> ps.Ring:
    return ring.replace(field="gaussian" if field_of(ring).is_exact else "complex", **changes)


def real_ring(ring: ps.Ring, **changes: Any) -> ps.Ring:
    return ring.replace(field="rational" if field_of(ring).is_exact else "float", **changes)


def cartesian_pairs(ring: ps.Ring, pairs: Pairs) -> list[tuple[str, str]]:
    named = CanonicalBracket(ring, pairs).pairs
    if angles := [name for pair in named for name in pair if name in ring.angle_names]:
        raise PoissonError(f"{angles[0]} is an angle, but Cartesian pairs are needed; see from_action_angle")
    linked = ring.declarations.linked_names() if ring.declarations else ()
    if tied := [name for pair in named for name in pair if name in linked]:
        raise PoissonError(
            f"the ring's declarations tie other symbols to {tied[0]}, so a term's degree is not defined; "
            "expand the series as a polynomial, in a ring without them"
        )
    return named


def exponents_of(series: ps.Series, names: Sequence[str]) -> Any:
    """A row for each term and a column for each name. They must be whole and not negative."""
    places = [series.ring.variable_names.index(name) for name in names]
    exponents = series.key_arrays()[0][:, places]
    whole = exponents.astype(int)
    if (is_bad := ((whole != exponents) | (whole < 0)).any(axis=1)).any():
        raise PoissonError(
            f"a polynomial in {', '.join(names)} is needed, which the term "
            f"{first_term(series.where(is_bad))} is not"
        )
    return whole


def first_term(series: ps.Series) -> ps.Series:
    return series.ring.from_terms(series.leading_terms(1))


def largest_term(series: ps.Series) -> ps.Series:
    return series.ring.from_terms([max(series.terms(), key=lambda term: abs(complex(term.coefficient)))])


class Grading:
    """Carries series between a ring and its complex copy `work`, where only `names` have a weight."""

    def __init__(self, ring: ps.Ring, names: Sequence[str]) -> None:
        self.ring, self.names = ring, list(names)
        self.weights = {name: int(name in names) for name in ring.variable_names}
        self.work = complex_ring(
            ring,
            order=None,
            weights=self.weights,
            limits=self._of_parameters(ring.limits),
            roots={name: root for name, root in ring.roots.items() if name not in names},
        )

    def _of_parameters(self, limits: dict[str, Any]) -> dict[str, Any]:
        return {group: cap for group, cap in limits.items() if not set(group.split()) & set(self.names)}

    def known_degree(self, series: ps.Series) -> int | None:
        """The degree through which no term is missing, or None if none is."""
        bounds = []
        caps: list[tuple[dict[str, int], Any]] = [(series.ring.weights, series.order)]
        caps += [(dict.fromkeys(group.split(), 1), cap) for group, cap in series.limits.items()]
        for place, (weights, cap) in enumerate(caps):
            heaviest = max(weights.get(name, 0) for name in self.names)
            if cap is None or (place and not heaviest):
                continue
            others = [name for name in weights if weights[name] and name not in self.names]
            if held := [name for name in others if series.degrees(name) != (0, 0) or not heaviest]:
                raise PoissonError(
                    f"the series is truncated in a degree that counts the parameter {held[0]}; give that "
                    "weight 0 and cap it by limits=, or take the sum as exact with assume_order(None)"
                )
            bounds.append(int(cap // heaviest))
        return min(bounds, default=None)

    def lifted(self, series: ps.Series, degree: float) -> ps.Series:
        """The terms through this degree, in `work`, as a sum that is complete in its degree."""
        low = series.where(exponents_of(series, self.names).sum(axis=1) <= degree)
        return self._with_limits(self.work(low.assume_order(None)), series)

    def lowered(self, series: ps.Series, degree: int) -> ps.Series:
        """A real series of `work` in the user's ring, marked as right through this degree."""
        result = self._with_limits(self.ring(series.assume_order(None)), series)
        if self.ring.weights == self.weights:
            return result.truncate(degree if result.order is None else min(degree, result.order))
        return result.truncate(degree, self.names)

    def _with_limits(self, series: ps.Series, source: ps.Series) -> ps.Series:
        limits = {group: cap for group, cap in self._of_parameters(source.limits).items() if cap is not None}
        return series.assume_order(series.order, limits) if limits else series
