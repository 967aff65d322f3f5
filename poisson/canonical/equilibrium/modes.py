"""The modes of a diagonal quadratic part, and the complex variables in which its flow is diagonal too.

| Mode                   | Actions                        | Its q and p then stand for          |
| centre                 | (q**2 + p**2)/2                | q + ip and q - ip                   |
| saddle                 | q p                            | themselves                          |
| complex saddle (twice) | q1 p1 + q2 p2, q1 p2 - q2 p1   | q1 + iq2, p1 - ip2; their conjugates |

No square root of 2 enters, so exact rings stay exact; the price is that a pair's bracket is not 1.
"""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum
from functools import cached_property

import numpy as np

import poisson as ps


class Kind(Enum):
    CENTRE = "centre"
    SADDLE = "saddle"
    # The two degrees of freedom of a complex saddle, which always stand together and in this order.
    SPIRAL_GROWTH = "complex saddle, growth"
    SPIRAL_TURN = "complex saddle, turn"

    @property
    def grows(self) -> bool:
        """Whether its frequency is the real part of an eigenvalue."""
        return self in (Kind.SADDLE, Kind.SPIRAL_GROWTH)


class Modes:
    """Canonical pairs of a complex ring, each with its kind. The complex variables reuse their names."""

    def __init__(self, ring: ps.Ring, pairs: Sequence[tuple[str, str]], kinds: Sequence[Kind]) -> None:
        self.ring, self.pairs, self.kinds = ring, list(pairs), list(kinds)
        self.names = [name for pair in pairs for name in pair]
        self.centres = [j for j, kind in enumerate(kinds) if kind is Kind.CENTRE]
        self.spirals = [j for j, kind in enumerate(kinds) if kind is Kind.SPIRAL_GROWTH]

    def _variables(self, first: int, count: int) -> list[ps.Series]:
        return [self.ring[name] for name in self.names[2 * first : 2 * (first + count)]]

    def actions(self) -> list[ps.Series]:
        """In the real variables."""
        actions = [self.ring[q] * self.ring[p] for q, p in self.pairs]
        for j in self.centres:
            q, p = self._variables(j, 1)
            actions[j] = (q**2 + p**2) / 2
        for j in self.spirals:
            q1, p1, q2, p2 = self._variables(j, 2)
            actions[j : j + 2] = q1 * p1 + q2 * p2, q1 * p2 - q2 * p1
        return actions

    @cached_property
    def real_variables(self) -> dict[str, ps.Series]:
        """Each real variable in the complex ones."""
        values, i = self._variables(0, len(self.pairs)), self.ring.i
        for j in self.centres:
            z, zbar = self._variables(j, 1)
            values[2 * j : 2 * j + 2] = (z + zbar) / 2, i * (zbar - z) / 2
        for j in self.spirals:
            u, vbar, ubar, v = self._variables(j, 2)
            values[2 * j : 2 * j + 4] = (u + ubar) / 2, (v + vbar) / 2, i * (ubar - u) / 2, i * (vbar - v) / 2
        return dict(zip(self.names, values, strict=True))

    @cached_property
    def complex_variables(self) -> dict[str, ps.Series]:
        """Each complex variable in the real ones."""
        values, i = self._variables(0, len(self.pairs)), self.ring.i
        for j in self.centres:
            q, p = self._variables(j, 1)
            values[2 * j : 2 * j + 2] = q + i * p, q - i * p
        for j in self.spirals:
            q1, p1, q2, p2 = self._variables(j, 2)
            values[2 * j : 2 * j + 4] = q1 + i * q2, p1 - i * p2, q1 - i * q2, p1 + i * p2
        return dict(zip(self.names, values, strict=True))

    def to_complex(self, series: ps.Series) -> ps.Series:
        return self._substituted(series, self.real_variables)

    def to_real(self, series: ps.Series) -> ps.Series:
        """In the real variables. The coefficients are real only if the function is."""
        return self._substituted(series, self.complex_variables)

    def _substituted(self, series: ps.Series, values: dict[str, ps.Series]) -> ps.Series:
        # One mode at a time, so that each step mixes only a few variables.
        for first, count in [*((j, 1) for j in self.centres), *((j, 2) for j in self.spirals)]:
            series = series.subs({name: values[name] for name in self.names[2 * first : 2 * (first + count)]})
        return series

    def brackets(self) -> list[tuple[str, str, ps.Series]]:
        """Each complex pair with its bracket."""
        values = {Kind.CENTRE: -2 * self.ring.i, Kind.SADDLE: self.ring.one}
        return [
            (q, p, values.get(kind, self.ring(2)))
            for (q, p), kind in zip(self.pairs, self.kinds, strict=True)
        ]

    def harmonics(self, series: ps.Series) -> np.ndarray:
        """A row k for each term in complex variables. With the frequencies w, the term varies as
        exp(t sum(k w)) in the modes that grow, times exp(-it sum(k w)) in the others.
        """
        columns = [(series.column(q) - series.column(p)).astype(np.int64) for q, p in self.pairs]
        for j in self.spirals:
            columns[j : j + 2] = columns[j] + columns[j + 1], columns[j + 1] - columns[j]
        return np.column_stack(columns)

    def conjugate_places(self) -> list[int]:
        """For each variable of the ring, the place of its conjugate."""
        partners = {}
        for j in self.centres:
            partners[self.names[2 * j]] = self.names[2 * j + 1]
        for j in self.spirals:
            partners |= dict(zip(self.pairs[j], self.pairs[j + 1], strict=True))
        partners |= {second: first for first, second in partners.items()}
        names = self.ring.variable_names
        return [names.index(partners.get(name, name)) for name in names]
