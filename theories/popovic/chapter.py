"""Popović's chapter in the book of tables."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

from poisson.tabulation import Chapter, Column, Formula, Section, Table
from theories.popovic.notation import symbol

_SERIES = (
    r"Each quantity is the sum of coefficient times harmonic. $\kappa_n = J_n (R/p)^n$, $p = \zeta_0/\mu$, "
    r"$m_0 = \sin i_0$, $\eta_1 = \eta_0 - w_0$ and $x = w - w_0$. Then $r = p/q$, $\zeta = \zeta_0 z$, "
    r"$\cos i = \cos i_0/\sqrt z$, $s$ is the sine of the latitude, node is $(\Omega - \Omega_0)/\cos i_0$, "
    r"and the longitude is $\lambda = \Omega + \arctan(\cos i\tan\eta)$. The constants $Z_n$, $T_n$, $H_n$ "
    r"and $N_n$ make the terms of order $n$ of $z$, $\tau$, $\eta$ and node, in the paper's form, vanish at "
    r"$w = w_0$."
)


def _by_equation(table: Table) -> Iterator[Table]:
    for row in table.rows:
        product = row["expression"]
        if row["factor"] != 1:
            latex = rf"{row['factor'].latex} \Bigl[ {product.latex} \Bigr]"
            product = Formula(f"{row['factor']}*({product})", latex)
        yield Table("quantity expression", [(row["quantity"], product)], title=f"Eq. {row['equation']}")


def _by_form(table: Table) -> Iterator[Table]:
    columns: list[str | Column] = ["quantity", "order", Column("pole", latex="k"), "terms"]
    for form, rows in groupby(table.rows, itemgetter("form")):
        cells = [(symbol(row["quantity"]), row["order"], row["pole"], row["terms"]) for row in rows]
        yield Table(columns, cells, title="In the paper's form" if form == "printed" else "Regularised")


CHAPTER = Chapter(
    r"Popovi\'c: the regulating anomaly",
    r"B. Popovi\'c, ``On some new treatment of artificial satellite's motion''. "
    "The copy that was read gives no date or place of publication.",
    r"The regulating anomaly $w$ keeps the radius in its Keplerian form, $r = p/(1 + e\cos w)$. $\zeta$ is "
    r"the square of the angular momentum, $\eta$ the argument of latitude, and $\Omega$ the node.",
    printed=[
        Section(
            "popovic-first",
            r"The first approximation (Eqs.\ 27, 32, 36a, 37, 42, 44)",
            r"Each formula is taken between $w_0$ and $w$, except those for $\zeta_1 + U_1$ and $Z$. With "
            r"$\varepsilon = \mu J_2 R^2$ and $C = \sqrt{\zeta_0}\cos i_0$, $\zeta = \zeta_0 + "
            r"\varepsilon\zeta_1$ and $\eta = w + \eta_1 + \varepsilon(J_1)_1 + \varepsilon(J_1)_2$. "
            r"The node moves by $\varepsilon\Omega_1$, and $\varepsilon J$ is added to "
            r"$n(t - t_0)$ in Kepler's equation.",
            layout=_by_equation,
            is_displayed=True,
        ),
    ],
    further=[
        Section(
            "popovic-poles",
            "The poles at the apsides, before and after regularisation",
            r"$k$ is the highest power of $1/\sin w$. The quantities are those of the next two tables.",
            layout=_by_form,
            columns=2,
        ),
        Section(
            "popovic-printed",
            "Two approximations in the paper's form",
            _SERIES
            + r" The time is $t_0 + (\tau + K)\,p^2/\sqrt{\zeta_0}$, where $K = \int_{w_0}^w dw/q^2$, "
            r"and $\mathrm{csc}_w = 1/\sin w$.",
            is_excerpt=True,
        ),
        Section(
            "popovic-regularised",
            "Two approximations with the poles removed",
            r"The symbols are those of the last table, but $w$ solves the unperturbed Kepler equation: "
            r"$(t - t_0)\sqrt{\zeta_0}/p^2 = \int_{w_0}^w dw/(1 + e\cos w)^2$.",
            is_excerpt=True,
        ),
    ],
)
