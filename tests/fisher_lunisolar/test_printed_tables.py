"""The tables as users get them, and their comparison with the print."""

import hashlib
import re
from dataclasses import replace

import numpy as np
import pytest
import sympy
from scipy.special import eval_legendre
from typesetting import article, needs_pdflatex, typesetting_faults

from poisson.cli import main
from poisson.elliptic import hansen
from poisson.notation import read_formula
from poisson.tabulation import Run, Status, Table
from theories.fisher_lunisolar import TABLES, eccentricity

CHECKS = {check.name: check for table in TABLES for check in table.checks}


@pytest.fixture(scope="module")
def run():
    return Run(TABLES)


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("fisher-table1", [14, 8, 1, 0, 0]),
        ("fisher-table2", [14, 7, 0, 0, 0]),
        ("fisher-table3", [22, 7, 2, 0, 0]),
        ("fisher-appendix1", [204, 354, 18, 229, 0]),
        ("fisher-equations", [20, 17, 12, 0, 0]),
    ],
)
def test_every_printed_entry_is_accounted_for(run, name, counts):
    """Confirmed, consistent, misprint, illegible, disagreement."""
    assert list(run.check(CHECKS[name]).counts.values()) == counts


@pytest.mark.parametrize(
    ("name", "index", "column"),
    [
        ("fisher-table1", 4, "c"),
        ("fisher-table1", 11, "dA_dcosi"),
        ("fisher-table2", 2, "expression"),
        ("fisher-table3", 22, "expression"),
        ("fisher-determining", 30, "coefficient"),
        ("fisher-appendix1", 2, "value"),
        ("fisher-appendix1", 13, "value"),  # illegible
        ("fisher-appendix1", 227, "value"),  # misprinted
    ],
)
def test_one_changed_coefficient_is_a_disagreement(run, name, index, column):
    table = run.table(name)
    rows = [dict(row) for row in table.rows]
    cell = rows[index][column]
    rows[index][column] = cell * 1.00001 if isinstance(cell, float) else read_formula(f"1.00001*({cell})")
    changed = Table(table.columns, rows)
    definitions = [
        replace(old, derive=lambda _, **__: changed) if old.name == name else old for old in TABLES
    ]
    (check,) = next(old.checks for old in TABLES if old.name == name)
    assert len(Run(definitions).check(check).having(Status.DISAGREEMENT)) == 1


def test_the_cells_whose_scan_differs_are_always_the_same(run):
    """A cell that joins them has stopped agreeing, which the check alone would lay to the scan."""
    entries = [each for each in run.check(CHECKS["fisher-appendix1"]).entries if each.basis == "scan differs"]
    assert len(entries) == 171
    assert all(each.status == Status.ILLEGIBLE and each.note for each in entries)
    places = "\n".join(each.place for each in entries)
    assert hashlib.sha256(places.encode()).hexdigest()[:16] == "e1aa844820ebedc1"


def test_the_command_fails_when_the_derivation_is_wrong(monkeypatch):
    assert main(["check", "fisher-appendix1"]) == 0
    monkeypatch.setattr(eccentricity, "PRINTED_ORDER", 4)
    assert main(["check", "fisher-appendix1"]) == 1


def test_the_rounded_inclination_of_the_text_does_not_give_the_appendix():
    definition = next(table for table in TABLES if table.name == "fisher-appendix1")
    settings = [
        replace(old, default=5.1454) if old.name == "inclination" else old for old in definition.settings
    ]
    counts = Run([replace(definition, settings=settings)]).check(definition.checks[0]).counts
    assert counts[Status.CONFIRMED] + counts[Status.CONSISTENT] == 392
    assert counts[Status.DISAGREEMENT] > 50


def test_kozais_term_is_positive_with_no_approximation(run):
    rows = run.table("fisher-appendix1", truncation="none").rows
    (value,) = (row["value"] for row in rows if list(row.values())[1:6] == [0, 2, -1, 1, 0])
    assert round(value, 3) == 0.003


