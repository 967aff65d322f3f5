"""Position, velocity and spherical coordinates, from the iterated series.

Vectors are in units of a0 and a0 n0, on the paper's moving axes: x towards the disturbing body's
pericentre, z along the pole of its orbit.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

import poisson as ps
from poisson.elliptic import equation_of_centre
from poisson.orbits import true_from_mean
from theories.musen.ellipse import turned
from theories.musen.equations import InPlane, Unknowns
from theories.musen.orbit import Orbit

Vector = tuple[ps.Series, ps.Series, ps.Series]


class Spherical(NamedTuple):
    """Series in D, lp, l and F. `longitude` is the excess over the mean longitude; angles are in radians."""

    longitude: ps.Series
    latitude: ps.Series
    distance: ps.Series


def plane_matrix(l1: Any, l2: Any, l3: Any, l4: Any) -> list[tuple[Any, Any]]:
    """The first two columns of the paper's matrix Lambda, by rows, for series or for arrays."""
    outer, inner = (l4 - l3) * (l4 + l3), (l1 - l2) * (l1 + l2)
    l12, l34 = l1 * l2, l3 * l4
    return [
        (outer + inner, -2 * (l12 + l34)),
        (2 * (l34 - l12), outer - inner),
        (2 * (l1 * l3 + l2 * l4), 2 * (l1 * l4 - l2 * l3)),
    ]


def plane_velocity(e: float, h: Any, cos_f: Any, sin_f: Any, upsilon: Any, psi: Any) -> tuple[Any, Any]:
    """The column of Musen (85), with its factor."""
    b = math.sqrt(1 - e * e)
    return -(h * sin_f) / b - b / 2 * psi, h * (cos_f + e) / b + b / 2 * upsilon


def position_series(x: Unknowns, place: InPlane) -> Vector:
    """Musen (82)."""
    return _in_space(x, place.stretch * place.barred.x, place.stretch * place.barred.y)


def velocity_series(x: Unknowns, place: InPlane) -> Vector:
    """Musen (85)."""
    barred = place.barred
    return _in_space(x, *plane_velocity(barred.e, place.h, barred.cos_f, barred.sin_f, x.Upsilon, x.Psi))


def _in_space(x: Unknowns, first: ps.Series, second: ps.Series) -> Vector:
    ring = first.ring
    from_node = turned(first, second, ring["omega"])
    along, across, height = (ps.sum_of_products(zip(row, from_node, strict=True)) for row in _rows(x))
    return (*turned(along, across, -ring["omega_prime"]), height)


def _rows(x: Unknowns) -> list[tuple[ps.Series, ps.Series]]:
    return plane_matrix(x.lambda1, x.lambda2, x.lambda3, x.lambda4)


def spherical_series(x: Unknowns, place: InPlane, orbit: Orbit) -> Spherical:
    """Longitude and latitude on the disturbing body's plane, and distance in the unit of `orbit.a0`.

    A retrograde orbit has its longitude counted in its own direction of motion.
    """
    barred, ring = place.barred, x.n0dz.ring
    sense = 1 if orbit.I0 < 90 else -1
    from_node = turned(barred.cos_f, barred.sin_f, ring["omega"])
    along, across, height = (ps.sum_of_products(zip(row, from_node, strict=True)) for row in _rows(x))
    # The unit vector's part across the true anomaly's direction gives the reduction, which is small.
    sideways = ps.sum_of_products([(sense * across, from_node[0]), (-along, from_node[1])])
    reduction = ps.asin(sideways * (1 - height * height) ** Fraction(-1, 2))
    centre = equation_of_centre(orbit.e0, ring["g"]).subs({ring["g"]: ring["g"] + x.n0dz})
    longitude = ps.total([x.n0dz, centre, reduction])
    distance = place.stretch * barred.radius * orbit.a0
    return Spherical(
        *(_in_delaunay_arguments(each, sense) for each in (longitude, ps.asin(height), distance))
    )


def _in_delaunay_arguments(series: ps.Series, sense: int) -> ps.Series:
    """l = g, lp = g', F = g + omega, and D = F - (g' + omega'), with the opposite sign if retrograde."""
    ring = series.ring.replace(angles=("D", "lp", "l", "F", *series.ring.angle_names[4:]))
    D, lp, l, F = ring.angles[:4]
    return series.subs(
        {"g": l, "g_prime": lp, "omega": F - l, "omega_prime": sense * (F - D) - lp}, into=ring
    )


def moving_state(series: Mapping[str, ps.Series], e: float, angles: Mapping[str, np.ndarray]) -> np.ndarray:
    """Musen (82) and (85) in numbers, with Kepler's equation solved at each epoch: shape (..., 2, 3)."""
    values = {name: series[name].evaluate(**angles) for name in (*Unknowns._fields, "nu")}
    f = true_from_mean(angles["g"] + values["n0dz"], e)
    cos_f, sin_f = np.cos(f), np.sin(f)
    radius = (1 + values["nu"]) * (1 - e * e) / (1 + e * cos_f)
    velocity = plane_velocity(e, 1 / (1 + values["Delta"]), cos_f, sin_f, values["Upsilon"], values["Psi"])
    rows = plane_matrix(*(values[f"lambda{k}"] for k in (1, 2, 3, 4)))
    vectors = []
    for first, second in ((radius * cos_f, radius * sin_f), velocity):
        along, across = _turned(first, second, angles["omega"])
        x, y, z = (left * along + right * across for left, right in rows)
        vectors.append(np.stack([*_turned(x, y, -angles["omega_prime"]), z], axis=-1))
    return np.stack(vectors, axis=-2)


def to_fixed_axes(vectors: np.ndarray, orbit: Orbit, t: np.ndarray) -> np.ndarray:
    """From the moving axes at the times `t` (in units of 1/n0), which broadcast against `vectors[..., 0]`."""
    tilt = math.radians(orbit.i_prime)
    pericentre = (
        math.radians(orbit.pericentre_prime) + (orbit.y_prime - math.cos(tilt) * orbit.node_rate_prime) * t
    )
    x, y = _turned(vectors[..., 0], vectors[..., 1], pericentre)
    y, z = _turned(y, vectors[..., 2], tilt)
    return np.stack([*_turned(x, y, orbit.node_rate_prime * t), z], axis=-1)


def _turned(x: Any, y: Any, angle: Any) -> tuple[Any, Any]:
    cos, sin = np.cos(angle), np.sin(angle)
    return cos * x - sin * y, sin * x + cos * y
