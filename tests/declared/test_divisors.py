"""Many divisors, and divisors that are declared when they are met."""

import math
import random
from pathlib import Path

import pytest

import poisson as ps
from poisson.closed_form import Delaunay
from poisson.declared import frequency_divisors, groebner, with_divisors


@pytest.mark.parametrize(
    "rates, relations",
    [
        (["mu**2/L**3", "x", "y"], {}),
        (["x*y", "y/L", "1"], {}),
        (["x", "y + 1", "L"], {"mu**2": "2*x"}),
        (["x", "y", "L"], {}),
    ],
)
def test_many_divisors_have_a_canonical_form(rates, relations):
    plain = ps.Ring("mu L x y")
    divisors = frequency_divisors([plain(rate) for rate in rates], 3)
    ring = plain.declare(relations=relations, divisors=divisors)
    point = {"L": 1.3, "x": 0.71, "y": 0.237, "mu": math.sqrt(1.42)}
    rng = random.Random(1)
    for _ in range(6):
        chosen = [ring(divisor) for divisor in rng.choices(list(divisors.values()), k=3)]
        above = math.prod(ring[name] ** rng.randint(-2, 3) for name in point)
        a, b, c = chosen
        quotient = above / a / b / c
        assert quotient == (1 / c) * (1 / b * (above / a)) == above / (a * b * c)
        assert quotient * a * b * c == above
        want = above.evaluate(**point) / math.prod(x.evaluate(**point) for x in chosen)
        assert quotient.evaluate(**point) == pytest.approx(want, rel=1e-8)


def test_a_costly_basis_is_refused(monkeypatch):
    monkeypatch.setattr(groebner, "MOST_WORK", 100_000)
    plain = ps.Ring("x y")
    with pytest.raises(ps.LimitError, match="first degree"):
        plain.declare(divisors=frequency_divisors([plain("x*y"), plain("x**2 + y"), plain("y**2")], 3))


def test_only_the_missing_divisors_are_declared():
    d = Delaunay("n1 n2", "x", weights={"n1": 0, "n2": 0}, divisors={"D1": "1 - 5*theta**2"})
    n1, n2 = d["n1"], d["n2"]
    known = [d.n, 1 - d.e**2, d.n * (5 * d.theta**2 - 1), 3, 0]
    assert with_divisors(d.ring, known)[0] is d.ring
    new = [j * d.n - k * n1 + m * n2 for j in (0, 1, 2) for k in (1, 2) for m in (-1, 1)]
    ring, rates, wave = with_divisors(d.ring, new + known, {d["x"]: d.n - 2 * n1 + n2}, ps.cos(d["x"]))
    assert len(ring.variable_names) == len(d.ring.variable_names) + len(new)
    assert wave.integrate_time(rates).diff_time(rates) == wave
    assert with_divisors(ring, [-3 * x * d.L for x in new])[0] is ring


def test_a_truncated_frequency_needs_its_leading_part_only():
    plain = ps.Ring("eps a b", order=3, weights={"a": 0, "b": 0})
    ring, frequency = with_divisors(plain, ["eps*(a - b) + eps**2*a"], plain("a - b + eps*a"))
    assert ring["D1"] * 1 == ring("a - b")
    assert not frequency * (1 / frequency) - 1


def test_float_divisors_are_recognised_through_rounding():
    plain = ps.Ring("a b", field="float")
    frequency = math.pi * plain["a"] - math.sqrt(2) * plain["b"]
    ring, moved = with_divisors(plain, [k * frequency for k in range(1, 30)], frequency)
    assert ring.variable_names == ("a", "b", "D1")
    assert (1 / (7 * moved)).evaluate(a=1, b=1) == pytest.approx(1 / 7 / (math.pi - math.sqrt(2)))


def test_substitution_carries_the_divisors():
    ring = ps.Ring("a b", "x").declare(divisors={"D": "a - 2*b", "E": "D + 1"})
    series = ring("a*cos(x)/(D**2*E)")
    assert series.subs({"a": 5, "b": 1}) == ring("5*cos(x)/36")
    for value, number in ((7, 7), ("3*b + 2", 2.9), ("b**2", 0.09)):
        got = series.subs({"a": value}).evaluate(b=0.3, x=1)
        assert got == pytest.approx(series.evaluate(a=number, b=0.3, x=1))
    with pytest.raises(ps.PoissonError, match="singular in D"):
        series.subs({"a": "2*b"})
    with pytest.raises(ps.PoissonError, match="cannot replace D"):
        series.subs({"D": 1})
    small = ps.Ring("a b", order=3, weights={"a": 0})
    assert small(ring("1/D")) == 1 / small("a - 2*b")


def test_a_divisor_is_converted_by_its_value_where_its_name_means_another():
    plain = ps.Ring("a b")
    one, two = (with_divisors(plain, sums)[0] for sums in (["a - b"], ["a + b", "a - b"]))
    assert two(one("1/(a - b)")) == two("1/(a - b)")


def test_a_series_saved_in_the_form_of_a_groebner_basis_is_brought_up_to_date():
    series = ps.load(Path(__file__).with_name("version-1-divisors.poisson"))
    assert series == series.ring("L*n1*cos(g)/(mu*D1*D3) + mu**3/D2 + 1/(L*D4)")


def test_a_quarter_turn_survives_the_widening_of_the_ring():
    ring = ps.Ring("n m z", "x").declare(divisors={"D": "n - m"})
    shifted = ring("cos(x)/D").subs({"n": ring["z"], "x": ring["x"] + ps.pi / 2})
    assert shifted == shifted.ring("-sin(x)/(z - m)")


def test_many_terms_over_many_divisors_keep_their_value():
    ring = ps.Ring("p", "x").declare(divisors={f"D{k}": f"p - {k}" for k in range(1, 46)})
    left = ps.total(ring[f"D{k}"] ** -2 for k in range(1, 46))
    right = ps.total(ps.cos(k * ring["x"]) / ring[f"D{k}"] for k in range(1, 4))
    assert (left * right).subs({"p": 50}) == left.subs({"p": 50}) * right.subs({"p": 50})
