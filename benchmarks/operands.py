"""The standard workloads, as plain terms that every side converts to its own form."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

# A coefficient, exponents, multipliers, and "cos" or "sin".
Term = tuple[Any, tuple[int, ...], tuple[int, ...], str]

ANGLES = ("l", "lp", "F", "D")
HARMONICS = 11
# Every coefficient of `fourier` is a multiple of 2**-FOURIER_BITS, so integers can hold it.
FOURIER_BITS = 60


class Operand(NamedTuple):
    variables: tuple[str, ...]
    angles: tuple[str, ...]
    terms: list[Term]


class Product(NamedTuple):
    factors: Callable[[], list[Operand]]
    terms: int  # in the result
    order: int | None = None
    field: str = "rational"
    cutoff: float = 0.0


class Expansion(NamedTuple):
    """(a/r)^3 cos 2f in the mean anomaly, from nothing."""

    order: int
    terms: int


class Evaluation(NamedTuple):
    series: Callable[[], Operand]
    points: Callable[[], np.ndarray]  # a row for each variable, and then for each angle


Workload = Product | Expansion | Evaluation


class Stream:
    """A linear congruential generator, so that no version of Python changes the data."""

    def __init__(self, seed: int) -> None:
        self.state = seed

    def below(self, n: int) -> int:
        value = 0
        for _ in range(n.bit_length() // 32 + 2):
            self.state = (self.state * 6364136223846793005 + 1) % 2**64
            value = value << 32 | self.state >> 32
        return value % n

    def sign(self) -> int:
        return 1 - 2 * self.below(2)


def compositions(total: int, parts: int) -> Iterator[tuple[int, ...]]:
    if parts == 1:
        yield (total,)
        return
    for first in range(total + 1):
        for rest in compositions(total - first, parts - 1):
            yield (first, *rest)


def is_canonical(multipliers: tuple[int, ...], kind: str) -> bool:
    return multipliers > (0,) * len(multipliers) or (kind == "cos" and not any(multipliers))


def power_of_sum(names: str, weights: Sequence[int], n: int, plus: int = 0) -> Operand:
    """(1 + the sum of w x^w)^n + plus, with a weight w for each variable x."""
    terms: list[Term] = []
    for counts in compositions(n, len(names) + 1):
        c = math.factorial(n) // math.prod(map(math.factorial, counts)) * math.prod(map(pow, weights, counts))
        exponents = tuple(w * count for w, count in zip(weights, counts, strict=False))
        terms.append((c if any(exponents) else c + plus, exponents, (), "cos"))
    return Operand(tuple(names), (), terms)


def fateman() -> list[Operand]:
    return [power_of_sum("xyzt", [1] * 4, 20, plus) for plus in (0, 1)]


def pearce() -> list[Operand]:
    return [power_of_sum("xyztu", weights, 12) for weights in ((1, 1, 2, 3, 5), (5, 3, 2, 1, 1))]


def lunar_terms(kind: str, stream: Stream, degree: int, growth: int) -> Iterator[Term]:
    """Every term that d'Alembert's rules allow, with made-up coefficients.

    In e^a ep^b gamma^c m^d, c is even. The multipliers of l, lp and F are bounded by a, b and c and share
    their parity; that of D is even and bounded by d. Denominators grow with the degree, fastest with d.
    """
    for n in range(degree + 1):
        for a, b, c, d in compositions(n, 4):
            for k in product(*(range(-j, j + 1, 2) for j in (a, b, c, d - d % 2))):
                if c % 2 or not is_canonical(k, kind):
                    continue
                denominator, size = 1, growth * (n + d)
                for prime, top in (2, size), (3, size // 3), (5, size // 8), (7, size // 14):
                    denominator *= prime ** (top - stream.below(top // 2 + 1 + (prime > 3 and top > 0)))
                numerator = stream.sign() * (1 + stream.below(denominator << (d + 1)))
                yield Fraction(numerator, denominator), (a, b, c, d), k, kind


def lunar(degree: int = 12, growth: int = 1, length: int | None = None) -> list[Operand]:
    """A cosine series and a sine series."""
    return [
        Operand(
            ("e", "ep", "gamma", "m"), ANGLES, [*lunar_terms(kind, Stream(seed), degree, growth)][:length]
        )
        for kind, seed in (("cos", 1), ("sin", 2))
    ]


def _harmonics(kind: str) -> list[tuple[int, ...]]:
    return [k for k in product(range(-HARMONICS, HARMONICS + 1), repeat=4) if is_canonical(k, kind)]


def _size(multipliers: tuple[int, ...]) -> int:
    return sum(map(abs, multipliers))


def fourier() -> list[Operand]:
    """Two cosine series, whose coefficients fall tenfold with each harmonic."""
    keys, factors = [k for k in _harmonics("cos") if _size(k) <= HARMONICS], []
    for stream in Stream(3), Stream(4):
        terms: list[Term] = []
        for k in keys:
            units = ((2**52 + stream.below(2**52)) << (FOURIER_BITS - 53)) // 10 ** _size(k)
            terms.append((math.ldexp(stream.sign() * units, -FOURIER_BITS), (), k, "cos"))
        factors.append(Operand((), ANGLES, terms))
    return factors


def ephemeris() -> Operand:
    """10,000 terms, of which 2,000 have a factor t or t^2."""
    stream, keys = Stream(7), sorted(_harmonics("sin"), key=_size)
    terms: list[Term] = []
    for power, count in (0, 4000), (1, 800), (2, 200):
        for k, kind in product(keys[:count], ("cos", "sin")):
            c = stream.sign() * (2**52 + stream.below(2**52)) / (2**53 * 4 ** _size(k) * 100**power)
            terms.append((c, (power,), k, kind))
    return Operand(("t",), ANGLES, terms)


def epochs() -> np.ndarray:
    """10,000 uneven times, and the Moon's angles at them."""
    stream = Stream(8)
    times = np.sort([stream.below(2**40) / 2**39 - 1 for _ in range(10_000)])
    motions = (2.36, 8328.69), (6.24, 628.30), (1.63, 8433.47), (5.20, 7771.38)
    return np.array([times, *((phase + rate * times) % math.tau for phase, rate in motions)])


