"""The main problem: the Moon's ellipse, and the disturbing function of a Sun on a fixed ellipse."""

from __future__ import annotations

from typing import NamedTuple

import poisson as ps
from poisson.elliptic import equation_of_centre, legendre, radius_cos


class Coordinates(NamedTuple):
    """Longitude less mean longitude, latitude, and a/r."""

    longitude: ps.Series
    latitude: ps.Series
    parallax: ps.Series


def ellipse(ring: ps.Ring) -> Coordinates:
    """The undisturbed motion, in a ring from `delaunay_ring`. gamma is the sine of half the inclination."""
    e, gamma, l, F = ring["e"], ring["gamma"], ring["l"], ring["F"]
    centre = equation_of_centre(e, l)
    from_node = F + centre
    # The reduction to the ecliptic, from tan(longitude - node) = cos(i) tan(from_node).
    tilt = gamma**2 / (1 - gamma**2)
    reduction = -ps.atan(tilt * ps.sin(2 * from_node) / (1 + tilt * ps.cos(2 * from_node)))
    latitude = ps.asin(2 * gamma * ps.sqrt(1 - gamma**2) * ps.sin(from_node))
    return Coordinates(centre + reduction, latitude, radius_cos(-1, 0, e, l))


def disturbing_function(ring: ps.Ring) -> ps.Series:
    """R/(n a)^2 = m^2 sum of alpha^(k-2) (r/a)^k (a'/r')^(k+1) P_k(cos S), over k from 2.

    With masses, alpha^(k-2) gives way to ((1 - sigma)^(k-1) - (-sigma)^(k-1)) (a/a')^(k-2). That obeys a
    recurrence in alpha = (1 - 2 sigma) a/a' and beta. The Sun's mass is then (1 - nu) n'^2 a'^3.
    """
    # The factor m^2 comes last, so the rest is needed two orders less far.
    order = int(ring.order or 0) - 2
    inner = ring.replace(order=order)
    _, e, ep, gamma, alpha, *masses = inner.variables
    beta, nu = masses or (0, 0)
    D, l, lp, F = inner.angles
    moon, sun = equation_of_centre(e, l), equation_of_centre(ep, lp)
    cos_S = (1 - gamma**2) * ps.cos(D + moon - sun) + gamma**2 * ps.cos(2 * F - D + moon + sun)

    terms = []
    earlier, size = inner.zero, inner.one
    for k in range(2, order // 2 + 3):
        reach = order - 2 * (k - 2)
        radii = radius_cos(k, 0, e, l).truncate(reach) * radius_cos(-k - 1, 0, ep, lp)
        terms.append(size * (radii * legendre(k, cos_S.truncate(reach))))
        earlier, size = size, alpha * size + beta * earlier
    return ring["m"] ** 2 * ring((1 - nu) * ps.total(terms))
