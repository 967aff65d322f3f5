"""Fourier series of elliptic motion for a numerical eccentricity, in long floats."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from types import SimpleNamespace
from typing import Any

import numpy as np

from poisson.elliptic.numerical import Samples, distance_to_singularity
from poisson.errors import LimitError
from poisson.fields.scalars import exact_real

MOST_SAMPLES = 2**16
_GUARD_BITS = 30


def spectrum(
    function: Callable[[Samples, Any], Any], e: Fraction, anomaly: str, precision: int, cutoff: float
) -> tuple[np.ndarray, np.ndarray]:
    """The multiples k and the real coefficients of exp(ikx), each right to the last bit of the cutoff.

    The function takes conjugate values at x and -x.
    """
    import mpmath

    context = mpmath.mp.clone()
    library = SimpleNamespace(exp=context.exp, arctanh=context.atanh)
    bits = precision + max(0, 1 - math.frexp(cutoff)[1])
    count = 2 ** math.ceil(math.log2(max(32, 1.5 * bits / distance_to_singularity(float(e), anomaly))))
    size = 0
    while count <= MOST_SAMPLES:
        context.prec = bits + size + 2 * _GUARD_BITS
        eccentricity = context.mpf(e.numerator) / e.denominator
        turns = [context.mpf(2 * j) / count for j in range(count // 2 + 1)]
        half = [function(_point(context, context.pi * x, eccentricity, anomaly), library) for x in turns]
        if (largest := max(map(context.mag, half))) > size + _GUARD_BITS:
            size = largest
            continue
        samples = np.array(half + [x.conjugate() for x in half[-2:0:-1]], object)
        roots = np.array([context.expjpi(-x) for x in turns[:-1]], object)
        values = np.array([x.real / count for x in _transform(samples, roots)], object)
        multiples = np.fft.fftfreq(count, 1 / count).astype(np.int64)
        is_kept = np.array([context.mag(x) > -bits for x in values])
        if not is_kept[np.abs(multiples) >= 0.45 * count].any():
            return multiples[is_kept], np.array([exact_real(x, bits) for x in values[is_kept]], object)
        count *= 2
    raise LimitError(
        f"at e = {float(e)} and {precision} bits this series needs more than {MOST_SAMPLES // 2:,} harmonics"
    )


def _transform(samples: np.ndarray, roots: np.ndarray) -> np.ndarray:
    """The fast Fourier transform, which NumPy has for doubles only."""
    if len(samples) == 1:
        return samples
    even, odd = (_transform(samples[start::2], roots[::2]) for start in (0, 1))
    odd = odd * roots
    return np.concatenate([even + odd, even - odd])


def _point(context: Any, x: Any, e: Any, anomaly: str) -> Samples:
    """The point of the ellipse at which the anomaly is x, from 0 to pi."""
    beta = e / (1 + context.sqrt(1 - e**2))

    def lead(angle: Any, ratio: Any) -> Any:
        cosine, sine = context.cos_sin(angle)
        return 2 * context.atan(ratio * sine / (1 - ratio * cosine))

    eccentric = x + lead(x, -beta) if anomaly == "true" else x
    if anomaly == "mean":
        # Kepler's equation is convex up to pi, so Newton's method from above cannot overshoot.
        eccentric, step = min(x + e, +context.pi), 1
        while context.mag(step) > _GUARD_BITS - context.prec:
            cosine, sine = context.cos_sin(eccentric)
            step = (eccentric - e * sine - x) / (1 - e * cosine)
            eccentric -= step
    cosine, sine = context.cos_sin(eccentric)
    excess = eccentric - x
    return Samples(1 - e * cosine, -e * cosine, excess - e * sine, excess, excess + lead(eccentric, beta))
