"""The Hamiltonian of the planets as a polynomial, about given values of Lambda.

Its variables are x, y, their conjugates xb, yb, d = Lambda/Lambda0 - 1 and z = exp(i lambda). Here x and y
are X and Y times sqrt(1 + d), which makes them canonical. Each is divided by its typical size, so that a
term's coefficient says how much it matters.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import combinations

import numpy as np

import poisson as ps
from poisson import planetary
from theories.planets.linear import laplace_lagrange
from theories.planets.phase_space import PhaseSpace, exact, exponents_of
from theories.planets.variables import Masses, Poincare

HIGHEST_POWER_OF_D = 3
_KEPLER_POWERS = 8
_LEAST_X, _LEAST_Y = 0.02, 0.005
# The multiples of a mean longitude go on until alpha to that power is this small.
_LAST_HARMONIC = 5e-7
_MOST_HARMONICS = 150


class Expansion:
    """The scales, ring and terms about `centre.Lambda`.

    The unit of action is the largest Lambda, and that of frequency the first mean motion. Terms are dropped
    below `tolerance` times the least of the planets' secular energies.
    """

    def __init__(self, masses: Masses, centre: Poincare, tolerance: float) -> None:
        self.masses, self.Lambda, self.count = masses, centre.Lambda, len(centre.Lambda)
        self.axes, motions = masses.axes(self.Lambda), masses.mean_motions(self.Lambda)
        self.frequency, self.actions = motions[0], self.Lambda / self.Lambda.max()
        self.energy, self.motions = self.frequency * self.Lambda.max(), motions / self.frequency
        linear = laplace_lagrange(masses, centre, np.zeros(self.count), np.zeros(self.count))
        self.x_size = np.maximum(np.abs(linear.X.amplitudes).sum(axis=1), _LEAST_X)
        self.y_size = np.maximum(np.abs(linear.Y.amplitudes).sum(axis=1), _LEAST_Y)
        self.d_size = self.x_size**2
        precessions = np.zeros(self.count)
        for i, j in combinations(range(self.count), 2):
            alpha = self.axes[i] / self.axes[j]
            coupling = self._strength(i, j) * alpha * planetary.laplace(1.5, 1, alpha) / 4
            precessions[[i, j]] += coupling / self.actions[[i, j]]
        self.cutoff = tolerance * float((precessions * self.actions * self.x_size**2 / 2).min())
        labels = list(enumerate(self.actions.tolist(), 1))
        self.space = PhaseSpace(
            [(f"x{n}", f"xb{n}", -2 / (action * self.x_size[n - 1] ** 2)) for n, action in labels]
            + [(f"y{n}", f"yb{n}", -1 / (2 * action * self.y_size[n - 1] ** 2)) for n, action in labels],
            [(f"z{n}", f"d{n}", 1 / (action * self.d_size[n - 1])) for n, action in labels],
            self.cutoff,
        )

    def point(self, elements: Poincare) -> np.ndarray:
        space, ratio = self.space, elements.Lambda / self.Lambda
        point = np.zeros(len(space.names), complex)
        point[space.plain] = np.concatenate([elements.X / self.x_size, elements.Y / self.y_size])
        point[space.plain] *= np.tile(np.sqrt(ratio), 2)
        point[space.barred] = point[space.plain].conj()
        point[space.actions], point[space.turning] = (ratio - 1) / self.d_size, elements.longitude
        return point

    def elements(self, points: np.ndarray) -> Poincare:
        space = self.space
        ratio = 1 + points[..., space.actions].real * self.d_size
        x, y = np.split(points[..., space.plain], 2, axis=-1)
        root = np.sqrt(ratio)
        return Poincare(
            self.Lambda * ratio,
            points[..., space.turning].real,
            x * self.x_size / root,
            y * self.y_size / root,
        )

    def unscaled(self, series: ps.Series) -> ps.Series:
        """An energy in the user's units, with the variables at their true sizes."""
        sizes = np.ones(len(self.space.names))
        sizes[self.space.plain] = sizes[self.space.barred] = np.concatenate([self.x_size, self.y_size])
        sizes[self.space.actions] = self.d_size
        factors = self.energy * np.exp(-exponents_of(series) @ np.log(sizes))
        return series.rebased(series.ring.replace(cutoff=0)).map_terms(factors=factors)

    def kepler(self) -> ps.Series:
        """The sum of -n Lambda/2, without its constant term."""
        return ps.total(
            -self.motions[i] * self.actions[i] / 2 * (self._power(i, -2, _KEPLER_POWERS) - 1)
            for i in range(self.count)
        )

    def secular(self, order: int) -> ps.Series:
        return ps.total(
            self._pair(i, j, lambda n, alpha: _secular(order).at(alpha, log_derivative=n))
            for i, j in combinations(range(self.count), 2)
        )

    def resonant(self, p: int, q: int, i: int, j: int, order: int) -> ps.Series:
        def terms(n: int, alpha: float) -> ps.Series:
            direct, indirect = (part.at(alpha, log_derivative=n) for part in _resonance(p, q, order))
            return direct + self._recoil(i, j) * indirect

        return self._pair(i, j, terms)

    def whole(self, order: int) -> ps.Series:
        """Every harmonic, through this degree and through one weight more."""
        return ps.total(self._whole_pair(i, j, order) for i, j in combinations(range(self.count), 2))

    def _whole_pair(self, i: int, j: int, order: int) -> ps.Series:
        ratio = self.axes[i] / self.axes[j]
        harmonics = max(math.ceil(math.log(_LAST_HARMONIC) / math.log(ratio)), order + 2)
        if harmonics > _MOST_HARMONICS:
            raise ps.LimitError(
                f"planets {i + 1} and {j + 1} are too close: their ratio of axes, {ratio:.3f}, would need "
                f"{harmonics} harmonics, and the most is {_MOST_HARMONICS}"
            )

        def terms(n: int, alpha: float) -> ps.Series | None:
            degree = min(order, order + 1 - 2 * n)
            if degree < 0:
                return None
            direct, indirect = _development(degree)
            recoil = indirect.at(alpha, harmonics=degree + 1, log_derivative=n)
            return direct.at(alpha, harmonics=harmonics, log_derivative=n) + self._recoil(i, j) * recoil

        return self._pair(i, j, terms, order + 1)

    def _pair(
        self, i: int, j: int, terms: Callable[[int, float], ps.Series | None], weight: int | None = None
    ) -> ps.Series:
        """-G m m'/a' times a development, of which `terms` gives the nth derivative by log alpha."""
        space, alpha = self.space, self.axes[i] / self.axes[j]
        log_alpha = 2 * (self._logarithm(i) - self._logarithm(j))
        products, power = [], space.ring.one
        for n in range(HIGHEST_POWER_OF_D + 1):
            if (cosines := terms(n, alpha)) is not None:
                products.append((self._half(cosines, i, j), power))
            power = self.low_in_d(power * log_alpha / (n + 1))
        half = exact(ps.sum_of_products(products, order=weight))
        if not half:
            return half
        # X is x/sqrt(1 + d), and 1/a' goes as (1 + d')^-2.
        powers = exponents_of(half)
        degrees = powers[:, space.plain] + powers[:, space.barred]
        inner, outer = (degrees[:, n] + degrees[:, n + self.count] for n in (i, j))
        products = [
            (part, self.low_in_d(self._power(i, -m / 2) * self._power(j, -2 - n / 2)))
            for (m, n), part in half.split(inner, outer).items()
        ]
        half = self.low_in_d(exact(ps.sum_of_products(products, order=weight)))
        return half + space.conjugate(half)

    def _half(self, cosines: ps.Series, i: int, j: int) -> ps.Series:
        """Of each cosine, the exponential of its argument alone."""
        coefficients, moduli, multipliers, _ = cosines.arrays()
        sizes = [self.x_size[i], self.x_size[j], self.y_size[i], self.y_size[j]]
        coefficients = -self._strength(i, j) / 2 * coefficients * np.exp(moduli @ np.log(sizes))
        kept = np.abs(coefficients) >= self.cutoff
        moduli, multipliers = moduli[kept].astype(np.int64), multipliers[kept].astype(np.int64)
        space, modes = self.space, [i, j, i + self.count, j + self.count]
        exponents = np.zeros((len(moduli), len(space.names)), np.int64)
        turns = multipliers[:, [3, 2, 5, 4]]
        exponents[:, space.plain[modes]] = (moduli + turns) // 2
        exponents[:, space.barred[modes]] = (moduli - turns) // 2
        exponents[:, space.turning[[j, i]]] = multipliers[:, :2]
        return space.polynomial(coefficients[kept], exponents)

    def low_in_d(self, series: ps.Series) -> ps.Series:
        return series.where(series.key_arrays()[0][:, self.space.actions].sum(axis=1) <= HIGHEST_POWER_OF_D)

    def _strength(self, i: int, j: int) -> float:
        return self.masses.planets[i] * self.masses.planets[j] / (self.axes[j] * self.energy)

    def _recoil(self, i: int, j: int) -> float:
        """The factor of the indirect part, p.p'/m0, which is 1 for light planets."""
        return self.masses.star / math.sqrt(self.masses.mu[i] * self.masses.mu[j])

    def _power(self, i: int, exponent: float, highest: int = HIGHEST_POWER_OF_D) -> ps.Series:
        """(1 + d)^exponent."""
        return self._in_d(i, np.cumprod([1, *((exponent - n) / (n + 1) for n in range(highest))]))

    def _logarithm(self, i: int) -> ps.Series:
        return self._in_d(i, np.array([0, *(-((-1) ** n) / n for n in range(1, HIGHEST_POWER_OF_D + 1))]))

    def _in_d(self, i: int, coefficients: np.ndarray) -> ps.Series:
        powers = np.arange(len(coefficients))
        exponents = np.zeros((len(powers), len(self.space.names)), np.int64)
        exponents[:, self.space.actions[i]] = powers
        return self.space.polynomial(coefficients * self.d_size[i] ** powers, exponents)


# A development holds its exact terms, which serve every pair and every alpha.
@lru_cache(maxsize=4)
def _secular(order: int) -> planetary.Development:
    return planetary.secular(order, variables="poincare")


@lru_cache(maxsize=8)
def _resonance(p: int, q: int, order: int) -> tuple[planetary.Development, planetary.Development]:
    return (
        planetary.resonance(p, q, order, variables="poincare"),
        planetary.resonance(p, q, order, variables="poincare", indirect="canonical", direct=False),
    )


@lru_cache(maxsize=10)
def _development(order: int) -> tuple[planetary.Development, planetary.Development]:
    return (
        planetary.development(order, variables="poincare"),
        planetary.development(order, variables="poincare", indirect="canonical", direct=False),
    )
