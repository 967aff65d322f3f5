"""Other platforms, the caller's settings, and files of the user's that get in the way."""

import ctypes
import decimal
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest

import poisson as ps
from poisson import orbits
from poisson.elliptic import eccentricity_function, hansen, inclination_function
from poisson.kernels import resources
from poisson.support.entry_points import load
from poisson.tabulation.cells import cell_text
from theories.brouwer.propagator import cache

STATE = [7000, 0, 0, 0, 6, 5.0]


def test_special_functions_never_set_the_global_precision(monkeypatch):
    jobs = [(inclination_function, 30, m, 9, 0.01) for m in range(0, 30, 6)]
    jobs += [(eccentricity_function, 4, 1, q, Fraction(1, 3)) for q in range(-9, 9, 2)]
    serial = [function(*arguments) for function, *arguments in jobs]
    with mpmath.workprec(5), monkeypatch.context() as patch, ThreadPoolExecutor(4) as pool:
        patch.setattr(mpmath.mp, "workprec", None)
        assert list(pool.map(lambda job: job[0](*job[1:]), jobs)) == serial


def test_special_functions_answer_in_the_context_of_their_argument():
    context = mpmath.MPContext()
    context.dps = 60
    x = context.mpf(1) / 3
    assert abs(hansen(-3, 0, 0, x) - (1 - x**2) ** -1.5) < 1e-58
    assert abs(inclination_function(2, 0, 1, x) - (3 * context.sin(x) ** 2 - 2) / 4) < 1e-58


def test_a_cell_ignores_the_decimal_context():
    with decimal.localcontext(prec=1, rounding=decimal.ROUND_DOWN):
        assert cell_text(decimal.Decimal("1.239"), ".2f") == "1.24"


def test_the_memory_of_windows_is_asked_for(monkeypatch):
    def fill(reference):
        assert reference._obj[0] == ctypes.sizeof(reference._obj) == 64
        reference._obj[1] = 48 * 2**30
        return 1

    windll = SimpleNamespace(kernel32=SimpleNamespace(GlobalMemoryStatusEx=fill))
    monkeypatch.setattr(ctypes, "windll", windll, raising=False)
    monkeypatch.delattr(os, "sysconf", raising=False)
    monkeypatch.setitem(sys.modules, "resource", None)
    monkeypatch.setattr(resources, "_container_limits", list)
    monkeypatch.delenv("POISSON_MEMORY_GB", raising=False)
    assert resources.memory_budget() == 24 * 2**30


def test_a_folder_that_hides_a_package_is_named(tmp_path, monkeypatch):
    (tmp_path / "own_theories").mkdir()
    (tmp_path / "own_theories" / "__init__.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(ps.PoissonError, match=r"own_theories.__init__\.py.*hides"):
        load("own_theories.brouwer:TABLES", "no")


def test_a_file_that_hides_the_theories_is_named_and_not_run(tmp_path):
    path = tmp_path / "theories.py"
    path.write_text("print('mine')")
    command = [sys.executable, "-m", "poisson", "table", "brouwer-secular"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 2 and str(path) in run.stderr and not run.stdout


@pytest.mark.parametrize(
    "times", [range(10**12), np.broadcast_to(1.0, (10**6, 10**6))], ids=["range", "array"]
)
def test_a_huge_propagation_is_refused(times):
    for theory in ("brouwer", "hansen", "popovic"):
        with pytest.raises(ps.LimitError, match="fewer times"):
            orbits.propagate(theory, STATE, times)
    with pytest.raises(ps.LimitError, match="fewer times"):
        orbits.integrate(STATE, times, orbits.Planet())


def test_running_out_of_memory_midway_is_a_limit():
    def greedy(*_):
        raise MemoryError

    with pytest.raises(ps.LimitError, match="ran out of memory"):
        orbits.propagate(orbits.OrbitTheory("greedy", greedy), STATE, [1.0])


def test_any_change_to_the_engine_renews_the_propagator(tmp_path, monkeypatch):
    source = tmp_path / "poisson" / "storage" / "deep.py"
    source.parent.mkdir(parents=True)
    (tmp_path / "theories.brouwer").mkdir()
    monkeypatch.setattr(cache, "files", tmp_path.joinpath)
    source.write_text("a = 1")
    before = cache._fingerprint()
    source.write_text("a = 2")
    assert cache._fingerprint() != before


def test_a_harmless_underflow_ignores_numpys_error_state():
    series, planet = ps.Ring("e")("1 + e**200"), orbits.Planet()
    state = orbits.integrate(STATE, 100.0, planet)
    with np.errstate(all="raise"):
        assert series.evaluate(e=np.array([1e-5])) == 1
        assert hansen(-3, 2, 5, [1e-200]) == 0
        assert (orbits.integrate(STATE, 100.0, planet) == state).all()
