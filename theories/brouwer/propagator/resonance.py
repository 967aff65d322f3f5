"""How near an orbit is to the critical inclination, measured by the error that the divisor D causes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from poisson.orbits import Elements, Planet
from theories.brouwer.propagator.generation import CONSTANTS, CORRECTED, Generated, Polynomials
from theories.brouwer.propagator.rows import Rows

if TYPE_CHECKING:
    from numpy.typing import NDArray

# Past this ratio the series no longer converge usefully.
LARGEST_RATIO = 0.05
# The perigee is kept once the ratio is this multiple of the planet's own small quantities, or of the floor.
USUAL_MULTIPLE = 3
USUAL_FLOOR = 1e-3


class Resonance:
    """Judges orbits by the first-order terms of G that divide by D. Units have mu = radius = 1."""

    def __init__(self, generated: Generated, planet: Planet, order: int) -> None:
        terms, layout = generated.periodic, generated.layout
        divides = terms.monomials[terms.places, CONSTANTS.index("D")] < 0
        chosen = divides & (terms.orders == 1) & (layout[terms.rows, 4] == CORRECTED.index("G"))
        old_rows, rows = np.unique(terms.rows[chosen], return_inverse=True)
        used, places = np.unique(terms.places[chosen], return_inverse=True)
        factors = terms.coefficients[chosen], terms.orders[chosen], terms.ratios[chosen]
        self._rows = Rows(Polynomials(*factors, rows, places, terms.monomials[used]), planet, len(old_rows))
        self._powers_of_e = abs(layout[old_rows, 1]) + 2 * layout[old_rows, 2]

        self._order = order
        j2 = abs(planet.j2)
        j3, j4, j5 = (abs(j) / (j2 or 1.0) for j in (planet.j3, planet.j4, planet.j5))
        # About how far the second order moves the D at which the perigee stands still.
        self._shift = j2 + 3 * j4 + 4 * j3**2
        self._usual_ratio = USUAL_MULTIPLE * max(j2 + max(j3, j4, j5), USUAL_FLOOR)

    def ratio(self, elements: Elements) -> NDArray[np.float64]:
        """The number whose power order + 1 estimates the error from these terms, over the semi-major axis."""
        G, s = np.sqrt(elements.a * (1 - elements.e**2)), np.sin(elements.i)
        D = np.maximum(abs(5 * s**2 - 4), np.finfo(float).eps)
        sizes, n = abs(self._rows.at(s=s, D=D, G=G)) / G[:, None], self._powers_of_e
        # An odd harmonic forces an eccentricity, on which the others then act.
        e = (elements.e + sizes[:, n == 1].sum(axis=1))[:, None]
        # Each order is smaller than the last by the relative change that the terms make in D or in a small e,
        growth = np.sum(sizes * (2 * e**n / D[:, None] + n * (n - 1) * e ** np.maximum(n - 2, 0)), axis=1)
        # and the displacement is expanded in the shift of the divisor too.
        displacement = 4 * np.sum(sizes * n * e ** (n - 1), axis=1)
        shifted = displacement ** (1 / (self._order + 1)) * (self._shift / (G**4 * D)) ** (
            1 - 1 / (self._order + 1)
        )
        return np.maximum(growth, shifted)

    def is_ordinary(self, ratio: NDArray[np.float64], a: NDArray[np.float64]) -> NDArray[np.bool_]:
        """Whether the divisor adds little to the usual error."""
        # The ratio measures the error in semi-major axes, and the usual error is in radii of the planet.
        return (ratio < LARGEST_RATIO) & (ratio * a ** (1 / (self._order + 1)) <= self._usual_ratio)
