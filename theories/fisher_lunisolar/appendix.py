"""Appendix 1: the numerical coefficients of the disturbing function, in the paper's sub-tables."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from poisson import LimitError
from poisson.tabulation import Column, Formula, Run, Table
from theories.fisher_lunisolar.derivation import develop_quietly
from theories.fisher_lunisolar.inclination import legendre_terms
from theories.fisher_lunisolar.validation import warn_of_other_constants

# Larger sub-tables do not fit a page, and are left to the general layout, which cuts them into panels.
_MOST_K_ON_A_PAGE, _MOST_P_ON_A_PAGE = 3, 10
MOST_ROWS = 500_000


def appendix1(
    run: Run,
    obliquity: float,
    inclination: float,
    eccentricity: float,
    truncation: str,
    degree: int,
    highest_p: int,
    highest_k: int,
) -> Table:
    size = len(run.shared(legendre_terms, degree)) * (2 * highest_p + 1) * (2 * highest_k + 1)
    if size > MOST_ROWS:
        raise LimitError(
            f"this table would have {size} rows, and the limit is {MOST_ROWS}: "
            "lower degree, highest_p or highest_k, or call develop in Python"
        )
    constants = (math.radians(obliquity), math.radians(inclination), eccentricity)
    ranges = {"degree": degree, "highest_p": highest_p, "highest_k": highest_k}
    development = run.shared(develop_quietly, *constants, truncation=truncation, **ranges)
    numbers = {(term.q, term.q_prime, term.nu): number for number, term in enumerate(development.terms, 1)}
    rows = [(numbers[row[:3]], *row) for row in development.coefficients]
    notes = [
        "The value is Q of Eq. 27 without the mass ratio m′: the factor of "
        "A cos(qφ + νh + q′λ′ + kl′ + pN). Rows run over p, and columns over k."
    ]
    if truncation == "fisher":
        complete = run.shared(develop_quietly, *constants, truncation="none", **ranges).coefficients
        error = max(
            abs(row.value - true.value) for row, true in zip(development.coefficients, complete, strict=True)
        )
        error = error if error > 1e-14 else 0.0
        warn_of_other_constants(*constants, error)
        notes.append(
            f"Fisher's approximations move these values by up to {error:.2g}; truncation=none makes none."
        )
    fits = highest_k <= _MOST_K_ON_A_PAGE and highest_p <= _MOST_P_ON_A_PAGE
    columns = "table q q_prime nu p k value"
    return Table(columns, rows, notes=notes, layout=_sub_tables, latex_layout=_as_printed if fits else None)


def _blocks(table: Table) -> Iterator[tuple[tuple[Any, ...], dict[int, list[float]]]]:
    """For each sub-table: its number, q, q' and nu, and its values by p."""
    for indices, cells in groupby(table.rows, lambda row: tuple(row.values())[:4]):
        yield (
            indices,
            {p: [cell["value"] for cell in row] for p, row in groupby(cells, lambda cell: cell["p"])},
        )


def _headings(table: Table) -> list[Formula]:
    return [_argument({"l'": k}) for k in sorted(set(table.column("k")))]


def _latex_title(number: int, q: int, q_prime: int, nu: int) -> str:
    return rf"Table {number}: $q = {q}$, $q' = {q_prime}$, $\nu = {nu}$"


def _sub_tables(table: Table) -> Iterator[Table]:
    columns = [Column(heading.text, latex=heading.latex, float_format=".5e") for heading in _headings(table)]
    for (number, q, q_prime, nu), values in _blocks(table):
        yield Table(
            ["argument", *columns],
            [[_argument({"phi": q, "h": nu, "lambda'": q_prime, "N": p}), *row] for p, row in values.items()],
            title=f"Table {number}: q = {q}, q' = {q_prime}, nu = {nu}",
            latex_title=_latex_title(number, q, q_prime, nu),
        )


def _as_printed(table: Table) -> str:
    """Seven columns on one line, which takes small type, and the shared argument in the title."""
    headings = [f"${heading.latex}$" for heading in _headings(table)]
    lines = []
    for (number, q, q_prime, nu), values in _blocks(table):
        shared = _argument({"phi": q, "h": nu, "lambda'": q_prime}).latex
        argument = r"k\ell'+pN" if shared == "0" else rf"{shared}+k\ell'+pN"
        lines += [
            r"\par\medskip\noindent\begin{minipage}{\linewidth}\small",
            rf"{_latex_title(number, q, q_prime, nu)}\hfill ${argument}$\par\smallskip",
            r"\ifdim\linewidth>420pt\fontsize{8}{11}\else\fontsize{6}{9}\fi\selectfont",
            rf"\begin{{tabular*}}{{\linewidth}}{{@{{\extracolsep{{\fill}}}}r*{{{len(headings)}}}{{@{{}}r}}@{{}}}}",
            r"\hline",
            " & ".join(["", *headings]) + r" \\ \hline",
            *(
                " & ".join([f"${_argument({'N': p}).latex}$", *map(_figures, row)]) + r" \\"
                for p, row in values.items()
            ),
            r"\hline",
            r"\end{tabular*}\end{minipage}\par",
        ]
    return "\n".join(lines)


def _argument(multipliers: dict[str, int]) -> Formula:
    terms = (f"{n:+d}{name}" if abs(n) > 1 else f"{n:+d}"[0] + name for name, n in multipliers.items() if n)
    text = "".join(terms).removeprefix("+") or "0"
    return Formula(text, text.replace("l'", r"\ell'").replace("phi", r"\phi").replace("lambda", r"\lambda"))


def _figures(value: float) -> str:
    # An en dash is a narrower minus sign.
    return f"{value:.5e}".replace("-", "--") if value else "0"
