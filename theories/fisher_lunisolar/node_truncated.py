"""The body's plane referred to the ecliptic, with Fisher's approximations (Eqs. 23-26 and Table 3).

With w = sin i' exp(i h') and d = 1/(2 + 2 cos i'), every A' exp(i m h') is w^m times a power of d times a
polynomial in cos i'. For m <= 2 there is no d and the result is complete. For m = 3 and 4 Fisher stops at
sin^2 J, and counts cos J as a constant. He does not say how he arranged the products; the arrangement here is
the one that gives his Table 3 and Appendix 1.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import poisson as ps
from theories.fisher_lunisolar.geometry import about_x, about_z, without_square
from theories.fisher_lunisolar.inclination import InclinationFunction

HIGHEST_POWER = 2

# se, ce, sJ and cJ are the sines and cosines of the obliquity and of J.
_CONSTANTS = ("se", "ce", "cJ", "D", "d0", "d1", "d2")
RING = ps.Ring(("sJ", *_CONSTANTS), "N", order=HIGHEST_POWER, weights=dict.fromkeys(_CONSTANTS, 0))


class Plane(NamedTuple):
    """Eq. 23: cos i', sin i' cos h' and sin i' sin h'."""

    cos_i: ps.Series
    x: ps.Series
    y: ps.Series


def equatorial_plane() -> Plane:
    """Eq. 23, by turning the pole of the body's orbit from the ecliptic to the equator."""
    N = RING["N"]
    pole = about_x((0, 0, 1), RING["cJ"], RING["sJ"])
    pole = about_x(about_z(pole, ps.cos(N), ps.sin(N)), RING["ce"], RING["se"])
    return Plane(pole[2], -pole[1], pole[0])


def d_coefficients() -> list[ps.Series]:
    """Eq. 26: d0, d1 and d2 in 1/(2 + 2 cos i') = sum of d_p sin^p J cos pN, with D = 1 + cos eps cos J."""
    cos_i = equatorial_plane().cos_i
    d = 1 / (2 * (RING["D"] + cos_i - cos_i.average("N")))
    return [_amplitude(d.assume_order(None), "C", p) for p in range(HIGHEST_POWER + 1)]


def table3_entries(function: InclinationFunction) -> dict[tuple[str, int], ps.Series]:
    """The C_p and S_p of Table 3 that are not zero.

    A' cos mh' is the sum of C_p sin^p J cos pN, and A' sin mh' that of S_p sin^p J sin pN, for m = |q' + nu|.
    """
    parts = dict(zip("CS", _cosine_and_sine(function), strict=True))
    entries = {
        (kind, p): _amplitude(part.assume_order(None), kind, p)
        for kind, part in parts.items()
        for p in range(HIGHEST_POWER + 1)
    }
    if function.sine == function.half_sine == 1:
        # For m = 3 alone, Fisher also writes 1 for cos^2 J in C0 and in the S_p.
        for key in (("C", 0), ("S", 1), ("S", 2)):
            entries[key] = without_square(entries[key], "cJ", RING.one)
    return {key: entry for key, entry in entries.items() if len(entry)}


def truncated_harmonics(
    function: InclinationFunction, obliquity: float, inclination: float
) -> dict[int, float]:
    """Eq. 25: the coefficient of exp(i p N) in A' exp(i m h'), by p."""
    values = {
        "se": math.sin(obliquity),
        "ce": math.cos(obliquity),
        "sJ": math.sin(inclination),
        "cJ": math.cos(inclination),
    }
    values["D"] = 1 + values["ce"] * values["cJ"]
    if values["D"] < 1e-9:
        raise ps.PoissonError(
            "Fisher's expansion divides by 1 + cos(obliquity) cos(inclination), which vanishes here; "
            "use truncation=none"
        )
    values |= {f"d{p}": d.evaluate(**values) for p, d in enumerate(d_coefficients())}
    harmonics = dict.fromkeys(range(-HIGHEST_POWER, HIGHEST_POWER + 1), 0.0)
    for (kind, p), entry in table3_entries(function).items():
        half = float(entry.evaluate(**values)) * values["sJ"] ** p / 2
        harmonics[p] += half
        harmonics[-p] += half if kind == "C" else -half
    return harmonics


def _cosine_and_sine(function: InclinationFunction) -> tuple[ps.Series, ps.Series]:
    """A' cos mh' and A' sin mh', for the functions of degree 2."""
    cos_i, x, y = equatorial_plane()
    sJ, N = RING["sJ"], RING["N"]
    d = ps.total(RING[f"d{p}"] * sJ**p * ps.cos(p * N) for p in range(HIGHEST_POWER + 1))
    cos_2h, sin_2h = without_square(x**2 - y**2, "cJ", 1 - sJ**2), 2 * x * y
    multiple = function.sine + 2 * function.half_sine
    if multiple == 4:
        # By cos 4h' = 1 - 2 sin^2 2h', so that the largest part is complete.
        return ((1 - cos_i) / 2) ** 2 - 2 * (sin_2h * d) ** 2, 2 * cos_2h * sin_2h * d**2
    if multiple == 3:
        return (cos_2h * x - sin_2h * y) * d, (cos_2h * y + sin_2h * x) * d
    factor = ((1 + cos_i) / 2) ** function.half_cosine * function.polynomial_at(cos_i)
    cosine, sine = [(RING.one, RING.zero), (x, y), (cos_2h, sin_2h)][multiple]
    return cosine * factor, sine * factor


def _amplitude(series: ps.Series, kind: str, p: int) -> ps.Series:
    """The factor of sin^p J cos pN (kind "C") or of sin^p J sin pN (kind "S")."""
    if (kind, p) == ("S", 0):
        return RING.zero
    harmonic = (ps.cos if kind == "C" else ps.sin)(p * RING["N"])
    return series.coefficient(harmonic) / RING["sJ"] ** p
