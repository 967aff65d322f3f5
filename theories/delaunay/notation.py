"""The two sets of symbols: Delaunay's, for the problem and its results, and Poincaré's, for the work."""

from __future__ import annotations

import poisson as ps
from poisson.canonical import SlopeBracket

# Delaunay counts alpha = a/a' as of the second order.
WEIGHTS = {"m": 1, "e": 1, "ep": 1, "gamma": 1, "alpha": 2}
# beta = sigma (1 - sigma) (a/a')^2 brings in the Moon's mass, and nu the mass of Earth and Moon together.
MASS_WEIGHTS = {"beta": 4, "nu": 4}
ARGUMENTS = ("D", "l", "lp", "F")


def delaunay_ring(order: int, masses: bool = False) -> ps.Ring:
    """The ring in m, e, e', gamma and alpha, with the arguments D, l, l' and F."""
    weights = WEIGHTS | (MASS_WEIGHTS if masses else {})
    return ps.Ring(list(weights), ARGUMENTS, weights=weights, order=order)


class Poincare:
    """The canonical pairs (lambda, L), (p, P) and (q, Q), with mu = 1.

    p and q are minus the longitudes of perigee and node, P = L - G and Q = G - H. Longitudes start from the
    Sun's perigee. The series hold K = sqrt(L), x = sqrt(2 P) and y = sqrt(Q/2), in whose powers the problem
    can be expanded, with n' (`np`) and 1/a' (`u`) for the Sun.
    """

    def __init__(self, delaunay: ps.Ring) -> None:
        masses = {name: weight for name, weight in MASS_WEIGHTS.items() if name in delaunay.variable_names}
        weights = {"np": 1, "x": 1, "ep": 1, "y": 1, "u": 2, "K": 0} | masses
        self.ring = ring = ps.Ring(list(weights), "lambda p q lp", weights=weights, order=delaunay.order)
        self.np, self.x, _, self.y, self.u, self.K, *_ = ring.variables
        self.mean_longitude, self.p, self.q, self.lp = ring.angles
        self.arguments = {
            "D": self.mean_longitude - self.lp,
            "l": self.mean_longitude + self.p,
            "F": self.mean_longitude + self.q,
        }
        self.n, self.a = self.K**-6, self.K**4
        by_L, by_P, by_Q = 1 / (2 * self.K), 1 / self.x, 1 / (4 * self.y)
        # {p, x} = dx/dP, and so on. Written thus, the slopes multiply a generator once, and no longer series.
        self.bracket = SlopeBracket(
            ring,
            [("lambda", "K", by_L), ("p", "x", by_P), ("q", "y", by_Q)],
            {"L": {"K": by_L}, "P": {"x": by_P}, "Q": {"y": by_Q}},
        )
        self.derivative = self.bracket.derivative

    def from_elements(self, series: ps.Series) -> ps.Series:
        """A series in Delaunay's symbols, read as osculating elements, in these variables."""
        x, y, K = self.x, self.y, self.K
        values = {
            "m": self.np / self.n,
            "e": x / K * ps.sqrt(1 - x**2 / (4 * K**2)),
            "gamma": y / K / ps.sqrt(1 - x**2 / (2 * K**2)),
            "alpha": self.u * self.a,
        }
        if "beta" in self.ring.variable_names:
            values["beta"] = self.ring["beta"] * self.a**2
        return series.subs(values | self.arguments, into=self.ring)

    def renamed(self, series: ps.Series, delaunay: ps.Ring) -> ps.Series:
        """A series whose n', x, y and 1/a' have come to mean m, e, gamma and alpha, under those names."""
        D, l, lp, F = delaunay.angles
        names = {"np": "m", "x": "e", "y": "gamma", "u": "alpha"}
        arguments = {"lambda": D + lp, "p": l - D - lp, "q": F - D - lp}
        return series.subs({old: delaunay[new] for old, new in names.items()} | arguments, into=delaunay)
