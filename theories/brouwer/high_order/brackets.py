"""Poisson brackets of series in the true anomaly f and the argument of latitude u, with mu = 1.

The canonical pairs are the polar-nodal ones, (r, dr/dt), (u, G) and (h, H). The series are written in

    e cos f = G^2/r - 1,    e sin f = G dr/dt,    s = sin I,    D = 1 - 5 cos^2 I,    b = 1/(1 + cos I),

none of which involves the mean anomaly, so that every bracket is again a finite series.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

import poisson as ps
from poisson.canonical import SlopeBracket


class PolarBracket(SlopeBracket):
    """The bracket of two functions. The ring's third angle is the node h, or the longitude psi = u + h."""

    def __init__(self, ring: ps.Ring) -> None:
        e, s, D, G, H, b = (ring[name] for name in ("e", "s", "D", "G", "H", "b"))
        self._cos, self._sin = ps.cos(ring["f"]), ps.sin(ring["f"])
        self._kappa = kappa = 1 + e * self._cos
        pairs = [
            ("u", G),
            ("u", e, (2 * kappa * self._cos + e * self._sin**2) / G),
            ("u", "f", -(1 + kappa) * self._sin / (e * G)),
            (e, "f", -(kappa**2) / (e * G)),
        ]
        # Beside psi, H/G^2 is written through b, so that the parts of u and h that divide by s cancel.
        s_by_H = -H / (G**2 * s) if "h" in ring.angle_names else (b * s - 1 / s) / G
        slopes: dict[str, dict[ps.Series, ps.Series | int]] = {
            "G": {D: 2 * (1 - D) / G, s: (1 / s - s) / G, b: (b - b**2) / G},
            "H": {H: 0, D: -10 * H / G**2, s: s_by_H},
        }
        super().__init__(ring, pairs, slopes)

    # No generator holds the third angle, so it stays out of the pairs, and only generators meet d/dH.

    def gradient(self, f: Any) -> Sequence[ps.Series]:
        """The derivatives by u, G, e, f and the third angle."""
        return *super().gradient(f), self.ring(f.multipliers[2] if isinstance(f, ps.Angle) else 0)

    def flow(self, g: ps.Series) -> Sequence[ps.Series]:
        """The brackets of u, G, e, f and the third angle with g."""
        of_u, *others = super().flow(g)
        return of_u, *others, self._of_third_angle(g, of_u)

    def reduce(self, series: ps.Series) -> ps.Series:
        """The same function, with s^2 = (4 + D)/5 put in until s^|m| is left beside each multiple m of u.

        That form is unique, and shows that the series is regular on an equatorial orbit.
        """
        if not series or series.degrees("s")[1] < 2:
            return series
        s, D = self.ring["s"], self.ring["D"]
        exponents, multipliers, _ = series.key_arrays()
        excess = (exponents[:, self.ring.variable_names.index("s")] - abs(multipliers[:, 1])) // 2
        unity = (4 + D) / (5 * s**2)
        return ps.sum_of_products((series.where(excess == n), unity**n) for n in np.unique(excess).tolist())

    def _of_third_angle(self, g: ps.Series, of_u: ps.Series) -> ps.Series:
        of_node = self.derivative(g, "H")
        return of_node if "h" in self.ring.angle_names else of_u + of_node


class ParallaxBracket(PolarBracket):
    """r^2 {a/r^2, g}: with it a Hamiltonian is stored without its factor 1/r^2, and never divided by it."""

    def gradient(self, f: Any) -> Sequence[ps.Series]:
        """The derivatives by u, G, e, f and log(1/r^2)."""
        return *super().gradient(f)[:-1], f

    def _of_third_angle(self, g: ps.Series, of_u: ps.Series) -> ps.Series:
        # A Hamiltonian is free of the node, which leaves this place for the bracket of log(1/r^2).
        scale = -2 * self._kappa / self.ring["G"]
        return ps.sum_of_products(
            [(scale * self._sin, g.diff("e")), (scale * self._cos / self.ring["e"], g.diff("f"))]
        )
