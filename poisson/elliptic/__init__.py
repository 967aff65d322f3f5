"""The expansions of elliptic motion, and the special functions that go with them."""

from poisson.elliptic.coefficients import hansen, mean_value
from poisson.elliptic.formula import expand
from poisson.elliptic.kaula import eccentricity_function, inclination_function
from poisson.elliptic.motion import equation_of_centre, kepler, log_radius, radius_cos, radius_sin
from poisson.elliptic.reversion import lagrange, revert
from poisson.elliptic.special import bessel, legendre

__all__ = [
    "bessel",
    "eccentricity_function",
    "equation_of_centre",
    "expand",
    "hansen",
    "inclination_function",
    "kepler",
    "lagrange",
    "legendre",
    "log_radius",
    "mean_value",
    "radius_cos",
    "radius_sin",
    "revert",
]
