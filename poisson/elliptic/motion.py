"""Functions of elliptic motion as Fourier series in an anomaly.

In each, `l` is the angle to expand in, and `anomaly` says which anomaly it is: "mean", "eccentric" or
"true". `e` is a small series, usually a variable, or a number if the ring of `l` is of floats with a cutoff.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, Literal, TypeAlias

import numpy as np

import poisson as ps
from poisson.elliptic import literal, numerical, precise
from poisson.elliptic.arguments import check_eccentricity, whole
from poisson.elliptic.powers import in_ring, multiples_of
from poisson.errors import PoissonError
from poisson.fields import field_of
from poisson.notation.evaluator import is_complete
from poisson.support.checks import check_choice

Anomaly: TypeAlias = Literal["mean", "eccentric", "true"]
Of: TypeAlias = Literal["true", "eccentric"]

# A function of the samples, and of NumPy or the mpmath context in which they were taken.
_Sampled: TypeAlias = Callable[[numerical.Samples, Any], Any]
_SAMPLED: dict[str, _Sampled] = {
    "kepler": lambda at, on: 1j * (at.eccentric - at.mean),
    "centre": lambda at, on: 1j * (at.true - at.mean),
    "log": lambda at, on: 2 * on.arctanh(at.stretch / (1 + at.radius)),
}


def radius_cos(
    n: int, m: int, e: ps.Series | float, l: ps.Angle, *, of: Of = "true", anomaly: Anomaly = "mean"
) -> ps.Series:
    """(r/a)^n cos(m f), or with of="eccentric" (r/a)^n cos(m E), as a series in the anomaly `l`.

    f is the true anomaly and E the eccentric one. `anomaly` says which anomaly `l` is: "mean",
    "eccentric" or "true". `e` is a small series, or a number if the ring has floats and a cutoff.

    >>> from poisson.elliptic import radius_cos
    >>> R = ps.Ring("e", "l", order=2)
    >>> radius_cos(-1, 0, R["e"], R["l"])
    1 + e*cos(l) + e**2*cos(2*l)
    """
    return _radius("cos", n, m, e, l, of, anomaly)


def radius_sin(
    n: int, m: int, e: ps.Series | float, l: ps.Angle, *, of: Of = "true", anomaly: Anomaly = "mean"
) -> ps.Series:
    """(r/a)^n sin(m f), or with of="eccentric" (r/a)^n sin(m E), as a series in the anomaly `l`.

    The arguments are those of `radius_cos`.

    >>> from poisson.elliptic import radius_sin
    >>> R = ps.Ring("e", "l", order=1)
    >>> radius_sin(0, 1, R["e"], R["l"])
    sin(l) + e*sin(2*l)
    """
    return _radius("sin", n, m, e, l, of, anomaly)


def kepler(e: ps.Series | float, l: ps.Angle, *, anomaly: Anomaly = "mean") -> ps.Series:
    """The eccentric anomaly minus the mean: `l + kepler(e, l)` solves Kepler's equation.

    `e` and `anomaly` are as for `radius_cos`.

    >>> from poisson.elliptic import kepler
    >>> R = ps.Ring("e", "l", order=2)
    >>> kepler(R["e"], R["l"])
    e*sin(l) + 1/2*e**2*sin(2*l)
    """
    return _function("kepler", "sin", e, l, anomaly, last_power=1 if anomaly == "eccentric" else None)


def equation_of_centre(e: ps.Series | float, l: ps.Angle, *, anomaly: Anomaly = "mean") -> ps.Series:
    """The true anomaly minus the mean, as a series in the anomaly `l`.

    `e` and `anomaly` are as for `radius_cos`.

    >>> from poisson.elliptic import equation_of_centre
    >>> R = ps.Ring("e", "l", order=2)
    >>> equation_of_centre(R["e"], R["l"])
    2*e*sin(l) + 5/4*e**2*sin(2*l)
    """
    return _function("centre", "sin", e, l, anomaly)


def log_radius(e: ps.Series | float, l: ps.Angle, *, anomaly: Anomaly = "mean") -> ps.Series:
    """The natural logarithm of r/a, as a series in the anomaly `l`.

    `e` and `anomaly` are as for `radius_cos`.

    >>> from poisson.elliptic import log_radius
    >>> R = ps.Ring("e", "l", order=2)
    >>> log_radius(R["e"], R["l"])
    -e*cos(l) + 1/4*e**2 - 3/4*e**2*cos(2*l)
    """
    return _function("log", "cos", e, l, anomaly)


def _radius(kind: str, n: int, m: int, e: ps.Series | float, l: ps.Angle, of: str, anomaly: str) -> ps.Series:
    n, m = whole("n", n), whole("m", m)
    check_choice("of", of, ("true", "eccentric"))
    e = _eccentricity(e, l, anomaly)
    if kind == "sin" and not m:
        return l.ring.zero
    if not isinstance(e, ps.Series):
        return _sampled(
            lambda at, on: at.radius**n * on.exp(1j * m * getattr(at, of)), kind, m, e, l, anomaly
        )
    last_power = _last_power(kind, n, m, of, anomaly)
    return in_ring(partial(literal.radius, n, m, of, anomaly), e, l, kind, last_power)


def _last_power(kind: str, n: int, m: int, of: str, anomaly: str) -> int | None:
    """The degree in e of the few expansions that are polynomials."""
    if not n and (not m or of == anomaly):
        return 0
    # The sine of m f has a factor sqrt(1 - e^2).
    is_polynomial = n >= 0 if of == "eccentric" else n >= abs(m) and kind == "cos"
    return n if anomaly == "eccentric" and is_polynomial else None


def _function(
    name: str, kind: str, e: ps.Series | float, l: ps.Angle, anomaly: str, last_power: int | None = None
) -> ps.Series:
    e = _eccentricity(e, l, anomaly)
    if not isinstance(e, ps.Series):
        return _sampled(_SAMPLED[name], kind, 0, e, l, anomaly)
    return in_ring(partial(literal.function, name, anomaly), e, l, kind, last_power)


def _eccentricity(e: ps.Series | float, l: ps.Angle, anomaly: str) -> Any:
    """The eccentricity as a series of the angle's ring, or as a real scalar of that ring's field."""
    check_choice("anomaly", anomaly, ("mean", "eccentric", "true"))
    if not isinstance(l, ps.Angle):
        raise PoissonError(
            f"the anomaly must be an angle, not {type(l).__name__}; shift it afterwards with subs"
        )
    ring = l.ring
    if isinstance(e, ps.Series):
        if e.ring != ring:
            raise PoissonError("the eccentricity and the anomaly are of different rings: convert with R(e)")
        exponents, multipliers, _ = e.key_arrays()
        if exponents.any() or multipliers.any() or not is_complete(e):
            return e
        constant: Any = e.terms()[0].coefficient if e else 0
        e = constant if constant.imag else constant.real
    check_eccentricity(e)
    if not e:
        return ring.zero
    if field_of(ring).is_exact or not ring.cutoff:
        raise PoissonError(
            "a numerical eccentricity gives an endless series of floats: "
            'use a ring with field="float" and a cutoff, or make e a variable'
        )
    check_eccentricity(float(e))
    return field_of(ring).real.scalar(e)


def _sampled(
    function: _Sampled,
    kind: str,
    m: int,
    e: Any,
    l: ps.Angle,
    anomaly: str,
) -> ps.Series:
    """The real or imaginary part of function * exp(iml), whose Fourier coefficients are real."""
    ring = l.ring
    if ring.precision is None:
        multiples, values = numerical.spectrum(lambda at: function(at, np), e, anomaly)
        values = values.real
    else:
        multiples, values = precise.spectrum(function, e, anomaly, ring.precision, ring.cutoff)
    multiples += m
    # Harmonics k and -k are added before the cutoff judges them.
    signs = np.sign(multiples) if kind == "sin" else 1
    harmonics, places = np.unique(np.abs(multiples), return_inverse=True)
    amplitudes = np.zeros(len(harmonics), values.dtype)
    np.add.at(amplitudes, places, signs * values)
    exponents = np.zeros((len(harmonics), len(l.ring.variable_names)), dtype=np.int64)
    is_sine = np.full(len(harmonics), kind == "sin")
    return l.ring.from_arrays(amplitudes, exponents, multiples_of(l, harmonics), is_sine)
