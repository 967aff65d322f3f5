"""The chapter of Fisher's lunisolar theory in the book of tables."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

from poisson.tabulation import Chapter, Column, Formula, Section, Table


def _appendix_caption(table: Table) -> str:
    given = table.parameters
    return (
        r"$Q$ of Eq.\ 27, without the mass ratio $m'$: the factor of "
        r"$A\cos(q\phi + \nu h + q'\lambda' + k\ell' + pN)$. Rows run over $p$, "
        r"and columns over $k$. For the Moon, with "
        rf"$\varepsilon = {given['obliquity']}^\circ$, $J = {given['inclination']}^\circ$ and "
        rf"$e' = {given['eccentricity']}$, and with the approximations of Table 3."
    )


def by_q_prime(table: Table) -> Iterator[Table]:
    """Table 2 has a pair of columns for each q'."""
    for q_prime, rows in groupby(table.rows, itemgetter("q_prime")):
        columns = [Column(f"B(j,{q_prime})", latex=f"B'_{{j,{q_prime}}}"), Column(f"j({q_prime})", latex="j")]
        yield Table(columns, map(itemgetter("expression", "j"), rows))


def _by_equation(table: Table) -> Iterator[Table]:
    for equation, in_equation in groupby(table.rows, itemgetter("equation")):
        sums = [(name, _sum(list(rows))) for name, rows in groupby(in_equation, itemgetter("function"))]
        yield Table("function expression", sums, title=f"Eq. {equation}")


def _sum(rows: list[dict[str, Formula]]) -> Formula:
    """Of coefficient times factor."""
    terms = []
    for row in rows:
        coefficient, factor = row["coefficient"], row["factor"]
        is_sum = re.search(" [+-] ", re.sub(r"\(.*\)", "", coefficient.text))
        front = rf"\Bigl({coefficient.latex}\Bigr)" if is_sum else coefficient.latex
        terms.append(front if factor.text == "1" else rf"{front}\,{factor.latex}")
    text = " + ".join(f"({row['coefficient']})*{row['factor']}" for row in rows)
    return Formula(text, " + ".join(terms).replace("+ -", "-"))


def _intelsat(table: Table) -> Iterator[Table]:
    *indices, amplitude = table.columns
    heading = Column("km", latex=r"C\ \text{(km)}", float_format=amplitude.float_format)
    yield Table([*indices, heading], table.rows)


CHAPTER = Chapter(
    "Fisher: short-period lunar and solar perturbations",
    r"D. Fisher, \emph{Analytic short period lunar and solar perturbations of artificial satellites}. "
    "The copy that was read gives no date or place of publication.",
    r"Primes mark the disturbing body, and $\phi = f + g$. $\varepsilon$ is the obliquity of the ecliptic; "
    r"$J$ and $N$ are the inclination and the node of the Moon's orbit on the ecliptic.",
    printed=[
        Section(
            "fisher-table1",
            "The functions of the inclinations (Table 1)",
            r"$P_2(\cos\psi) = \sum c\,A A' \cos\bigl(q\phi + q'\phi' + \nu(h - h')\bigr)$.",
        ),
        Section(
            "fisher-table2",
            "The functions of the disturbing body's eccentricity (Table 2)",
            lambda table: (
                r"$B'_{jq'}$ is Hansen's coefficient of $\exp(ijl')$ in $(a'/r')^3 \exp(iq'f')$, through "
                rf"$e'^{{{table.parameters['order']}}}$, and in closed form for $j = 0$. "
                r"The paper writes $i'$ for $j$."
            ),
            layout=by_q_prime,
            columns=3,
        ),
        Section(
            "fisher-determining",
            r"The determining function and its derivatives (Eqs.\ 15, 16, 22)",
            r"$E$ is the eccentric anomaly, and $\eta = \sqrt{1 - e^2}$.",
            layout=_by_equation,
            is_displayed=True,
        ),
        Section(
            "fisher-table3",
            "The functions of the obliquity and the Moon's inclination (Table 3)",
            r"With $m = |q' + \nu|$, $A'\cos mh' = C_0 + C_1 \sin J\cos N + C_2 \sin^2 J\cos 2N$ and "
            r"$A'\sin mh' = S_1 \sin J\sin N + S_2 \sin^2 J\sin 2N$. Entries that are not listed are zero. "
            r"The entries are exact for $m \le 2$. Those that hold the $d_p$ of Eq.\ 26 are Fisher's "
            r"approximations, with an error of the third order in $J$.",
            is_displayed=True,
            columns=2,
        ),
        Section(
            "fisher-intelsat",
            r"The lunar terms in the semi-major axis of Intelsat 3F3 (Eq.\ 32)",
            r"$\delta a = \sum C \cos(2l + 2g + \nu h + q'\lambda' + kl' + pN)$, for $a = 42164$ km and "
            r"$i = 0.34^\circ$. Terms in $e$ or below a metre are left out. The first two lines are Eq.\ 32.",
            layout=_intelsat,
        ),
        Section(
            "fisher-appendix1",
            "The coefficients of the lunar disturbing function (Appendix 1)",
            _appendix_caption,
        ),
    ],
)
