"""The complete equations of motion in the regulating anomaly w.

They use arithmetic alone, so they serve for series, for SymPy expressions and for numbers.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

HALF = Fraction(1, 2)


def potential(kappas: Mapping[int, Any], q: Any, s: Any) -> tuple[Any, Any]:
    """V = 2 sum of kappa_n q^(n-1) Pn(s), which is eps U1/zeta0 (Popović, Eq. 1), and dV/ds."""
    value, slope = 0, 0
    before, legendre, derivative = 1, s, 1
    for n in range(2, max(kappas) + 1):
        before, legendre, derivative = (
            legendre,
            ((2 * n - 1) * s * legendre - (n - 1) * before) / n,
            n * legendre + s * derivative,
        )
        size = 2 * kappas.get(n, 0) * q ** (n - 1)
        value, slope = value + size * legendre, slope + size * derivative
    return value, slope


def inclination_sine(m0: Any, z: Any) -> Any:
    """m where zeta/zeta0 = z (Eq. 23), from its initial value: the polar angular momentum is constant."""
    return m0 * (1 + (1 - m0**2) * (1 - 1 / z) / m0**2) ** HALF


@dataclass(frozen=True)
class Rates:
    """The rates by w, at the point where p/r = q, zeta/zeta0 = z and the argument of latitude is eta.

    `kappas` maps n to Jn (R/p)^n, `m` is sin i, `m0` is its initial value, and `pole` is 1/(e sin w)^2.
    """

    kappas: Mapping[int, Any]
    m0: Any
    m: Any
    q: Any
    pole: Any
    z: Any
    sin_eta: Any
    cos_eta: Any

    @cached_property
    def potential(self) -> tuple[Any, Any]:
        return potential(self.kappas, self.q, self.m * self.sin_eta)

    @cached_property
    def excess(self) -> Any:
        """eps M/q^2 (Eqs. 17 and 41): what the energy integral leaves over, beside the Keplerian radius."""
        return -(self.z - 1 + self.potential[0]) * self.pole

    @cached_property
    def dilation(self) -> Any:
        """dt/dw over its Keplerian value (Eq. 6a)."""
        return (1 + self.excess * self.q**2) ** -HALF

    @cached_property
    def tau_rate(self) -> Any:
        """(dilation - 1)/q^2, written as in Eq. 22 so that nothing is divided by q."""
        return -self.excess * self.dilation**2 / (1 + self.dilation)

    @cached_property
    def psi_rate(self) -> Any:
        """The turning of the radius vector, sqrt(zeta)/r^2 dt/dw."""
        return self.z**HALF * self.dilation

    @cached_property
    def z_rate(self) -> Any:
        """Eq. 0, with ds = m cos eta dpsi from Eq. 3b."""
        return -self.potential[1] * self.m * self.cos_eta * self.psi_rate

    @cached_property
    def node_rate(self) -> Any:
        """The rate of the node over cos i0 (the integrands of Eq. 27)."""
        return -self.potential[1] * self.sin_eta * self.dilation / (2 * self.m * self.z)

    @cached_property
    def eta_rate(self) -> Any:
        """Eqs. 25 and 26: the turning of the radius vector, less that of the node."""
        return self.psi_rate - (1 - self.m0**2) * self.node_rate * self.z**-HALF
