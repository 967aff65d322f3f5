"""Where the development in the eccentricities holds."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

import numpy as np

from poisson.errors import PoissonError
from poisson.planetary.laplace_coefficients import check_ratio

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_LAPLACE_LIMIT = 0.6627


class ConvergenceWarning(UserWarning):
    """The orbits can cross, or come so near that the series in the eccentricities may diverge."""


def check_convergence(alpha: float, e: ArrayLike, ep: ArrayLike, *, stacklevel: int = 2) -> bool:
    """Whether the development converges for these eccentricities, at every longitude and perihelion.

    If not, it gives a `ConvergenceWarning` that says why. Of arrays, the largest values are judged.

    >>> check_convergence(0.545, 0.048, 0.056)
    True
    """
    check_ratio(alpha)
    ratio, inner, outer = float(alpha), _largest("e", e), _largest("ep", ep)
    if ratio * (1 + inner) >= 1 - outer:
        reason = (
            f"the orbits can cross: the inner aphelion is {ratio * (1 + inner):.4g} a' and the outer "
            f"perihelion {1 - outer:.4g} a', so the series in the eccentricities is of no use"
        )
    elif max(inner, outer) > _LAPLACE_LIMIT or ratio * radius_bounds(inner)[1] >= radius_bounds(outer)[0]:
        reason = (
            f"at alpha = {ratio:.4g}, e = {inner:.4g} and e' = {outer:.4g} the orbits do not cross, but they "
            "fail Sundman's criterion, so the series in the eccentricities may diverge"
        )
    else:
        return True
    warnings.warn(reason, ConvergenceWarning, stacklevel=stacklevel)
    return False


def radius_bounds(e: float) -> tuple[float, float]:
    """The least and greatest size of (r/a) exp(if), over real mean anomalies and complex e of this size.

    1/Delta is singular where the two bodies' values meet, so a power series converges while they cannot.
    Both bounds are reached at an imaginary e, where the eccentric anomaly has the imaginary part w.
    """
    from scipy.optimize import brentq

    w = brentq(lambda w: w - e * np.cosh(w), 0, 1.1997) if e else 0.0
    middle, swing = np.sqrt(1 + e * e) * np.cosh(w), e + np.sinh(w)
    return middle - swing, middle + swing


def _largest(name: str, given: ArrayLike) -> float:
    try:
        values = np.asarray(given, float)
    except (TypeError, ValueError):
        raise PoissonError(f"{name} must be a real number or an array of them, not {given!r}") from None
    if not ((values >= 0) & (values < 1)).all():
        raise PoissonError(f"{name} is an eccentricity, and must be at least 0 and less than 1, not {given}")
    return float(values.max(initial=0))
