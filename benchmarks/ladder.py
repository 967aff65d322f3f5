"""Everyday operations at every size, and two whole scripts, beside FLINT and SymPy's sparse ring.

    python benchmarks/ladder.py                                  everything
    python benchmarks/ladder.py --quick                          exact polynomials, fewer rounds
    python benchmarks/ladder.py --kinds cosine float --sizes 500 --work sum diff

A ratio is the peer's CPU time over ours, on one thread with the kernels loaded: above 1 we are faster. Both
sides run the same Python. The peers have neither angles nor floats, so for every kind they work on the exact
polynomials of the same length; a product of cosines makes two terms where theirs makes one. Polynomials are
compared with the peers' results term by term, and cosine series by their value at a point.
"""

from __future__ import annotations

import argparse
import math
import random
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

import flint
import numpy as np
import sympy
from timing import least_times, use_threads

import poisson as ps

NAMES = ("q1", "q2", "q3", "p1", "p2", "p3")
POINT = dict(zip(NAMES, (0.7, 1.9, -0.4, 0.31, 0.23, 0.37), strict=True))
SIZES = (1, 20, 500, 20_000)
SYMPY_UP_TO = 20

Polynomial = dict[tuple[int, ...], Fraction]
Work = Callable[..., Any]


class Polynomials:
    number = Fraction
    sum_of_products = staticmethod(ps.sum_of_products)

    def __init__(self, field: str) -> None:
        self.ring = ps.Ring(NAMES, field=field)

    def build(self, terms: Polynomial) -> Any:
        return self.ring.from_terms((c, n, (), "cos") for n, c in terms.items())

    def diff(self, x: Any, i: int) -> Any:
        return x.diff(NAMES[i])

    def is_right(self, result: Any, expected: Polynomial, work: Work, operands: Sequence[Polynomial]) -> bool:
        found = {tuple(term.exponents): term.coefficient for term in result.terms()}
        if self.ring.field == "rational":
            return found == expected
        allowed = 1e-12 * max(map(abs, expected.values()), default=1)
        return all(abs(found.get(n, 0) - expected.get(n, 0)) <= allowed for n in found | expected)


class Cosines(Polynomials):
    """The q are angles, and their exponents become multipliers, the second with its sign changed."""

    def __init__(self, field: str) -> None:
        self.ring = ps.Ring(NAMES[3:], NAMES[:3], field=field)

    def build(self, terms: Polynomial) -> Any:
        return self.ring.from_terms((c, n[3:], (n[0], -n[1], n[2]), "cos") for n, c in terms.items())

    def is_right(self, result: Any, expected: Polynomial, work: Work, operands: Sequence[Polynomial]) -> bool:
        value = work(Values(), *(Values().build(terms) * 3.5 for terms in operands))
        return math.isclose(result.evaluate(**POINT), value[0], rel_tol=1e-8, abs_tol=1e-9)


class Peer:
    def sum_of_products(self, pairs: list[tuple[Any, Any]]) -> Any:
        first, *others = (a * b for a, b in pairs)
        return sum(others, first)


class Values(Peer):
    """A cosine series as its value at POINT, followed by its derivatives there."""

    def number(self, numerator: int, denominator: int) -> float:
        return numerator / denominator

    def build(self, terms: Polynomial) -> Any:
        keys, point = np.array(list(terms)) * [1, -1, 1, 1, 1, 1], np.array(list(POINT.values()))
        sizes = np.array(list(terms.values()), float) * (point[3:] ** keys[:, 3:]).prod(axis=1)
        arguments = keys[:, :3] @ point[:3]
        cosines, sines = sizes * np.cos(arguments), sizes * np.sin(arguments)
        return np.array([cosines.sum(), *(-sines @ keys[:, :3]), *(cosines @ keys[:, 3:] / point[3:])])

    def diff(self, x: Any, i: int) -> Any:
        return x[i + 1 : i + 2]


class Flint(Peer):
    ring = flint.fmpq_mpoly_ctx.get(NAMES, "deglex")
    number = flint.fmpq

    def build(self, terms: Polynomial) -> Any:
        return self.ring.from_dict({n: self.number(c.numerator, c.denominator) for n, c in terms.items()})

    def diff(self, x: Any, i: int) -> Any:
        return x.derivative(i)

    def terms(self, x: Any) -> Polynomial:
        return {tuple(map(int, n)): Fraction(int(c.p), int(c.q)) for n, c in x.terms()}


class Sympy(Peer):
    ring = sympy.ring(NAMES, sympy.QQ)[0]
    number = staticmethod(sympy.QQ)

    def build(self, terms: Polynomial) -> Any:
        return self.ring({n: self.number(c.numerator, c.denominator) for n, c in terms.items()})

    def diff(self, x: Any, i: int) -> Any:
        return x.diff(self.ring.gens[i])


def polynomial(rng: random.Random, size: int, degree: int | None = None) -> Polynomial:
    """Half of the monomials of the lowest degrees, or of one degree; denominators grow with the degree."""
    degrees = range(1, 15) if degree is None else [degree]
    monomials = []
    for d in degrees:
        monomials += [(*n, d - sum(n)) for n in product(range(d + 1), repeat=5) if sum(n) <= d]
        if len(monomials) >= 2 * size:
            break
    return {
        n: Fraction(
            rng.choice((-1, 1)) * rng.randint(1, 6 ** sum(n)), 2 ** sum(n) * 3 ** rng.randint(0, sum(n))
        )
        for n in rng.sample(monomials, size)
    }


