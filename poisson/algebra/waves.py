"""Cosines, sines and exponentials of series."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.algebra import arithmetic, building, taylor, validity
from poisson.algebra.angle import Phase
from poisson.errors import LimitError, PoissonError
from poisson.fields.scalars import Scalar, evaluated, irrational, shown
from poisson.storage.terms import Terms, add_like_terms

if TYPE_CHECKING:
    from poisson.algebra.ring import Ring
    from poisson.algebra.series import Series

# cos(x sin l) has about x terms, and exp(x) overflows well before this.
AMPLITUDE_LIMIT = 2**14
# Radians in a unit of time. Neptune has 38 in a millennium.
_MEAN_MOTION = 10 * math.pi


def harmonic(ring: Ring, multipliers: Sequence[int], is_sine: bool) -> Series:
    leading = next(filter(None, multipliers), 0)
    if not leading and is_sine:
        return ring.zero
    sign = -1 if leading < 0 else 1
    coefficient = ring._field.scalar(sign if is_sine else 1)
    term = building.single_term(ring, coefficient, (), [sign * k for k in multipliers], is_sine)
    return ring._reduce(ring._wrap(term, ring._complete))


def check_mean_motion(argument: Series) -> None:
    """A longitude in numbers holds a term such as 6283*T, which has a positive degree and is not small."""
    ring, terms, layout = argument._ring, argument._terms, argument._ring._layout
    if ring._field.is_exact or not terms.uses(layout.multipliers):
        return
    exponents = terms.keys[layout.exponents]
    is_linear = ((exponents != 0).sum(axis=0) == 1) & (exponents == 1).any(axis=0)
    is_secular = is_linear & ~terms.keys[layout.multipliers].any(axis=0)
    for index in (is_secular & (terms.coefficients.sizes() > _MEAN_MOTION)).nonzero()[0][:1]:
        term = building.described(ring, terms, int(index))
        advice = (
            "if it is a mean motion, write the argument as an angle plus a small series, "
            "as longitude() of a published file does"
        )
        if not any(
            terms.keys[g, index] > 0 for g, cap in enumerate(taylor.reach(argument)) if cap < math.inf
        ):
            raise PoissonError(f"cannot expand cos or sin: the term {term} is not small; {advice}")
        warnings.warn(f"cos or sin takes the term {term} as small; {advice}", stacklevel=5)


def cosine_and_sine(argument: Series, is_hyperbolic: bool = False) -> tuple[Series, Series]:
    """Both, in a ring with a finer cutoff."""
    names = ("cosh", "sinh") if is_hyperbolic else ("cos", "sin")
    what = " or ".join(names)
    constant, small, halvings = _reduced_argument(argument, what, grows=is_hyperbolic, is_even=True)
    ring = small._ring
    sums: tuple[list[Series], list[Series]] = [ring._constant(1)], []
    for k, term in enumerate(taylor.taylor_terms(small, taylor.exponential_ratio, what), 1):
        sums[k & 1].append(-term if k & 2 and not is_hyperbolic else term)
    # The empty last term bounds the order of both.
    cosine, sine = (arithmetic.add(ring, [*terms, term]) for terms in sums)
    for _ in range(halvings):
        cosine, sine = added(cosine, sine, cosine, sine, is_hyperbolic)
    if not constant:
        return cosine, sine
    if not is_hyperbolic and (quarters := _whole_quarters(ring, constant)) is not None:
        return turned(cosine, sine, quarters)
    values = [ring._constant(ring._field.function(name, constant)) for name in names]
    return added(cosine, sine, values[0], values[1], is_hyperbolic)


def cosine_alone(argument: Series, is_hyperbolic: bool = False) -> Series:
    """Having no linear term, the cosine of a small series is right further than the series is."""
    ring = argument._ring
    if argument._valid[0] < ring._caps[0] and validity.low_grades(argument)[0] > 0:
        half = cosine_and_sine(taylor.refined(argument, 2) / 2, is_hyperbolic)[1]
        return (1 + (2 if is_hyperbolic else -2) * half * half).rebased(ring)
    return cosine_and_sine(argument, is_hyperbolic)[0].rebased(ring)


def added(
    cos_a: Series, sin_a: Series, cos_b: Series, sin_b: Series, is_hyperbolic: bool = False
) -> tuple[Series, Series]:
    """cos(a + b) and sin(a + b), in the ring of the first."""
    ring = cos_a._ring
    return (
        arithmetic.sum_products(ring, [(cos_a, cos_b), (sin_a, sin_b if is_hyperbolic else -sin_b)]),
        arithmetic.sum_products(ring, [(sin_a, cos_b), (cos_a, sin_b)]),
    )


def turned(cosine: Any, sine: Any, quarters: int) -> tuple[Any, Any]:
    """cos and sin of an argument that is larger by this many times pi/2."""
    if quarters & 1:
        cosine, sine = -sine, cosine
    return (-cosine, -sine) if quarters & 2 else (cosine, sine)


def _whole_quarters(ring: Ring, constant: Scalar) -> int | None:
    """The multiple of pi/2 that a float is, but for its rounding."""
    if constant.imag or not 1 < abs(constant.real) < 2**20:
        return None
    quarters = 2 * Fraction(constant.real) / Fraction(ring._field.real.pi())
    whole = round(quarters)
    return whole if abs(quarters - whole) * 2 ** (ring.precision or 53) <= 3 * abs(whole) else None


def without_offsets(
    source: Ring, terms: Terms, phases: Mapping[str, Phase]
) -> tuple[Terms, dict[str, Phase]]:
    """For a substitution: the terms turned by the multiples of pi in the angles' values, and what is left."""
    left, quarters = dict(phases), {}
    for name, phase in phases.items():
        if factor := 2 * phase.offset.factor:
            left[name] = Phase(phase.angle, phase.shift)
            quarters[name] = terms.keys[source._row(name)].astype(object) * factor
    if not quarters or not len(terms):
        return terms, left
    if np.any(sum(quarters.values()) % 1):
        for name in [name for name, column in quarters.items() if (column % 1).any()]:
            phase = phases[name]
            left[name] = Phase(phase.angle, phase.shift + phase.offset.series(phase.ring))
            del quarters[name]
    turns = (sum(quarters.values(), np.zeros(len(terms), object)) % 4).astype(np.int64)
    # sin x is cos(x - pi/2), and cos(x + k pi/2) runs through cos, -sin, -cos, sin.
    keys, kind = terms.keys.copy(), source._layout.kind
    turns = (turns - keys[kind]) % 4
    keys[kind] = turns & 1
    return add_like_terms(keys, terms.coefficients.negated((turns == 1) | (turns == 2))), left


