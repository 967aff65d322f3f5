"""The linear secular theory of Laplace and Lagrange."""

from __future__ import annotations

from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from poisson import planetary
from theories.planets.variables import Masses, Poincare

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class Frequencies(NamedTuple):
    """Of the perihelia and of the nodes, in radians per unit of time, each by rising size."""

    g: np.ndarray
    s: np.ndarray


class Modes(NamedTuple):
    """Planet j has the sum over k of amplitudes[j, k] exp(i frequencies[k] t)."""

    frequencies: np.ndarray
    amplitudes: np.ndarray

    def at(self, times: ArrayLike) -> np.ndarray:
        """The values at these times, with the planet on the last axis."""
        return np.exp(1j * np.multiply.outer(np.asarray(times, float), self.frequencies)) @ self.amplitudes.T


class LaplaceLagrange(NamedTuple):
    """The modes of X and of Y, and their frequencies.

    `frequencies.s` leaves out the fixed tilt of the invariable plane, unless an outside precession moves it.
    """

    frequencies: Frequencies
    X: Modes
    Y: Modes


def laplace_lagrange(
    masses: Masses, start: Poincare, apses: np.ndarray, nodes: np.ndarray
) -> LaplaceLagrange:
    """Diagonalise the secular terms of degree 2, with these further rates of the perihelia and nodes."""
    a, root = masses.axes(start.Lambda), np.sqrt(start.Lambda)
    development = planetary.secular(2, variables="poincare")
    # In the variables sqrt(Lambda) X and sqrt(Lambda) Y both matrices are symmetric.
    of_x, of_y = np.diag(apses), np.diag(nodes)
    for i, j in combinations(range(len(a)), 2):
        strength = masses.planets[i] * masses.planets[j] / a[j]
        for coefficient, exponents, _, _ in development.at(a[i] / a[j]).terms():
            for matrix, powers, factor in ((of_x, exponents[:2], 2), (of_y, exponents[2:], 1 / 2)):
                if sum(powers) == 2:
                    m, n = np.repeat([i, j], powers)
                    half = factor * strength * coefficient / (2 * root[m] * root[n])
                    matrix[m, n] += half
                    matrix[n, m] += half
    x, y = _modes(of_x, root, start.X), _modes(of_y, root, start.Y)
    return LaplaceLagrange(Frequencies(x.frequencies, y.frequencies[0 if nodes.any() else 1 :]), x, y)


def eigenmodes(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of a symmetric matrix: the eigenvalues by rising size, and the eigenvectors as columns."""
    values, vectors = np.linalg.eigh(matrix)
    rising = np.argsort(np.abs(values))
    return values[rising], vectors[:, rising]


def _modes(matrix: np.ndarray, root: np.ndarray, start: np.ndarray) -> Modes:
    frequencies, vectors = eigenmodes(matrix)
    return Modes(frequencies, vectors * (vectors.T @ (root * start)) / root[:, None])
