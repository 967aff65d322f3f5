"""The largest product in Brouwer's theory and the largest in Musen's, beside FLINT, which checks them.

    python benchmarks/real_products.py

FLINT multiplies polynomials in exp(i angle), with half of one factor; folding its result back is not timed.
It takes floats as exactly scaled integers, and cannot skip the small pairs.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from operator import mul
from typing import Any
from unittest import mock

import flint
from timing import least_times, print_heading, print_row, shown, use_threads

import poisson as ps
from poisson.algebra import arithmetic
from theories import musen
from theories.brouwer.high_order.periodic import periodic_terms

THEORIES: dict[str, Callable[[], Any]] = {
    "Brouwer, periodic order 7": partial(periodic_terms, 7),
    "Musen, the Moon": partial(musen.solve, progress=False),
}
ROUNDS = 5
FLOAT_BITS = 70
OFFSET = 200


def largest_product(derive: Callable[[], Any]) -> list[ps.Series]:
    """Its factors, in a ring that truncates nothing by degree, as FLINT cannot."""
    largest: list[ps.Series] = []
    original = arithmetic.sum_products

    def watched(ring: ps.Ring, pairs: Any, *rest: Any) -> ps.Series:
        for pair in pairs:
            if not largest or mul(*map(len, pair)) > mul(*map(len, largest)):
                largest[:] = pair
        return original(ring, pairs, *rest)

    with mock.patch.object(arithmetic, "sum_products", watched):
        derive()
    ring = largest[0].ring.free.replace(order=None, limits=None)
    return [ring.from_terms(factor.terms()) for factor in largest]


def polynomials(series: ps.Series, is_halved: bool) -> tuple[dict[str, Any], int]:
    """The cosine and the sine part, as integer polynomials, and their denominator."""
    ring = series.ring
    context = flint.fmpz_mpoly_ctx.get(("x", len(ring.variable_names + ring.angle_names)), "lex")
    if ring.field == "rational":
        numerators, denominator = series.integer_coefficients()
        assert isinstance(denominator, int)
    else:
        denominator = 2**FLOAT_BITS
        numerators = [round(term.coefficient * denominator) for term in series.terms()]
    parts: dict[str, dict[tuple[int, ...], int]] = defaultdict(lambda: defaultdict(int))
    for numerator, (_, exponents, multipliers, kind) in zip(numerators, series.terms(), strict=True):
        for sign in (1,) if is_halved else (1, -1):
            key = tuple(OFFSET + entry for entry in (*exponents, *(sign * k for k in multipliers)))
            parts[kind][key] += numerator * (sign if kind == "sin" else 1)
    return {kind: context.from_dict(dict(part)) for kind, part in parts.items()}, denominator * (
        2 - is_halved
    )


def flint_product(a: dict[str, Any], b: dict[str, Any]) -> dict[tuple[str, str], Any]:
    return {(kind, other): x * y for kind, x in a.items() for other, y in b.items()}


def folded(ring: ps.Ring, products: dict[tuple[str, str], Any], denominator: int) -> ps.Series:
    terms, count = [], len(ring.variable_names)
    for kinds, product in products.items():
        sign, kind = (-1 if kinds == ("sin", "sin") else 1), ("cos" if kinds[0] == kinds[1] else "sin")
        for shifted, numerator in product.terms():
            key = [int(entry) - 2 * OFFSET for entry in shifted]
            terms.append((Fraction(sign * int(numerator), denominator), key[:count], key[count:], kind))
    return ring.from_terms(terms)


def main() -> None:
    use_threads(1)
    print_heading("Product", "Terms", "poisson", "FLINT (its time over ours)")
    for name, derive in THEORIES.items():
        a, b = largest_product(derive)
        (x, x_denominator), (y, y_denominator) = (
            polynomials(a, is_halved=True),
            polynomials(b, is_halved=False),
        )
        error = a * b - folded(a.ring, flint_product(x, y), x_denominator * y_denominator)
        if error.chop(2 * a.ring.cutoff):
            raise SystemExit(f"{name}: the two products differ")
        own, peer = least_times([partial(mul, a, b), partial(flint_product, x, y)], ROUNDS)
        sizes = f"{len(a):,} × {len(b):,} → {len(a * b):,}"
        print_row(name, sizes, shown(own), f"{shown(peer)} ({peer / own:.3g})")


if __name__ == "__main__":
    main()