def inverse_radius(order: int = 10) -> Operand:
    """a/r = 1 + 2 sum of J_k(k e) cos kM. It stays near 1, so its terms never cancel."""
    terms: list[Term] = [(1.0, (0,), (0,), "cos")]
    for k in range(1, order + 1):
        for j, n in enumerate(range(k, order + 1, 2)):
            c = 2 * (-1) ** j * (k / 2) ** n / (math.factorial(j) * math.factorial(k + j))
            terms.append((c, (n,), (k,), "cos"))
    return Operand(("e",), ("M",), terms)


def orbits(count: int) -> np.ndarray:
    return np.array([np.linspace(0.01, 0.2, count), np.arange(count) * 0.618 % math.tau])


WORKLOADS: dict[str, Workload] = {
    "lunar": Product(lunar, 241_230, order=17),
    "lunar-long-fractions": Product(partial(lunar, growth=4), 108_900, order=15),
    "lunar-low-order": Product(lunar, 27_840, order=12),
    "lunar-20-terms": Product(partial(lunar, degree=4, length=20), 276),
    "fourier": Product(fourier, 86_021, field="float"),
    "fourier-cut": Product(fourier, 7_662, field="float", cutoff=1e-12),
    "fateman": Product(fateman, 135_751),
    "pearce": Product(pearce, 5_821_335),
    "elliptic-expansion": Expansion(30, 271),
    "ephemeris": Evaluation(ephemeris, epochs),
    "radius-million-points": Evaluation(inverse_radius, partial(orbits, 10**6)),
    "radius-thousand-points": Evaluation(inverse_radius, partial(orbits, 10**3)),
}
