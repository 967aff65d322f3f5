"""The tables of (r/a)^n cos mf and sin mf, and of log(r/a), E - l and f - l."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby, product
from operator import itemgetter

import poisson as ps
from poisson import elliptic
from poisson.progress import progress
from poisson.tabulation import Run, Table
from theories.cayley.notation import harmonic_lines, multiple_of

RADIUS_POWERS = range(-5, 5)
ANOMALY_MULTIPLES = range(6)
MOST_ROWS = 1_000_000
ANOMALY_HEADINGS = {"log(r/a)": r"\log(r/a)", "E - l": "E - l", "f - l": "f - l"}


def radius_table(run: Run, order: int, n: int | None, m: int | None) -> Table:
    ring = ps.Ring(variables="e", angles="l", order=order)
    e, l = ring["e"], ring["l"]
    cases = list(product(RADIUS_POWERS if n is None else [n], ANOMALY_MULTIPLES if m is None else [m]))
    # A cosine and a sine each have about order^2 / 4 terms.
    if len(cases) * order**2 > 2 * MOST_ROWS:
        raise ps.LimitError(
            f"at order {order} the table would have more than {MOST_ROWS:,} rows; "
            "lower the order, or choose one function with the settings n and m"
        )
    rows = [
        (power, multiple, *cells)
        for power, multiple in progress(cases, "Cayley's tables", unit="function")
        for expansion in (elliptic.radius_cos, elliptic.radius_sin)
        for cells in _cells(expansion(power, multiple, e, l))
    ]
    return Table(
        "n m kind multiple power value",
        rows,
        latex_title=r"Cayley's expansions of $(r/a)^n \cos mf$ and $(r/a)^n \sin mf$ in the mean anomaly",
        notes="Each function is the sum of its lines: a series in e, times the cosine or sine beside it.",
        layout=_by_radius_function,
    )


def anomaly_table(run: Run, order: int) -> Table:
    ring = ps.Ring(variables="e", angles="l", order=order)
    e, l = ring["e"], ring["l"]
    expansions = (elliptic.log_radius(e, l), elliptic.kepler(e, l), elliptic.equation_of_centre(e, l))
    return Table(
        "function kind multiple power value",
        [
            (name, *cells)
            for name, series in zip(ANOMALY_HEADINGS, expansions, strict=True)
            for cells in _cells(series)
        ],
        latex_title=r"Cayley's expansions of $\log(r/a)$, $E - l$ and $f - l$ in the mean anomaly",
        layout=_by_anomaly_function,
    )


def _cells(series: ps.Series) -> list[tuple[str, int, int, Fraction | float]]:
    return sorted(
        (term.kind, term.multipliers[0], term.exponents[0], term.coefficient) for term in series.terms()
    )


def _by_radius_function(table: Table) -> Iterator[Table]:
    for (n, m, kind), rows in groupby(table.rows, itemgetter("n", "m", "kind")):
        text = {0: [], 1: ["(r/a)"]}.get(n, [f"(r/a)^{n}"])
        latex = {0: [], 1: ["(r/a)"]}.get(n, [f"(r/a)^{{{n}}}"])
        if m:
            text.append(f"{kind}({multiple_of(m, 'f')})")
            latex.append(rf"\{kind}({multiple_of(m, 'f')})")
        yield harmonic_lines(" ".join(text) or "1", " ".join(latex) or "1", kind, rows)


def _by_anomaly_function(table: Table) -> Iterator[Table]:
    for (name, kind), rows in groupby(table.rows, itemgetter("function", "kind")):
        yield harmonic_lines(name, ANOMALY_HEADINGS[name], kind, rows)
