import pickle
import subprocess
import sys

import numpy as np
import pytest
import sympy
from scipy.special import legendre

import poisson as ps
from poisson.notation import read_formula
from poisson.support import real_number, whole_number
from poisson.support.entry_points import load
from poisson.support.legendre import legendre_polynomials
from poisson.support.symbols import name_of
from poisson.tabulation import Setting, rounds_to, same_formula
from theories import musen


def test_a_whole_number_comes_back_as_an_int():
    for given, options in ((np.int8(3), {}), (3, {"capacity": 3}), (3.0, {"accept_float": True})):
        found = whole_number("n", given, 3, 3, **options)
        assert found == 3 and type(found) is int


@pytest.mark.parametrize("value", [True, 2.0, "2", None, 0, 6, pytest.param(10**5000, id="huge")])
def test_what_is_no_whole_number_in_range_is_refused(value):
    with pytest.raises(ps.PoissonError, match="n must be a whole number from 1 to 5, not ") as caught:
        whole_number("n", value, 1, 5)
    assert not isinstance(caught.value, ps.LimitError)


@pytest.mark.parametrize("value", [6, -6])
def test_a_number_past_the_capacity_is_a_limit_error(value):
    with pytest.raises(ps.LimitError, match="n must be at most 5, not 6"):
        whole_number("n", value, capacity=5)


@pytest.mark.parametrize("value", [True, "2", np.nan, np.inf, 1j, pytest.param(10**5000, id="huge")])
def test_what_is_no_real_number_is_refused(value):
    with pytest.raises(ps.PoissonError, match="x must be a finite number"):
        real_number("x", value)


@pytest.mark.parametrize("field", ["rational", "float"])
def test_a_symbol_is_named_however_it_is_given(field):
    ring = ps.Ring("e", "l", field=field, order=3)
    given = ["e", ring["e"], 1 * ring["e"], sympy.Symbol("e"), ring["l"]]
    assert [name_of(ring, symbol) for symbol in given] == ["e", "e", "e", "e", "l"]
    for stranger in ("x", 2 * ring["e"], 2 * ring["l"], None):
        with pytest.raises(ps.PoissonError, match="these are: e l"):
            name_of(ring, stranger)


@pytest.mark.parametrize("derivative", [0, 1, 3])
def test_legendre_polynomials_agree_with_scipy(derivative):
    expected = [legendre(n).deriv(derivative)(0.3) for n in range(derivative, 8)]
    assert list(legendre_polynomials(0.3, 1.0, 7, derivative)) == pytest.approx(expected)


def test_an_entry_point_loads_or_says_why_not():
    assert load("poisson : Ring [extra]", "no") is ps.Ring
    with pytest.raises(ps.PoissonError, match=r"^no: ModuleNotFoundError"):
        load("poisson.absent", "no")


@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [
        ("sin(x)**2 + cos(x)**2 - 1", "0", True),
        ("x", "x + x/10**30", False),
        ("x/10**40", "2*x/10**40", False),
        ("x", "y", False),
        ("x", "0", False),
    ],
)
def test_same_formula(first, second, verdict):
    assert same_formula(read_formula(first), read_formula(second)) is verdict


def test_rounds_to_counts_the_printed_digits():
    assert rounds_to("1.20e-3", 0.001204) and not rounds_to("1.20e-3", 0.001206)


def test_a_setting_pickled_under_its_first_module_opens():
    assert pickle.loads(b"cpoisson.tabulation.settings\nSetting\n.") is Setting


def test_one_clause_catches_both_resonances():
    error = pickle.loads(pickle.dumps(musen.ResonanceError("slow", [0.5], (1, -1), 1e-9)))
    assert isinstance(error, ps.canonical.ResonanceError)
    assert (error.terms, error.changes, error.multipliers) == (None, (0.5,), (1, -1))


def test_declarations_open_before_their_package_is_imported():
    ring = ps.closed_form.Delaunay("J2").ring
    script = (
        "import pickle, sys, poisson.declared\n"
        "free, data = pickle.load(sys.stdin.buffer)\n"
        "assert 'poisson.closed_form' not in sys.modules\n"
        "assert poisson.declared.from_data(free, data).declarations.kind == 'delaunay'\n"
        "assert 'poisson.tabulation' not in sys.modules"
    )
    given = pickle.dumps((ring.free, ps.declared.to_data(ring)))
    subprocess.run([sys.executable, "-c", script], input=given, check=True, timeout=60)


def test_formulas_are_not_compared_at_a_root():
    assert same_formula(read_formula("(1 - 2*e**2)/6"), read_formula("1/6 - e**2/3"))