def bracket(side: Any, f: Any, g: Any) -> Any:
    parts = [side.diff(f, i) * side.diff(g, i + 3) - side.diff(f, i + 3) * side.diff(g, i) for i in range(3)]
    return parts[0] + parts[1] + parts[2]


def bracket_in_one_call(side: Any, f: Any, g: Any) -> Any:
    return side.sum_of_products(
        [(side.diff(f, i), side.diff(g, i + 3)) for i in range(3)]
        + [(side.diff(f, i + 3), -side.diff(g, i)) for i in range(3)]
    )


def lie_series(side: Any, cubic: Any, generator: Any) -> Any:
    """The part of degree 13 of exp(L_W) H3."""
    for n in range(1, 11):
        cubic = bracket(side, cubic, generator) * side.number(1, n)
    return cubic


def legendre_recurrence(side: Any, x: Any, radius_squared: Any) -> Any:
    """rho^30 P_30(x/rho), as in the expansion about a libration point."""
    lower, current = x * 0 + 1, x
    for n in range(2, 31):
        step = x * current * side.number(2 * n - 1, n) - radius_squared * lower * side.number(n - 1, n)
        lower, current = current, step
    return current


KINDS = {
    "exact": Polynomials("rational"),
    "float": Polynomials("float"),
    "cosine": Cosines("rational"),
    "float-cosine": Cosines("float"),
}
# The second factor of a product or a bracket has 10 terms.
OPERATIONS = {
    "sum": lambda side, a, b, short: a + b,
    "scale": lambda side, a, b, short: a * side.number(5, 3),
    "diff": lambda side, a, b, short: side.diff(a, 0),
    "product": lambda side, a, b, short: a * short,
    "bracket": lambda side, a, b, short: bracket(side, a, short),
    "bracket-call": lambda side, a, b, short: bracket_in_one_call(side, a, short),
}
# Each with the length and the degree of its two operands.
SCRIPTS: dict[str, tuple[Work, list[tuple[int, int]]]] = {
    "lie": (lie_series, [(28, 3), (28, 3)]),
    "legendre": (legendre_recurrence, [(3, 1), (3, 2)]),
}


def length(call: Callable[[], Any]) -> int:
    """Asking for it leaves no arithmetic for later."""
    return len(call())


def report(
    name: str, size: int | None, work: Work, operands: Sequence[Polynomial], kinds: list[str], rounds: int
) -> None:
    """The operands are results of earlier operations, as they are in a derivation."""
    peers: list[Any] = [Flint(), Sympy()] if size and size <= SYMPY_UP_TO else [Flint()]
    calls = [
        partial(work, side, *(side.build(terms) * side.number(7, 2) for terms in operands))
        for side in [*(KINDS[kind] for kind in kinds), *peers]
    ]
    expected = peers[0].terms(calls[len(kinds)]())
    for kind, call in zip(kinds, calls, strict=False):
        if not KINDS[kind].is_right(call(), expected, work, operands):
            raise SystemExit(f"{name}, {kind}: the result is wrong")
    times = least_times([partial(length, call) for call in calls], rounds)
    for kind, own in zip(kinds, times, strict=False):
        ratios = [*(f"{theirs / own:.2f}" for theirs in times[len(kinds) :]), ""]
        print(
            f"| {name} | {kind} | {size or ''} | {1e6 * own:,.1f} | {ratios[0]} | {ratios[1]} |", flush=True
        )


def load_kernels() -> None:
    for field in "rational", "float":
        large = Polynomials(field).build(polynomial(random.Random(0), 3000))
        len(large * large)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--kinds", nargs="+", choices=KINDS)
    parser.add_argument("--sizes", nargs="+", type=int, default=SIZES, help="terms in the operands")
    parser.add_argument("--work", nargs="+", choices=[*OPERATIONS, *SCRIPTS], default=[*OPERATIONS, *SCRIPTS])
    parser.add_argument("--quick", action="store_true", help="3 rounds for 7, and by default only exact")
    parser.add_argument("--cold", action="store_true", help="do not load the kernels first")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if not all(1 <= size <= SIZES[-1] for size in options.sizes):
        parser.error(f"a size is from 1 to {SIZES[-1]:,}")
    kinds, rounds = options.kinds or (["exact"] if options.quick else list(KINDS)), 3 if options.quick else 7
    use_threads(1)
    if not options.cold:
        load_kernels()
    print("| Work | Kind | Terms | Ours, µs | Over FLINT | Over SymPy's ring |\n" + "| --- " * 6 + "|")
    for size in options.sizes:
        rng = random.Random(options.seed)
        operands = polynomial(rng, size), polynomial(rng, size), polynomial(rng, 10)
        for name in filter(OPERATIONS.get, options.work):
            report(name, size, OPERATIONS[name], operands, kinds, rounds)
    # The scripts are about polynomials.
    kinds = [kind for kind in kinds if not isinstance(KINDS[kind], Cosines)]
    for name in filter(SCRIPTS.get, options.work if kinds else []):
        rng, (script, shapes) = random.Random(options.seed), SCRIPTS[name]
        report(name, None, script, [polynomial(rng, *shape) for shape in shapes], kinds, rounds)


if __name__ == "__main__":
    main()
