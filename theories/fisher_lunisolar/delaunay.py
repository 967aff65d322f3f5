"""The paper's own short-period perturbations, with the body held still (Fisher, Eqs. 17-20, 28 and 30)."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

import poisson as ps
from poisson.orbits import Elements, OrbitError, eccentric_from_mean
from poisson.support import real_number
from theories.fisher_lunisolar import determining
from theories.fisher_lunisolar.bodies import EARTH_MU, Body
from theories.fisher_lunisolar.derivation import develop_quietly
from theories.fisher_lunisolar.determining import Pair
from theories.fisher_lunisolar.inclination import by_cos_i
from theories.fisher_lunisolar.validation import broadcast, warn_of_other_constants

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

# Nearer than this to a circular or an equatorial orbit, the divisions by e and sin i leave no digits.
_SINGULAR = 1e-12


class Delaunay(NamedTuple):
    """Perturbations of the Delaunay elements, and of the semi-major axis (Eq. 30)."""

    L: Any
    G: Any
    H: Any
    l: Any
    g: Any
    h: Any
    a: Any


class FisherTheory:
    """The determining function for one body and one Legendre degree, and the perturbations that it gives.

    `mu` is the planet's. The other options are those of `develop`, but `truncation` is by default
    "fisher" at degree 2, and "none" at the degrees that the paper does not treat.
    """

    def __init__(
        self,
        body: Body,
        mu: float = EARTH_MU,
        *,
        degree: int = 2,
        truncation: str | None = None,
        highest_p: int = 2,
        highest_k: int = 3,
    ) -> None:
        if not isinstance(body, Body):
            raise ps.PoissonError(f"Fisher's theory needs a Body, such as MOON, not a {type(body).__name__}")
        self.body, self.mu = body, real_number("mu", mu)
        if self.mu <= 0:
            raise ps.PoissonError(f"mu must be positive, not {self.mu:g}")
        if truncation is None:
            truncation = "fisher" if degree == 2 else "none"
        constants = (body.obliquity, body.inclination, body.eccentricity)
        self.development = develop_quietly(*constants, degree, truncation, highest_p, highest_k)
        if truncation == "fisher":
            warn_of_other_constants(*constants)
        self._products = self._determining_function()
        self._partials = determining.element_partials()

    def perturbations(self, mean: Elements, times: ArrayLike) -> Delaunay:
        """Osculating less mean elements, from the mean elements at `times`. Arrays broadcast."""
        if not isinstance(mean, Elements):
            raise ps.PoissonError(
                f"the mean elements must be poisson.orbits.Elements, not {type(mean).__name__}"
            )
        a, e, i, h, g, l, t = broadcast(mean, times)
        E, n = eccentric_from_mean(l, e), mean.mean_motion(self.mu)
        if np.any(np.minimum(e, abs(np.sin(i))) < _SINGULAR):
            raise OrbitError("Delaunay's elements are singular where e or sin i is 0; use ShortPeriodTheory")
        if np.any(a * (1 + e) >= self.body.a * (1 - self.body.eccentricity)):
            raise OrbitError("the satellite's apogee must lie inside the disturbing body's orbit")

        kepler = {"n": n, "a": a, "e": e, "eta": np.sqrt(1 - e**2), "c": np.cos(i)}
        fast = {"e": e, "eta": kepler["eta"], "a_over_r": 1 / (1 - e * np.cos(E)), "E": E}
        slow = {"s": np.sin(i), "c": np.cos(i), "phi": g, "h": h, **self.body.fisher_angles(t)}
        degree = self.development.degree
        scale = self.body.mu * a**degree / (self.body.a ** (degree + 1) * n)
        S = {
            name: scale * sum(T.evaluate(**fast) * Q.evaluate(**slow) for T, Q in products)
            for name, products in self._products.items()
        }
        # Eq. 20: S varies as a^n over the mean motion.
        by_element = {"a": (degree + 1.5) * S["S"] / a, "e": S["e"], "c": S["c"]}
        angles = [
            -sum(
                slope * self._partials[name, momentum].evaluate(**kepler)
                for name, slope in by_element.items()
            )
            for momentum in "LGH"
        ]
        delta_a = self._partials["a", "L"].evaluate(**kepler) * S["l"]
        return Delaunay(S["l"], S["g"], S["h"], angles[0], angles[1], angles[2], delta_a)

    def _determining_function(self) -> dict[str, list[tuple[ps.Series, ps.Series]]]:
        """Eq. 28 and its derivatives by l, g, h, e and cos i, as products of a fast and a slow series."""
        degree = self.development.degree
        products: dict[str, list[tuple[ps.Series, ps.Series]]] = {name: [] for name in "Slghec"}
        for q in range(degree % 2, degree + 1, 2):
            # With g for phi these are the Q and Q-bar of Eq. 10, each with its inclination function.
            cosines = self.development.series(q)
            slow = Pair(cosines, -cosines.diff("phi") / q if q else cosines.ring.zero)
            fast = zip(
                determining.determining_factors(degree, q), determining.radial_factors(degree, q), strict=True
            )
            for (T, radial), Q in zip(fast, slow, strict=True):
                products["S"].append((T, Q))
                products["l"].append((determining.periodic_part(radial), Q))
                products["g"].append((T, Q.diff("phi")))
                products["h"].append((T, Q.diff("h")))
                products["e"].append((determining.by_eccentricity(T), Q))
                products["c"].append((T, by_cos_i(Q)))
        return products
