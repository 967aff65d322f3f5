"""From what a user declares to a ring that honours it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from itertools import product
from typing import TYPE_CHECKING, Any

import poisson as ps
from poisson.algebra.declarations import uncapped
from poisson.declared.declarations import Declarations
from poisson.declared.dependencies import UnknownDerivativeError, in_order
from poisson.declared.expression import Derivative, Expression, Relation
from poisson.errors import LimitError, PoissonError
from poisson.fields import field_of
from poisson.support.checks import whole_number
from poisson.support.symbols import name_of

if TYPE_CHECKING:
    from poisson.hints import BySymbol, Operand

HIGHEST_ROOT = 64
MOST_DIVISORS = 1000


def declare(
    ring: ps.Ring,
    *,
    relations: BySymbol[Operand | str] | None = None,
    divisors: Mapping[str, ps.Series | str] | None = None,
    derivatives: BySymbol[BySymbol[Operand | str | None]] | None = None,
) -> ps.Ring:
    """The ring with further declarations. Values are numbers, series or text.

    `relations` maps a power of a variable to its value, as in {"eta**2": "1 - e**2"}. `divisors` maps a name
    to a polynomial that series may then be divided by. A name that the ring lacks is added to its variables.
    `derivatives` maps a variable or an angle to its partial derivatives, as in {"f": {"l": ..., "e": ...}}.
    A derivative given as None is unknown, and `diff` refuses a series that needs it.

    >>> from poisson.declared import declare
    >>> R = declare(ps.Ring("c"), divisors={"D": "1 - 5*c**2"})
    >>> R("(1 - 25 c^4)/(1 - 5 c^2)^2")
    2*D**-1 - 1
    """
    ring._require_whole_exponents()
    earlier = ring.declarations or Declarations()
    free = ring.free
    stated = list(earlier.relations)
    added: dict[str, int] = {}
    for name, value in as_mapping(divisors, "divisors", '{"D": "1 - 5*theta**2"}').items():
        # A ring is slow to make, so it is widened only when a value may name an earlier divisor.
        if not (isinstance(value, ps.Series) and added.keys().isdisjoint(value.ring.variable_names)):
            free, added = _widened(free, added), {}
        if isinstance(name, str) and name not in free.variable_names:
            stated.append(Relation(name, 1, _expression(free, value)))
            added[name] = max(min(stated[-1].value.degrees(free.weights), default=0), 0)
        else:
            stated.append(read_relation(free, name, value))
    free = _widened(free, added)
    for left, right in as_mapping(relations, "relations", '{"eta**2": "1 - e**2"}').items():
        stated.append(read_relation(free, left, right))
    partials = list(earlier.derivatives)
    example = '{"f": {"l": "..."}}'
    for symbol, by_argument in as_mapping(derivatives, "derivatives", example).items():
        for argument, value in as_mapping(by_argument, "derivatives", example).items():
            slope = None if value is None else _expression(free, value)
            partials.append(Derivative(name_of(free, symbol), name_of(free, argument), slope))
    return declared_ring(free, type(earlier), stated, partials)


def declared_ring(
    free: ps.Ring, kind: type[Declarations], relations: list[Relation], derivatives: list[Derivative]
) -> ps.Ring:
    """Put the declarations in one order, and refuse any that contradict each other."""
    if not relations and not derivatives:
        return free
    free._require_whole_exponents()
    _require_distinct(f"the relation for {relation.name}" for relation in relations)
    _require_distinct(f"the derivative of {each.name} by {each.argument}" for each in derivatives)
    for relation in relations:
        _require_usable(relation)
    by_name = {relation.name: relation for relation in relations}
    order = in_order({name: relation.value.variables for name, relation in by_name.items()})
    declarations = kind(
        tuple(by_name[name] for name in order), tuple(sorted(derivatives, key=lambda d: (d.name, d.argument)))
    )
    ring = free.with_declarations(declarations.moved(free))
    declarations.form(ring)
    _require_consistent(uncapped(ring).with_declarations(declarations))
    return ring


def read_relation(free: ps.Ring, left: Any, right: Any) -> Relation:
    match _expression(free, left).terms:
        case [(((name, power),), (), _, 1)]:
            return Relation(name, power, _expression(free, right))
    raise PoissonError(f"the left side of a relation is a power of one variable, such as eta**2, not {left}")


def frequency_divisors(rates: Iterable[ps.Series], size: int, prefix: str = "D") -> dict[str, ps.Series]:
    """The `divisors` for every frequency k·n whose multipliers' sizes sum to at most `size`.

    `rates` lists the series n. The divisor of k = (1, -2) is named D_1_m2.

    >>> from poisson.declared import frequency_divisors
    >>> R = ps.Ring("n m")
    >>> frequency_divisors(R.variables, 2)
    {'D_1_1': m + n, 'D_1_m1': -m + n}
    """
    listed = list(rates.values() if isinstance(rates, Mapping) else rates)
    size = whole_number("the size of the multipliers", size, 1)
    rings = [rate.ring for rate in listed if isinstance(rate, ps.Series)]
    if not rings:
        raise PoissonError(
            "the rates must be series, such as the variables n1 and n2; numbers need no divisors"
        )
    listed = [rings[0](rate) for rate in listed]
    if (2 * size + 1) ** len(listed) > 1000 * MOST_DIVISORS:
        raise too_many_divisors()
    found: dict[ps.Series, tuple[str, ps.Series]] = {}
    vectors = [k for k in product(range(size, -size - 1, -1), repeat=len(listed)) if sum(map(abs, k)) <= size]
    for multipliers in sorted(vectors, key=lambda k: sum(map(abs, k))):
        if math.gcd(*multipliers) == 1 and next(filter(None, multipliers)) > 0:
            frequency = ps.total(k * rate for k, rate in zip(multipliers, listed, strict=True))
            if len(frequency) > 1:
                name = "_".join([prefix, *(str(k).replace("-", "m") for k in multipliers)])
                found.setdefault(frequency / frequency.leading_terms(1)[0].coefficient, (name, frequency))
            if len(found) > MOST_DIVISORS:
                raise too_many_divisors()
    return dict(found.values())


def too_many_divisors() -> LimitError:
    return LimitError(f"that is more than {MOST_DIVISORS} divisors; list those that the problem needs")


def _widened(free: ps.Ring, weights: dict[str, int]) -> ps.Ring:
    if not weights:
        return free
    return free.replace(variables=[*free.variable_names, *weights], weights=free.weights | weights)


def _expression(free: ps.Ring, value: Any) -> Expression:
    if isinstance(value, ps.Series):
        if value.order is not None or any(value.limits[names] is not None for names in value.ring.limits):
            raise PoissonError(f"a declaration must be complete, and {value!r} is truncated; give it as text")
        # A cut is no bar: the frequency of one normal form is a divisor of the next.
        value = value.assume_order(None).rebased(value.ring.free)
    return Expression.of(uncapped(free)(value))


def as_mapping(given: Any, what: str, example: str) -> Mapping[Any, Any]:
    if given is not None and not isinstance(given, Mapping):
        raise PoissonError(f"{what} must be a dict such as {example}, not {given!r}")
    return given or {}


def _require_distinct(descriptions: Iterable[str]) -> None:
    seen = set()
    for description in descriptions:
        if description in seen:
            raise PoissonError(f"{description} is declared twice")
        seen.add(description)


def _require_usable(relation: Relation) -> None:
    if not relation.power or not relation.value.terms:
        raise PoissonError(f"{relation} cannot be declared with a power or a value of zero")
    if relation.value.angles:
        raise PoissonError(f"the value of {relation} must be free of angles")
    powers = [relation.power, *(power for term in relation.value.terms for _, power in term.powers)]
    if max(map(abs, powers)) > HIGHEST_ROOT:
        raise LimitError(f"the powers in the relation for {relation} must not exceed {HIGHEST_ROOT}")


def _is_rounding(change: ps.Series, whole: ps.Series) -> bool:
    bits = field_of(change.ring).bits
    if bits is None:
        return False
    # The scaling is done on the series, since a double cannot hold 2**-bits for every precision.
    return not (change * 2 ** max(bits - 13, bits // 2)).chop(whole.norm())


def _require_consistent(ring: ps.Ring) -> None:
    """Where derivatives are stated for a relation's variables, the relation's own must vanish."""
    declarations, free = ring.declarations, ring.free
    dependencies = declarations.dependencies
    for relation in declarations.relations:
        if dependencies.implies(relation):
            continue
        difference = free[relation.name] ** relation.power - relation.value.series(free)
        names = relation.value.variables | {relation.name}
        arguments = names.union(*(dependencies.arguments.get(name, ()) for name in names))
        for argument in sorted(arguments - dependencies.arguments.keys()):
            try:
                change = dependencies.diff(difference, ring, argument)
            except UnknownDerivativeError:
                continue
            if change and not _is_rounding(change, difference):
                raise PoissonError(f"the derivatives by {argument} contradict the relation for {relation}")
