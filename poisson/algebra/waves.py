"""Cosines, sines and exponentials of series."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from poisson.algebra import arithmetic, building, parts, taylor, validity
from poisson.errors import LimitError
from poisson.fields.scalars import Scalar, evaluated, irrational, shown

if TYPE_CHECKING:
    from poisson.algebra.ring import Ring
    from poisson.algebra.series import Series

# cos(x sin l) has about x terms, and exp(x) overflows well before this.
AMPLITUDE_LIMIT = 2**14


def harmonic(ring: Ring, multipliers: Sequence[int], is_sine: bool) -> Series:
    leading = next(filter(None, multipliers), 0)
    if not leading and is_sine:
        return ring.zero
    sign = -1 if leading < 0 else 1
    coefficient = ring._field.scalar(sign if is_sine else 1)
    term = building.single_term(ring, coefficient, (), [sign * k for k in multipliers], is_sine)
    return ring._reduce(ring._wrap(term, ring._complete))


def cosine_and_sine(argument: Series) -> tuple[Series, Series]:
    """Both, in a ring with a finer cutoff."""
    constant, small, halvings = _reduced_argument(argument, "cos or sin", grows=False)
    ring = small._ring
    terms = [ring._constant(1), *taylor.taylor_terms(small, taylor.exponential_ratio, "cos or sin")]
    signed = [-term if k & 2 else term for k, term in enumerate(terms)]
    # The empty last term bounds the order of both.
    cosine = arithmetic.add(ring, [*signed[0::2], signed[-1]])
    sine = arithmetic.add(ring, [*signed[1::2], signed[-1]])
    for _ in range(halvings):
        cosine, sine = added(cosine, sine, cosine, sine)
    if constant:
        return added(
            cosine, sine, *(ring._constant(ring._field.function(f, constant)) for f in ("cos", "sin"))
        )
    return cosine, sine


def cosine_alone(argument: Series) -> Series:
    """Having no linear term, the cosine of a small series is right further than the series is."""
    ring = argument._ring
    if argument._valid[0] < ring._caps[0] and validity.low_grades(argument)[0] > 0:
        half = cosine_and_sine(argument.rebased(ring._working(ring._caps, ring.cutoff / 2)) / 2)[1]
        return (1 - 2 * half * half).rebased(ring)
    return cosine_and_sine(argument)[0].rebased(ring)


def added(cos_a: Series, sin_a: Series, cos_b: Series, sin_b: Series) -> tuple[Series, Series]:
    """cos(a + b) and sin(a + b), in the ring of the first."""
    ring = cos_a._ring
    return (
        arithmetic.sum_products(ring, [(cos_a, cos_b), (sin_a, -sin_b)]),
        arithmetic.sum_products(ring, [(sin_a, cos_b), (cos_a, sin_b)]),
    )


def exponential(argument: Series) -> Series:
    constant, small, halvings = _reduced_argument(argument, "exp", grows=True)
    ring = small._ring
    result = arithmetic.add(
        ring, [ring._constant(1), *taylor.taylor_terms(small, taylor.exponential_ratio, "exp")]
    )
    for _ in range(halvings):
        result = arithmetic.multiply(result, result)
    return (arithmetic.scale(result, ring._field.function("exp", constant)) if constant else result).rebased(
        argument._ring
    )


def _reduced_argument(argument: Series, what: str, grows: bool) -> tuple[Scalar, Series, int]:
    """The argument as constant + 2**halvings * small, with a `small` whose Taylor series does not cancel."""
    ring = argument._ring
    is_varying = argument._terms.keys.any(axis=0)
    constant: Scalar = parts.as_number(argument.where(~is_varying))
    if constant and ring._field.is_exact:
        raise irrational(f"{what} of the constant {shown(constant)}", "give the constant a symbol of its own")
    small = argument.where(is_varying)
    amplitude = taylor.numerical_part(small, what, has_factorials=True).norm()
    if amplitude > AMPLITUDE_LIMIT:
        raise LimitError(
            f"{what} of a series of size {amplitude:.3g} does not converge: the limit is {AMPLITUDE_LIMIT}"
        )
    halvings = math.ceil(math.log2(amplitude)) if amplitude > 1 else 0
    cutoff = ring.cutoff
    if cutoff:
        growth = (
            constant.real + amplitude if grows else abs(constant.imag) + amplitude * ring._field.is_complex
        )
        gain = 4**halvings * max(1.0, evaluated(math, "exp", float(growth)))
        cutoff = max(cutoff / (taylor.FINER * gain), taylor.FINEST)
    small = small.rebased(ring._working(ring._caps, cutoff))
    return constant, small / 2**halvings if halvings else small, halvings
