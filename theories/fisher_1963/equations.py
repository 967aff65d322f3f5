"""Gauss's equations in the orbital true longitude v, for which dv/dt = G/r**2. Nothing is neglected."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import poisson as ps
from poisson.elliptic import legendre
from theories.fisher_1963.symbols import DEGREES


class Variables(NamedTuple):
    """x = h/h0, X = e cos phi, Y = e sin phi, A = K + N and B = K - N, in the terms of Eqs. 1-4."""

    x: ps.Series
    X: ps.Series
    Y: ps.Series
    A: ps.Series
    B: ps.Series

    @classmethod
    def unperturbed(cls, ring: ps.Ring) -> Variables:
        return cls(ring.one, ring["e0"], ring.zero, ring.zero, ring.zero)

    def plus(self, other: Variables) -> Variables:
        return Variables(*(mine + theirs for mine, theirs in zip(self, other, strict=True)))


class Rates(NamedTuple):
    """The mean rates in v of the anomaly, the argument of latitude and the node: c, g and 1 - h'."""

    c: ps.Series
    g: ps.Series
    node: ps.Series


class Equations:
    """The right sides for given series of the variables."""

    def __init__(self, variables: Variables) -> None:
        self.variables = x, X, Y, A, _ = variables
        self.ring = ring = x.ring
        self.cos_xi, self.sin_xi = ps.cos(ring["xi"]), ps.sin(ring["xi"])
        # The polar component of the angular momentum is constant.
        self.cos_i = x * ring["C"]
        self.sin_i = ring["s"] * ps.sqrt(1 + (1 - x**2) * (ring["C"] / ring["s"]) ** 2)
        self.cos_u, self.sin_u = ps.cos(ring["eta"] + A), ps.sin(ring["eta"] + A)
        self.q = 1 + X * self.cos_xi + Y * self.sin_xi
        self.sine_of_latitude = self.sin_i * self.sin_u

    def disturbing_function(self, by_q: bool = False, by_sine: bool = False, over_q: int = 0) -> ps.Series:
        """R p/mu, or its derivative by q = p/r or by the sine of the latitude, over a power of q."""
        x, harmonics = self.variables.x, []
        for n in DEGREES:
            strength = -self.ring[f"epsilon{n}"] * x ** (2 * n) * (n + 1 if by_q else 1)
            radial = strength * self.q ** (n + 1 - by_q - over_q)
            harmonics.append(radial * legendre(n, self.sine_of_latitude, derivative=int(by_sine)))
        return ps.total(harmonics)

    @cached_property
    def forced(self) -> Variables:
        """The part of each derivative that the force causes."""
        x, X, Y, _, _ = self.variables
        northward = self.disturbing_function(by_sine=True, over_q=2)
        transverse = northward * self.sin_i * self.cos_u
        node = northward * self.cos_i / self.sin_i * self.sin_u
        along = 2 * self.q * transverse
        across = (X * self.sin_xi - Y * self.cos_xi) * transverse - self.disturbing_function(by_q=True)
        return Variables(
            x=-x * transverse,
            X=along * self.cos_xi + across * self.sin_xi,
            Y=along * self.sin_xi - across * self.cos_xi,
            A=-node * self.cos_i,
            B=node,
        )

    def derivatives(self, rates: Rates) -> Variables:
        """The derivatives by v, where the angles turn at these rates."""
        _, X, Y, _, _ = self.variables
        turning = rates.c - 1
        return self.forced.plus(
            Variables(self.ring.zero, -turning * Y, turning * X, 1 - rates.g, -rates.node)
        )

    def time_rate(self) -> ps.Series:
        """The derivative of n t - (v - f + l) through the second order; n is the energy's mean motion.

        It is Gauss's equation for the mean longitude, with the osculating mean motion taken from the energy
        integral. That removes every division by q, and every need for second-order elements.
        """
        _, X, Y, _, _ = self.variables
        b, beta = self.ring["b"], self.ring["beta"]
        root = b * ps.sqrt(1 + (self.ring["e0"] ** 2 - X**2 - Y**2) / b**2)
        of_energy = self.disturbing_function(over_q=2) * (
            3 * root + 3 * self.disturbing_function() / root / 2
        )
        of_radial_force = -2 * root * self.disturbing_function(by_q=True, over_q=1)
        of_perigee = (Y * self.forced.X - X * self.forced.Y) * beta / (1 + beta * (root - b))
        return of_energy + of_radial_force + of_perigee
