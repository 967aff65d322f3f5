"""Seeded rings and series of every shape that the engine treats differently."""

from dataclasses import dataclass, field
from fractions import Fraction

import oracle

import poisson as ps


@dataclass(frozen=True)
class Shape:
    variables: int = 2
    angles: int = 2
    exponents: tuple = (0, 4)
    multiplier: int = 3
    bits: int = 10
    denominators: tuple = (1, 2, 3, 8, 35)
    used: float = 1.0
    ring: dict = field(default_factory=dict)

    def make_ring(self, **changes):
        names = [f"x{n}" for n in range(self.variables)], [f"a{n}" for n in range(self.angles)]
        return ps.Ring(*names, **self.ring | changes)

    def terms(self, rng, count, is_exact=True):
        def entries(number, low, high):
            return tuple(rng.randint(low, high) if rng.random() < self.used else 0 for _ in range(number))

        def coefficient():
            if not is_exact:
                return rng.uniform(-1, 1) * 10 ** rng.uniform(-8, 0)
            return Fraction(rng.randint(-(2**self.bits), 2**self.bits), rng.choice(self.denominators))

        return [
            (
                coefficient(),
                entries(self.variables, *self.exponents),
                entries(self.angles, -self.multiplier, self.multiplier),
                rng.choice(["cos", "sin"]) if self.angles else "cos",
            )
            for _ in range(count)
        ]

    def series(self, rng, ring, count):
        return ring.from_terms(self.terms(rng, count, ring.field == "rational"))


SHAPES = {
    "small": Shape(),
    "polynomial": Shape(variables=3, angles=0, denominators=(1,)),
    "one variable": Shape(variables=1, angles=0, exponents=(-50, 300)),
    "fourier": Shape(variables=0, angles=3),
    "negative exponents": Shape(exponents=(-3, 3)),
    "truncated": Shape(variables=3, ring={"order": 7}),
    "weighted": Shape(variables=3, exponents=(-1, 3), ring={"order": 9, "weights": {"x1": 2, "x2": 0}}),
    "heavy last weight": Shape(variables=2, ring={"weights": {"x0": 2, "x1": 3}}),
    "limited": Shape(variables=3, exponents=(0, 3), ring={"order": 8, "limits": {"x0 x1": 5, "x2": 3}}),
    "70 bits": Shape(bits=70),
    "140 bits": Shape(bits=140, denominators=(1, 2**90, 3**50), ring={"order": 9}),
    "1100 bits": Shape(bits=1100, denominators=(1, 7**300, 2**700)),
    "denominators among the primes": Shape(denominators=(134217689, 134217649, 134217617)),
    "unrelated denominators": Shape(denominators=tuple(range(10**40 + 1, 10**40 + 400, 2))),
    "14 angles": Shape(variables=1, angles=14, multiplier=30, used=0.4),
    "huge entries": Shape(exponents=(-(2**40), 2**40), multiplier=2**45, used=0.6),
    "far from zero": Shape(exponents=(2**40, 2**40 + 3)),
    "near the edge of a byte": Shape(variables=1, angles=1, exponents=(120, 127), multiplier=127),
    "140 symbols": Shape(variables=100, angles=40, exponents=(0, 2), multiplier=2, used=0.03),
}


FIELDS = {
    "rational": {"field": "rational"},
    "float": {"field": "float"},
    "long float": {"field": "float", "precision": 200},
    "complex": {"field": "complex"},
    "long complex": {"field": "complex", "precision": 200},
    "gaussian": {"field": "gaussian"},
}


def is_complex(ring):
    return ring.field in ("complex", "gaussian")


def bits_of(ring):
    """The significant bits of a coefficient, or None if it is exact."""
    return None if ring.field in ("rational", "gaussian") else ring.precision or 53


def in_field(shape, rng, ring, count):
    """A series of any field, with both parts, either part or neither on a key."""
    terms = shape.terms(rng, count)
    real = ring.from_terms(terms)
    if not is_complex(ring):
        return real
    others = shape.terms(rng, count)
    shared = [(other[0], *term[1:]) for term, other in zip(terms[2:], others, strict=False)]
    return real + ring.i * ring.from_terms(shared + others[-2:])


def assert_close(series, expected, roundings=1000):
    """Two series agree as far as both are known: exactly, or to so many roundings of the largest term."""
    bits = bits_of(series.ring)
    largest = max(map(oracle.size, oracle.of(expected).values()), default=1)
    error = max(map(oracle.size, oracle.of(series - expected).values()), default=0)
    assert error <= (largest * roundings / 2**bits if bits else 0)


def assert_matches(series, expected, scale=1):
    """Equal to the oracle's answer as far as the series claims to be right; for floats, to rounding."""
    got = oracle.of(series)
    expected = oracle.within(expected, series.ring, series.order, series.limits)
    assert got == oracle.collect(oracle.terms(got)), "not canonical"
    if series.ring.field == "rational":
        assert got == expected
        assert series == series.ring.from_terms(oracle.terms(expected)), "not reduced"
    else:
        errors = [abs(got.get(key, 0) - expected.get(key, 0)) for key in got | expected]
        assert max(errors, default=0) <= 1e-14 * scale + 2 * series.ring.cutoff
