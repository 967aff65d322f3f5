"""The types that public signatures share. Only a type checker imports this module."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol, TypeAlias, TypedDict, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from poisson.algebra.angle import Angle, Phase
from poisson.algebra.definition import Names
from poisson.algebra.pi import PiMultiple
from poisson.algebra.series import Series
from poisson.storage.gaussian import Gaussian

Value = TypeVar("Value")


class LongFloat(Protocol):
    """A real or complex number of mpmath, which has no type hints of its own."""

    def ae(self, t: Any, /) -> bool: ...


class SeriesOrAngle(Series, Angle):  # type: ignore[misc]
    """What `ring["name"]` gives. Only the ring knows which of the two it is, so it passes for either."""

    def __neg__(self) -> "SeriesOrAngle": ...  # type: ignore[empty-body]


Number: TypeAlias = complex | Fraction | Decimal | Gaussian | np.number | LongFloat
Operand: TypeAlias = Series | Number
Symbol: TypeAlias = str | Series | Angle
Symbols: TypeAlias = Symbol | Sequence[Symbol]
# The keys are symbols. A mapping's key type must match exactly, so `Symbol` would refuse a dict of names.
BySymbol: TypeAlias = Mapping[Any, Value]
Replacement: TypeAlias = Operand | Angle | Phase | PiMultiple | str
Values: TypeAlias = Number | PiMultiple | ArrayLike | Sequence[Number]
FloatArray: TypeAlias = NDArray[np.float64]
# These depend on the ring's field or on an argument's shape, which no type shows. An editor offers the
# usual type's methods, and a checker lets the other cases pass.
Coefficient: TypeAlias = Fraction | Any
RealValue: TypeAlias = float | Any
Loaded: TypeAlias = Series | Any
Kept: TypeAlias = bool | Angle | Sequence[Angle | str | Sequence[int]] | None
Transformable: TypeAlias = Series | Angle | Phase | Sequence[Series]


class RingArguments(TypedDict, total=False):
    variables: Names
    angles: Names
    order: int | Fraction | None
    weights: Mapping[str, int] | None
    limits: BySymbol[int | Fraction] | None
    field: str
    cutoff: float
    precision: int | None
    roots: Mapping[str, int] | None


class RingDeclarations(TypedDict, total=False):
    relations: BySymbol[Operand | str] | None
    divisors: Mapping[str, Series | str] | None
    derivatives: BySymbol[BySymbol[Operand | str | None]] | None
