"""The numerical tables and their settings."""

import subprocess
import sys

import pytest

from poisson.tabulation import Run, Status
from theories import musen
from theories.musen import tables


def test_the_tables_share_one_solution(monkeypatch, moon):
    solved = []
    monkeypatch.setattr(tables, "solve", lambda orbit, cutoff: solved.append(orbit) or moon)
    run = Run(musen.TABLES)
    rates = {row["name"]: row["value"] for row in run.table("musen-rates").rows}
    series = run.table("musen-series")
    inequalities = {row["title"]: row for row in run.table("musen-moon").rows}
    comparison = run.check(musen.TABLES[0].checks[0])

    assert solved == [musen.MOON]
    assert rates["y"] == pytest.approx(0.0085393324061, abs=1e-9)
    assert rates["rate of omega - omega'"] == pytest.approx(rates["y"] - 2 * rates["eta"])
    terms = {(row["name"], row["i"], row["i_prime"], row["j"], row["j_prime"]): row for row in series.rows}
    assert terms["n0dz", 1, -2, 2, -2]["value"] == pytest.approx(0.0216589350, abs=1e-8)
    assert series.parameters["e0"] == musen.MOON.e0
    assert abs(inequalities["variation"]["difference"]) < 0.001
    assert comparison.counts[Status.CONSISTENT] > 27
    assert comparison.summary().startswith(
        "0 printed entries; not counted: 32 second-hand copies, 2 recalled"
    )


def test_the_check_notices_a_wrong_theory(monkeypatch):
    massless = musen.solve(musen.MOON.replace(sigma=0), cutoff=1e-7)
    monkeypatch.setattr(tables, "solve", lambda orbit, cutoff: massless)
    failed = Run(musen.TABLES).check(musen.TABLES[0].checks[0]).having(Status.DISAGREEMENT)
    parallactic = next(entry for entry in failed if entry.place == "longitude 1 0 0 0")
    assert parallactic.derived == pytest.approx(-128.10, abs=0.2)


def test_settings_reach_the_orbit():
    settings = {"preset": "lunar-satellite", "a0": "3000", "I0": "170", "e0": "0.02", "cutoff": "1e-6"}
    table = Run(musen.TABLES).table("musen-rates", **settings)
    rates = {row["name"]: row["value"] for row in table.rows}
    kappa = musen.lunar_satellite(3000).kappa
    assert table.parameters["kappa"] == kappa
    assert rates["alpha"] + rates["eta"] == pytest.approx(-0.75 * kappa * 0.985, rel=0.02)


def test_listing_the_tables_does_not_load_the_solver():
    code = "import sys, theories.musen; sys.exit('theories.musen.derivation' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_printed_factors_have_two_misprints():
    comparison = Run(musen.TABLES).check(musen.TABLES[-1].checks[0])
    misprints = [entry.place for entry in comparison.having(Status.MISPRINT)]
    assert misprints == ["Eq. 20, N1", "Collection of Formulas, λ₁₁"]
    assert comparison.counts[Status.CONFIRMED] == 7
