"""The tables of the development against the listed values."""

import csv
from collections import Counter

import pytest

from poisson.tabulation import Basis, Run, Status
from theories.planets.development import TABLES

DEVELOPMENT, SECULAR = (table.checks[0] for table in TABLES)


@pytest.mark.parametrize(("check", "copied", "computed"), [(DEVELOPMENT, 68, 67), (SECULAR, 34, 3)])
def test_every_listed_value_agrees_and_none_counts_as_printed(check, copied, computed):
    entries = Run(TABLES).check(check).entries
    assert {entry.status for entry in entries} == {Status.CONSISTENT}
    assert Counter(entry.basis for entry in entries) == {Basis.SECOND_HAND: copied, Basis.COMPUTED: computed}


@pytest.mark.parametrize(
    ("right", "wrong", "count"),
    [("45*alpha**2", "46*alpha**2", 1), ("0 0 2 -2 0 0,", "0 0 3 -3 0 0,", 2)],
)
def test_a_changed_value_or_a_missing_row_disagrees(monkeypatch, right, wrong, count):
    reader = csv.DictReader
    monkeypatch.setattr(
        csv,
        "DictReader",
        lambda file, **options: reader((line.replace(right, wrong) for line in file), **options),
    )
    assert len(Run(TABLES).check(SECULAR).having(Status.DISAGREEMENT)) == count


def test_the_settings():
    run = Run(TABLES)
    assert len(run.table("planets-secular", order=6, variables="classical").rows) == 148
    (row,) = run.table("planets-development", order=0, indirect="outer").rows
    assert "KroneckerDelta(j, 1)" in row["coefficient"].text
