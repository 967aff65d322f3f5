"""What each workload must give, found without multiplying two series.

A checksum is the number of terms and the value at a fixed point: modulo a prime if the series is exact. The
value of a product is the product of the values. drivers/piranha.cpp computes the same checksum.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import product

import numpy as np
from operands import Evaluation, Expansion, Operand, Term, Workload

Checksum = tuple[int, float]

PRIME = 2**31 - 1
# An evaluation is checked at so many of its points.
SAMPLES = 50
# The terms that the cutoff drops move the value by 1e-11, so this one comes from FLINT's exact product.
VALUE_AFTER_CUT = -0.06905678101248768
FLOAT_TOLERANCE = 1e-13


def point(count: int, seed: int = 1234567) -> list[int]:
    return [seed := (seed * seed + 1) % PRIME for _ in range(count)]


def _monomials(bases: Sequence[int], exponents: np.ndarray) -> np.ndarray:
    values = np.ones(len(exponents), np.int64)
    for base, column in zip(bases, exponents.T, strict=True):
        powers = np.array([pow(base, n, PRIME) for n in range(column.min(), column.max() + 1)])
        values = values * powers[column - column.min()] % PRIME
    return values


def of_arrays(
    residues: Sequence[int], exponents: np.ndarray, multipliers: np.ndarray, is_sine: np.ndarray
) -> Checksum:
    """With z for exp(i angle), a sine counts as (z - 1/z)/2. No workload multiplies two sines."""
    waves = point(multipliers.shape[1], 7654321)
    twice = _monomials(waves, multipliers) + np.where(is_sine, -1, 1) * _monomials(waves, -multipliers)
    values = np.array(residues) * _monomials(point(exponents.shape[1]), exponents) % PRIME
    return len(values), int((twice % PRIME * values % PRIME).sum()) * pow(2, -1, PRIME) % PRIME


def of_terms(terms: Iterable[Term]) -> Checksum:
    coefficients, exponents, multipliers, kinds = zip(*terms, strict=True)
    if isinstance(coefficients[0], float):
        arguments = np.array(multipliers) @ np.arange(1, len(multipliers[0]) + 1) / 10
        return len(kinds), math.fsum(coefficients * np.cos(arguments))
    residues = [int(c.numerator) * pow(int(c.denominator), -1, PRIME) % PRIME for c in coefficients]
    return of_arrays(residues, np.array(exponents), np.array(multipliers), np.array(kinds) == "sin")


def of_values(values: np.ndarray) -> Checksum:
    return len(values), float(values[:: len(values) // SAMPLES].mean())


def expected(workload: Workload) -> Checksum:
    if isinstance(workload, Expansion):
        return workload.terms, of_terms(_hansen_terms(workload.order))[1]
    if isinstance(workload, Evaluation):
        points = workload.points()
        sampled = points[:, :: points.shape[1] // SAMPLES]
        return points.shape[1], float(term_by_term(workload.series(), sampled).mean())
    if workload.cutoff:
        return workload.terms, VALUE_AFTER_CUT
    if workload.field == "float":
        return workload.terms, math.prod(of_terms(factor.terms)[1] for factor in workload.factors())
    pairs = product(*map(_by_degree, workload.factors()))
    return workload.terms, sum(
        x * y for (i, x), (j, y) in pairs if i + j <= (workload.order or i + j)
    ) % PRIME


def agree(found: Sequence[float], wanted: Checksum) -> bool:
    return found[0] == wanted[0] and abs(found[1] - wanted[1]) <= FLOAT_TOLERANCE


def term_by_term(series: Operand, points: np.ndarray) -> np.ndarray:
    total, variables, angles = np.zeros(points.shape[1]), *np.split(points, [len(series.variables)])
    for c, exponents, multipliers, kind in series.terms:
        total += c * math.prod(map(pow, variables, exponents)) * getattr(np, kind)(multipliers @ angles)
    return total


def _by_degree(series: Operand) -> list[tuple[int, float]]:
    parts = defaultdict(list)
    for term in series.terms:
        parts[sum(term[1])].append(term)
    return [(degree, of_terms(part)[1]) for degree, part in parts.items()]


def _hansen_terms(order: int) -> Iterator[Term]:
    """(a/r)^3 cos 2f, by a route that no driver takes. Like terms are not collected.

    With w = exp(iE), s = sqrt(1 - e^2) and beta = e/(1 + s), the coefficient of exp(ikM) is the constant term
    in w of ((1 + s)/2)^-2 w^(2-k) (1 - beta w)^-4 exp(k e (w - 1/w)/2). In ((1 + s)/2)^-q, the coefficient
    of (e/2)^(2j) is q/(2j + q) C(2j + q, j).
    """
    for k, p, down in product(range(2 - order, order + 3), range(order + 1), range(order + 1)):
        if (up := down + k - 2 - p) < 0:
            continue
        c = Fraction(
            math.comb(p + 3, 3) * k ** (up + down) * (-1) ** down, math.factorial(up) * math.factorial(down)
        )
        for j, n in enumerate(range(p + up + down, order + 1, 2)):
            q = p + 2
            yield c * Fraction(q * math.comb(2 * j + q, j), (2 * j + q) * 2**n), (n,), (k,), "cos"
