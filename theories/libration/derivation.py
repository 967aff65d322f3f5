"""From the force function to the normal forms at a libration point.

The frame turns with the primaries, at unit rate. The larger, of mass 1 - mu, is at (-mu, 0, 0) and the
smaller at (1 - mu, 0, 0). *Local* coordinates have the same axes, their origin at the point, and for their
unit the distance gamma to the nearer primary. A series in them converges within that distance at best.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import mpmath
import numpy as np
from numpy.typing import ArrayLike

import poisson as ps
from poisson.canonical import BirkhoffForm, birkhoff
from poisson.support import whole_number
from theories.libration.definitions import COLLINEAR, HIGHEST_DEGREE
from theories.libration.gravity import Primary, force_function

PAIRS = (("x", "px"), ("y", "py"), ("z", "pz"))
_DOUBLE = 53
_LEAST_MASS_RATIO = Fraction(1, 10**30)


def local_hamiltonian(
    primaries: Sequence[Primary], pairs: Sequence[Sequence[ps.Series]], degree: int
) -> ps.Series:
    """H = p**2/2 + y px - x py - sum of m/r, with px = x' - y and py = y' + x."""
    (x, px), (y, py) = pairs[:2]
    kinetic = ps.total([p**2 for _, p in pairs]) / 2
    return kinetic + y * px - x * py - force_function(primaries, [q for q, _ in pairs], degree)


class Point:
    """One of "L1" to "L5", for the mass ratio mu. Its series are in doubles, or in `precision` bits.

    A float `mu` is read as the decimal that it prints as. `position` and `gamma` are doubles.

    >>> from theories.libration import Point
    >>> round(Point("3.040423398444176e-6", "L1").gamma, 12)
    0.010010977228
    """

    def __init__(self, mu: float | Fraction | str, name: str, precision: int | None = None) -> None:
        if name not in (*COLLINEAR, "L4", "L5"):
            raise ps.PoissonError(f"a libration point is one of L1, L2, L3, L4 and L5, not {name!r}")
        bits = _DOUBLE if precision is None else whole_number("precision", precision, _DOUBLE, capacity=2**16)
        self.mu, self.name, self.precision = _mass_ratio(mu), name, None if bits == _DOUBLE else bits
        self._context = context = mpmath.MPContext()
        # The primaries' pulls nearly cancel, the more so for a small mu.
        context.prec = bits + 160
        small = context.mpf(self.mu.numerator) / self.mu.denominator
        self._masses = {-small: 1 - small, 1 - small: small}
        self._place = self._equilibrium(small)
        self._gamma = min(abs(self._place - place) for place in self._masses)
        self.gamma = float(self._gamma)
        self.position = np.array([float(self._place.real), float(self._place.imag), 0.0])

    def __repr__(self) -> str:
        return f"{self.name} for mu = {float(self.mu)}"

    def _equilibrium(self, mu: mpmath.mpf) -> mpmath.mpc:
        """x + iy. On the axis, the force rises steadily from one singularity to the next."""
        context = self._context
        if self.name not in COLLINEAR:
            return context.expjpi(context.mpf(1 if self.name == "L4" else -1) / 3) - mu

        def force(x: mpmath.mpf) -> mpmath.mpf:
            return x - sum(mass * (x - at) / abs(x - at) ** 3 for at, mass in self._masses.items())

        hill = context.cbrt(mu / 3)
        guess = {"L1": 1 - mu - hill, "L2": 1 - mu + hill, "L3": -1 - 5 * mu / 12}[self.name]
        return context.mpc(context.findroot(force, (guess, guess + hill / 100), maxsteps=100))

    def ring(self, variables: str, angles: str = "", order: int | None = None) -> ps.Ring:
        """A ring of floats of the point's precision."""
        return ps.Ring(variables, angles, order=order, field="float", precision=self.precision)

    def primaries(self, ring: ps.Ring) -> list[Primary]:
        """In local units. The time keeps its own, so a mass is divided by gamma**3."""
        found = []
        for at, mass in self._masses.items():
            place = (at - self._place) / self._gamma
            found.append(
                Primary(ring(mass / self._gamma**3), (ring(place.real), ring(place.imag)), ring(abs(place)))
            )
        return found

    def pairs(self, spatial: bool | None = None) -> list[tuple[str, str]]:
        """The names of the canonical pairs. Unless `spatial` is given, L4 and L5 are taken in the plane."""
        return list(PAIRS if (self.name in COLLINEAR if spatial is None else spatial) else PAIRS[:2])

    def hamiltonian(self, degree: int, spatial: bool | None = None) -> ps.Series:
        """The Hamiltonian in local variables, less its value at the point, through `degree`."""
        degree = whole_number("the degree", degree, 2, capacity=HIGHEST_DEGREE)
        pairs = self.pairs(spatial)
        ring = self.ring(" ".join(name for pair in pairs for name in pair), order=degree)
        return local_hamiltonian(self.primaries(ring), [(ring[q], ring[p]) for q, p in pairs], degree)

    def normal_form(self, degree: int, spatial: bool | None = None) -> BirkhoffForm:
        """Birkhoff's form, a function of the actions alone."""
        return birkhoff(self.hamiltonian(degree, spatial), self.pairs(spatial), degree)

    def reduction(self, degree: int) -> BirkhoffForm:
        """The reduction of a collinear point to its centre manifold, which is the result's `centre_manifold`.

        The new (x, px) is the saddle, (y, py) the oscillation in the plane, and (z, pz) that across it.
        """
        self.require_collinear("the reduction to a centre manifold")
        return birkhoff(self.hamiltonian(degree), self.pairs(), degree, remove="hyperbolic")

    def require_collinear(self, purpose: str) -> None:
        """Raise an error that names the `purpose`, unless the point is L1, L2 or L3."""
        if self.name not in COLLINEAR:
            raise ps.PoissonError(f"{purpose} needs L1, L2 or L3, not {self.name}")

    def to_state(self, local: ArrayLike) -> np.ndarray:
        """Position and velocity in the rotating frame, from local (x, px, y, py, z, pz) on the last axis."""
        x, px, y, py, z, pz = np.moveaxis(six_numbers(local), -1, 0)
        return self.gamma * np.stack([x, y, z, px + y, py - x, pz], -1) + [*self.position, 0, 0, 0]

    def to_local(self, state: ArrayLike) -> np.ndarray:
        """The inverse of `to_state`."""
        x, y, z, vx, vy, vz = np.moveaxis(
            (six_numbers(state) - [*self.position, 0, 0, 0]) / self.gamma, -1, 0
        )
        return np.stack([x, vx - y, y, vy + x, z, vz], -1)


