"""From the disturbing function to the five series, by one Lie series after another.

Three stages take the angles out of the Hamiltonian, the fastest first. The coordinates on the ellipse then
pass through the same Lie series, and Delaunay's constants replace the canonical ones.

H holds only the Sun's disturbance. The rest of the Hamiltonian, under which lambda advances at the rate n and
l' at n', enters each Lie series through its bracket with the generator W: -n dW/dlambda - n' dW/dl'.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

import poisson as ps
from poisson.canonical import LieSeries
from poisson.progress import progress, progress_bar
from theories.delaunay.notation import Poincare, delaunay_ring
from theories.delaunay.problem import Coordinates, disturbing_function, ellipse


def derive(order: int, masses: bool) -> list[ps.Series]:
    """Longitude, latitude and a/r through `order`, and the motions of perigee and node two orders further."""
    # A derivative by P or Q costs the coordinates one order, and the smallest divisor three.
    elements = delaunay_ring(order + 4, masses)
    v = Poincare(elements)
    H = -((v.n * v.a) ** 2) * v.from_elements(disturbing_function(elements))
    mean, generators = normalise(v, H)

    undisturbed = ellipse(delaunay_ring(order, masses))
    longitude, latitude, parallax = map(v.from_elements, undisturbed)
    parallax /= v.a
    for W in progress(generators, "coordinates", unit="generator"):
        flow = LieSeries(W.truncate(order + 1), bracket=v.bracket, order=order)
        # The mean longitude is not in the series, and {lambda, W} is dW/dL.
        longitude = flow(longitude, outside=v.derivative(flow.generator, "L"))
        latitude, parallax = flow(latitude), flow(parallax)

    series = [longitude, latitude, parallax, -v.derivative(mean, "P"), -v.derivative(mean, "Q")]
    series = in_delaunays_constants(v, series, v.derivative(mean, "L").truncate(order), undisturbed)
    return [v.renamed(each, delaunay_ring(order + 2, masses)) for each in series]


def normalise(v: Poincare, H: ps.Series) -> tuple[ps.Series, list[ps.Series]]:
    """The Hamiltonian free of angles, and the generators that make it so."""
    stages = {monthly: [v.mean_longitude], annual: [v.lp], long_period: [v.p, v.q]}
    generators = []
    with progress_bar("Hamiltonian", unit="generator") as bar:
        for step, angles in stages.items():
            # Each step leaves periodic terms of a higher order than it found.
            while periodic := H - H.average(*angles):
                W, H = step(v, H, periodic)
                generators.append(W)
                bar.update()
    return H, generators


def monthly(v: Poincare, H: ps.Series, periodic: ps.Series) -> tuple[ps.Series, ps.Series]:
    """Remove the terms in lambda that have the lowest power of n'. Their divisor is n."""
    powers = periodic.column(v.np)
    lowest = periodic.where(powers == powers.min())
    W = lowest.integrate(v.mean_longitude) / v.n
    return W, LieSeries(W, bracket=v.bracket)(H, outside=-lowest - v.np * W.diff(v.lp))


def annual(v: Poincare, H: ps.Series, periodic: ps.Series) -> tuple[ps.Series, ps.Series]:
    """Remove the terms in l'. Their divisor is n', which costs one order."""
    W = periodic.integrate(v.lp) / v.np
    return W, LieSeries(W, bracket=v.bracket)(H, outside=-periodic)


def long_period(v: Poincare, H: ps.Series, periodic: ps.Series) -> tuple[ps.Series, ps.Series]:
    """Remove the terms in the perigee and node, which move only because of the mean part of H.

    The divisors are of order m^2. For the sum of the two longitudes that part cancels, and m^3 is left.
    """
    mean = H - periodic
    W = periodic.integrate_time({v.p: v.derivative(mean, "P"), v.q: v.derivative(mean, "Q")})
    return W, mean + LieSeries(W, bracket=v.bracket)(periodic, outside=-periodic)


def in_delaunays_constants(
    v: Poincare, series: list[ps.Series], speeding: ps.Series, undisturbed: Coordinates
) -> list[ps.Series]:
    """The series, longitude and latitude first, with n', x, y and 1/a' made to mean m, e, gamma and alpha."""
    # The observed mean motion, K^-6 + speeding, is the unit of frequency.
    K = fixed_point(lambda K: (1 - speeding.subs(K=K)) ** Fraction(-1, 6), v.ring.one.truncate(0))
    series = [each.subs(K=K) for each in progress(series, "mean motion", unit="series")]
    # sin l in longitude, and then sin F in latitude, keep the coefficients that they have on the ellipse.
    for index, name, argument in [(0, "x", "l"), (1, "y", "F")]:
        elliptic = undisturbed[index].coefficient(f"sin({argument})").subs(e=v.x, gamma=v.y, into=v.ring)
        value = matching(series[index].coefficient(ps.sin(v.arguments[argument])), elliptic, v.ring[name])
        series = [each.subs({name: value}) for each in progress(series, f"sin {argument}", unit="series")]
    return series


def matching(found: ps.Series, wanted: ps.Series, z: ps.Series) -> ps.Series:
    """The value of z that turns `found` into `wanted`. Both start with 2 z."""
    rest = found - 2 * z
    return fixed_point(lambda value: (wanted - rest.subs({z: value})) / 2, z.truncate(1))


def fixed_point(step: Callable[[ps.Series], ps.Series], value: ps.Series) -> ps.Series:
    """Repeat a step for as long as it raises the order through which the value is right."""
    while (better := step(value)).order > value.order:  # type: ignore[operator]
        value = better
    return value
