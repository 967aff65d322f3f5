"""The exact first pass, against the float pass and against classical results."""

import pytest
import sympy

import poisson as ps
from poisson.notation import read_formula
from theories import musen
from theories.musen.arguments import float_ring, is_periodic, largest
from theories.musen.ellipse import input_series
from theories.musen.equations import Unknowns
from theories.musen.iteration import half_inclination, improve, pose
from theories.musen.safeguards import Divisors

ORBIT = musen.MOON.replace(e0=2e-4, e_prime=1e-4, ratio=1.5e-4, I0=25, max_degree=4, sigma=0.2)


@pytest.fixture(scope="module")
def literal():
    return musen.first_pass(order=2, max_degree=4)


def test_it_agrees_with_the_float_pass(literal, monkeypatch):
    # The paper's pass holds no slow term back.
    monkeypatch.setattr(
        Divisors, "significant", lambda self, defect, lag=0: defect.where(is_periodic(defect))
    )
    ring = float_ring(ORBIT, 1e-15)
    problem = pose(ORBIT, ring)
    unknowns, motions = improve(ORBIT, problem, Unknowns.rotating_ellipse(ring, *half_inclination(ORBIT)))
    floats = unknowns._asdict() | input_series(problem.ellipse, problem.perturber)._asdict()
    floats |= {name: ring(value) for name, value in motions._asdict().items()}
    exact, coarser = literal.numerical(ORBIT), musen.first_pass(0, 2).numerical(ORBIT)
    for name, series in floats.items():
        difference = ring(exact[name]) - series
        if name in ("lambda1", "lambda4"):
            # Their constants A and B are of second order.
            difference -= difference.average()
        assert largest(difference) < (1e-7 if name == "n0dz" else 1e-9), name
        assert largest(difference) < largest(ring(coarser[name]) - series) / 300, name


def test_nu_follows_from_w(literal):
    series = literal.numerical(ORBIT)
    assert largest(2 * series["nu"] + series["W"] - series["Delta"]) < 1e-14


def test_the_classical_motions_of_perigee_and_node():
    rows = {row["name"]: row for row in ps.table("musen-literal", order=0).rows}
    y, alpha, eta = (read_formula(rows[name]["numerator"].text) for name in ("y", "alpha", "eta"))
    kappa, S, C = sympy.symbols("kappa sin_half cos_half")
    cos_i = 1 - 2 * S**2
    for derived, classical in (
        (alpha + eta, 3 * kappa * cos_i / 4),
        (y, 3 * kappa * (3 * cos_i**2 - 1) / 8),
    ):
        assert sympy.expand((derived - classical).subs(C, sympy.sqrt(1 - S**2))) == 0


@pytest.mark.parametrize("order", [-1, 1.5, 99])
def test_bad_orders(order):
    with pytest.raises(ps.PoissonError, match="order must be"):
        musen.first_pass(order)
