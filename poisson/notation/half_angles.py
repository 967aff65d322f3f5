"""Cosines and sines of fractions of angles, carried until products make their multiples whole."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

from poisson.errors import LimitError, PoissonError

if TYPE_CHECKING:
    from poisson import Series

Multiples: TypeAlias = tuple[tuple[str, Fraction], ...]
Wave: TypeAlias = tuple[str, Multiples]  # cos or sin, and its argument
WholeWave: TypeAlias = "Callable[[str, Mapping[str, Fraction]], Series]"

_ONE: Wave = ("cos", ())
_MOST_PAIRS = 2000


@dataclass(frozen=True)
class Waves:
    """A series for each wave. `refusal` is raised if a wave is left in the end."""

    factors: Mapping[Wave, Series]
    refusal: PoissonError


def wave_of(kind: str, multiples: Mapping[str, Fraction], factor: Series) -> tuple[Wave, Series]:
    """The term with its first multiple positive."""
    argument = sorted((name, k) for name, k in multiples.items() if k)
    if argument and argument[0][1] < 0:
        return (kind, tuple((name, -k) for name, k in argument)), -factor if kind == "sin" else factor
    return (kind, tuple(argument)), factor


def terms_of(value: Waves | Series) -> Collection[tuple[Wave, Series]]:
    return value.factors.items() if isinstance(value, Waves) else [(_ONE, value)]


def collected(
    terms: Iterable[tuple[Wave, Series]], whole: WholeWave, refusal: PoissonError
) -> Waves | Series:
    """The sum of some terms: a plain series, once no fraction of an angle is left."""
    sums: dict[Wave, Series] = {}
    for wave, factor in terms:
        sums[wave] = sums[wave] + factor if wave in sums else factor
    left, plain = {}, []
    for (kind, argument), factor in sums.items():
        if not argument or not len(factor):
            # A factor that vanishes still says how far the sum is right.
            plain.append(factor if kind == "cos" or not len(factor) else 0 * factor)
        elif all(k.denominator == 1 for _, k in argument):
            plain.append(factor * whole(kind, dict(argument)))
        else:
            left[kind, argument] = factor
    if plain:
        left[_ONE] = sum(plain[1:], plain[0])
    return left[_ONE] if left.keys() == {_ONE} else Waves(left, refusal)


def product_terms(first: Waves | Series, second: Waves | Series) -> Iterator[tuple[Wave, Series]]:
    if len(terms_of(first)) * len(terms_of(second)) > _MOST_PAIRS:
        raise LimitError("the formula has too many fractions of angles: name the fraction as an angle")
    for (kind, argument), factor in terms_of(first):
        for (other_kind, other_argument), other_factor in terms_of(second):
            product = factor * other_factor
            if not argument or not other_argument:
                yield (kind, argument) if argument else (other_kind, other_argument), product
                continue
            half = product / 2
            for sign in (1, -1):
                multiples = dict(argument)
                for name, k in other_argument:
                    multiples[name] = multiples.get(name, 0) + sign * k
                is_negative = other_kind == "sin" and sign == (1 if kind == "sin" else -1)
                yield wave_of(
                    "cos" if kind == other_kind else "sin", multiples, -half if is_negative else half
                )
