"""FLINT's side. It has no angles, so a Poisson series becomes a polynomial in z = exp(i angle)."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import checksums
import flint
from operands import FOURIER_BITS, HARMONICS, Expansion, Operand, Product, Term, is_canonical
from timing import threads

from drivers import Driver

Key = tuple[int, ...]


def driver(workload: Product | Expansion) -> Driver:
    flint.ctx.threads = threads()
    if isinstance(workload, Expansion):
        return elliptic_expansion(workload.order)
    a, b = workload.factors()
    if workload.field == "float":
        return scaled_integers(a, b, workload.cutoff)
    return by_degree(a, b, workload.order) if a.angles else polynomials(a, b)


def polynomials(a: Operand, b: Operand) -> Driver:
    ring = flint.fmpz_mpoly_ctx.get(a.variables, "lex")
    x, y = (ring.from_dict({n: c for c, n, _, _ in factor.terms}) for factor in (a, b))
    point = checksums.point(len(a.variables))
    return lambda: x * y, lambda result: (len(result), int(result(*point) % checksums.PRIME))


def negated(multipliers: Key) -> Key:
    return tuple(-k for k in multipliers)


def exponential(
    a: Operand, b: Operand, grade: Callable[[Key], int], key: Callable[[Key, Key], Key]
) -> list[dict[int, dict[Key, Any]]]:
    """c cos k becomes c (z^k + z^-k)/2 in a, and only c z^k in b: two products for a pair, not four."""
    x: dict[int, dict[Key, Any]] = defaultdict(lambda: defaultdict(int))
    y: dict[int, dict[Key, Any]] = defaultdict(dict)
    for c, n, k, _ in a.terms:
        for signed in k, negated(k):
            x[grade(n)][key(n, signed)] += flint.fmpq(*c.as_integer_ratio()) / 2
    for c, n, k, _ in b.terms:
        y[grade(n)][key(n, k)] = flint.fmpq(*c.as_integer_ratio())
    return [x, y]


def by_degree(a: Operand, b: Operand, order: int | None) -> Driver:
    """One polynomial for each degree, so that no discarded term is formed, in the exponents n + k and n - k.

    z -> 1/z is then a swap of generators, by which FLINT folds the result. The small product, which has no
    order, is quicker with its second factor folded beforehand.
    """
    # Projecting on to the same ring would do nothing.
    ring, twin = (flint.fmpq_mpoly_ctx.get((name, 8), "lex") for name in "uv")
    same, swap = {j: j for j in range(8)}, {j: j ^ 1 for j in range(8)}

    def key(n: Key, k: Key) -> Key:
        return tuple(p + sign * j for p, j in zip(n, k, strict=True) for sign in (1, -1))

    def fold(s: Any) -> Any:
        return s - s.project_to_context(twin, swap).project_to_context(ring, same)

    def terms(parts: list[Any]) -> Iterator[Term]:
        for part in parts:
            for monomial, c in part.terms():
                pairs = [(int(p), int(q)) for p, q in zip(monomial[::2], monomial[1::2], strict=True)]
                if is_canonical(k := tuple((p - q) // 2 for p, q in pairs), "sin"):
                    yield c, tuple((p + q) // 2 for p, q in pairs), k, "sin"

    x, y = (
        {degree: ring.from_dict(dict(part)) for degree, part in factor.items()}
        for factor in exponential(a, b, lambda n: sum(n) if order else 0, key)
    )
    if order is None:
        first, second = x[0], fold(y[0])
        return lambda: first * second, lambda result: checksums.of_terms(terms([result]))

    def work() -> list[Any]:
        sums: dict[int, Any] = {}
        for i, p in x.items():
            for j, q in y.items():
                if i + j <= order:
                    sums[i + j] = sums[i + j] + p * q if i + j in sums else p * q
        return [fold(s) for s in sums.values()]

    return work, lambda result: checksums.of_terms(terms(result))


def scaled_integers(a: Operand, b: Operand, cutoff: float) -> Driver:
    """Floats, exactly. The fold and the cut are not timed."""
    ring, scale = flint.fmpz_mpoly_ctx.get(a.angles, "lex"), 2 ** (FOURIER_BITS + 1)
    x, y = (
        ring.from_dict({k: (c * scale).p for k, c in factor[0].items()})
        for factor in exponential(a, b, sum, lambda _, k: tuple(j + HARMONICS for j in k))
    )

    def checksum(result: Any) -> checksums.Checksum:
        folded: dict[Key, int] = defaultdict(int)
        for monomial, c in result.terms():
            k = tuple(int(j) - 2 * HARMONICS for j in monomial)
            folded[max(k, negated(k))] += int(c)
        kept = {k: c / scale**2 for k, c in folded.items() if c and abs(c) / scale**2 >= cutoff}
        return checksums.of_terms((c, (), k, "cos") for k, c in kept.items())

    return lambda: x * y, checksum


def elliptic_expansion(order: int) -> Driver:
    """(a/r)^3 (2 cos^2 f - 1) from Bessel series, packed by hand into polynomials in one variable.

    e^n z^k is held at n * width + (n + k + h)/2, where |k| may exceed n by h: 0 in a/r, 1 in cos f, and 2 in
    the result.
    """
    width = order + 3
    size = (order + 1) * width

    def work() -> Any:
        bessel: list[Any] = [0] * size  # twice the sum of J_k(k e) cos(k M) / e
        for k in range(1, order + 2):
            c = flint.fmpq(k**k, 2**k * math.factorial(k))
            for j, n in enumerate(range(k - 1, order + 1, 2)):
                for harmonic in k, -k:
                    bessel[n * width + (n + harmonic + 1) // 2] = c
                c *= flint.fmpq(-k * k, 4 * (j + 1) * (k + j + 1))
        s, t = flint.fmpq_poly(bessel), flint.fmpq_poly([0, 1])
        inverse_r = (1 + s.left_shift(width)).truncate(size)
        cos_f = (s - s.left_shift(2 * width + 1) - t.left_shift(width)).truncate(size)
        cube = inverse_r.mul_low(inverse_r, size).mul_low(inverse_r, size)
        return cube.mul_low(2 * cos_f.mul_low(cos_f, size) - t, size)

    def terms(result: Any) -> Iterator[Term]:
        for index, c in enumerate(result.coeffs()):
            n, j = divmod(index, width)
            if c and (k := 2 * j - n - 2) >= 0:
                yield c * (2 if k else 1), (n,), (k,), "cos"

    return work, lambda result: checksums.of_terms(terms(result))
