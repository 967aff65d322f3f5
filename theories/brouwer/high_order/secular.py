"""The J2 secular Hamiltonian at high order: F** = mu^2/(2 L^2) (1 + sum of gamma2'^n Qn).

The Qn depend on the actions alone, so any canonical route gives them, and this one never meets the mean
anomaly. With mu = 1, on the energy level F = 1/(2 Lambda^2), define Phi, e and f by

    1/r = (1 + e cos f)/Phi^2,    dr/dt = e sin f/Phi,    e^2 = 1 - Phi^2/Lambda^2.

Then (g, Phi) and (u, G - Phi) are canonical pairs, with u = f + g, the radial action is Lambda - Phi, and

    G^2 - Phi^2 = 2 k2 (1 - 3 sin^2 I sin^2 u) (1 + e cos f)/Phi^2.

With u as the time, the gap G - Phi is a Hamiltonian that is a trigonometric polynomial at each order.
"""

from __future__ import annotations

from collections.abc import Sequence

import poisson as ps
from poisson.canonical import AngleSolver, SlopeBracket, normalize
from poisson.elliptic import lagrange
from theories.brouwer.high_order.capacity import HIGHEST_SECULAR_ORDER, require_order


def secular_terms(order: int) -> list[ps.Series]:
    """Q1 to Q_order, as series in eta and D = 1 - 5 theta^2."""
    require_order(order, HIGHEST_SECULAR_ORDER, "the secular Hamiltonian")
    ring = ps.Ring("e D Phi", "g u")
    e, D, Phi = ring.variables
    bracket = SlopeBracket(ring, [("g", Phi)], {Phi: {e: (e - 1 / e) / Phi, D: 2 * (1 - D) / Phi}})

    # The Hamiltonian is (G - Phi) - gap. Its first term enters only through the rate of u.
    hamiltonian = [ring.zero, *(-term for term in _gap_terms(ring, order))]
    free_of_u = normalize(hamiltonian, order=order, bracket=bracket, solver=AngleSolver({"u": 1}))

    by_order: Sequence[ps.Series] = [-term for term in free_of_u.terms[1:]]
    if order > 1:
        perigee = AngleSolver({"g": bracket.derivative(by_order[0], Phi)})
        by_order = normalize(by_order, order=order - 1, bracket=bracket, solver=perigee).terms
    return _energy_in_actions(by_order)


def _gap_terms(ring: ps.Ring, order: int) -> list[ps.Series]:
    """The factors of k2, k2^2, ... in G - Phi.

    The ratio y = (G - Phi)/Phi solves y = t w(y) with t = k2 (1 + e cos f)/Phi^4, which is the
    inverse of y - t w(y) at 0.
    """
    expansion = ps.Ring("y T D", "u", limits={"y": order, "T": order})
    y, T, D = expansion.variables
    sine_squared = 1 - (1 - D) / 5 * (1 + y) ** -2
    w = (1 - 3 * sine_squared * ps.sin(expansion["u"]) ** 2) / (1 + y / 2)

    e, _, Phi = ring.variables
    g, u = ring.angles
    t = (1 + e * ps.cos(u - g)) / Phi**4
    ratio = lagrange(-T * w, y).coefficient_of(y=0).assume_order(None).collect(T)
    return [ring(ratio[n]) * t**n * Phi for n in range(1, order + 1)]


def _energy_in_actions(gap_terms: Sequence[ps.Series]) -> list[ps.Series]:
    """The Qn, from the mean gap as a function of Phi and Lambda.

    The actions are G = Phi + gap and L = Lambda + gap, so Lagrange's theorem gives F = 1/(2 Lambda^2) as
    the sum over m of T^(m-1) ((-gap)^m T F)/m! at Phi = G and Lambda = L, with T = d/dG + d/dL.
    """
    order = len(gap_terms)
    ring = ps.Ring("k2 eta D G", "g", order=order, weights={"eta": 0, "D": 0, "G": 0})
    k2, eta, D, G = ring.variables
    bracket = SlopeBracket(ring, [("g", G)], {G: {eta: eta * (1 - eta) / G, D: 2 * (1 - D) / G}})

    def shifted(series: ps.Series) -> ps.Series:
        return bracket.derivative(series, G)

    gap = ps.total(
        k2**n * (1 - eta**2) ** (power // 2) * factor.subs({"e": 0, "Phi": G}, into=ring)
        for n, term in enumerate(gap_terms, start=1)
        for power, factor in term.collect("e").items()
    )
    kepler = eta**2 / (2 * G**2)
    change = lagrange(gap, shifted, kepler)

    result = ps.Ring("eta D")
    by_order = (change / kepler).assume_order(None).collect("k2")
    return [result(by_order[n] * G ** (4 * n)) for n in range(1, order + 1)]
