"""Poincaré's canonical heliocentric variables. Masses are values of GM, so that G = 1."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from poisson import PoissonError
from poisson.orbits import Equinoctial


class Poincare(NamedTuple):
    """Arrays whose last axis is the planet.

    With eta = sqrt(1 - e^2): Lambda = beta sqrt(mu a), X = sqrt(2 - 2 eta) exp(i varpi), which is nearly
    e exp(i varpi), and Y = sqrt(eta) sin(I/2) exp(i Omega). `longitude` is the mean longitude.
    """

    Lambda: np.ndarray
    longitude: np.ndarray
    X: np.ndarray
    Y: np.ndarray

    @property
    def e(self) -> np.ndarray:
        """The eccentricities."""
        return np.abs(self.X) * np.sqrt(1 - np.abs(self.X) ** 2 / 4)


class Masses:
    """The star's and the planets' GM, and the two-body problem of each planet."""

    def __init__(self, gm: np.ndarray) -> None:
        self.star, self.planets = float(gm[0]), gm[1:]
        self.mu = self.star + self.planets
        self.beta = self.star * self.planets / self.mu

    def axes(self, Lambda: np.ndarray) -> np.ndarray:
        return (Lambda / self.beta) ** 2 / self.mu

    def mean_motions(self, Lambda: np.ndarray) -> np.ndarray:
        return np.sqrt(self.mu / self.axes(Lambda) ** 3)

    def momenta(self, states: np.ndarray) -> np.ndarray:
        """Each planet's mass times its velocity about the barycentre."""
        velocities, masses = states[..., 3:], self.planets[:, None]
        drift = (masses * velocities).sum(axis=-2, keepdims=True) / (self.star + masses.sum())
        return masses * (velocities - drift)

    def on_invariable_plane(self, states: np.ndarray) -> np.ndarray:
        """The states after the least turn that brings the total angular momentum to the z axis."""
        pole = np.cross(states[:, :3], self.momenta(states)).sum(axis=0)
        if not pole.any():
            raise PoissonError("the system has no angular momentum, and so no invariable plane")
        turn = Rotation.align_vectors([0, 0, 1], pole / np.linalg.norm(pole))[0].as_matrix()
        return np.concatenate([states[:, :3] @ turn.T, states[:, 3:] @ turn.T], axis=1)

    def poincare(self, states: np.ndarray) -> Poincare:
        """The ellipses of the positions about the star with the momenta about the barycentre."""
        mixed = np.concatenate([states[..., :3], self.momenta(states) / self.beta[:, None]], axis=-1)
        a, h, k, p, q, longitude, sense = Equinoctial.from_state(mixed, self.mu)
        if (sense < 0).any():
            raise PoissonError(
                f"planet {np.nonzero(sense < 0)[-1][0] + 1} is retrograde, and the development in the "
                "inclinations serves only planets that all go round one way"
            )
        eta = np.sqrt(1 - h * h - k * k)
        return Poincare(
            self.beta * np.sqrt(self.mu * a),
            longitude,
            (k + 1j * h) * np.sqrt(2 / (1 + eta)),
            (q + 1j * p) * np.sqrt(eta / (1 + p * p + q * q)),
        )
