"""Where the development in the eccentricities and inclinations holds."""

from __future__ import annotations

import warnings
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from poisson.errors import PoissonError
from poisson.planetary.laplace_coefficients import check_ratio

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_LAPLACE_LIMIT = 0.6627


class ConvergenceWarning(UserWarning):
    """The orbits can cross, or come so near that the series in the elements may diverge."""


def check_convergence(
    alpha: float | Fraction, e: ArrayLike, ep: ArrayLike, s: ArrayLike = 0, sp: ArrayLike = 0
) -> bool:
    """Whether the development converges for these elements, at every longitude, perihelion and node.

    If not, it gives a `ConvergenceWarning` that says why. Of arrays, the largest values are judged.

    >>> from poisson.planetary import check_convergence
    >>> check_convergence(0.545, 0.048, 0.056)
    True
    """
    if reason := obstacle(alpha, e, ep, s, sp):
        warnings.warn(reason, ConvergenceWarning, stacklevel=2)
    return not reason


def obstacle(alpha: float | Fraction, e: ArrayLike, ep: ArrayLike, s: ArrayLike, sp: ArrayLike) -> str:
    """Why the series may diverge, or nothing. The eccentricities and the inclinations are judged apart."""
    check_ratio(alpha)
    ratio, inner, outer = float(alpha), _largest("e", e), _largest("ep", ep)
    tilt = _largest("s", s) + _largest("sp", sp)
    if ratio * (1 + inner) >= 1 - outer:
        return (
            f"the orbits can cross: the inner aphelion is {ratio * (1 + inner):.4g} a' and the outer "
            f"perihelion {1 - outer:.4g} a', so the series in the eccentricities is of no use"
        )
    if max(inner, outer) > _LAPLACE_LIMIT or ratio * radius_bounds(inner)[1] >= radius_bounds(outer)[0]:
        return (
            f"at alpha = {ratio:.4g}, e = {inner:.4g} and e' = {outer:.4g} the orbits do not cross, but they "
            "fail Sundman's criterion, so the series in the eccentricities may diverge"
        )
    # The binomial series needs 2 alpha |Psi| < (1 - alpha)^2, and |Psi| reaches 2 (s + s')^2.
    if 4 * ratio * tilt**2 >= (1 - ratio) ** 2:
        return (
            f"at alpha = {ratio:.4g} the series in the inclinations may diverge: s + s' is {tilt:.4g}, and "
            f"should be less than {(1 - ratio) / (2 * ratio**0.5):.4g}. On the invariable plane it is least"
        )
    return ""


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
    if not ((values >= 0) & (values <= 1)).all():
        meaning = "an eccentricity" if name.startswith("e") else "the sine of half an inclination"
        raise PoissonError(f"{name} is {meaning}, and must be from 0 to 1, not {given!s}")
    return float(values.max(initial=0))
