import re
from fractions import Fraction

import pytest
from typesetting import needs_pdflatex, typesetting_faults

import poisson as ps
from poisson.tabulation import Chapter, Check, Formula, Section, Table, TableDefinition, compare
from poisson.tabulation.catalogue import Catalogue
from poisson.tabulation.regeneration import regenerate

x, y = ps.Ring("x y").variables
TABLES = {
    "long": Table("k value", [(k, Fraction(1, k)) for k in range(1, 601)], notes="Plain note"),
    "narrow": Table("k square", [(k, k * k) for k in range(1, 301)], parameters={"size": 300}),
    "formulas": Table("left right", [(Formula("P", "P"), (1 + x + y) ** 7), (Formula("Q", "Q"), x)]),
}
CHAPTER = Chapter(
    "A paper",
    "Its reference",
    printed=[Section("formulas", "Its formulas", is_displayed=True)],
    further=[Section("narrow", "Squares", lambda table: f"To ${table.parameters['size']}$.", columns=4)],
)


def book(folder, chapter=CHAPTER, names=()):
    check = Check("print", "The print", lambda run: [compare("cell", 2, 1, corrected=1)])
    definitions = [
        TableDefinition(
            name, f"About {name}", lambda run, table=table: table, checks=[check], chapter=chapter
        )
        for name, table in TABLES.items()
    ]
    catalogue = Catalogue({each.name: each for each in definitions}, theories={"my_theory": tuple(TABLES)})
    assert not regenerate(catalogue, folder, names).failures
    return (folder / "all-tables.tex").read_text(encoding="utf-8").partition(r"\tableofcontents")[2]


def headings(text):
    return re.findall(r"\\(?:chapter|tablesection)\{(.*?)\}", text)


def test_a_chapter_starts_with_what_the_paper_prints(tmp_path):
    text = book(tmp_path)
    assert headings(text) == ["A paper", "Its formulas", "Squares", "About long", "Errata"]
    assert "Its reference" in text and "To $300$." in text and "size" not in text.replace("footnotesize", "")


def test_a_theory_without_a_chapter_gets_one_under_its_name(tmp_path):
    text = book(tmp_path, chapter=None)
    assert headings(text)[:2] == [r"my\_theory", "About long"]
    assert "Plain note" in text and "size = 300" in text


def test_columns_keep_every_row_and_an_excerpt_says_what_it_leaves_out(tmp_path):
    text = book(tmp_path)
    assert all(f"${k}$ & ${k * k}$" in text for k in range(1, 301))
    assert r"\frac{1}{20}" in text and r"\frac{1}{60}" not in text
    assert re.search(r"All 600 rows are in.*long\.csv", text) and "narrow.csv" not in text


def test_the_book_is_the_same_when_made_table_by_table(tmp_path):
    for name in TABLES:
        piecemeal = book(tmp_path / "parts", names=[name])
    assert piecemeal == book(tmp_path / "whole")


@needs_pdflatex
def test_the_book_keeps_within_its_margins(tmp_path):
    book(tmp_path)
    assert typesetting_faults((tmp_path / "all-tables.tex").read_text(encoding="utf-8"), tmp_path) == []


def test_bad_descriptions_are_refused():
    with pytest.raises(ps.PoissonError, match="number of columns"):
        Section("narrow", "Squares", columns=0)
    with pytest.raises(ps.PoissonError, match="list of Sections"):
        Chapter("A paper", printed=["narrow"])
    with pytest.raises(ps.PoissonError, match="is a Chapter"):
        TableDefinition("narrow", "", print, chapter="A paper")
