"""The tables brouwer-secular and brouwer-periodic."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import poisson as ps
from poisson.declared import factored
from poisson.tabulation import Column, Formula, Run, Table
from theories.brouwer.high_order.periodic import periodic_terms
from theories.brouwer.high_order.secular import secular_terms

VARIABLES = {
    "inverse_r": Formula("inverse_r", "1/r"),
    "r_dot": Formula("r_dot", r"\dot r"),
    "G": Formula("G", "G"),
    "u": Formula("u", "u"),
    "h": Formula("h", "h"),
}


def secular_table(run: Run, order: int) -> Table:
    terms = run.shared(secular_terms, order)
    in_theta = ps.Ring("eta theta D").declare(relations={"D": "1 - 5*theta**2"})
    return Table(
        [Column("order", latex="n"), Column("expression", latex="Q_n")],
        [(n, factored(in_theta(term), by="eta")) for n, term in enumerate(terms, start=1)],
        latex_title=r"The $J_2$ secular Hamiltonian "
        r"$F^{**} = \frac{\mu^2}{2L^2} \bigl(1 + \sum_n \gamma_2'^{\,n} Q_n\bigr)$",
        notes="F** = mu^2/(2 L^2) (1 + sum of gamma^n Qn), where gamma = k2/(a^2 eta^4), k2 = J2 R^2/2, "
        "eta = G/L and theta = H/G.",
    )


def periodic_table(run: Run, order: int) -> Table:
    terms = run.shared(periodic_terms, order)
    rows = [row for name, label in VARIABLES.items() for row in _rows(label, terms.corrections[name])]
    rows += _rows(Formula("q", "q"), terms.intermediary)
    return Table(
        [
            "variable",
            Column("order", latex="n"),
            "kind",
            Column("f", latex="f"),
            Column("u", latex="u"),
            "expression",
        ],
        rows,
        notes="In units with mu = G = 1, an osculating variable is the intermediary's plus the sum of "
        "k2^n * expression * kind(multiple * f + multiple * u), with e cos f = 1/r - 1, e sin f = dr/dt and "
        "D = 1 - 5 H^2. The intermediary of energy E is a Kepler ellipse with the angular momentum Phi, "
        "where Phi^2 = 1 + 2 sum of k2^n q and x = 1 + 2 E.",
    )


def _rows(label: Formula, by_order: Sequence[ps.Series]) -> Iterator[tuple[object, ...]]:
    for n, series in enumerate(by_order, start=1):
        for harmonic, factor in series.subs({"G": 1}).harmonics():
            _, _, (of_f, of_u, _), kind = harmonic.terms()[0]
            yield label, n, kind, of_f, of_u, factor
