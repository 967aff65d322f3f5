"""Finding the declared variables that divide a polynomial, which partial fractions hide."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice, product
from operator import neg, sub

from poisson.declared.canonical_form import CanonicalForm
from poisson.declared.laurent import Equation, Monomial, Polynomial, ratio, shape, times, unit_monomial

_MOST_SPELLINGS = 256


def split(form: CanonicalForm, polynomial: Polynomial) -> tuple[Monomial, Polynomial]:
    """A canonical, non-zero polynomial as a monomial times a polynomial that has no declared factor.

    1/eta**3 - 1/eta gives e**2/eta**3 and 1.
    """
    monomial, rest = _without_content(form, polynomial)
    compound = [equation for equation in reversed(form.equations) if len(equation.polynomial) > 1]
    for equation in sorted(compound, key=lambda equation: equation.is_divisor):
        # Without roots, a polynomial of the first degree has no factor but itself.
        if form.is_plain and _degree(rest) == 1 and not _is_multiple(rest, equation):
            continue
        step = unit_monomial(form.size, equation.variable, form.signs[equation.variable])
        if equation.power == 1:
            # The divisor y*(1 + x) accounts for the factor 1 + x.
            step = times(step, tuple(-max(min(k), 0) for k in zip(*equation.polynomial, strict=True)))
        # The bound matters only for a divisor whose inverse is itself a polynomial.
        for _ in range(abs(equation.power) * (_degree(rest) + 1)):
            if len(rest) == 1:
                break
            quotient = form.times(rest, tuple(map(neg, step)))
            if _has_denominator(form, quotient):
                break
            content, rest = _without_content(form, quotient)
            monomial = times(times(monomial, content), step)
    return monomial, rest


def as_divisor(
    form: CanonicalForm, polynomial: Polynomial, bits: int | None
) -> tuple[Monomial, Fraction] | None:
    """The polynomial as a single term times one divisor, which needs no trial division."""
    for equation in form.divisors_by_shape.get(shape(polynomial), ()):
        if factor := ratio(polynomial, equation.polynomial, bits):
            monomial = tuple(map(sub, min(polynomial), min(equation.polynomial)))
            return times(monomial, unit_monomial(form.size, equation.variable, equation.power)), factor
    return None


def as_single_term(form: CanonicalForm, polynomial: Polynomial) -> tuple[Monomial, Fraction] | None:
    """The polynomial as one term in the declared variables, if it can be so written."""
    monomial, rest = split(form, polynomial)
    if len(rest) > 1 and not all(equation.is_divisor for equation in form.equations):
        # Beside roots a factor may need a divisor to complete it: 1 - eta is e**2/(1 + eta).
        for divisor in (equation for equation in form.equations if equation.is_divisor):
            extra = unit_monomial(form.size, divisor.variable, divisor.power * _degree(rest))
            found, remainder = split(form, form.times(rest, extra))
            if len(remainder) < len(rest):
                monomial, rest = times(times(monomial, found), tuple(map(neg, extra))), remainder
    if len(rest) > 1:
        return None
    ((last, coefficient),) = rest.items()
    return times(monomial, last), coefficient


def spellings(
    form: CanonicalForm, monomial: Monomial, coefficient: Fraction, root: int
) -> Iterator[tuple[Monomial, Fraction]]:
    """Equal terms among which to look for one that is a perfect power: 2*I is also r**2."""

    def is_useful(equation: Equation) -> bool:
        (value, *others) = equation.polynomial
        return not others and all(monomial[place] for place, power in enumerate(value) if power)

    useful = [equation for equation in form.equations if is_useful(equation)]
    for counts in islice(product(range(min(root, _MOST_SPELLINGS)), repeat=len(useful)), _MOST_SPELLINGS):
        spelled, number = monomial, coefficient
        for equation, count in zip(useful, counts, strict=True):
            ((value, weight),) = equation.polynomial.items()
            spelled = times(spelled, unit_monomial(form.size, equation.variable, count * equation.power))
            spelled = times(spelled, tuple(-count * power for power in value))
            number /= weight**count
        yield spelled, number


def _is_multiple(polynomial: Polynomial, equation: Equation) -> bool:
    return len(polynomial) == len(equation.polynomial) and bool(ratio(polynomial, equation.polynomial, None))


def _without_content(form: CanonicalForm, polynomial: Polynomial) -> tuple[Monomial, Polynomial]:
    """The common factor and denominator of the terms, and what is left."""
    monomial = (0,) * form.size
    # Clearing a denominator can bring in those of its definition, which come earlier.
    for _ in range(len(form.equations) + 2):
        content = _content(form, polynomial)
        if not any(content):
            break
        monomial = times(monomial, content)
        polynomial = form.times(polynomial, tuple(map(neg, content)))
    return monomial, polynomial


def _has_denominator(form: CanonicalForm, polynomial: Polynomial) -> bool:
    return any(sign * power < 0 for sign, power in zip(form.signs, _content(form, polynomial), strict=True))


def _content(form: CanonicalForm, polynomial: Polynomial) -> Monomial:
    columns = zip(form.signs, *polynomial, strict=True)
    return tuple(min(powers) if sign > 0 else max(powers) for sign, *powers in columns)


def _degree(polynomial: Polynomial) -> int:
    return max(sum(map(abs, monomial)) for monomial in polynomial)
