"""Which arguments j1 lambda' + j2 lambda + j3 varpi' + j4 varpi + j5 Omega' + j6 Omega are wanted."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import poisson as ps
from poisson.errors import PoissonError
from poisson.support.checks import whole_number

ANGLES = ("lambdap", "lambda", "varpip", "varpi", "Omegap", "Omega")
LARGEST_MULTIPLIER = 10_000
_SHORT_NAMES = ("lp", "l", "wp", "w", "Op", "O")
_SPELLINGS = {
    **dict.fromkeys(("lambda", "λ", "l"), "l"),
    **dict.fromkeys(("varpi", "pomega", "ϖ", "w"), "w"),
    **dict.fromkeys(("Omega", "Ω", "O"), "O"),
}
_ANGLE = re.compile(rf"\\?({'|'.join(_SPELLINGS)})([p'′’]?)(?![A-Za-z])")


@dataclass(frozen=True)
class Selection:
    """The pairs (j1, j2), of which none is the negative of another, and (j3, j4, j5, j6) if these are fixed.

    With `is_symbolic`, a pair stands for (j1 + j, j2 - j) and the sum runs over all integers j.
    """

    longitudes: tuple[tuple[int, int], ...]
    is_symbolic: bool = False
    rest: tuple[int, ...] | None = None

    def holds_its_negative(self, j1: int, j2: int) -> bool:
        return j1 + j2 == 0 and (self.is_symbolic or j1 == 0)


def one_argument(given: str | Sequence[int]) -> Selection:
    multipliers, is_symbolic = _parsed(given) if isinstance(given, str) else (_listed(given), False)
    if total := sum(multipliers):
        raise PoissonError(
            f"the multipliers of an argument must sum to 0, and those of {given!r} sum to {total}: "
            "by d'Alembert's first rule, turning the origin of longitudes changes nothing"
        )
    if (nodes := multipliers[4] + multipliers[5]) % 2:
        raise PoissonError(
            f"the multipliers of the two nodes must have an even sum, and those of {given!r} sum to {nodes}: "
            "by d'Alembert's second rule, reflecting both orbits in the reference plane changes nothing"
        )
    return Selection(((multipliers[0], multipliers[1]),), is_symbolic, tuple(multipliers[2:]))


def resonant(p: int, q: int, order: int, multiples: Iterable[int] | None) -> Selection:
    p, q = _multiplier("p", p), _multiplier("q", q)
    if p < 0 or q < 0 or p == q == 0:
        raise PoissonError(
            f"the resonance p:q has the argument p lambda' - q lambda, so neither is negative and one is "
            f"positive; not {p}:{q}"
        )
    if abs(p - q) > order:
        raise PoissonError(f"the terms of {p}:{q} begin at order {abs(p - q)}, so order {order} has none")
    if multiples is None:
        if p == q:
            raise PoissonError(f"every multiple of {p}:{q} has terms of order 0: choose some with multiples=")
        multiples = range(1, order // abs(p - q) + 1)
    if not isinstance(multiples, Iterable):
        raise PoissonError(f"multiples must be a list of whole numbers, such as [1, 2], not {multiples!r}")
    chosen = {whole_number("a multiple", k, 1, capacity=LARGEST_MULTIPLIER // max(p, q)) for k in multiples}
    if not chosen:
        raise PoissonError("multiples is empty")
    return Selection(tuple((k * p, -k * q) for k in sorted(chosen)))


def _multiplier(name: str, value: object) -> int:
    return whole_number(name, value, capacity=LARGEST_MULTIPLIER)


def _listed(given: Sequence[int]) -> list[int]:
    values = list(given) if isinstance(given, Iterable) else []
    if len(values) != len(ANGLES):
        raise PoissonError(f"an argument is text, or the multipliers of {', '.join(ANGLES)}; not {given!r}")
    return [_multiplier(f"the multiplier of {name}", k) for name, k in zip(ANGLES, values, strict=True)]


def _parsed(text: str) -> tuple[list[int], bool]:
    """The multipliers at j = 0, with the sign that makes j multiply lambda', and whether j occurs."""
    short = _ANGLE.sub(lambda found: f" {_SPELLINGS[found[1]]}{'p' if found[2] else ''} ", text)
    fixed, slopes = [0] * 6, [0] * 6
    for coefficient, (power, *angles), _, _ in ps.Ring(("j", *_SHORT_NAMES))(short).terms():
        if power not in (0, 1) or sorted(angles) != [0, 0, 0, 0, 0, 1] or coefficient != int(coefficient):
            raise PoissonError(
                f"{text!r} is not a sum of angles with whole multipliers, such as 'j lp + (1 - j) l - w'"
            )
        (slopes if power else fixed)[angles.index(1)] = _multiplier("a multiplier", int(coefficient))
    if not any(slopes):
        return fixed, False
    if slopes not in ([1, -1, 0, 0, 0, 0], [-1, 1, 0, 0, 0, 0]):
        raise PoissonError(
            f"j can enter an argument only as j (lambda' - lambda), so that the multipliers sum to 0 for "
            f"every j, by d'Alembert's first rule; not as in {text!r}"
        )
    return [slopes[0] * multiplier for multiplier in fixed], True
