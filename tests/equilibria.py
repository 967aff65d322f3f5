"""Hamiltonians with an equilibrium at the origin."""

from fractions import Fraction

import poisson as ps

PLANAR = [("x", "px"), ("y", "py")]
SPATIAL = [*PLANAR, ("z", "pz")]
SUN_JUPITER = Fraction("0.0009538753571")
EARTH_MOON = Fraction("0.0121505856")


def henon_heiles(**arguments):
    return ps.Ring("x y px py", **arguments)("(x^2 + y^2 + px^2 + py^2)/2 + x^2*y - y^3/3")


def triangular_point(mu, degree, precision=None):
    """The planar circular restricted problem about L4."""
    ring = ps.Ring("x y px py", order=degree, field="float", precision=precision)
    x, y, px, py = ring.variables
    height = ps.sqrt(ring(3)) / 2
    near, far = ((1 + side * x + 2 * height * y + x**2 + y**2) ** Fraction(-1, 2) for side in (1, -1))
    turning = y * px - x * py - (Fraction(1, 2) - mu) * x - height * y
    return (px**2 + py**2) / 2 + turning - (1 - mu) * near - mu * far


def sun_earth_l1(degree):
    """The spatial problem, with lengths in units of the distance gamma from the Earth."""
    mu, gamma = 3.040423398444176e-6, 0.010010977227781406
    x, y, z, px, py, pz = ps.Ring("x y z px py pz", order=degree, field="float").variables
    square = x**2 + y**2 + z**2
    total = (px**2 + py**2 + pz**2) / 2 + y * px - x * py
    before, legendre = 1, x
    for n in range(2, degree + 1):
        before, legendre = legendre, ((2 * n - 1) * x * legendre - (n - 1) * square * before) / n
        total -= (mu + (-1) ** n * (1 - mu) * (gamma / (1 - gamma)) ** (n + 1)) / gamma**3 * legendre
    return total
