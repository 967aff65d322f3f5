"""A declared series, kept by name so that it fits any ring that has those names."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from poisson.declared.laurent import Polynomial
from poisson.errors import PoissonError
from poisson.fields import Field, field_of
from poisson.fields.scalars import shown

if TYPE_CHECKING:
    from poisson import Ring, Series

Named: TypeAlias = tuple[tuple[str, int], ...]


class NamedTerm(NamedTuple):
    powers: Named
    multipliers: Named
    kind: str
    coefficient: Fraction


@dataclass(frozen=True)
class Expression:
    terms: tuple[NamedTerm, ...]

    @classmethod
    def of(cls, series: Series) -> Expression:
        variables, angles = series.ring.variable_names, series.ring.angle_names
        field = field_of(series.ring)
        terms = (
            NamedTerm(
                _named(variables, exponents),
                _named(angles, multipliers),
                kind,
                rational(field.scalar(coefficient), field),
            )
            for coefficient, exponents, multipliers, kind in series.terms()
        )
        return cls(tuple(sorted(terms)))

    @property
    def variables(self) -> set[str]:
        return {name for term in self.terms for name, _ in term.powers}

    @property
    def angles(self) -> set[str]:
        return {name for term in self.terms for name, _ in term.multipliers}

    def degrees(self, weights: Mapping[str, int]) -> set[int]:
        return {sum(weights.get(name, 0) * k for name, k in term.powers) for term in self.terms}

    def series(self, ring: Ring) -> Series:
        return ring.from_terms(
            (
                term.coefficient,
                _placed(ring.variable_names, term.powers),
                _placed(ring.angle_names, term.multipliers),
                term.kind,
            )
            for term in self.terms
        )

    def polynomial(self, variables: Sequence[str]) -> Polynomial:
        return {_placed(variables, term.powers): term.coefficient for term in self.terms}


@dataclass(frozen=True)
class Relation:
    """name**power = value."""

    name: str
    power: int
    value: Expression

    def __str__(self) -> str:
        return self.name if self.power == 1 else f"{self.name}**{self.power}"


@dataclass(frozen=True)
class Derivative:
    """The partial derivative of `name` by one of its direct arguments. None stands for unknown."""

    name: str
    argument: str
    value: Expression | None


def rational(scalar: Any, field: Field) -> Fraction:
    """The simple fraction that a number of the field was rounded from, if there is one, or else its value."""
    if scalar.imag:
        raise PoissonError(
            f"declarations have real coefficients, not the complex {shown(field.public(scalar))}"
        )
    value = Fraction(scalar.real)
    if field.bits is None:
        return value
    # With few bits, every number is close to some fraction of six digits.
    simple = value.limit_denominator(min(10**6, 2 ** max(0, (field.bits - 12) // 2)))
    return simple if abs(simple - value) * 2**field.bits <= 8 * abs(value) else value


def _named(names: Iterable[str], integers: Iterable[int]) -> Named:
    return tuple(sorted((name, int(k)) for name, k in zip(names, integers, strict=True) if k))


def _placed(names: Sequence[str], named: Named) -> tuple[int, ...]:
    given = dict(named)
    if missing := given.keys() - set(names):
        raise PoissonError(f"the declarations use {', '.join(sorted(missing))}, which the ring does not have")
    return tuple(given.get(name, 0) for name in names)
