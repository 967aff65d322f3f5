"""Resonances and arguments, by name. Planets are numbered from 1 in all that a user sees, as in `gm`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Resonance(NamedTuple):
    """The argument p lambda' - q lambda. `inner` and `outer` are places in the arrays of planets."""

    p: int
    q: int
    inner: int
    outer: int

    def harmonic(self, count: int) -> np.ndarray:
        multipliers = np.zeros(count, np.int64)
        multipliers[[self.inner, self.outer]] = -self.q, self.p
        return multipliers

    def __str__(self) -> str:
        return f"the {self.p}:{self.q} resonance of planets {self.inner + 1} and {self.outer + 1}"


def harmonic_name(harmonic: np.ndarray) -> str:
    """The resonance in which these multipliers of the mean longitudes have zero frequency."""
    planets = harmonic.nonzero()[0].tolist()
    simplest = (harmonic // np.gcd.reduce(harmonic) * np.sign(harmonic[planets[-1]])).tolist()
    if len(planets) == 2 and simplest[planets[0]] < 0:
        return str(Resonance(simplest[planets[1]], -simplest[planets[0]], *planets))
    return "the resonance " + combination(simplest, [f"n{n + 1}" for n in range(len(simplest))])


def combination(multipliers: Sequence[int], names: Sequence[str]) -> str:
    """
    >>> combination([1, 0, -3], ["nu", "g1", "g2"])
    'nu - 3*g2'
    """
    terms = [
        ("- " if k < 0 else "+ ") + (name if abs(k) == 1 else f"{abs(k)}*{name}")
        for k, name in zip(multipliers, names, strict=True)
        if k
    ]
    text = " ".join(terms) or "0"
    return text.removeprefix("+ ") if text[0] != "-" else "-" + text[2:]
