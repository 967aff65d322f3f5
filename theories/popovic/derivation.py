"""Successive approximations in the regulating anomaly, in the paper's form: with poles at the apsides."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import poisson as ps
from poisson.quadrature import IndependentVariable
from poisson.support import whole_number
from theories.popovic.equations import Rates, inclination_sine

if TYPE_CHECKING:
    from poisson import Ring, Series

# x is w - w0, and csc_w is 1/sin w.
ANOMALY = IndependentVariable("w", arc="x", cosecant="csc_w")

# The letter of each unknown's constants of integration; the approximation's number follows it.
CONSTANTS = {"z": "Z", "tau": "T", "eta": "H", "node": "N"}

# Approximation n keeps the degrees through 2n. The second then adds kappa3, kappa4 and kappa2^2, as in the
# paper, and the third holds every product that the second leaves out first, even where J2 is 0.
KAPPA_WEIGHTS = {2: 2, 3: 3, 4: 3}

HIGHEST = 3


@dataclass(frozen=True)
class Approximation:
    """The perturbations through the approximation `order`, by name.

    z is zeta/zeta0 - 1, eta is the argument of latitude less w + eta1, node is the change of the node over
    cos i0, and tau is the perturbation of the time in units of p^2/sqrt(zeta0). The regularised form has q,
    the perturbation of p/r, in place of tau. The constants Z1, T1, H1, N1, Z2, ... stay symbols; each has
    the value that makes its part of the printed form vanish at w0.
    """

    order: int
    series: dict[str, Series]

    @property
    def ring(self) -> Ring:
        """The ring that all the series share."""
        return self.series["z"].ring

    def part(self, name: str, n: int) -> Series:
        """What approximation n adds to the one before it."""
        if name not in self.series:
            raise ps.PoissonError(f"this form has the quantities {', '.join(self.series)}, not {name!r}")
        return part(self.series[name], whole_number("the approximation", n, 0, self.order))


def part(series: Series, n: int) -> Series:
    """Each approximation spans two degrees."""
    return series.part(2 * n - 1) + series.part(2 * n)


def make_ring(order: int) -> Ring:
    weights = {f"kappa{n}": weight for n, weight in KAPPA_WEIGHTS.items()}
    for n in range(1, order + 1):
        weights |= {f"{letter}{n}": max(2, 2 * n - 1) for letter in CONSTANTS.values()}
    weights |= dict.fromkeys(["e", "m0", "x", "csc_w"], 0)
    return ps.Ring(variables=list(weights), angles="w eta1", order=2 * order, weights=weights)


def keplerian_q(ring: Ring) -> Series:
    """p/r (Eq. 15b)."""
    return 1 + ring["e"] * ps.cos(ring["w"])


def motion(z: Series, eta: Series) -> Rates:
    """The complete equations, with perturbations of zeta/zeta0 and of the argument of latitude put in."""
    ring = z.ring
    latitude = ring["w"] + ring["eta1"] + eta
    kappas = {n: ring[f"kappa{n}"] for n in KAPPA_WEIGHTS}
    pole = (ring["csc_w"] / ring["e"]) ** 2
    m = inclination_sine(ring["m0"], 1 + z)
    return Rates(kappas, ring["m0"], m, keplerian_q(ring), pole, 1 + z, ps.sin(latitude), ps.cos(latitude))


def printed_form(order: int = 2) -> Approximation:
    """Integrate the complete equations `order` times over. A logarithm would raise `NotIntegrableError`."""
    order = whole_number("the approximation", order, 1, HIGHEST)
    ring = make_ring(order)

    def integral(name: str, rate: Series, n: int) -> Series:
        constants = [ring[f"{CONSTANTS[name]}{k}"] for k in range(1, n + 1)]
        return ANOMALY.integrate(rate.truncate(2 * n)) + ps.total(constants)

    z = eta = ring.zero.assume_order(0)
    for n in range(1, order + 1):
        # z comes first, because the other rates need it to the same order as themselves.
        z = integral("z", motion(z, eta).z_rate, n)
        rates = motion(z, eta)
        eta = integral("eta", rates.eta_rate - 1, n)
    tau, node = integral("tau", rates.tau_rate, order), integral("node", rates.node_rate, order)
    return Approximation(order, {"z": z, "tau": tau, "eta": eta, "node": node})
