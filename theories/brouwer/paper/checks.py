"""The derivation beside the print. Formulas are compared exactly, as series in canonical form."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from poisson.tabulation import Entry, Run, compare, judge_formula, rounds_to
from theories.brouwer.paper import critical, sources
from theories.brouwer.paper.circular import circular_rates
from theories.brouwer.paper.notation import SYMBOLS, in_factors
from theories.brouwer.paper.quantities import derived_quantities


def formulas(run: Run) -> Iterator[Entry]:
    notation = sources.notation(run)
    quantities = derived_quantities(sources.solutions(run))
    circular = run.shared(circular_rates, sources.solution(run))
    for row in sources.transcription("formulas.csv"):
        if row["name"] in circular:
            derived = circular[row["name"]]
            yield judge_formula(row, derived, derived.ring, in_factors, symbols=SYMBOLS)
        else:
            yield judge_formula(row, quantities[row["name"]], notation.read, notation.write, symbols=SYMBOLS)


def table_1(run: Run) -> Iterator[Entry]:
    derived = {row["inclination"]: row for row in run.table("brouwer-table1").rows}
    for row in sources.transcription("table1.csv"):
        yield compare(
            f"{row['inclination']} degrees, {row['column'].replace('_', ' ')}",
            row["printed"],
            derived[int(row["inclination"])][row["column"]],
            corrected=row["corrected"] or None,
            agree=rounds_to,
            note=f"rounds to {row['corrected']}" if row["corrected"] else "",
        )


def remarks(run: Run) -> Iterator[Entry]:
    main = sources.solution(run)
    yield compare(
        "the critical inclination, in minutes of arc", 63 * 60 + 26, critical.critical_minutes(main)
    )
    yield compare("the highest power of 1/D in l'", 1, critical.highest_pole(main.long_period("l"))[0])
    yield compare("the highest power of 1/D in g'", 2, critical.highest_pole(main.long_period("g"))[0])
    ratio = critical.node_to_perigee(main).evaluate(theta=critical.critical_cos_squared(main) ** 0.5)
    is_close = partial(math.isclose, rel_tol=1e-14)
    yield compare("the double pole of h' over that of g'", -math.sqrt(5), ratio, agree=is_close)
    vinti = critical.vinti_ratio(main, sources.solution(run, 4))
    yield compare("the B4/B2^2 at which the poles vanish (note added in proof)", Fraction(1), vinti)
