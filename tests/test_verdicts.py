"""Each theory's verdicts are computed from its transcription, and its errata are fit to print."""

import csv
import re
import sys

import pytest

from poisson.tabulation import Basis, Run, Status, errata
from poisson.tabulation.catalogue import checks_of, discover
from poisson.tabulation.corrections import in_words

CHECKS = {check.name: check for check in checks_of(discover().select([]))}
# The check, a confirmed entry, and that entry with one digit changed.
SLIPS = [
    ("brouwer-formulas", "(1-18*theta**2/5+theta**4)", "(1-19*theta**2/5+theta**4)"),
    ("brouwer-table1", "1.476", "1.477"),
    ("cayley-schemes", "-115/3072", "-116/3072"),
    ("hansen-formulas", "(110-48*", "(111-48*"),
    ("fisher-table1", "(1 + cos(i) - 2*cos(i)**2)", "(1 + cos(i) - 3*cos(i)**2)"),
    ("fisher-table2", "845*", "846*"),
    ("fisher-table3", "-sin(2*eps)/8", "-sin(2*eps)/9"),
    ("fisher-equations", "0.682", "0.683"),
    ("fisher-appendix1", r"9\.86229e-06", r"9\.86228e-06"),
    ("popovic", "(mu**2+h*zeta0)", "(mu**3+h*zeta0)"),
]


@pytest.fixture(scope="module")
def run():
    return Run()


def compared(run, name):
    return run.shared(run.check, CHECKS[name])


def assert_changed(before, after):
    changed = [(old, new) for old, new in zip(before, after, strict=True) if old.status != new.status]
    assert any(old.status == Status.CONFIRMED for old, _ in changed)
    assert all(new.status == Status.DISAGREEMENT or new.basis == Basis.SCAN_DIFFERS for _, new in changed)


@pytest.mark.parametrize(("name", "right", "wrong"), SLIPS)
def test_one_changed_digit_of_a_transcription_changes_the_verdict(run, monkeypatch, name, right, wrong):
    before = compared(run, name).entries
    reader = csv.DictReader
    monkeypatch.setattr(
        csv,
        "DictReader",
        lambda file, **options: reader((line.replace(right, wrong) for line in file), **options),
    )
    # Cayley's verdicts are part of a table, which a run keeps.
    assert_changed(before, (Run() if name == "cayley-schemes" else run).check(CHECKS[name]).entries)


def test_one_changed_digit_of_musens_formulas_changes_the_verdict(run, monkeypatch):
    check = CHECKS["musen-equations"]
    before = compared(run, check.name).entries
    module = sys.modules[check.compare.partition(":")[0]]
    rows = [(*row[:2], row[2].replace("rb^2/b^2", "rb^3/b^2"), row[3]) for row in module.PRINTED]
    monkeypatch.setattr(module, "PRINTED", rows)
    assert_changed(before, run.check(check).entries)


@pytest.mark.parametrize("name", [*(name for name, *_ in SLIPS), "musen-equations", "hansen-comparison"])
def test_every_misprint_is_worded_in_the_papers_own_symbols(run, name):
    comparison = compared(run, name)
    assert all(entry.basis == Basis.READ for entry in comparison.having(Status.CONFIRMED))
    assert errata.unworded(comparison) == []
    for erratum in errata.causes(comparison):
        assert re.match(r"(Before |After )?(Eqs?\.|Section|Table|Appendix|Collection) ", erratum.place)
        assert "⟦" in in_words(erratum)
        assert not re.search(r"_|\*\*|\\", erratum.place + in_words(erratum) + erratum.evidence)


@pytest.mark.parametrize(
    ("name", "entries"), [("fisher-appendix1", 18), ("hansen-formulas", 5), ("cayley-schemes", 7)]
)
def test_one_cause_has_one_row(run, name, entries):
    assert [len(each) for each in errata.causes(compared(run, name)).values()] == [entries]
