"""The literal first pass as a table."""

from __future__ import annotations

import math

import poisson as ps
from poisson.declared import factored
from poisson.tabulation import Formula, Run, Table
from theories.musen.literal import Multipliers, first_pass
from theories.musen.tables import MULTIPLIERS, by_series

_RATES = ps.Ring("n_prime w w_prime")


def literal_table(run: Run, order: int, max_degree: int) -> Table:
    rows = []
    for name, terms in first_pass(order, max_degree).terms.items():
        for term in terms:
            numerator = run.shared(_numerator, term.numerator)
            divisor = run.shared(_divisor, term.divisors)
            rows.append((name, *term.multipliers, term.kind, numerator, divisor))
    notes = [
        "Each row is numerator / divisor times the cosine or sine of i g + i' g' + j omega + j' omega'.",
        "sin_half and cos_half, typeset as S and C, are the sine and cosine of I0/2. "
        "ratio is a0/a', and q3, q4, ... are the mass factors "
        "(1 for a massless satellite). n', w and w' are the rates of g', omega and omega', over n0.",
        "The perturbations are of first order in kappa.",
    ]
    return Table(["name", *MULTIPLIERS, "kind", "numerator", "divisor"], rows, notes=notes, layout=by_series)


def _numerator(series: ps.Series) -> Formula:
    written = factored(series, symbols={"ratio": r"{(a_0/a')}", "sin_half": "S", "cos_half": "C"})
    return Formula(written.text, written.latex)


def _divisor(divisors: tuple[Multipliers, ...]) -> Formula:
    rates = [
        i + ps.total(k * variable for k, variable in zip(others, _RATES.variables, strict=True))
        for i, *others in divisors
    ]
    return Formula.of(factored(math.prod(rates, start=_RATES.one)))
