import csv
from collections import Counter
from pathlib import Path

import pytest
from typesetting import article, needs_pdflatex, typesetting_faults

from poisson.tabulation import Status
from theories import fisher_1963
from theories.fisher_1963 import TABLES, notation, sources
from theories.fisher_1963.appendix import ELEMENTS

TRANSCRIPTION = Path(fisher_1963.__file__).parent / "printed" / "formulas.csv"
NAMES = [table.name for table in TABLES]


def test_the_check_accounts_for_every_transcribed_row(hansen_run):
    rows = list(csv.DictReader(TRANSCRIPTION.read_text(encoding="utf-8").splitlines()))
    entries = hansen_run.check(TABLES[0].checks[0]).entries
    assert [entry.place for entry in entries] == [row["place"] for row in rows]
    assert Counter(entry.status for entry in entries) == {
        Status.CONFIRMED: 34,
        Status.CONSISTENT: 9,
        Status.MISPRINT: 5,
    }
    misprints = [
        row["name"] for row, entry in zip(rows, entries, strict=True) if entry.status == Status.MISPRINT
    ]
    assert misprints == [f"{name}_long_J3" for name in ELEMENTS]


def test_the_transcription_is_the_reference_one(shared):
    def formulas(path):
        rows = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
        return [(row["name"], row["printed"], row["corrected"]) for row in rows]

    assert formulas(TRANSCRIPTION) == formulas(shared / "reference/fisher-1963/formulas.csv")


def test_the_printed_parts_add_up_to_each_element(hansen_run):
    appendix, rows = sources.appendix(hansen_run), hansen_run.table("hansen-elements").rows
    for name in ELEMENTS:
        parts = [row["expression"].text for row in rows if row["quantity"].text == name]
        assert sum(map(appendix.ring, parts)) == appendix.total(name)


def test_formulas_are_factored(hansen_run):
    first = hansen_run.table("hansen-constants").rows[0]
    assert first["expression"].text == "3/2*epsilon2*(1 - 3*C**2)*(2 - b)"


def test_a_wrong_digit_is_read_as_another_series(theory):
    printed = "3/4*J2*h0**4/mu**2*(1-3*cos(i0)**2)*({}-2*sqrt(1-e0**2))"
    assert notation.read(printed.format(4), theory.ring, {}) == theory.constants.c0
    assert notation.read(printed.format(5), theory.ring, {}) != theory.constants.c0


@needs_pdflatex
@pytest.mark.parametrize("name", NAMES)
def test_each_table_typesets_within_the_margin(hansen_run, name, tmp_path):
    assert typesetting_faults(article(hansen_run.table(name).render("latex")), tmp_path) == []
