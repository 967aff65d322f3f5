"""Brouwer's chapter in the book of tables."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

from poisson.tabulation import Chapter, Column, Formula, Section, Table

_SHORT = r"$\delta_s$ is the osculating value less the primed one."
_LONG = r"$\delta_l$ is the primed value less the mean, double-primed one."
_HARMONICS = {3: "third", 4: "fourth", 5: "fifth"}


def _by_degree(table: Table) -> Iterator[Table]:
    for degree, rows in groupby(table.rows, itemgetter("degree")):
        sides = map(itemgetter("quantity", "expression"), rows)
        yield Table("quantity expression", sides, title=f"The {_HARMONICS[degree]} harmonic")


def _by_order(table: Table) -> Iterator[Table]:
    rows = [(Formula(f"Q{row['order']}", f"Q_{{{row['order']}}}"), row["expression"]) for row in table.rows]
    yield Table("quantity expression", rows)


def _table_1(table: Table) -> Iterator[Table]:
    """In two halves, side by side."""
    rows = [(Formula(str(degrees), rf"{degrees}^\circ"), *rest) for degrees, *rest in map(dict.values, table)]
    half = (len(rows) + 1) // 2
    yield from (Table(table.columns, part) for part in (rows[:half], rows[half:]))


def _periodic(table: Table) -> Iterator[Table]:
    columns: list[str | Column] = [Column("variable", latex="z"), Column("order", latex="n"), "kind"]
    columns += [Column("f", latex="j"), Column("u", latex="k"), Column("expression", latex="C")]
    yield Table(columns, [list(row.values()) for row in table.rows])


def _formulas(name: str, title: str, caption: str = "") -> Section:
    return Section(f"brouwer-{name}", title, caption, is_displayed=True)


CHAPTER = Chapter(
    "Brouwer: the artificial satellite without drag",
    "D. Brouwer, ``Solution of the problem of artificial satellite theory without drag'', "
    r"\emph{Astronomical Journal} \textbf{64}, 378 (1959).",
    r"$F$ is minus the energy, and $L, G, H, l, g, h$ are Delaunay's variables, written without their "
    r"primes. $\eta = G/L$, $\theta = \cos I$, $s = \sin I$, $n_0 = \mu^2/L^3$ and $p = a\eta^2$. The small "
    r"parameters are $\gamma_2 = k_2/a^2$, $\gamma_2' = k_2/p^2$, $\gamma_3' = A_{3.0}/p^3$, "
    r"$\gamma_4' = k_4/p^4$ and $\gamma_5' = A_{5.0}/p^5$.",
    printed=[
        _formulas("f1", r"The first-order Hamiltonian and its mean (Eqs.\ 2, 13)"),
        _formulas("s1", r"The short-period generating function (Eq.\ 15)"),
        _formulas("short-period", r"The short-period terms (Eqs.\ 17--23)", _SHORT),
        _formulas("f2", r"The second-order Hamiltonian $F_2^*$ (Eq.\ 29)"),
        _formulas("s1-star", r"The long-period generating function (\S5)"),
        _formulas("long-period", r"The long-period terms (Eqs.\ 35--38)", _LONG),
        Section(
            "brouwer-table1",
            "The factors that grow near the critical inclination (Table I)",
            r"The first is the double pole in $g'$, and the second the simple pole in $l'$.",
            layout=_table_1,
            columns=2,
        ),
        _formulas(
            "critical",
            r"The long-period terms near the critical inclination (\S5)",
            r"The first line gives the inclination at which the perigee stands still. Each long-period term "
            r"is given by its part that grows fastest there. These parts cancel those of the fourth harmonic "
            r"if $B_4/B_2^2 = -J_4/J_2^2$ has the value in the last line.",
        ),
        _formulas("rates", r"The secular Hamiltonian and rates through $k_2^2$ (Eqs.\ 39--41)"),
        _formulas(
            "circular",
            r"The rates of a circular orbit (Eqs.\ 42--47)",
            r"$n_s$ is the sidereal mean motion. The subscript $H$ marks the constants of Hill's method, "
            r"whose inclination is the greatest latitude.",
        ),
        Section(
            "brouwer-harmonics",
            r"The third, fourth and fifth harmonics (\S\S7, 8)",
            rf"$F_p^*$ is the long-period part of the Hamiltonian. {_LONG}",
            layout=_by_degree,
            is_displayed=True,
        ),
        _formulas("computation", r"The formulas for computation (\S9)", f"{_LONG} {_SHORT}"),
    ],
    further=[
        Section(
            "brouwer-zonal",
            "The complete first-order terms of a zonal harmonic",
            lambda table: (
                rf"For $J_{{{table.parameters['degree']}}}$, with $\epsilon_n = J_n (R/p)^n$. "
                f"{_LONG} {_SHORT}"
            ),
            is_displayed=True,
        ),
        Section(
            "brouwer-secular",
            "The secular Hamiltonian at high order",
            r"$F^{**} = \dfrac{\mu^2}{2L^2} \Bigl(1 + \sum_n \gamma_2'^{\,n} Q_n\Bigr)$, "
            r"where $k_2 = J_2 R^2/2$.",
            layout=_by_order,
            is_displayed=True,
        ),
        Section(
            "brouwer-periodic",
            "The periodic terms at high order, in polar-nodal variables",
            r"In units with $\mu = G = 1$, an osculating variable $z$ is the intermediary's plus the sum of "
            r"$k_2^n\, C$ times the cosine or sine of $jf + ku$. Here $e\cos f = 1/r - 1$, "
            r"$e\sin f = \dot r$ and $D = 1 - 5H^2$. The intermediary of energy $E$ is a Kepler ellipse "
            r"with the angular momentum $\Phi$, where $\Phi^2 = 1 + 2\sum k_2^n q$ and $x = 1 + 2E$.",
            layout=_periodic,
            is_excerpt=True,
        ),
    ],
)
