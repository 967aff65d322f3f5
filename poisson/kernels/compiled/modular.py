"""Exact coefficients as residues modulo several primes, and the way back by the Chinese remainder theorem."""

from __future__ import annotations

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from poisson.kernels.compiled.blocks import Entries
from poisson.kernels.compiled.jit import kernel, subroutine
from poisson.storage.digits import to_digits

PRIME_BITS = 27
PRIME_LIMIT = 1024
# A product of two residues is below 2**52, so this many of them fit a word, twice over.
SUMS_BEFORE_REDUCING = 1000
# A residue times a digit is below 2**58.
_DIGIT_SUMS = 16
BATCH = 128


class Moduli(NamedTuple):
    """One lane for each prime. Floats have no primes."""

    primes: np.ndarray
    reciprocals: np.ndarray
    cofactors: np.ndarray  # [digit, lane]: digits of M / prime, and in a last lane those of -M


class Batch(NamedTuple):
    """Room to rebuild BATCH integers at a time, with the terms along the vector."""

    residues: np.ndarray  # [lane, term], with a last lane for the multiple of M
    fractions: np.ndarray
    low: np.ndarray
    high: np.ndarray
    is_nonzero: np.ndarray


def lanes_for(bits: float) -> int:
    """Enough primes for integers of this size and either sign, in a count that the kernels have."""
    count = math.ceil((bits + 1.1) / (PRIME_BITS - 0.01))
    return max(4, -(-count // 4) * 4)


def choose_primes(count: int, denominator: int) -> tuple[int, ...]:
    """The largest primes that do not divide the denominator, or fewer if the supply runs out."""
    chosen = []
    for prime in _primes():
        if denominator % prime:
            chosen.append(prime)
            if len(chosen) == count:
                break
    return tuple(chosen)


def moduli(primes: tuple[int, ...], bits: float) -> Moduli:
    if not primes:
        return Moduli(np.empty(0, np.int64), np.empty(0), np.empty((2, 1), np.int64))
    array = np.array(primes, np.int64)
    return Moduli(array, 1 / array, _cofactor_digits(primes)[: max(1, int(bits + 1.1) // 32 + 1)])


def new_batch(lanes: int) -> Batch:
    words = np.zeros((lanes + 4, BATCH), np.int64)
    return Batch(words[3:], np.zeros(BATCH), words[0], words[1], words[2])


def scales(primes: tuple[int, ...], numerator: int, denominator: int) -> np.ndarray:
    """The fraction modulo each prime, times the constant that `rebuild` expects there."""
    inverses = zip(primes, _cofactor_inverses(primes), strict=True)
    return np.array([numerator % p * pow(denominator % p, -1, p) * inverse % p for p, inverse in inverses])


@cache
def _primes() -> list[int]:
    top, length = 2**PRIME_BITS, 32 * PRIME_LIMIT
    is_prime = np.ones(length, bool)
    for divisor in (2, *range(3, math.isqrt(top) + 1, 2)):
        is_prime[top % divisor :: divisor] = False
    return (top - np.flatnonzero(is_prime)).tolist()


@lru_cache(maxsize=64)
def _cofactor_digits(primes: tuple[int, ...]) -> np.ndarray:
    modulus = math.prod(primes)
    digits = to_digits([*(modulus // prime for prime in primes), -modulus], modulus.bit_length() // 32 + 2)
    return np.ascontiguousarray(digits.T, np.int64)


@lru_cache(maxsize=64)
def _cofactor_inverses(primes: tuple[int, ...]) -> list[int]:
    modulus = math.prod(primes)
    return [pow(modulus // prime % prime, -1, prime) for prime in primes]


@subroutine
def balanced(value: int, prime: int, reciprocal: float) -> int:
    """The residue nearest to zero, or at the very edge its neighbour."""
    return value - np.int64(np.rint(value * reciprocal)) * prime


@kernel
def write_residues(
    digits: np.ndarray,
    first_term: int,
    entries: Entries,
    start: int,
    stop: int,
    scale: np.ndarray,
    by: Moduli,
    place_values: np.ndarray,
    out: np.ndarray,
) -> None:
    """The scaled residues of one factor's entries."""
    width, lanes = digits.shape[1], len(by.primes)
    for lane in range(lanes):
        prime, reciprocal = by.primes[lane], by.reciprocals[lane]
        for place in range(width):
            place_values[place] = balanced(
                place_values[place - 1] << 32 if place else scale[lane], prime, reciprocal
            )
        top_value = place_values[width - 1]
        for entry in range(start, stop):
            row = np.uint64(entries.sources[np.uint64(entry)] - first_term)
            total = np.int32(digits[row, width - 1]) * top_value
            for place in range(width - 1):
                total += digits[row, place] * place_values[place]
                if place % (_DIGIT_SUMS // 2) == _DIGIT_SUMS // 2 - 1:
                    total = balanced(total, prime, reciprocal)
            out[np.uint64(entry * lanes + lane)] = balanced(
                total * entries.weights[np.uint64(entry)], prime, reciprocal
            )


@subroutine
def reduce_sums(sums: np.ndarray, count: int, by: Moduli) -> None:
    lanes = len(by.primes)
    for start in range(0, count, lanes):
        for lane in range(lanes):
            place = np.uint64(start + lane)
            sums[place] = balanced(sums[place], by.primes[lane], by.reciprocals[lane])


@subroutine
def rebuild(batch: Batch, count: int, by: Moduli, digits: np.ndarray, start: int) -> None:
    """Write the integers sum(residue * M / prime) - k M, where k brings each nearest to zero."""
    residues, fractions, low, high, is_nonzero = batch
    lanes = len(by.primes)
    for term in range(count):
        fractions[term] = high[term] = is_nonzero[term] = 0
    for lane in range(lanes):
        prime, reciprocal = by.primes[lane], by.reciprocals[lane]
        for term in range(count):
            residue = balanced(residues[lane, term], prime, reciprocal)
            residues[lane, term] = residue
            fractions[term] += residue * reciprocal
            is_nonzero[term] |= residue
    for term in range(count):
        residues[lanes, term] = np.int64(np.rint(fractions[term]))
    for place in range(len(by.cofactors)):
        for term in range(count):
            low[term], high[term] = high[term], 0
        for lane in range(lanes + 1):
            cofactor = by.cofactors[place, lane]
            for term in range(count):
                low[term] += residues[lane, term] * cofactor
            if lane % _DIGIT_SUMS == _DIGIT_SUMS - 1 or lane == lanes:
                for term in range(count):
                    high[term] += low[term] >> 32
                    low[term] &= 0xFFFFFFFF
        for term in range(count):
            digits[np.uint64(start + term), place] = low[term]
