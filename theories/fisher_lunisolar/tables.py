"""The paper's literal tables: Tables 1, 2 and 3, and Eqs. 15, 16 and 22."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import sympy

import poisson as ps
from poisson.progress import progress
from poisson.tabulation import Column, Formula, Run, Table
from theories.fisher_lunisolar import determining
from theories.fisher_lunisolar.chapter import by_q_prime
from theories.fisher_lunisolar.eccentricity import closed_mean, hansen_series
from theories.fisher_lunisolar.inclination import InclinationFunction, legendre_terms
from theories.fisher_lunisolar.node_truncated import d_coefficients, table3_entries
from theories.fisher_lunisolar.notation import (
    NODE_SYMBOLS,
    expression_of,
    formula,
    inclination_formula,
    node_formula,
    slope_formula,
)

_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉"
# In characters: what a line has for the formulas of Table 2.
_SIDE_BY_SIDE = 80
INDICES = (Column("q", latex="q"), Column("q_prime", latex="q'"), Column("nu", latex=r"\nu"))


def table1(run: Run, degree: int) -> Table:
    terms = sorted(
        run.shared(legendre_terms, degree), key=lambda term: (term.q, abs(term.nu), -term.nu, term.q_prime)
    )
    rows = [
        (
            term.q,
            term.q_prime,
            term.nu,
            run.shared(inclination_formula, term.satellite, "i"),
            term.c,
            run.shared(inclination_formula, term.body, "ip"),
            run.shared(slope_formula, term.satellite),
        )
        for term in progress(terms, "Table 1", unit="row")
    ]
    columns = (
        *INDICES,
        Column("A", latex=r"A_{\nu q}"),
        Column("c", latex=r"c_{\nu q'q}"),
        Column("A_prime", latex=r"A'_{\nu q'}"),
        Column("dA_dcosi", latex=r"\partial A_{\nu q}/\partial\cos i"),
    )
    note = (
        f"P{_LOWERED[degree]}(cos ψ) is the sum of c A A′ cos(qφ + q′φ′ + ν(h − h′)), where φ = f + g. "
        "Primes mark the disturbing body."
    )
    return Table(columns, rows, notes=note)


def table2(run: Run, order: int, degree: int) -> Table:
    ep = sympy.Symbol("ep")

    def entry(q_prime: int, j: int) -> Formula:
        if j == 0:
            return formula(closed_mean(degree, q_prime, ep, sympy.sqrt(1 - ep**2)))
        return Formula.of(hansen_series(degree, q_prime, j, order).assume_order(None))

    q_primes = sorted(range(-degree, degree + 1, 2), key=abs)
    places = [(q_prime, q_prime + k) for q_prime in q_primes for k in range(-order, order + 1)]
    # Reversing both indices changes nothing.
    entries = {place: entry(*place) for place in progress([p for p in places if p >= (0, 0)], "Table 2")}
    rows = [(q_prime, j, entries[max((q_prime, j), (-q_prime, -j))]) for q_prime, j in places]
    columns = (INDICES[1], Column("j", latex="j"), Column("expression", latex="B'_{jq'}"))
    note = (
        f"B is Hansen's coefficient of exp(ijl′) in (a′/r′){_RAISED[degree + 1]} exp(iq′f′). "
        "It is in closed form for j = 0. The paper writes i′ for j."
    )
    return Table(columns, rows, notes=note, layout=_side_by_side)


def _side_by_side(table: Table) -> Iterator[Table]:
    """As in the paper, if there is room."""
    blocks = list(by_q_prime(table))
    if len(blocks) * max(len(str(entry)) for entry in table.column("expression")) > _SIDE_BY_SIDE:
        yield from blocks
    else:
        lines = zip(*blocks, strict=True)
        yield Table(
            [column for block in blocks for column in block.columns],
            [[cell for row in line for cell in row.values()] for line in lines],
        )


def table3(run: Run) -> Table:
    groups: dict[InclinationFunction, set[tuple[int, int]]] = {}
    for term in run.shared(legendre_terms, 2):
        groups.setdefault(term.body, set()).update({(term.nu, term.q_prime), (-term.nu, -term.q_prime)})
    rows: list[tuple[Any, ...]] = [
        (
            " ".join(f"({nu},{q_prime})" for nu, q_prime in sorted(pairs, reverse=True)),
            kind,
            p,
            node_formula(entry, "d0 d1 d2"),
        )
        for function, pairs in groups.items()
        for (kind, p), entry in table3_entries(function).items()
    ]
    rows += [("", "d", p, formula(expression_of(d, **NODE_SYMBOLS))) for p, d in enumerate(d_coefficients())]
    notes = (
        "With m = |q′ + ν|, A′ cos mh′ = C₀ + C₁ sin J cos N + C₂ sin²J cos 2N, and "
        "A′ sin mh′ = S₁ sin J sin N + S₂ sin²J sin 2N. Entries that are not listed are zero.",
        "The entries are exact for m up to 2. Those that hold the d of Eq. 26 are Fisher's approximations, "
        "with an error of the third order in J.",
    )
    return Table("pairs kind p expression", rows, notes=notes, layout=_by_pairs)


def _by_pairs(table: Table) -> Iterator[Table]:
    for pairs in dict.fromkeys(table.column("pairs")):
        rows = [
            (Formula(f"{row['kind']}{row['p']}", f"{row['kind']}_{row['p']}"), row["expression"])
            for row in table.rows
            if row["pairs"] == pairs
        ]
        title, latex = (
            (f"(nu,q') = {pairs}", rf"$(\nu,q') = {pairs.replace(' ', ', ')}$") if pairs else ("Eq. 26", "")
        )
        yield Table("name expression", rows, title=title, latex_title=latex)


def determining_table(run: Run) -> Table:
    """Eqs. 15, 16 and 22, one row for each harmonic of E."""
    functions = [determining.determining_factors(2, 0).cosine, *determining.determining_factors(2, 2)]
    radial = determining.radial_factors(2, 2)
    named = [(15, Formula(f"T{k}", f"T_{k}"), T) for k, T in enumerate(functions)]
    named += [
        (16, Formula("(r/a)**2*cos(2*f)", r"(r/a)^2\cos 2f"), radial.cosine),
        (16, Formula("(r/a)**2*sin(2*f)", r"(r/a)^2\sin 2f"), -radial.sine),
    ]
    named += [
        (22, Formula(f"dT{k}/de", rf"\partial T_{k}/\partial e"), determining.by_eccentricity(T))
        for k, T in enumerate(functions)
    ]
    rows = [(equation, name, *row) for equation, name, series in named for row in _by_harmonic(series)]
    note = "Each function is the sum of its rows, coefficient times factor. Here η = √(1 − e²)."
    return Table("equation function factor coefficient", rows, notes=note)


def _by_harmonic(series: ps.Series) -> Iterator[tuple[Formula, Formula]]:
    ring = series.ring
    a, r, eta = sympy.symbols("a r eta")
    for power, part in sorted(series.collect("a_over_r").items()):
        for multiple, kind in sorted({(term.multipliers[0], term.kind) for term in part.terms()}):
            harmonic = getattr(ps, kind)(multiple * ring["E"])
            by_eta = part.coefficient(harmonic).collect("eta").items()
            coefficient = sympy.Add(*(eta**exponent * expression_of(factor) for exponent, factor in by_eta))
            yield formula((a / r) ** power * expression_of(harmonic)), formula(coefficient)
