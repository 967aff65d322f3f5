import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import poisson as ps
from poisson.tabulation import Run, Status
from theories.popovic import TABLES, checks, derivation, first, printed_form, regularised_form

CHECK = TABLES[0].checks[0]


def test_every_transcribed_formula_gets_the_verdict_that_is_listed():
    rows, entries = checks.printed_rows(), Run(TABLES).check(CHECK).entries
    assert len(rows) == 33
    for row, entry in zip(rows, entries, strict=False):
        assert entry.place == row["place"]
        agreeing = Status.CONFIRMED if row["basis"] == "read" else Status.CONSISTENT
        assert entry.status == (Status.MISPRINT if row["corrected"] else agreeing)
    assert [entry.status for entry in entries[33:]] == [Status.MISPRINT] + 4 * [Status.ILLEGIBLE]


def test_changing_one_derived_coefficient_fails_the_check(monkeypatch):
    def damaged(order):
        form = derivation.printed_form(order)
        slip = form.ring("kappa2*m0**2*sin(w + 2*eta1)/e") / 10**20
        return replace(form, series=form.series | {"tau": form.series["tau"] + slip})

    monkeypatch.setattr(first, "printed_form", damaged)
    failures = Run(TABLES).check(CHECK).having(Status.DISAGREEMENT)
    assert [entry.place for entry in failures] == ["Eq. 37, J"]


def test_the_transcription_is_complete(shared):
    reference = (shared / "reference" / "popovic" / "formulas.csv").read_text().splitlines()
    assert [row["name"] for row in checks.printed_rows()] == [line.split(",")[0] for line in reference[1:]]


@pytest.mark.parametrize("name", ["popovic-printed", "popovic-regularised"])
def test_the_rows_add_up_to_the_series(name):
    form = printed_form(2) if name == "popovic-printed" else regularised_form(printed_form(2))
    rows, ring = Run(TABLES).table(name).rows, form.ring

    def added(quantity, orders):
        chosen = [row for row in rows if row["quantity"] == quantity and row["order"] in orders]
        return ps.total([ring(str(row["coefficient"])) * ring(str(row["harmonic"])) for row in chosen])

    assert added("node", (1, 2)) == form.series["node"]
    z, eta = 1 + form.series["z"], ring["w"] + ring["eta1"] + form.series["eta"]
    by_eq_23 = (1 - (1 - ring["m0"] ** 2) / z) * ps.sin(eta) ** 2
    assert derivation.ANOMALY.reduce(added("s", (0, 1, 2)) ** 2 - by_eq_23) == 0


def test_the_zeroth_approximation_is_keplers_ellipse():
    rows = Run(TABLES).table("popovic-printed", order=0).rows
    assert {row["order"] for row in rows} == {0}
    q = [(str(row["coefficient"]), str(row["harmonic"])) for row in rows if row["quantity"] == "q"]
    assert q == [("1", "1"), ("e", "cos(w)")]


def test_the_table_of_poles():
    rows = Run(TABLES).table("popovic-poles").rows
    assert [row["pole"] for row in rows if row["quantity"] == "tau"] == [1, 3]
    assert {row["pole"] for row in rows if row["form"] == "regularised"} == {0}


@pytest.mark.parametrize("name", ["popovic-first", "popovic-printed", "popovic-regularised"])
def test_latex_spells_out_no_symbol(name):
    latex = Run(TABLES).table(name, **({} if name == "popovic-first" else {"order": 1})).render("latex")
    assert not re.findall(r"(?<![\\a-z])(?:zeta|eta|tau|kappa|eps|Omega|sqrt)|textasciicircum|U\+", latex)


def test_the_plug_ins_are_light_to_import():
    script = "import sys, theories.popovic; print(*{'sympy', 'scipy', 'numba', 'mpmath'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


def test_a_part_or_a_form_that_does_not_exist_is_refused():
    form = printed_form(np.int64(1))
    for call, message in [
        (lambda: form.part("q", 1), "has the quantities z, tau"),
        (lambda: form.part("z", -1), "from 0 to 1"),
        (lambda: printed_form(True), "whole number"),
        (lambda: regularised_form(regularised_form(form)), "result of printed_form"),
    ]:
        with pytest.raises(ps.PoissonError, match=message):
            call()
