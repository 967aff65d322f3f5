"""The periodic terms, from one Lie transformation that removes the parallax and the perigee.

With mu = 1 it takes the zonal problem to the intermediary

    (dr/dt)^2/2 + Phi^2/(2 r^2) - 1/r = E,    Phi^2 = G^2 + 2 sum of k2^n q_n(x, D, G),    x = 1 + 2 E G^2.

Because Phi depends on constants of the motion alone, this is a Kepler ellipse with the angular momentum
Phi, on which u, h and the time gain multiples of the true anomaly. So the terms in the equation of the
centre, which a normalisation in Delaunay's variables would expand, are summed in closed form.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import poisson as ps
from poisson.canonical import LieTransform, normalize
from poisson.progress import progress
from theories.brouwer.high_order.brackets import ParallaxBracket, PolarBracket
from theories.brouwer.high_order.capacity import HIGHEST_PERIODIC_ORDER, HIGHEST_ZONAL_ORDER, require_order

HIGHER_ZONALS = {3: "A3", 4: "A4", 5: "A5"}


@dataclass(frozen=True)
class PeriodicTerms:
    """Each sequence holds the factors of k2, k2^2, ...

    `corrections` take variables of the intermediary to osculating ones. `intermediary` holds the q_n, and
    goes one order further.
    """

    corrections: Mapping[str, Sequence[ps.Series]]
    intermediary: Sequence[ps.Series]


def periodic_terms(order: int) -> PeriodicTerms:
    """The J2 terms of 1/r, dr/dt, G, u and h, as series in e, D, G, H, f and u."""
    require_order(order, HIGHEST_PERIODIC_ORDER, "the periodic terms")
    ring = ps.Ring("e s D G H b x", "f u h")
    by_power = (2 * _zonal(ring, 2)).collect("s")
    first = by_power[0] + by_power[2] * (4 + ring["D"]) / 5
    return _solve([first], {"u": ring["u"], "h": ring["h"]}, order)


def regular_terms(order: int, higher_zonals: bool) -> PeriodicTerms:
    """The terms of 1/r, dr/dt, G, s sin u, s cos u and u + h, none of which divides by e or s.

    With `higher_zonals`, J3 to J5 count as second order: Jn R^n = An k2^2.
    """
    require_order(order, HIGHEST_ZONAL_ORDER, "the regular periodic terms")
    ratios = HIGHER_ZONALS if higher_zonals else {}
    ring = ps.Ring(["e", "s", "D", "G", "H", "b", "x", *ratios.values()], "f u psi")
    s, u = ring["s"], ring["u"]
    second = ps.total((ring[name] * _zonal(ring, n) for n, name in ratios.items()), ring=ring)
    perturbation = [PolarBracket(ring).reduce(term) for term in (2 * _zonal(ring, 2), second)]
    return _solve(perturbation, {"xi": s * ps.sin(u), "chi": s * ps.cos(u), "psi": ring["psi"]}, order)


def _zonal(ring: ps.Ring, degree: int) -> ps.Series:
    """r^2 times the potential energy Pn(sin latitude)/r^(n+1)."""
    sine = ring["s"] * ps.sin(ring["u"])
    previous, legendre = ring.one, sine
    for n in range(1, degree):
        previous, legendre = legendre, ((2 * n + 1) * sine * legendre - n * previous) / (n + 1)
    return legendre * _inverse_radius(ring) ** (degree - 1)


def _inverse_radius(ring: ps.Ring) -> ps.Series:
    return (1 + ring["e"] * ps.cos(ring["f"])) / ring["G"] ** 2


def _solve(
    perturbation: Sequence[ps.Series], orientation: Mapping[str, ps.Series | ps.Angle], order: int
) -> PeriodicTerms:
    ring = perturbation[0].ring
    solver = _IntermediarySolver(ring)
    # The Kepler term enters only through the solver. The last order only completes the generator before it.
    normal_form = normalize(
        [ring.zero, *perturbation],
        order=order + 1,
        bracket=ParallaxBracket(ring),
        solver=solver,
        amend=solver.long_period_generator,
    )
    transform = LieTransform(normal_form.generators[:order], bracket=PolarBracket(ring))
    e, G = ring["e"], ring["G"]
    in_plane = {"inverse_r": _inverse_radius(ring), "r_dot": e * ps.sin(ring["f"]) / G, "G": G}
    corrections = {
        name: transform.direct_terms(variable)
        for name, variable in progress([*in_plane.items(), *orientation.items()], "periodic terms")
    }
    return PeriodicTerms(corrections, solver.intermediary)


class _IntermediarySolver:
    """Solves the homological equations in turn, keeping at each order what the intermediary needs."""

    def __init__(self, ring: ps.Ring) -> None:
        self.intermediary: list[ps.Series] = []
        self._ring = ring
        self._rates = {ring["f"]: 1, ring["u"]: 1}
        # x = e^2 + 2 G^2 q/r^2, because e belongs to the Kepler energy and x to the whole energy.
        self._x_terms = [ring["e"] ** 2]
        self._x_powers: dict[tuple[int, int], ps.Series] = {}

    def __call__(self, known: ps.Series) -> tuple[ps.Series, ps.Series]:
        ring, order = self._ring, len(self._x_terms)
        products = [
            (factor, self._x_power(power, order - n))
            for n, term in enumerate(self.intermediary, start=1)
            for power, factor in term.collect("x").items()
        ]
        from_lower_orders = ps.sum_of_products(products, ring=ring)
        mean = (known - from_lower_orders).average("f", "u")
        by_power = mean.collect("e").items()
        self.intermediary.append(ps.sum_of_products((q, ring["x"] ** (power // 2)) for power, q in by_power))
        kept = mean + from_lower_orders
        self._x_terms.append(2 * (ring["G"] * _inverse_radius(ring)) ** 2 * kept)
        # On a Kepler orbit f and u both advance at the rate G/r^2.
        return kept, (known - kept).integrate_time(self._rates) / ring["G"]

    def long_period_generator(self, known: ps.Series) -> ps.Series:
        """The function of g = u - f which, added to the last generator, frees this order's mean of g."""
        mean = known.secular(self._rates)
        G, D = self._ring["G"], self._ring["D"]
        first = self.intermediary[0]
        # r^2 dg/dt at first order: a multiple of D, whence the divisor of the critical inclination.
        perigee_rate = first.diff("G") + (2 * (1 - D) * first.diff("D") - first) / G
        return (mean - mean.average("u")).integrate("u") / perigee_rate

    def _x_power(self, power: int, order: int) -> ps.Series:
        """The factor of k2^order in x^power."""
        if power == 0:
            return self._ring.zero if order else self._ring.one
        if (power, order) not in self._x_powers:
            pairs = [(self._x_power(power - 1, order - n), self._x_terms[n]) for n in range(order + 1)]
            self._x_powers[power, order] = ps.sum_of_products(pairs)
        return self._x_powers[power, order]
