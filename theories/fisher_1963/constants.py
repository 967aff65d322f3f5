"""The constants of integration c0 and c1 of Eq. 11.

The paper states no conditions for them. Hansen's own give its values: the perturbation of the time has no
secular term, and no term in sin xi.
"""

from __future__ import annotations

from typing import NamedTuple

import poisson as ps
from theories.fisher_1963.equations import Variables
from theories.fisher_1963.symbols import kappa


class Constants(NamedTuple):
    """What is added to Xi and to Upsilon."""

    c0: ps.Series
    c1: ps.Series

    def as_variables(self) -> Variables:
        """Eq. 9."""
        ring = self.c0.ring
        return Variables(self.c0 / 3, (self.c1 - ring["e0"] * self.c0) / 2, ring.zero, ring.zero, ring.zero)


def w_function(change: Variables) -> ps.Series:
    """Hansen's W for a first-order change of the variables. d(n0 delta z)/dv is W (b/kappa)**3."""
    ring = change.x.ring
    return 3 * change.x * kappa(ring) + 2 * (change.X * ps.cos(ring["xi"]) + change.Y * ps.sin(ring["xi"]))


def hansen_constants(short: Variables) -> Constants:
    """The constants that go with these short-period terms."""
    w, cosine = w_function(short).average("eta"), ps.cos(short.x.ring["xi"])
    # W gains c0 + c1 cos xi. Neither it nor its product with cos xi may have a mean over kappa**3.
    m0, m1, m2 = (mean_over_cube(cosine**power) for power in range(3))
    secular, in_cosine = mean_over_cube(w), mean_over_cube(w * cosine)
    determinant = m0 * m2 - m1**2
    return Constants(
        c0=(m1 * in_cosine - m2 * secular) / determinant, c1=(m1 * secular - m0 * in_cosine) / determinant
    )


def mean_over_cube(series: ps.Series) -> ps.Series:
    """The mean over xi of a cosine series in xi, divided by kappa**3."""
    ring = series.ring
    e0, means = ring["e0"], []
    for multiple in range(int(series.degrees("xi")[1]) + 1):
        mean = (-e0 * ring["beta"]) ** multiple / ring["b"]
        for power in (1, 2):
            # From one power of 1/kappa to the next, by differentiating under the integral.
            mean += e0 * mean.diff("e0") / power
        means.append(series.coefficient(ps.cos(multiple * ring["xi"])) * mean)
    return ps.total(means, ring=ring)