def six_numbers(given: ArrayLike) -> np.ndarray:
    if any(hasattr(x, "to_state") for x in [given, *(given if isinstance(given, (list, tuple)) else ())]):
        raise ps.PoissonError("elements are not a state: give x y z vx vy vz in the rotating frame")
    values = finite_numbers(given, "a state")
    if values.shape[-1:] != (6,):
        raise ps.PoissonError(f"a state has six numbers, on the last axis; the shape here is {values.shape}")
    return values


def finite_numbers(given: ArrayLike, name: str) -> np.ndarray:
    try:
        values = np.asarray(given, float)
    except (TypeError, ValueError):
        values = np.array(np.nan)
    if not np.isfinite(values).all():
        raise ps.PoissonError(f"{name} must be finite real numbers")
    return values


def _mass_ratio(given: object) -> Fraction:
    text = str(given).strip()
    try:
        # As a float first, since a fraction with an enormous exponent takes long to build.
        mu = Fraction(text) if "/" in text or 0 < float(text) < 1 else None
    except (ValueError, ZeroDivisionError):
        mu = None
    if mu is None or not _LEAST_MASS_RATIO <= mu <= Fraction(1, 2):
        raise ps.PoissonError(
            f"mu, the smaller primary's share of the mass, must be a number from 1e-30 to 1/2, not {given!r}"
        )
    return mu
