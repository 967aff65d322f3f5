"""A series written as a person would: over common denominators, in factors, grouped by argument."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress
from operator import mul, sub
from typing import TYPE_CHECKING, Any

import poisson as ps
from poisson.declared import rules
from poisson.declared.building import as_mapping, read_relation
from poisson.declared.declarations import Declarations
from poisson.declared.expression import Relation
from poisson.declared.factors import split
from poisson.declared.laurent import Monomial, Polynomial, unit_monomial
from poisson.errors import PoissonError
from poisson.fields import field_of
from poisson.notation.display import NOTEBOOK_WIDTH, displayed
from poisson.notation.lines import break_lines
from poisson.notation.products import Factor, Form, Harmonic, Product, Sum, gather, unbracketed
from poisson.notation.symbols import symbol_table
from poisson.notation.text import TextWriter
from poisson.notation.typesetting import LatexWriter
from poisson.support.checks import check_choice

if TYPE_CHECKING:
    from poisson import Ring, Series
    from poisson.hints import BySymbol


@dataclass(frozen=True)
class Factored:
    """A factored series, as text that the ring and SymPy read, and as math-mode LaTeX."""

    text: str
    latex: str

    @classmethod
    def of(
        cls, parts: Sequence[Product], ring: Ring, symbols: Mapping[str, str], form: Form = "bar"
    ) -> Factored:
        """The sum of the parts. `symbols` holds the LaTeX of each name, in the order that factors take."""
        field, terms = field_of(ring), unbracketed(parts)
        return cls(
            TextWriter(field, form, list(symbols)).sum(terms), LatexWriter(field, symbols, form).sum(terms)
        )

    def __repr__(self) -> str:
        return self.text

    def _repr_latex_(self) -> str:
        return displayed(break_lines(self.latex, NOTEBOOK_WIDTH))


@dataclass(frozen=True)
class _Arrangement:
    """`respell` may give an equal polynomial for each that is about to be factored."""

    by: Sequence[str] = ()
    angles: Sequence[rules.NamedAngle] = ()
    in_multiples: bool = False
    respell: Callable[[Polynomial], Polynomial] = dict


def factored(
    series: Series,
    *,
    written: BySymbol[Series | str] | None = None,
    symbols: Mapping[str, str] | None = None,
    by: str | Series | Sequence[str | Series] = (),
    lead_with_one: bool = False,
    angles: Mapping[str, str | Sequence[str]] | None = None,
    multiple_angles: bool = False,
) -> Factored:
    """An exact series in factors, with divisors spelled out and no partial fractions.

    Where some variables have weight 0, each monomial in the others heads a part of its own.

    written: identities of the ring to apply in turn, such as {"eta": "G/L", "e**2": "1 - eta**2"}.
    symbols: the LaTeX of chosen names.
    by: variables to group by. Each product of their powers gets a term of its own.
    lead_with_one: start each bracket with 1, and put its number in front.
    angles: the variables that are the sine and cosine of an angle, such as {"i": "s c"}. Each factor is then
        written in sines, in cosines or in multiple angles, whichever is shortest.
    multiple_angles: write those angles in multiples even where that is longer.

    >>> from poisson.declared import factored
    >>> R = ps.Ring("x s c")
    >>> factored(R("x*(2 - 3*s**2) + x**2*(c**2 - s**2)"), by="x", lead_with_one=True, angles={"i": "s c"})
    2*x*(1 - 3/2*sin(i)**2) + x**2*cos(2*i)
    """
    _check_series(series)
    check_choice("lead_with_one", lead_with_one, (False, True))
    check_choice("multiple_angles", multiple_angles, (False, True))
    ring = series.ring
    named = rules.named_angles(ring, as_mapping(angles, "angles", '{"i": "s c"}'))
    if multiple_angles and not named:
        raise PoissonError('multiple_angles needs the sine and cosine of each, as in angles={"i": "s c"}')
    grouped_by = rules.variables_named(ring, by, "by")
    parts = _parts(series, written, _Arrangement(grouped_by, named, multiple_angles))
    if grouped_by:
        parts = [rules.multiplied_out(part) for part in parts]
    if lead_with_one:
        parts = [rules.led_by_one(term) for term in unbracketed(parts)]
    names = (*ring.variable_names, *ring.angle_names, *dict.fromkeys(angle.name for angle in named))
    return Factored.of(parts, ring, symbol_table(names, symbols or {}), "apart" if lead_with_one else "bar")


def factored_parts(series: Series, respell: Callable[[Polynomial], Polynomial]) -> list[Product]:
    _check_series(series)
    return _parts(series, None, _Arrangement(respell=respell))


def _check_series(series: Series) -> None:
    if not isinstance(series, ps.Series):
        raise PoissonError(f"factored takes a series, not {series!r}")
    field = field_of(series.ring)
    if not field.is_exact or field.is_complex:
        raise PoissonError(
            f"only an exact series with real coefficients can be factored, not one with field={field.name!r}"
        )
    if (series.key_arrays()[0] % 1).any():
        raise PoissonError("a series with fractional exponents cannot be factored")


def _parts(series: Series, written: Mapping[Any, Any] | None, arrangement: _Arrangement) -> list[Product]:
    ring, by = series.ring, arrangement.by
    declarations = ring.declarations or Declarations()
    divisors = [relation for relation in reversed(declarations.relations) if _is_divisor(relation)]
    spellings = [
        _identity(ring, name, value)
        for name, value in as_mapping(written, "written", '{"eta": "G/L"}').items()
    ]
    if not series:
        return []

    slow = [name not in declarations.dependencies.arguments for name in ring.angle_names]
    apart = {*by, *(name for angle in arrangement.angles for name in (angle.sine, angle.cosine))}

    def spelled(product: Product, relations: Sequence[Relation]) -> Product:
        for relation in relations:
            product = _spelled(product, relation, ring.variable_names)
        return product

    # The powers that are grouped by must be found before `written` replaces them.
    early, late = (
        ([r for r in divisors if r.name not in by], divisors + spellings)
        if by
        else (divisors + spellings, [])
    )
    parts = []
    for part in _by_parameters(series, declarations, apart):
        terms = [spelled(term, early) for term in _factored_terms(part, declarations, arrangement)]
        if terms:
            terms = rules.joined_alike(terms, by) if by else terms
            parts.append(spelled(gather(terms, [] if by else [_multipliers_of(slow)], inside=by), late))
    return parts


def _is_divisor(relation: Relation) -> bool:
    return abs(relation.power) == 1 and len(relation.value.terms) > 1


def _identity(ring: Ring, left: Any, right: Any) -> Relation:
    relation = read_relation(ring.free, left, right)
    form, names = (ring.declarations or Declarations()).form(ring), ring.variable_names
    power = {unit_monomial(len(names), names.index(relation.name), relation.power): Fraction(1)}
    if relation.value.angles or form.reduce_polynomial(power) != form.reduce_polynomial(
        relation.value.polynomial(names)
    ):
        raise PoissonError(f"{relation} cannot be written as {right}: the two are not equal in this ring")
    return relation


def _unbound(ring: Ring, declarations: Declarations) -> list[str]:
    """The variables that take no part in partial fractions."""
    bound = {name for block in declarations.form(ring).blocks if not block.is_alias for name in block.names}
    return [name for name in ring.variable_names if name not in bound]


def _by_parameters(series: Series, declarations: Declarations, apart: set[str]) -> list[Series]:
    """The part with each monomial in the small parameters, the simplest monomial first."""
    ring, weights = series.ring, series.ring.weights
    small = [name for name in _unbound(ring, declarations) if weights[name] and 0 in weights.values()]
    small = [name for name in small if name not in apart]
    exponents = series.key_arrays()[0][:, [ring.variable_names.index(name) for name in small]]

    def simplicity(monomial: Monomial) -> tuple[Any, ...]:
        places = [place for place, power in enumerate(monomial) if power]
        return len(places), places, monomial

    monomials = sorted(set(map(tuple, exponents.tolist())), key=simplicity)
    return [series.where((exponents == monomial).all(axis=1)) for monomial in monomials]


def _factored_terms(series: Series, declarations: Declarations, arrangement: _Arrangement) -> list[Product]:
    """One product for each harmonic and each power of a variable that is grouped by, or acts like f - l."""
    ring = series.ring
    form, names = declarations.form(ring), ring.variable_names
    arguments, angles = declarations.dependencies.arguments, set(ring.angle_names)
    loose = [
        names.index(name) for name in _unbound(ring, declarations) if angles & arguments.get(name, set())
    ]
    is_grouped = [name in arrangement.by for name in names]
    parts: dict[tuple[Monomial, str, Monomial, Monomial], Polynomial] = {}
    for coefficient, exponents, multipliers, kind in series.terms():
        head = tuple(map(mul, exponents, is_grouped))
        key = multipliers, kind, tuple(exponents[column] for column in loose), head
        parts.setdefault(key, {})[tuple(map(sub, exponents, head))] = Fraction(coefficient)

    def rising(key: tuple[Monomial, str, Monomial, Monomial]) -> tuple[Any, ...]:
        sizes = [abs(key[3][names.index(name)]) for name in arrangement.by]
        return *key[:3], sum(sizes), sizes[::-1], key[3]

    products = []
    for key in sorted(parts, key=rising):
        multipliers, kind, _, head = key
        monomial, rest = split(form, parts[key])
        product = _arranged(names, _monomial(names, monomial, Fraction(1)), rest, arrangement)
        if product is not None:
            product *= _monomial(names, head, Fraction(1))
            for angle in arrangement.angles:
                (product,) = angle.rewritten(product, "given")
            products.append(
                product * Product.of(Harmonic(kind, ring.angle_names, multipliers), int(any(multipliers)))
            )
    return products


def _arranged(
    names: Sequence[str], front: Product, polynomial: Polynomial, arrangement: _Arrangement
) -> Product | None:
    polynomial = arrangement.respell(polynomial)
    if not arrangement.angles:
        return front * _in_factors(names, polynomial)
    paired = {name for angle in arrangement.angles for name in (angle.sine, angle.cosine)}
    inner = Product(Fraction(1), tuple(item for item in front.factors if item[0] in paired and item[1] > 0))
    terms = [inner * _monomial(names, *item) for item in polynomial.items()]

    def in_factors(terms: list[Product]) -> Product:
        harmonics = {factor for term in terms for factor, _ in term.factors if isinstance(factor, Harmonic)}
        places = [angle.name for angle in arrangement.angles]
        ordered = sorted(harmonics, key=lambda h: (places.index(h.angles[0]), h.multipliers, h.kind == "cos"))
        factors: list[Factor] = [*names, *ordered]
        return _in_factors(factors, {tuple(map(term.power_of, factors)): term.number for term in terms})

    best = rules.in_angles(terms, arrangement.angles, arrangement.in_multiples, in_factors)
    return best and front * inner**-1 * best


def _in_factors(names: Sequence[Factor], polynomial: Polynomial) -> Product:
    if len(polynomial) == 1 or (len(polynomial) == 2 and max(map(max, polynomial)) <= 1):
        return _collected(names, polynomial)
    from sympy.polys.domains import QQ
    from sympy.polys.rings import PolyRing

    # Factoring in theta**2 leaves 1 - 9*theta**2 whole, and is quicker.
    used = [place for place, powers in enumerate(zip(*polynomial, strict=True)) if any(powers)]
    steps = {place: _signed_gcd([monomial[place] for monomial in polynomial]) for place in used}
    ring = PolyRing([f"x{place}" for place in used], QQ)
    deflated = {
        tuple(monomial[place] // steps[place] for place in used): QQ(*value.as_integer_ratio())
        for monomial, value in polynomial.items()
    }

    def inflated(exponents: Monomial) -> Monomial:
        powers = dict(zip(used, exponents, strict=True))
        return tuple(powers[place] * steps[place] if place in steps else 0 for place in range(len(names)))

    content, factors = ring(deflated).factor_list()
    product = Product(_fraction(content))
    for factor, power in factors:
        product *= (
            _collected(names, {inflated(term): _fraction(value) for term, value in factor.items()}) ** power
        )
    return product


def _signed_gcd(powers: list[int]) -> int:
    return math.gcd(*powers) * (-1 if min(powers) < 0 else 1)


def _fraction(rational: Any) -> Fraction:
    return Fraction(int(rational.numerator), int(rational.denominator))


def _collected(names: Sequence[Factor], polynomial: Polynomial) -> Product:
    """The polynomial in rising powers of its last variable, with whole coefficients."""
    rising = sorted(polynomial, key=lambda monomial: tuple(map(abs, reversed(monomial))))
    terms = [_monomial(names, monomial, polynomial[monomial]) for monomial in rising]
    used = [name for name in names if any(term.power_of(name) for term in terms)]
    return gather(terms, [_powers_of(used[-1:])] if len(used) > 1 else [])


def _monomial(names: Sequence[Factor], monomial: Monomial, number: Fraction) -> Product:
    return Product(number, tuple((name, power) for name, power in zip(names, monomial, strict=True) if power))


def _spelled(product: Product, relation: Relation, names: Sequence[str]) -> Product:
    """The product with each whole power of the relation's left side replaced by its right side."""
    result = Product(product.number)
    for factor, power in product.factors:
        if isinstance(factor, Sum):
            factor = Sum(tuple(_spelled(term, relation, names) for term in factor.terms))
        elif factor == relation.name:
            count = int(Fraction(power, relation.power))
            result *= _collected(names, relation.value.polynomial(names)) ** count
            power -= count * relation.power
        result *= Product.of(factor, power)
    return result


def _powers_of(names: Sequence[Factor]) -> Callable[[Product], Hashable]:
    return lambda product: tuple(product.power_of(name) for name in names)


def _multipliers_of(is_chosen: Sequence[bool]) -> Callable[[Product], Hashable]:
    def key(product: Product) -> Hashable:
        for factor, _ in product.factors:
            if isinstance(factor, Harmonic):
                return tuple(compress(factor.multipliers, is_chosen))
        return (0,) * sum(is_chosen)

    return key
