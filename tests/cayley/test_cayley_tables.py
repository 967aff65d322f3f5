import csv
import functools
from fractions import Fraction

import mpmath
import pytest

import poisson as ps
from poisson.cli import main
from poisson.tabulation import Run, Status
from theories.cayley import TABLES, schemes


@pytest.fixture(scope="module")
def run():
    return Run(TABLES)


def elliptic_motion(e, l):
    """r/a, E and f from Kepler's equation, solved numerically."""
    E = mpmath.findroot(lambda E: E - e * mpmath.sin(E) - l, l)
    return 1 - e * mpmath.cos(E), E, 2 * mpmath.atan(mpmath.sqrt((1 + e) / (1 - e)) * mpmath.tan(E / 2))


def summed(rows, e, l):
    return mpmath.fsum(
        mpmath.mpmathify(row["value"]) * e ** row["power"] * harmonic(row["kind"], row["multiple"], l)
        for row in rows
    )


@functools.cache
def harmonic(kind, multiple, l):
    return getattr(mpmath, kind)(multiple * l)


@pytest.mark.parametrize("order", [7, pytest.param(30, marks=pytest.mark.full)])
def test_every_function_sums_to_its_value_on_the_ellipse(run, order):
    """At e = 1e-40, an error of 1e-20 in any coefficient outweighs all the omitted terms."""
    functions = {(n, m, kind): [] for n in range(-5, 5) for m in range(6) for kind in ("cos", "sin")}
    for row in run.table("cayley", order=order).rows:
        functions[row["n"], row["m"], row["kind"]].append(row)
    anomalies = run.table("cayley-anomalies", order=order).rows
    with mpmath.workdps(40 * (order + 2)):
        e, l = mpmath.mpf(10) ** -40, mpmath.mpf(7) / 10
        radius, E, f = elliptic_motion(e, l)
        cases = [(rows, radius**n * getattr(mpmath, kind)(m * f)) for (n, m, kind), rows in functions.items()]
        for name, value in {"log(r/a)": mpmath.log(radius), "E - l": E - l, "f - l": f - l}.items():
            cases.append(([row for row in anomalies if row["function"] == name], value))
        for rows, value in cases:
            assert abs(summed(rows, e, l) - value) < 10 * 3**order * 1000 * e ** (order + 1)


def test_the_default_is_order_7_with_the_columns_of_the_contract(run):
    table = run.table("cayley")
    assert max(table.column("power")) == 7 and min(table.column("multiple")) == 0
    assert {"n": 1, "m": 1, "kind": "cos", "multiple": 0, "power": 1, "value": Fraction(-3, 2)} in table.rows


def test_one_function_outside_the_range_in_cayleys_layout():
    lines = str(ps.table("cayley", n=-8, m=0, order=2)).splitlines()
    assert lines[-5:] == [
        "(r/a)^-8      cos",
        "------------  ---",
        "+ 1 + 14*e^2  0",
        "+ 8*e         l",
        "+ 22*e^2      2l",
    ]


def test_an_order_that_cannot_fit_is_refused_at_once(run):
    with pytest.raises(ps.LimitError, match="choose one function"):
        run.table("cayley", order=399)


def test_91_printed_entries_are_confirmed_and_7_stand_at_the_wrong_argument(run):
    comparison = run.check(TABLES[0].checks[0])
    assert {status: count for status, count in comparison.counts.items() if count} == {
        "confirmed": 91,
        "misprint": 7,
    }
    assert {entry.note for entry in comparison.having(Status.MISPRINT)} == {
        "belongs at +2g'",
        "belongs at +3g'",
    }


@pytest.mark.parametrize(
    ("printed", "right_multiple", "status", "exit_status"),
    [
        ("1/3", "", "disagreement", 1),
        ("1/3", "-2", "disagreement", 1),
        ("-1/4", "-2", "disagreement", 1),
        ("", "", "unreadable", 0),
    ],
)
def test_a_wrong_or_unreadable_entry_is_not_confirmed(
    monkeypatch, capsys, printed, right_multiple, status, exit_status
):
    entry = {
        "function": "r/a",
        "multiple": "2",
        "power": "2",
        "printed": printed,
        "right_multiple": right_multiple,
    }
    monkeypatch.setattr(schemes, "printed_entries", lambda: [entry])
    assert main(["check", "cayley"]) == exit_status
    assert f" 1 {status}" in capsys.readouterr().out


def test_the_packaged_entries_are_the_transcription(run, shared):
    with open(shared / "reference/musen/cayley_schemes.csv") as file:
        transcribed = list(csv.DictReader(file))
    assert [
        {key: str(row[key]) for key in transcribed[0]} for row in run.table("cayley-schemes").rows
    ] == transcribed