@pytest.mark.parametrize("degree", [2, 3, 4])
def test_table1_as_written_sums_to_the_legendre_polynomial(run, degree):
    i, ip, phi, phip, theta = 0.9, 2.1, 0.3, 1.7, -0.8
    point = {"i": sympy.Float(i), "ip": sympy.Float(ip)}
    total = 0.0
    for row in run.table("fisher-table1", degree=degree).rows:
        amplitude = float(read_formula(f"({row['A']})*({row['c']})*({row['A_prime']})", point))
        total += amplitude * np.cos(row["q"] * phi + row["q_prime"] * phip + row["nu"] * theta)
        slope = -read_formula(str(row["A"])).diff("i") / sympy.sin(i) - read_formula(str(row["dA_dcosi"]))
        assert abs(slope.subs("i", i)) < 1e-12
    x, y = np.cos(phi), np.sin(phi) * np.cos(i)
    satellite = [
        x * np.cos(theta) - y * np.sin(theta),
        x * np.sin(theta) + y * np.cos(theta),
        np.sin(phi) * np.sin(i),
    ]
    body = [np.cos(phip), np.sin(phip) * np.cos(ip), np.sin(phip) * np.sin(ip)]
    assert total == pytest.approx(eval_legendre(degree, np.dot(satellite, body)), abs=1e-14)


@pytest.mark.parametrize(("order", "degree"), [(0, 2), (9, 2), (6, 3)])
def test_table2_is_right_to_its_order(run, order, degree):
    rows = run.table("fisher-table2", order=order, degree=degree).rows
    assert len(rows) == (degree + 1) * (2 * order + 1)
    for row in rows:
        value = float(read_formula(str(row["expression"]), {"ep": sympy.Rational(1, 100)}))
        assert abs(value - hansen(-degree - 1, row["q_prime"], row["j"], 0.01)) < 0.04 ** (order + 1) + 1e-15


@pytest.mark.parametrize(
    ("command", "bar"),
    [
        ("fisher-table1", "Table 1"),
        ("fisher-table2", "Table 2"),
        ("fisher-appendix1 --set truncation=none", "functions of the eccentricity"),
    ],
)
def test_tables_that_can_be_slow_show_progress(command, bar, monkeypatch, capsys):
    monkeypatch.setattr("poisson.support.progress.QUIET_SECONDS", 0)
    assert main(["table", *command.split()]) == 0
    assert bar in capsys.readouterr().err


def test_an_appendix_of_millions_of_rows_is_refused(capsys):
    settings = ["degree=8", "highest_p=60", "highest_k=60", "truncation=none"]
    assert main(["table", "fisher-appendix1", *(f"--set={each}" for each in settings)]) == 2
    assert "the limit is 500000" in capsys.readouterr().err


def test_the_notes_spell_out_no_symbol(run):
    notes = " ".join(note for definition in TABLES for note in run.table(definition.name).notes)
    assert not re.findall(r"\b(?:phi|psi|nu|lambda|eta|sqrt)\b|\^", notes)
    assert "U+" not in Table("x", [[1]], notes=notes).render("latex")


def test_the_appendix_is_laid_out_in_sub_tables(run):
    table = run.table("fisher-appendix1")
    assert len(re.findall(r"^Table \d+:", str(table), re.MULTILINE)) == 23
    assert re.search(
        r"^2phi\+2h-2lambda' +2.00075e-03 +\S+ +1.31102e-01 +6.81653e-01", str(table), re.MULTILINE
    )
    assert table.render("latex").count(r"\begin{tabular*}") == 23


@needs_pdflatex
def test_tables_fit_the_page_with_other_settings(run, tmp_path):
    tables = [
        run.table("fisher-table1", degree=4),
        run.table("fisher-table2", order=12),
        run.table("fisher-appendix1"),
        run.table("fisher-appendix1", eccentricity=1e-40, inclination=100, truncation="none"),
        run.table("fisher-appendix1", highest_k=4, highest_p=0, truncation="none"),
    ]
    assert typesetting_faults(article("".join(table.render("latex") for table in tables)), tmp_path) == []
