"""Section 6: the rates of a circular orbit, and the same in the constants of Hill's method."""

from __future__ import annotations

from fractions import Fraction

import poisson as ps
from theories.brouwer.paper.derivation import Solution


def circular_rates(main: Solution) -> dict[str, ps.Series]:
    """Eqs. 42-47 through gamma2**2. Hill's constants, gamma2' and cos I_H, are gammaH and thetaH."""
    weights = dict.fromkeys(["n0", "theta", "thetaH"], 0)
    ring = ps.Ring("n0 gamma2 gammaH theta thetaH", "u", order=2, weights=weights)
    n0, gamma, gamma_hill, theta, theta_hill = ring.variables
    u = ring["u"]

    def circular(series: ps.Series) -> ps.Series:
        """A dimensionless series at e = 0, in the argument of latitude u."""
        return series.subs({"k2": gamma, "mu": 1, "L": 1, "e": 0, "eta": 1, "f": u, "g": 0 * u}, into=ring)

    l_rate, g_rate, h_rate = (circular(main.rate(angle) / main.orbit.n) for angle in "lgh")
    u_rate = l_rate + g_rate
    sidereal = u_rate + theta * h_rate

    # Hill's inclination is the greatest latitude, which is the osculating inclination at u = 90 degrees.
    tilt = circular(main.short_period("theta"))
    cos_hill = (theta + tilt.coefficient(1) - tilt.coefficient(ps.cos(2 * u))).assume_order(1)
    sidereal_hill = u_rate + cos_hill * h_rate
    # Hill's semi-major axis belongs to that mean motion by Kepler's third law.
    hill_gamma = gamma * sidereal_hill ** Fraction(4, 3)

    # Each differs from Brouwer's constant at the next order only, so one step inverts the two.
    renamed = {gamma: gamma_hill, theta: theta_hill}
    inverse = {
        gamma: (2 * gamma - hill_gamma).subs(renamed),
        theta: (2 * theta - cos_hill).subs(renamed),
    }
    return {
        "rate_l_plus_g_circular": n0 * u_rate,
        "n_s": n0 * sidereal,
        "rate_l_plus_g_over_n_s": u_rate / sidereal,
        "theta_rate_h_over_n_s": theta * h_rate / sidereal,
        "hill_gamma": hill_gamma,
        "hill_cos_squared": cos_hill**2,
        "rate_l_plus_g_over_n_sH": u_rate / sidereal_hill,
        "hill_rate_over_n_sH": (u_rate / sidereal_hill).subs(inverse),
    }
