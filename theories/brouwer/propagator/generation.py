"""The derived series, laid out as the arrays that the compiled loops read.

A satellite's mean elements fix s, D, G, H and b for all time. So each series is stored as rows, whose
factors are polynomials in those constants, and only the rows are summed at each epoch.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

import poisson as ps
from poisson.elliptic import lagrange

if TYPE_CHECKING:
    from numpy.typing import NDArray

CORRECTED = ("inverse_r", "r_dot", "G", "xi", "chi", "psi")
CONSTANTS = ("s", "D", "G", "H", "b", "x")
RATIOS = ("A3", "A4", "A5")


class Polynomials(NamedTuple):
    """Each term adds coefficient * k2^order * RATIOS^ratios * CONSTANTS^monomials[place] to its row."""

    coefficients: NDArray[np.float64]
    orders: NDArray[np.int64]
    ratios: NDArray[np.int64]
    rows: NDArray[np.int64]
    places: NDArray[np.int64]
    monomials: NDArray[np.int64]


class Generated(NamedTuple):
    """`secular` has the rows p, dp/dE, dp/dPhi and dp/dD, where Phi^2 = G^2 + 2 p, and takes Phi for G.

    A row (m, k, p, is_sine, i) of `layout` says that the same row of `periodic` multiplies
    e^(|k| + 2 p) cos(k f + m u), or the sine, in the correction of CORRECTED[i].
    """

    secular: Polynomials
    periodic: Polynomials
    layout: NDArray[np.int64]


def generate(order: int, higher_zonals: bool) -> Generated:
    from theories.brouwer.high_order.periodic import regular_terms

    terms = regular_terms(order, higher_zonals)
    secular = _Terms(zip(*map(_with_derivatives, _in_terms_of_phi(terms.intermediary)), strict=True))
    periodic = _Terms(terms.corrections[name] for name in CORRECTED)

    of_f, of_u = periodic.column("f"), periodic.column("u")
    sign = np.where(of_u < 0, -1, 1)
    spare_e = periodic.column("e") - abs(of_f)
    if (spare_e < 0).any() or (spare_e % 2).any() or (periodic.column("s") < abs(of_u)).any():
        raise ArithmeticError("a derived term is singular on a circular or an equatorial orbit")
    is_sine = periodic.column("is_sine")
    described = np.column_stack([sign * of_u, sign * of_f, spare_e // 2, is_sine, periodic.column("series")])
    layout, rows = np.unique(described, axis=0, return_inverse=True)
    return Generated(
        secular.polynomials(secular.column("series"), 1),
        periodic.polynomials(rows.ravel(), np.where(is_sine, sign, 1)),
        layout,
    )


def _in_terms_of_phi(intermediary: Sequence[ps.Series]) -> list[ps.Series]:
    """The p_n of Phi^2 = G^2 + 2 p, where the symbol G, and G within x = 1 + 2 E G^2, now stand for Phi.

    This is q re-expanded by Lagrange's theorem, to the same order. The force depends on the size of the
    intermediary, so the neglected terms of p are much smaller than those of q, above all at low inclination.
    """
    given = intermediary[0].ring
    names = given.variable_names
    ring = ps.Ring(
        ["k2", *names], given.angle_names, order=len(intermediary), weights=dict.fromkeys(names, 0)
    )
    q = ps.total(ring["k2"] ** n * ring(term) for n, term in enumerate(intermediary, start=1))
    # Phi^2/2 = G^2/2 + q(G), so p = (Phi^2 - G^2)/2 is minus the change of G^2/2.
    p = -lagrange(q, lambda series: _by_size(series) / ring["G"])
    by_order = p.assume_order(None).collect("k2")
    return [given(by_order[n]) for n in range(1, len(intermediary) + 1)]


def _by_size(series: ps.Series) -> ps.Series:
    """The derivative by the symbol G, at fixed energy and inclination."""
    x, G = series.ring["x"], series.ring["G"]
    return series.diff(G) + 2 * (x - 1) * series.diff(x) / G


def _with_derivatives(p: ps.Series) -> tuple[ps.Series, ...]:
    return p, 2 * p.ring["G"] ** 2 * p.diff("x"), _by_size(p), p.diff("D")


class _Terms:
    """The terms of several series, each given by order, as named columns."""

    def __init__(self, series_by_order: Iterable[Sequence[ps.Series]]) -> None:
        coefficients, blocks = [], []
        for index, by_order in enumerate(series_by_order):
            for order, series in enumerate(by_order, start=1):
                exact, exponents, multipliers, is_sine = series.arrays()
                labels = np.tile([index, order], (len(exact), 1))
                coefficients.append(exact.astype(float))
                blocks.append(np.column_stack([labels, is_sine, exponents, multipliers]).astype(np.int64))
        names = ["series", "order", "is_sine", *series.ring.variable_names, *series.ring.angle_names]
        self._coefficients = np.concatenate(coefficients)
        self._columns = dict(zip(names, np.concatenate(blocks).T, strict=True))

    def column(self, name: str) -> NDArray[np.int64]:
        return self._columns.get(name, np.zeros(len(self._coefficients), dtype=np.int64))

    def polynomials(self, rows: NDArray[np.int64], signs: Any) -> Polynomials:
        powers = np.column_stack([self.column(name) for name in CONSTANTS])
        monomials, places = np.unique(powers, axis=0, return_inverse=True)
        ratios = np.column_stack([self.column(name) for name in RATIOS])
        orders, rows = self.column("order").copy(), rows.copy()
        return Polynomials(signs * self._coefficients, orders, ratios, rows, places.ravel(), monomials)
