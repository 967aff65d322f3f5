"""Rules that recast a factored formula and keep its value."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, reduce
from itertools import product as combinations

import poisson as ps
from poisson.errors import PoissonError
from poisson.notation.products import Factor, Harmonic, Product, Sum, depth, gather, inner_factors

# Each angle multiplies by four the number of forms that are tried.
MOST_ANGLES = 4
_FORMS = ("sines", "cosines", "given", "multiples")
_ANGLE = re.compile(r"([^\W\d]\w*'*)(?:/([1-9][0-9]?))?")
_ONE = Product(Fraction(1))


def led_by_one(product: Product) -> Product:
    """Each bracket starts with the number 1, but one that holds brackets keeps unequal numbers inside."""
    result, uneven = Product(product.number), None
    for factor, power in product.factors:
        if isinstance(factor, Sum):
            terms = [led_by_one(term) for term in factor.terms]
            lead = terms[0].number
            if (
                uneven is None
                and power == 1
                and depth(factor) > 1
                and {abs(t.number) for t in terms} != {abs(lead)}
            ):
                uneven = terms
                continue
            factor = _scaled(terms, 1 / lead)
            result *= Product(lead**power)
        result *= Product.of(factor, power)
    if uneven is None:
        return result
    return Product(Fraction(1), (*result.factors, (_scaled(uneven, result.number), 1)))


def _scaled(terms: Iterable[Product], number: Fraction) -> Sum:
    return Sum(tuple(Product(number) * term for term in terms))


def multiplied_out(product: Product) -> Product:
    """Innermost brackets that hold the same symbols become one, except in a divisor."""
    result = Product(product.number)
    alike: dict[frozenset[Factor], list[Sum]] = {}
    for factor, power in product.factors:
        if isinstance(factor, Sum) and depth(factor) == 1 and power > 0:
            alike.setdefault(frozenset(inner_factors(factor)), []).extend([factor] * power)
        else:
            inner = Sum(tuple(map(multiplied_out, factor.terms))) if isinstance(factor, Sum) else factor
            result *= Product.of(inner, power)
    for first, *others in alike.values():
        if others:
            terms = reduce(times, (other.terms for other in others), list(first.terms))
            first = Sum(tuple(sorted(terms, key=lambda term: sum(abs(power) for _, power in term.factors))))
        result *= Product.of(first)
    return result


def times(first: Iterable[Product], second: Sequence[Product]) -> list[Product]:
    return _added(a * b for a in first for b in second)


def _added(terms: Iterable[Product]) -> list[Product]:
    like: dict[frozenset[tuple[Factor, int]], Product] = {}
    for term in terms:
        key = frozenset(term.factors)
        like[key] = Product(term.number + (like[key].number if key in like else 0), term.factors)
    return [term for term in like.values() if term.number]


def joined_alike(terms: Sequence[Product], names: Sequence[str]) -> list[Product]:
    """Terms with a bracket that differ only in a number and in powers of these symbols share that bracket."""
    groups: dict[object, list[Product]] = {}
    for index, term in enumerate(terms):
        rest = frozenset(item for item in term.factors if item[0] not in names)
        has_bracket = any(isinstance(factor, Sum) and power > 0 for factor, power in rest)
        groups.setdefault(rest if has_bracket else index, []).append(term)
    return [gather(group, inside=names) for group in groups.values()]


@dataclass(frozen=True)
class NamedAngle:
    """Two variables that stand for the sine and cosine of `fraction` times an angle."""

    name: str
    fraction: Fraction
    sine: str
    cosine: str

    def harmonic(self, kind: str, multiple: int = 1) -> Harmonic:
        return Harmonic(kind, (self.name,), (multiple * self.fraction,))

    def rewritten(self, term: Product, form: str) -> list[Product]:
        """The term in this angle. Negative powers stay as they are."""
        of_sine, of_cosine = term.power_of(self.sine), term.power_of(self.cosine)
        rest = term * Product.of(self.sine, -of_sine) * Product.of(self.cosine, -of_cosine)
        rest *= Product.of(self.harmonic("sin"), min(of_sine, 0))
        rest *= Product.of(self.harmonic("cos"), min(of_cosine, 0))
        return [rest * part for part in _in_form(self, max(of_sine, 0), max(of_cosine, 0), form)]


def named_angles(ring: ps.Ring, angles: Mapping[str, str | Sequence[str]]) -> list[NamedAngle]:
    if len(angles) > MOST_ANGLES:
        raise PoissonError(f"angles takes at most {MOST_ANGLES} angles, not {len(angles)}")
    named, taken = [], set[str]()
    for angle, pair in angles.items():
        found = _ANGLE.fullmatch(angle) if isinstance(angle, str) else None
        if not found or found[1] in (*ring.variable_names, *ring.angle_names):
            raise PoissonError(f'angles: {angle!r} must be a name that the ring lacks, such as "i" or "i/2"')
        names = variables_named(ring, pair, "angles")
        if len(names) != 2 or taken & set(names):
            raise PoissonError(
                f"angles: {angle} needs two variables of its own, its sine and then its cosine"
            )
        taken |= set(names)
        named.append(NamedAngle(found[1], Fraction(1, int(found[2] or 1)), *names))
    return named


def variables_named(ring: ps.Ring, given: object, option: str) -> list[str]:
    """Variables given as names with spaces between, as one generator, or as a list of either."""
    items = given.split() if isinstance(given, str) else given if isinstance(given, list | tuple) else [given]
    names = list(dict.fromkeys(map(str, items)))
    for name in names:
        if name not in ring.variable_names:
            known = ", ".join(ring.variable_names)
            raise PoissonError(f"{option}: {name!r} is not a variable of the ring, which has: {known}")
    return names


def in_angles(
    terms: Sequence[Product],
    angles: Sequence[NamedAngle],
    in_multiples: bool,
    in_factors: Callable[[list[Product]], Product],
) -> Product | None:
    """The shortest of the forms of a polynomial in sines and cosines, or None if it vanishes."""
    used = [
        angle for angle in angles if any(t.power_of(angle.sine) or t.power_of(angle.cosine) for t in terms)
    ]
    candidates: dict[frozenset[Product], tuple[tuple[int, ...], Product]] = {}
    for forms in combinations(_FORMS[-1:] if in_multiples else _FORMS, repeat=len(used)):
        written = list(terms)
        for angle, form in zip(used, forms, strict=True):
            written = _added(part for term in written for part in angle.rewritten(term, form))
        if not written:
            return None
        if (key := frozenset(written)) not in candidates:
            result = in_factors(written)
            # Between forms of one length, powers come before multiples, and then sums before differences.
            candidates[key] = (_length(result), forms.count("multiples"), _differences(result)), result
    return min(candidates.values(), key=lambda candidate: candidate[0])[1]


@cache
def _in_form(angle: NamedAngle, of_sine: int, of_cosine: int, form: str) -> list[Product]:
    if form == "multiples":
        (x,) = ps.Ring((), "x").angles
        return [
            Product(Fraction(number)) * (Product.of(angle.harmonic(kind, k)) if k else _ONE)
            for number, _, (k,), kind in (ps.sin(x) ** of_sine * ps.cos(x) ** of_cosine).terms()
        ]
    sine, cosine = Product.of(angle.harmonic("sin")), Product.of(angle.harmonic("cos"))
    if form == "given":
        return [sine**of_sine * cosine**of_cosine]
    kept, power, other, count = (
        (sine, of_sine, cosine, of_cosine) if form == "sines" else (cosine, of_cosine, sine, of_sine)
    )
    square = [_ONE, Product(Fraction(-1)) * kept**2]
    return reduce(times, [square] * (count // 2), [kept**power * other ** (count % 2)])


def _length(product: Product) -> int:
    """One for each symbol or function, and for each term of a bracket."""
    return sum(
        sum(1 + _length(term) for term in factor.terms) if isinstance(factor, Sum) else 1
        for factor, _ in product.factors
    )


def _differences(product: Product) -> int:
    sums = [factor for factor, _ in product.factors if isinstance(factor, Sum)]
    return sum((term.number < 0) + _differences(term) for total in sums for term in total.terms)
