"""The zonal problem averaged over one revolution, with the perigee kept, so that nothing divides by D or J2.

With mu = 1 and the energy E as a momentum, define Phi, e and f by

    1/r = (1 + e cos f)/Phi^2,    dr/dt = e sin f/Phi,    e^2 = 1 + 2 E Phi^2.

Then (Phi, f), (u, G) and (h, H) are canonical pairs. With gap = G - Phi, the motion is that of

    K = gap + 2 r^2 V/(G + Phi) = 0

in an independent variable sigma, with which f and u both advance at unit rate on a Kepler orbit. V is the
zonal potential energy. The time is given by the angle m = n t + f - M, where n = (-2 E)^(3/2).
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import poisson as ps
from poisson.canonical import Bracket, LieTransform, normalize
from poisson.elliptic import legendre
from poisson.progress import progress

# All are smooth through e = 0 and I = 0. psi is u + h.
VARIABLES = ("e cos f", "e sin f", "s cos u", "s sin u", "psi", "m", "G", "gap")
# s = sin I, b = 1/(1 + cos I), eta^2 = 1 - e^2 and c = 1/(1 + eta).
FACTORS = ("e", "s", "G", "gap", "b", "eta", "c")
HARMONICS = ("J2", "J3", "J4", "J5")


class Averaged(NamedTuple):
    """For each of VARIABLES: its rate in sigma less that on a Kepler orbit, and its periodic terms."""

    rates: Sequence[ps.Series]
    corrections: Sequence[ps.Series]


def averaged(order: int, higher_zonals: bool) -> Averaged:
    """Periodic terms through `order` and rates through the next. J3 to J5 count as second order."""
    # The gap is as small as J2, so its powers count towards the order.
    weights = dict.fromkeys(FACTORS, 0) | {"gap": 1, "J2": 1, "J3": 2, "J4": 2, "J5": 2}
    ring = ps.Ring([*FACTORS, *HARMONICS], "f u psi m", order=order + 1, weights=weights)
    e, s, G, gap, f, u = (ring[name] for name in ("e", "s", "G", "gap", "f", "u"))
    inverse_r = (1 + e * ps.cos(f)) * (G - gap) ** -2

    def term(n: int) -> ps.Series:
        return ring[f"J{n}"] * legendre(n, s * ps.sin(u)) * inverse_r ** (n - 1) * (G - gap / 2) ** -1

    unit_rates = {f: 1, u: 1}

    def solver(known: ps.Series) -> tuple[ps.Series, ps.Series]:
        kept = known.secular(unit_rates)
        return kept, (known - kept).integrate_time(unit_rates)

    bracket = _Bracket(ring)
    higher = ps.total((term(n) for n in (3, 4, 5) if higher_zonals), ring=ring)
    # The first term of K enters only through the solver.
    form = normalize([ring.zero, term(2), higher], order=order + 1, bracket=bracket, solver=solver)
    transform = LieTransform([form.generator(n) for n in range(1, order + 1)], bracket=bracket)

    # What the truncation hides of dK/d(gap) only changes the scale of sigma, so K counts as complete.
    flow = bracket.flow(ps.total(form.terms).assume_order(None))
    variables = [e * ps.cos(f), e * ps.sin(f), s * ps.cos(u), s * ps.sin(u), ring["psi"], ring["m"], G, gap]
    return Averaged(
        [ps.sum_of_products(zip(bracket.gradient(x), flow, strict=True)) for x in variables],
        [ps.total(transform.direct_terms(x)).truncate(order) for x in progress(variables, "periodic terms")],
    )


class _Bracket(Bracket):
    """The Poisson bracket at a fixed energy. No generator holds psi or m."""

    def __init__(self, ring: ps.Ring) -> None:
        self.ring = ring
        e, s, G, gap, b, eta, c = (ring[name] for name in FACTORS)
        over_Phi = (G - gap) ** -1
        self._by_G = {"G": ring.one, "gap": ring.one, "s": (1 / s - s) / G, "b": (b - b**2) / G}
        self._by_Phi = {
            "gap": -ring.one,
            "e": (e - 1 / e) * over_Phi,
            "eta": eta * over_Phi,
            "c": -(c**2) * eta * over_Phi,
        }
        # In d/dG + d/dH, which moves psi, and in n d/dE + d/dPhi, which moves m, the poles cancel.
        self._for_psi = {"G": ring.one, "gap": ring.one, "s": (b - 1) * s / G}
        self._for_m = {"gap": ring.one, "e": eta**2 * c * e * over_Phi}

    def gradient(self, f: Any) -> Sequence[ps.Series]:
        """The derivatives by u, G, f, Phi, psi and m."""
        if isinstance(f, ps.Angle):
            of_f, of_u, of_psi, of_m = f.multipliers
            return [self.ring(n) for n in (of_u, 0, of_f, 0, of_psi, of_m)]
        by_G, by_Phi = _along(f, self._by_G), _along(f, self._by_Phi)
        return f.diff("u"), by_G, f.diff("f"), by_Phi, self.ring.zero, self.ring.zero

    def flow(self, g: ps.Series) -> Sequence[ps.Series]:
        """The brackets of u, G, f, Phi, psi and m with g."""
        by_u, by_G, by_f, by_Phi, *_ = self.gradient(g)
        return by_G, -by_u, -by_Phi, by_f, _along(g, self._for_psi), _along(g, self._for_m)


def _along(series: ps.Series, slopes: dict[str, ps.Series]) -> ps.Series:
    return ps.sum_of_products((series.diff(name), slope) for name, slope in slopes.items())
