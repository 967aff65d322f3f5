"""The quick routes for long exact series give what the general ones do."""

import math

import pytest

import poisson as ps
from poisson.algebra import rescaling


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("x", "x (1 + m^2 - 3 x y/7)"),
        ("x", "x (1 + y^2/m + m cos(a))"),
        ("m", "m/(1 + m)"),
        ("K", "1 + m^2/3 - x^3"),
        ("K", "K (1 + K m)"),
        ("K", "2 + m"),
        ("x", "x + y"),
    ],
)
@pytest.mark.parametrize("known", [None, 4])
@pytest.mark.parametrize("field", ["rational", "gaussian"])
def test_rescaling_a_variable_agrees_with_grouping_by_its_powers(monkeypatch, name, value, known, field):
    ring = ps.Ring("m x y K", "a", weights={"K": 0}, order=6, field=field)
    series = ring("(1 + y^3/m)/(1 - m/K^3 - x K^2 sin(a) + y/3)")
    given = ring(value) if known is None else ring(value).truncate(known)
    results = []
    for threshold in (1, math.inf):
        monkeypatch.setattr(rescaling, "WORTH_RESCALING", threshold)
        results.append(series.subs({name: given}))
    quick, general = results
    assert quick.order >= general.order >= 3
    assert quick.truncate(general.order) == general


def test_a_variable_heavier_than_the_order_can_be_given_a_value():
    ring = ps.Ring("a b c d e z", weights={"z": 4}, order=3)
    series = ring("1/(1 - a - b - c - d - e)")
    assert len(series) > rescaling.WORTH_RESCALING
    assert series.subs(z=0) == series


def test_a_long_total_sheds_the_needless_denominators_of_its_short_parts():
    ring = ps.Ring("x")
    long = ring.from_terms([(k + 1, (k,), (), "cos") for k in range(6000)])
    short = ring("x + 3^200 x^2") * ring("1 + x") / 3**200 - ring("x + x^2") / 3**200
    assert ps.total([long, short, short]) == long + 2 * ring("x^2 + x^3")
