"""Keeping rounding from leaving poles where an action is zero.

A series is smooth in x = sqrt(2I) cos(a) and y = sqrt(2I) sin(a) if each term in k a carries I^(|k|/2 + m),
with m = 0, 1, ...: d'Alembert's rule. The bracket of two smooth series is smooth, but only because the terms
that break the rule cancel. In floats they leave a residue, which the next derivative by I turns into a pole.
So where both series keep the rule, a term of their bracket that breaks it is known to be rounding.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

import poisson as ps
from poisson.errors import PoissonError
from poisson.fields import field_of


@dataclass(frozen=True)
class Origin:
    """The point where the action of `angle` is zero."""

    angle: str
    # The variables that are a power of the action's square root, with that power.
    amplitudes: tuple[tuple[str, int], ...]
    # The symbols that depend on the pair in any other way. The rule says nothing of a series that holds one.
    others: tuple[str, ...]

    def is_smooth(self, series: ps.Series) -> bool:
        return not self._holds_others(series) and bool(self._keeps_rule(series).all())

    def smooth_part(self, series: ps.Series) -> ps.Series:
        if self._holds_others(series) or (keeps := self._keeps_rule(series)).all():
            return series
        return series.where(keeps)

    def holds_action(self, series: ps.Series) -> bool:
        return self._holds_others(series) or any(
            series.degrees(name) != (0, 0) for name, _ in self.amplitudes
        )

    def _holds_others(self, series: ps.Series) -> bool:
        return any(series.degrees(name) != (0, 0) for name in self.others)

    def _keeps_rule(self, series: ps.Series) -> np.ndarray:
        excess = -np.abs(series.column(self.angle).astype(float))
        for name, power in self.amplitudes:
            excess += power * series.column(name).astype(float)
        return (excess >= 0) & (excess % 2 == 0)


def origins(ring: ps.Ring, pairs: Sequence[tuple[str, str]]) -> list[Origin]:
    """One for each pair of an angle and an action. An exact ring needs none."""
    if field_of(ring).is_exact:
        return []
    return [_origin(ring, q, p) for q, p in pairs if q in ring.angle_names and p in ring.variable_names]


def _origin(ring: ps.Ring, angle: str, action: str) -> Origin:
    if ring.declarations is None:
        return Origin(angle, ((action, 2),), ())
    names = [name for name in (*ring.variable_names, *ring.angle_names) if name != angle]
    powers = {name: _power(ring, name, angle, action) for name in names}
    amplitudes = tuple((name, power) for name, power in powers.items() if power)
    return Origin(angle, amplitudes, tuple(name for name, power in powers.items() if power is None))


def _power(ring: ps.Ring, name: str, angle: str, action: str) -> int | None:
    """The n for which the symbol goes as action^(n/2), by Euler's theorem; None if there is none."""
    symbol = ps.sin(ring[name]) if name in ring.angle_names else ring[name]
    try:
        if symbol.diff(angle):
            return None
        scaled = 2 * ring[action] * symbol.diff(action)
    except PoissonError:
        return None
    if not scaled:
        return 0
    size = round(scaled.norm() / symbol.norm())
    return next((n for n in (size, -size) if (scaled - n * symbol).norm() < 1e-12 * scaled.norm()), None)
