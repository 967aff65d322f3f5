"""The small factors of the development: one for each ellipse, and one for the two planes.

All are polynomials with rational coefficients, in one ring with no angles:

    e ep s sp         the eccentricities, and the sines of half the inclinations
    z wp w op o       exp i(x - lambda), for x = lambda', varpi', varpi, Omega', Omega
    j                 the symbolic multiplier of lambda' - lambda
    aD^n b^k t^i      (alpha d/dalpha)^n of alpha^k b_(k + 1/2)^(i); the index is j + i if j is symbolic

So the exponents of z, wp, w, op and o are an argument's multipliers, and d'Alembert's first rule gives that
of lambda. b^-1 marks the indirect part: a power of alpha where the index is 0, and nothing elsewhere.
"""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np

import poisson as ps
from poisson.elliptic import equation_of_centre, log_radius

SMALL = ("e", "ep", "s", "sp")
NAMES = (*SMALL, "z", "wp", "w", "op", "o", "b", "t", "aD", "j")
E, EP, S, SP, Z, WP, W, OP, O, B, T, D, J = range(len(NAMES))
INDIRECT = -1

_cached = lru_cache(maxsize=8)


@_cached
def literal_ring(order: int) -> ps.Ring:
    return ps.Ring(NAMES, order=order, weights=dict.fromkeys(NAMES[len(SMALL) :], 0))


def exponents_of(series: ps.Series) -> np.ndarray:
    return np.array(series.key_arrays()[0], np.int64)


@_cached
def newcomb(order: int) -> ps.Series:
    """(r/a)^aD exp(ij(f - l)), whose coefficients are Newcomb's operators."""
    ring, plain = literal_ring(order), ps.Ring("e", "l", order=max(order, 1))
    terms = []
    for function, symbol, sign in ((log_radius, D, 1), (equation_of_centre, J, -1)):
        for coefficient, (power,), (multiple,), _ in function(plain["e"], plain["l"]).terms():
            # exp(il) is 1/w.
            for turn, factor in ((-multiple, coefficient / 2), (multiple, sign * coefficient / 2)):
                exponents = [0] * len(NAMES)
                exponents[E], exponents[W], exponents[symbol] = power, turn, 1
                terms.append((factor, exponents, (), "cos"))
    return ps.exp(ring.from_terms(terms)) if order else ring.one.assume_order(0)


@_cached
def outer_newcomb(order: int) -> ps.Series:
    """The same for the outer body, whose radius has the power -aD - 1 in a'/Delta."""
    return primed(substituted(newcomb(order), D, -1, -1))


def primed(series: ps.Series) -> ps.Series:
    exponents = exponents_of(series)
    exponents[:, [E, EP, W, WP]] = exponents[:, [EP, E, WP, W]]
    return series.map_terms(exponents=exponents)


def substituted(series: ps.Series, symbol: int, slope: int, offsets: int | np.ndarray) -> ps.Series:
    """With slope * symbol + offset for the symbol, where each term may have an offset of its own."""
    if not series:
        return series
    exponents = exponents_of(series)
    powers = exponents[:, symbol]
    counts = powers + 1 if slope else np.ones(len(series), int)
    sources = np.repeat(np.arange(len(series)), counts)
    kept = np.arange(len(sources)) - np.repeat(np.cumsum(counts) - counts, counts)
    different, places = np.unique(np.broadcast_to(offsets, powers.shape), return_inverse=True)
    steps = range(int(powers.max(initial=0)) + 1)
    binomials = np.array([[math.comb(power, k) * slope**k for k in steps] for power in steps], object)
    raised = np.array([[offset**k for k in steps] for offset in different.tolist()], object)
    factors = binomials[powers[sources], kept] * raised[places[sources], powers[sources] - kept]
    exponents = exponents[sources]
    exponents[:, symbol] = kept
    return series.map_terms(sources=sources, exponents=exponents, factors=factors)


@_cached
def cos_psi(order: int) -> ps.Series:
    """The cosine of the angle between the bodies. Here t is exp i(theta' - theta), in true longitudes, and
    o and op are exp i(Omega - theta) and exp i(Omega' - theta')."""
    ring = literal_ring(order)
    s, sp, o, op, t = (ring[name] for name in ("s", "sp", "o", "op", "t"))
    cosine = t / 2 * (1 - sp**2 + (sp * op) ** 2) * (1 - s**2 + (s / o) ** 2)
    cosine += 1 / (2 * t) * (1 - sp**2 + (sp / op) ** 2) * (1 - s**2 + (s * o) ** 2)
    return cosine - ps.sqrt((1 - s**2) * (1 - sp**2)) * s * sp * (1 / o - o) * (1 / op - op)


@_cached
def circular(order: int) -> dict[int, ps.Series]:
    """a'/Delta for circular orbits, split by j5 + j6.

    It is the binomial series in Psi = cos psi - cos(theta' - theta), each of whose terms holds an odd power
    of the coplanar distance: a sum of Laplace coefficients.
    """
    ring = literal_ring(order)
    tilt = cos_psi(order) - (ring["t"] + 1 / ring["t"]) / 2
    whole = (1 - 2 * ring["b"] * tilt) ** Fraction(-1, 2) / 2
    exponents = exponents_of(whole)
    # The index is j1 + j3 + j5 less the power of t. The outer ellipse brings j1 + j3.
    exponents[:, T] = exponents[:, OP] - exponents[:, T]
    whole = whole.map_terms(exponents=exponents)
    return whole.split(whole.column("o") + whole.column("op"))


def clear_caches() -> None:
    for function in (literal_ring, newcomb, outer_newcomb, cos_psi, circular):
        function.cache_clear()
