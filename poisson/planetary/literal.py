"""The exact development of chosen arguments, as one polynomial in the symbols of `factors`.

The disturbing function is the polynomial's real part. Of two conjugate terms one is kept, doubled.
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np

import poisson as ps
from poisson.planetary import factors
from poisson.planetary.arguments import Selection
from poisson.planetary.factors import INDIRECT, OP, WP, B, D, J, O, T, W, Z, exponents_of, substituted

# For each indirect part, the powers of r/a, r'/a' and alpha that multiply -cos psi.
INDIRECT_POWERS = {
    "outer": (1, -2, Fraction(1)),
    "inner": (-2, 1, Fraction(-2)),
    "canonical": (1, 1, Fraction(-1, 2)),
}


def direct_part(selection: Selection, order: int) -> ps.Series:
    """a'/Delta. An argument's coefficient is a product of three factors: one of each ellipse, and of the
    planes. The ellipses' are Newcomb's operators for the multiples j2 + j4 and j1 + j3 of the true anomalies.
    """
    ring, planes, rest = factors.literal_ring(order), factors.circular(order), selection.rest
    if rest is not None:
        planes = {nodes: _with(_with(part, "op", rest[2]), "o", rest[3]) for nodes, part in planes.items()}
    by_nodes: dict[int, list[tuple[ps.Series, ps.Series]]] = {nodes: [] for nodes in planes}
    pairs = []
    outers = {j1: _outer_ellipse(selection, order, j1) for j1 in dict(selection.longitudes)}
    for j1, j2 in selection.longitudes:
        inner = _inner_ellipse(selection, order, j2)
        for nodes in planes:
            for j3, factor in outers[j1].items():
                j4 = -j1 - j2 - j3 - nodes
                if j4 not in inner or abs(j3) + abs(j4) + abs(nodes) > order:
                    continue
                if not selection.holds_its_negative(j1, j2):
                    by_nodes[nodes].append((inner[j4], factor))
                elif j3 == j4 == 0:
                    weights = _weights(planes[0].column("op"), rest)
                    pairs.append((inner[0] * factor, planes[0].map_terms(factors=weights, denominator=2)))
                elif rest is not None or (j3, j4) > (0, 0):
                    by_nodes[nodes].append((inner[j4], factor))
    for nodes, products in by_nodes.items():
        if products and planes[nodes]:
            pairs.append((ps.sum_of_products(products, order=order - abs(nodes)), planes[nodes]))
    return ps.sum_of_products(pairs, ring).assume_order(order)


def _weights(j5: np.ndarray, rest: tuple[int, ...] | None) -> np.ndarray:
    """How often to count cos j5 (Omega' - Omega), whose two signs are both among the terms."""
    return 1 + np.sign(j5 if rest is None else np.abs(j5))


def _with(series: ps.Series, name: str, exponent: int) -> ps.Series:
    return series.where(series.column(name) == exponent)


def _inner_ellipse(selection: Selection, order: int, j2: int) -> dict[int, ps.Series]:
    """The inner body's factor for each j4."""
    factor = factors.newcomb(order)
    if selection.rest is not None:
        factor = _with(factor, "w", selection.rest[1])
    return substituted(factor, J, -int(selection.is_symbolic), j2 + factor.column("w")).split("w")


def _outer_ellipse(selection: Selection, order: int, j1: int) -> dict[int, ps.Series]:
    """Twice the outer body's factor for each j3."""
    factor = factors.outer_newcomb(order)
    if selection.rest is not None:
        factor = _with(factor, "wp", selection.rest[0])
    factor = substituted(factor, J, int(selection.is_symbolic), j1 + factor.column("wp"))
    exponents = exponents_of(factor)
    exponents[:, Z], exponents[:, T] = j1, j1 + exponents[:, WP]
    return (2 * factor.map_terms(exponents=exponents)).split("wp")


def indirect_part(selection: Selection, order: int, kind: str) -> ps.Series:
    whole = _whole_indirect_part(order, kind)
    exponents = exponents_of(whole)
    j1, rest = exponents[:, Z].copy(), exponents[:, [WP, W, OP, O]]
    j2 = -j1 - rest.sum(axis=1)
    first = rest[np.arange(len(rest)), (rest != 0).argmax(axis=1)]
    weights = np.zeros(len(whole), np.int64)
    for outer, inner in selection.longitudes:
        is_wanted = (j1 + j2 == outer + inner) & (selection.is_symbolic | (j1 == outer))
        if selection.rest is not None:
            is_wanted &= (rest == selection.rest).all(axis=1)
        is_paired = selection.holds_its_negative(outer, inner)
        weights[is_wanted] = _weights(first[is_wanted], selection.rest) if is_paired else 2
        exponents[is_wanted, Z] = outer
    if kind == "canonical":
        # The product of the velocities is the second derivative by lambda and lambda'.
        weights *= -j1 * j2
    exponents[:, B], exponents[:, T] = INDIRECT, exponents[:, Z] - j1
    chosen = weights.nonzero()[0]
    return whole.map_terms(sources=chosen, exponents=exponents[chosen], factors=-weights[chosen])


def _whole_indirect_part(order: int, kind: str) -> ps.Series:
    """cos psi times its powers of the radii, with every argument."""
    inner_power, outer_power, _ = INDIRECT_POWERS[kind]
    inner = substituted(factors.newcomb(order), D, 0, inner_power)
    outer = factors.primed(substituted(factors.newcomb(order), D, 0, outer_power))
    cosine = factors.cos_psi(order)
    turns = cosine.column("t")
    by_true_longitudes = cosine.split(-turns - cosine.column("o"), turns - cosine.column("op"))
    whole = ps.sum_of_products(
        (part, substituted(inner, J, 0, m) * substituted(outer, J, 0, mp))
        for (m, mp), part in by_true_longitudes.items()
    )
    exponents = exponents_of(whole)
    exponents[:, Z], exponents[:, T] = exponents[:, T] - exponents[:, WP] - exponents[:, OP], 0
    return whole.map_terms(exponents=exponents)


def in_poincare_variables(series: ps.Series, order: int) -> ps.Series:
    """With e = X sqrt(1 - X^2/4) and s = Y / sqrt(1 - X^2/2) for each body. X and Y keep the names e, s."""
    ring = series.ring
    if order < 3:
        return series
    for e, s in (("e", "s"), ("ep", "sp")):
        for_e = _powers(ps.sqrt(1 - ring[e] ** 2 / 4), order)
        for_s = _powers((1 - ring[e] ** 2 / 2) ** Fraction(-1, 2), order)
        parts = series.split(e, s).items()
        series = ps.sum_of_products([(part, for_e[m] * for_s[n]) for (m, n), part in parts], ring)
    return series.assume_order(order)


def _powers(base: ps.Series, highest: int) -> list[ps.Series]:
    powers = [base.ring.one]
    for _ in range(highest):
        powers.append(powers[-1] * base)
    return powers
