"""Polynomials in complex canonical variables, with their bracket and their numerical flows.

An angle enters as z = exp(i angle). The bracket here is [f, g] = {f, g}/i, so that every coefficient stays
real: df/dt = i [f, H], and a generator w stands for the real function w/i.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from scipy.integrate import solve_ivp

import poisson as ps
from poisson.canonical import SlopeBracket
from theories.planets.loops import gradient

Pair = tuple[str, str, float]


class PhaseSpace:
    """`modes` lists (x, its conjugate, [x, conjugate]), and `rotors` (z, its action, [z, action]/z).

    A mode has weight 1 and an action 2, so that every bracket lowers the weight by 2. `parameters` are
    further actions, kept to the first power. A point lists the variables, with the angle for each z.
    """

    def __init__(
        self, modes: Sequence[Pair], rotors: Sequence[Pair], cutoff: float, parameters: Sequence[str] = ()
    ) -> None:
        self.modes, self.rotors = list(modes), list(rotors)
        weights = {name: 1 for x, conjugate, _ in modes for name in (x, conjugate)}
        weights |= {action: 2 for _, action, _ in rotors} | dict.fromkeys(parameters, 2)
        weights |= {z: 0 for z, _, _ in rotors}
        self.names = list(weights)
        limits = {" ".join(parameters): 1} if parameters else None
        self.ring = ps.Ring(self.names, weights=weights, limits=limits, field="float", cutoff=cutoff)
        self.bracket = self.bracket_in(self.ring)
        self.turning = self.places([z for z, _, _ in rotors])
        self.actions = self.places([action for _, action, _ in rotors])
        self.plain = self.places([x for x, _, _ in modes])
        self.barred = self.places([conjugate for _, conjugate, _ in modes])

    def places(self, names: Sequence[str]) -> np.ndarray:
        return np.array([self.names.index(name) for name in names], int)

    def bracket_in(self, ring: ps.Ring) -> SlopeBracket:
        pairs = [*self.modes, *((f"log {z}", action, c) for z, action, c in self.rotors)]
        return SlopeBracket(ring, pairs, {f"log {z}": {z: ring[z]} for z, _, _ in self.rotors})

    def polynomial(self, coefficients: np.ndarray, exponents: np.ndarray) -> ps.Series:
        count = len(coefficients)
        return self.ring.from_arrays(
            coefficients, exponents, np.zeros((count, 0), int), np.zeros(count, bool)
        )

    def conjugate(self, series: ps.Series) -> ps.Series:
        old = exponents_of(series)
        new = old.copy()
        new[:, self.plain], new[:, self.barred] = old[:, self.barred], old[:, self.plain]
        new[:, self.turning] *= -1
        return series.map_terms(exponents=new)

    def harmonics(self, series: ps.Series) -> np.ndarray:
        """For each term, the multiplier of each rotor's angle."""
        return series.key_arrays()[0][:, self.turning].astype(np.int64)

    def turns(self, series: ps.Series) -> np.ndarray:
        """For each term, the multiplier of each rotor's angle and then of each mode's."""
        exponents = exponents_of(series)
        return np.column_stack(
            [exponents[:, self.turning], exponents[:, self.plain] - exponents[:, self.barred]]
        )

    def degrees(self, series: ps.Series) -> np.ndarray:
        """For each term, its degree in the modes alone."""
        return series.key_arrays()[0][:, np.concatenate([self.plain, self.barred])].sum(axis=1)

    def values(self, point: np.ndarray) -> np.ndarray:
        values = point.astype(complex)
        values[self.turning] = np.exp(1j * point[self.turning].real)
        return values

    def term_values(self, series: ps.Series, point: np.ndarray) -> np.ndarray:
        result, exponents = np.array(series.arrays().coefficients, complex), exponents_of(series)
        for value, powers in zip(self.values(point), exponents.T, strict=True):
            used = powers.nonzero()[0]
            result[used] *= value ** powers[used]
        return result

    def velocity(self, series: ps.Series) -> Callable[[np.ndarray], np.ndarray]:
        """The function from a point to the rates [v, series] of its entries."""
        exponents = exponents_of(series)
        terms, variables = exponents.nonzero()
        size = len(self.names)
        codes, factors = np.unique(exponents[terms, variables] * size + variables, return_inverse=True)
        starts = terms.searchsorted(np.arange(len(series) + 1))
        tables = (codes % size, codes // size, np.array(series.arrays().coefficients, float), starts, factors)
        structure = np.zeros((size, size), complex)
        for x, conjugate, (_, _, c) in zip(self.plain, self.barred, self.modes, strict=True):
            structure[x, conjugate], structure[conjugate, x] = c, -c
        for z, action, (_, _, c) in zip(self.turning, self.actions, self.rotors, strict=True):
            structure[z, action], structure[action, z] = -1j * c, -c

        def rates(point: np.ndarray) -> np.ndarray:
            values = self.values(point)
            slopes = gradient(values, *tables)
            slopes[self.turning] *= values[self.turning]
            return structure @ slopes

        return rates

    def motion(self, hamiltonian: ps.Series) -> Callable[[np.ndarray], np.ndarray]:
        """The function from a point to its rates in time. One of each pair of conjugate terms is enough."""
        turns = self.turns(hamiltonian)
        sides = np.sign(turns[np.arange(len(turns)), (turns != 0).argmax(axis=1)])
        rates = self.velocity(hamiltonian.where(sides >= 0).map_terms(factors=1.0 + sides[sides >= 0]))
        conjugates = np.arange(len(self.names))
        conjugates[self.plain], conjugates[self.barred] = self.barred, self.plain

        def in_time(point: np.ndarray) -> np.ndarray:
            half = 0.5j * rates(point)
            return half + half[conjugates].conj()

        return in_time

    def carried_back(self, point: np.ndarray, generator: ps.Series) -> np.ndarray:
        """The new variables of the generator's Lie series, from the old: its flow, for a time of -1."""
        rates = self.velocity(generator)

        def runs_away(_: float, moved: np.ndarray) -> float:
            return _FARTHEST - np.abs(moved - point).max()

        runs_away.terminal = True  # type: ignore[attr-defined]
        path = solve_ivp(
            lambda _, v: rates(v), (0, -1), point, rtol=1e-9, atol=1e-8, first_step=1, events=runs_away
        )
        if path.status:
            raise DivergenceError(
                "the change to mean variables is not small: the planets are too near a resonance, "
                "or too heavy or eccentric, for this theory"
            )
        return path.y[:, -1]


class DivergenceError(ps.PoissonError):
    """The series do not serve this system. The message names the resonance, where one is the cause."""


# Every variable is scaled to about 1.
_FARTHEST = 100


def exponents_of(series: ps.Series) -> np.ndarray:
    return np.array(series.key_arrays()[0], np.int64)


def exact(series: ps.Series) -> ps.Series:
    """The sum as it stands. What was dropped is judged by its size here, not by the tracked order."""
    return series.assume_order(None)
