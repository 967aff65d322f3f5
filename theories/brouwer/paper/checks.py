"""The derivation beside the print. Formulas are compared exactly, as series in canonical form."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from poisson.tabulation import Entry, Erratum, Run, compare, judge_formula, read_errata, rounds_to
from theories.brouwer.paper import critical, sources
from theories.brouwer.paper.circular import circular_rates
from theories.brouwer.paper.notation import SYMBOLS, in_factors
from theories.brouwer.paper.quantities import derived_quantities

_COLUMNS = {"double_pole": "second column", "simple_pole": "third column"}


def formulas(run: Run) -> Iterator[Entry]:
    notation = sources.notation(run)
    quantities = derived_quantities(sources.solutions(run))
    circular = run.shared(circular_rates, sources.solution(run))
    errata = read_errata("theories.brouwer.paper.printed")
    for row in sources.transcription("formulas.csv"):
        judge = partial(judge_formula, row, symbols=SYMBOLS, errata=errata.get(row["name"], ()))
        if row["name"] in circular:
            derived = circular[row["name"]]
            yield judge(derived, derived.ring, in_factors)
        else:
            yield judge(quantities[row["name"]], notation.read, notation.write)


def table_1(run: Run) -> Iterator[Entry]:
    derived = {row["inclination"]: row for row in run.table("brouwer-table1").rows}
    for row in sources.transcription("table1.csv"):
        place = f"Table I, {row['inclination']}°, {_COLUMNS[row['column']]}"
        value = derived[int(row["inclination"])][row["column"]]
        wrong, right = (row[column].replace("-", "−") for column in ("printed", "corrected"))
        evidence = f"The formula at the head of the column gives {value:.5f}.".replace("-", "−")
        yield compare(
            place,
            row["printed"],
            value,
            corrected=row["corrected"] or None,
            agree=rounds_to,
            errata=[Erratum(place, wrong, right, evidence=evidence)],
        )


def remarks(run: Run) -> Iterator[Entry]:
    main = sources.solution(run)
    yield compare(
        "Section 5, the critical inclination in minutes of arc", 63 * 60 + 26, critical.critical_minutes(main)
    )
    yield compare(
        "Section 5, the highest power of 1/(1 − 5 cos²I) in l′",
        1,
        critical.highest_pole(main.long_period("l"))[0],
    )
    yield compare(
        "Section 5, the highest power of 1/(1 − 5 cos²I) in g′",
        2,
        critical.highest_pole(main.long_period("g"))[0],
    )
    ratio = critical.node_to_perigee(main).evaluate(theta=critical.critical_cos_squared(main) ** 0.5)
    is_close = partial(math.isclose, rel_tol=1e-14)
    yield compare("Section 5, the double pole of h′ over that of g′", -math.sqrt(5), ratio, agree=is_close)
    vinti = critical.vinti_ratio(main, sources.solution(run, 4))
    yield compare("Note added in proof, the B₄/B₂² at which the poles vanish", Fraction(1), vinti)
