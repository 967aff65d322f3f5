"""The fields of coefficients. Code outside asks a field to do things, and never which field it is."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from poisson.errors import LimitError, PoissonError
from poisson.fields.complexes import ComplexField
from poisson.fields.field import Field
from poisson.fields.floats import FloatField
from poisson.fields.long_floats import LongFloatField
from poisson.fields.rationals import RationalField
from poisson.fields.scalars import as_integer, shown

NAMES = ("rational", "float", "complex", "gaussian")
MOST_PRECISION = 2**16


def read_field(name: Any, precision: Any) -> Field:
    """The field that a ring's arguments `field` and `precision` ask for."""
    if not isinstance(name, str) or name not in NAMES:
        raise PoissonError(f"field must be 'rational', 'float', 'complex' or 'gaussian', not {shown(name)}")
    if precision is None:
        return field_named(name, None)
    bits = as_integer(precision, "the precision, in bits,")
    if field_named(name, None).is_exact:
        raise PoissonError("a precision needs field='float' or 'complex': an exact ring does not round")
    if bits < 2:
        raise PoissonError(f"the precision is counted in bits, and must be 2 or more, not {shown(bits)}")
    if bits > MOST_PRECISION:
        raise LimitError(f"a precision of {shown(bits)} bits is past the limit of {MOST_PRECISION:,}")
    return field_named(name, bits)


@lru_cache(maxsize=64)
def field_named(name: str, precision: int | None) -> Field:
    if name == "rational":
        return RationalField()
    if name == "float":
        return FloatField() if precision is None else LongFloatField(precision)
    return ComplexField(field_named("rational" if name == "gaussian" else "float", precision))


def field_of(ring: Any) -> Field:
    """The field of a ring's coefficients."""
    return field_named(ring.field, ring.precision)


def common_field(first: Field, second: Field) -> Field:
    """The field that takes the numbers of both: complex if either is, and floats as long as the longer."""
    longer = max(first, second, key=lambda field: field.bits or 0)
    if first.is_complex or second.is_complex:
        return field_named("gaussian" if longer.is_exact else "complex", longer.precision)
    return longer
