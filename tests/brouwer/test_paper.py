"""The derivation against the print, against Lie-Deprit, and as tables."""

import csv
from collections import Counter
from fractions import Fraction

import pytest
import sympy
from typesetting import article, needs_pdflatex, typesetting_faults

import poisson as ps
from poisson.canonical import normalize
from poisson.notation import read_formula
from poisson.tabulation import Run, Status
from theories.brouwer.high_order.secular import secular_terms
from theories.brouwer.paper import TABLES, checks, sources
from theories.brouwer.paper.quantities import for_computation

CHECKS = {check.name: check for table in TABLES for check in table.checks}


@pytest.fixture(scope="module")
def run():
    return Run(TABLES)


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        (
            "brouwer-formulas",
            {Status.CONFIRMED: 56, Status.CONSISTENT: 1, Status.MISPRINT: 12, Status.ILLEGIBLE: 3},
        ),
        ("brouwer-table1", {Status.CONFIRMED: 28, Status.MISPRINT: 6}),
        ("brouwer-critical", {Status.CONFIRMED: 5}),
    ],
)
def test_every_printed_entry_is_accounted_for(run, name, counts):
    assert Counter(entry.status for entry in run.check(CHECKS[name]).entries) == counts


def test_a_wrong_coefficient_is_a_disagreement(run):
    row = next(row for row in sources.transcription("formulas.csv") if row["name"] == "F2_star")
    notation, derived = sources.notation(run), sources.solution(run).short.terms[2]
    changed = row | {"printed": row["printed"].replace("16*theta", "17*theta")}
    assert checks.judge_formula(changed, derived, notation.read, notation.write).status == Status.DISAGREEMENT


def test_the_packaged_transcriptions_are_whole(shared):
    with (shared / "reference/brouwer/formulas.csv").open(encoding="utf-8") as file:
        for theirs, ours in zip(csv.DictReader(file), sources.transcription("formulas.csv"), strict=True):
            assert all(theirs[column] == ours[column] for column in ("name", "printed", "corrected"))
    with (shared / "reference/brouwer/table_I.csv").open(encoding="utf-8") as file:
        printed = [value for row in csv.DictReader(file) for key, value in row.items() if "printed" in key]
    assert printed == [row["printed"] for row in sources.transcription("table1.csv")]


def test_the_f2_table_is_equation_29_for_sympy_too(run):
    (row,) = run.table("brouwer-f2").rows
    derived = read_formula(row["expression"].text)
    L, G, H = sympy.symbols("L G H")
    printed = next(
        row["printed"] for row in sources.transcription("formulas.csv") if row["name"] == "F2_star"
    )
    assert {str(symbol) for symbol in derived.free_symbols} == {"mu", "k2", "L", "G", "H", "g"}
    assert sympy.expand(derived - read_formula(printed, {"eta": G / L, "theta": H / G})) == 0


def test_von_zeipel_and_lie_deprit_agree_through_second_order(run):
    main = sources.solution(run)
    d = main.orbit
    averaged = normalize([d.kepler, -main.force], d.pairs, order=2, angles=[d.l])
    assert -averaged.hamiltonian == main.short.hamiltonian
    # The Keplerian term is a constant once l has gone, and the first-order term moves the perigee.
    secular = normalize(averaged.terms[1:], d.pairs, order=1, angles=[d.g])
    assert -(d.kepler + secular.hamiltonian) == main.secular
    assert secular.generators[0] == -main.long.generator(1)


def test_the_high_order_route_gives_the_same_secular_hamiltonian(run):
    main = sources.solution(run)
    d = main.orbit
    gamma = d["k2"] * d.mu**2 / d.G**4
    series = 1 + ps.total(gamma**n * d.ring(term) for n, term in enumerate(secular_terms(2), 1))
    assert -d.kepler * series == main.secular


def test_the_critical_divisor_cancels_for_vintis_potential(run):
    main, fourth = sources.solution(run), sources.solution(run, 4)
    generator = main.long.generator(1) + fourth.long.generator(1)
    assert generator.degrees("D")[0] == -1
    assert generator.subs({"k4": Fraction(3, 2) * main.orbit["k2"] ** 2}).degrees("D") == (0, 0)


def test_the_factored_formulas_read_back(run):
    notation = sources.notation(run)
    rows = run.table("brouwer-computation").rows
    for row, series in zip(rows, for_computation(sources.solutions(run)).values(), strict=True):
        unit = row["quantity"].text.partition("/")[2] or "1"
        assert notation.read(f"({row['expression'].text})*{unit}") == series


@needs_pdflatex
def test_the_tables_keep_within_the_margin(run, tmp_path):
    fragments = "".join(run.table(table.name).render("latex") for table in TABLES)
    assert typesetting_faults(article(fragments), tmp_path) == []