def exponential(argument: Series) -> Series:
    constant, small, halvings = _reduced_argument(argument, "exp", grows=True)
    ring = small._ring
    result = taylor.summed(ring._constant(1), taylor.taylor_terms(small, taylor.exponential_ratio, "exp"))
    for _ in range(halvings):
        result = arithmetic.multiply(result, result)
    return (arithmetic.scale(result, ring._field.function("exp", constant)) if constant else result).rebased(
        argument._ring
    )


def _reduced_argument(
    argument: Series, what: str, grows: bool, is_even: bool = False
) -> tuple[Scalar, Series, int]:
    """The argument as constant + 2**halvings * small, with a `small` whose Taylor series does not cancel."""
    ring = argument._ring
    constant, small = taylor.without_constant(argument)
    if constant and ring._field.is_exact:
        raise irrational(f"{what} of the constant {shown(constant)}", "give the constant a symbol of its own")
    amplitude = taylor.numerical_part(small, what, has_factorials=True).norm()
    if amplitude > AMPLITUDE_LIMIT:
        raise LimitError(
            f"{what} of a series of size {amplitude:.3g} does not converge: the limit is {AMPLITUDE_LIMIT}"
        )
    halvings = math.ceil(math.log2(amplitude)) if amplitude > 1 else 0
    cutoff = ring.cutoff
    if cutoff:
        real = abs(constant.real) if is_even else constant.real
        growth = real + amplitude if grows else abs(constant.imag) + amplitude * ring._field.is_complex
        gain = 4**halvings * max(1.0, evaluated(math, "exp", float(growth)))
        cutoff = max(cutoff / (taylor.FINER * gain), taylor.FINEST)
    small = small.rebased(ring._working(ring._caps, cutoff))
    return constant, small / 2**halvings if halvings else small, halvings
