"""The chapter of Fisher's comparison in the book of tables."""

from __future__ import annotations

from collections.abc import Iterator

from poisson.tabulation import Chapter, Section, Table

_PARTS = {
    "constant": "The constant parts",
    "short": "The short-period parts",
    **{f"long J{n}": f"The long-period parts from $J_{n}$" for n in (2, 3, 4)},
}


def _by_part(table: Table) -> Iterator[Table]:
    for part, title in _PARTS.items():
        rows = [(row["quantity"], row["expression"]) for row in table.rows if row["part"] == part]
        yield Table("quantity expression", rows, latex_title=title)


def _formulas(name: str, title: str, caption: str) -> Section:
    return Section(f"hansen-{name}", title, caption, is_displayed=True)


CHAPTER = Chapter(
    "Fisher: Hansen's method beside von Zeipel's",
    r"D. Fisher, \emph{Comparison of the von Zeipel and modified Hansen methods as applied to artificial "
    r"satellites}, NASA Technical Note D-2094, Goddard Space Flight Center (1963).",
    r"$v$ is the orbital true longitude, $\xi = cv - \pi_0$ and $\eta = gv - \theta_0$. "
    r"$\epsilon_n = J_n/p_0^n$, where $p_0 = \mu/h_0^2$ is in equatorial radii. $b = \sqrt{1 - e_0^2}$, "
    r"$C = \cos i_0$ and $s = \sin i_0$. $(n_0)_H$ is the mean motion of the auxiliary ellipse, and $n$ the "
    r"one that belongs to the energy. Double primes mark Brouwer's constants.",
    printed=[
        _formulas(
            "osculating",
            r"The osculating elements from Hansen's (Eqs.\ 1, 5, 6, 10)",
            r"The first three lines are exact. $u = 1/r$ is given at first order, and the others at second.",
        ),
        _formulas("constants", r"The constants of integration (Table 1, Eq.\ 11)", ""),
        _formulas(
            "time",
            r"The time element in closed form (Eq.\ 24)",
            r"$nt = kv - (f - l) + Z_s + Z_l + \text{const}$, where $f$ and $l$ are osculating. The last "
            r"formula is Eq.\ 24: the true anomaly of the auxiliary ellipse, less the one that Kepler's "
            r"equation gives for $e_0$ and $l''$. There $df/dl = (1 + e_0\cos\xi)^2/b^3$.",
        ),
        Section(
            "hansen-elements",
            r"Hansen's elements at first order (Eqs.\ A1--A5)",
            "Each element is the sum of its parts.",
            layout=_by_part,
            is_displayed=True,
        ),
        _formulas(
            "rates",
            r"The rates of Hansen's angles through $J_2^2$ and $J_4$ (Eqs.\ A6--A8)",
            r"The rates are per unit of $v$.",
        ),
    ],
    further=[
        Section(
            "hansen-comparison",
            "Hansen's theory less Brouwer's",
            r"Both are derived under $J_2$, $J_3$ and $J_4$, with $e$ and $i$ symbolic, and compared after "
            "the paper's changes of constants and arguments. The first seven lines are of the first order, "
            "and the others of the second.",
        ),
        Section(
            "hansen-time-series",
            "The time element as a Fourier series",
            lambda table: (
                r"$(n_0)_H\,\delta z$ is the sum of coefficient times harmonic, "
                rf"through $e_0^{{{table.parameters['order']}}}$."
            ),
        ),
    ],
)
