"""Declared derivatives are honoured, or the operation is refused."""

import pytest

import poisson as ps


@pytest.fixture(scope="module")
def ring():
    """Kepler's equation, with rho = a/r."""
    return ps.Ring("e eta rho k", "l E g").declare(
        relations={"eta**2": "1 - e**2"},
        derivatives={
            "E": {"l": "rho", "e": "rho*sin(E)"},
            "rho": {"E": "-rho**2*e*sin(E)", "e": "rho**2*cos(E)"},
        },
    )


def test_the_chain_rule_agrees_with_differences(ring):
    series = ring("eta*rho**2*sin(2*E + g) + cos(l)/eta")

    def value(series, e, l):
        anomaly = float(ps.orbits.eccentric_from_mean(l, e))
        rho = 1 / ring("1 - e*cos(E)").evaluate(e=e, E=anomaly)
        return series.evaluate(e=e, l=l, E=anomaly, rho=rho, g=0.4)

    step = 1e-6
    by_e = (value(series, 0.3 + step, 1.1) - value(series, 0.3 - step, 1.1)) / (2 * step)
    by_l = (value(series, 0.3, 1.1 + step) - value(series, 0.3, 1.1 - step)) / (2 * step)
    assert value(series.diff("e"), 0.3, 1.1) == pytest.approx(by_e, rel=1e-8)
    assert value(series.diff("l"), 0.3, 1.1) == pytest.approx(by_l, rel=1e-8)


@pytest.mark.parametrize(
    "operation",
    [
        lambda s: s.average("l"),
        lambda s: s.average(),
        lambda s: s.integrate("l"),
        lambda s: s.integrate("e"),
        lambda s: s.diff("eta"),
        lambda s: s.diff("E"),
        lambda s: s.subs({"l": s.ring["l"] + s.ring["g"]}),
        lambda s: s.subs({"e": 0}),
        lambda s: s.subs({"eta": 1}),
        lambda s: s.integrate_time({"l": 1, "E": 1, "g": 1}),
    ],
)
def test_operations_that_would_ignore_a_dependency_are_refused(ring, operation):
    with pytest.raises(ps.PoissonError, match="cannot"):
        operation(ring("e*eta*rho*cos(E + g)"))


def test_a_power_that_is_rewritten_cannot_be_asked_for(ring):
    with pytest.raises(ps.PoissonError, match=r"writes eta\*\*2 as 1 - e\*\*2"):
        ring("k*eta**2").coefficient_of(eta=2)
    assert ring("k*eta + e").coefficient_of(eta=1) == ring["k"]


def test_operations_on_other_names_go_ahead(ring):
    series = ring("k*eta*rho*cos(E + g)")
    assert series.integrate("g").diff("g") == series
    assert series.average("g") == 0
    assert series.subs({"k": 2}) == ring("2*eta*rho*cos(E + g)")
    assert series.subs({"e": 0, "eta": 1, "rho": 1, "E": ring["l"]}) == ring("k*cos(l + g)")
    assert ring("cos(E)**2").average("E") == ring("1/2")


def test_declarations_can_be_series_and_survive_replace():
    plain = ps.Ring("I r", "w")
    I, r = plain.variables
    ring = plain.declare(relations={r**2: 2 * I})
    wider = ring.replace(variables="x I r")
    assert wider("x*r**3").diff("I") == wider("3*x*r")
    with pytest.raises(ps.PoissonError, match="the declarations use r"):
        ring.replace(variables="I")


def test_an_unknown_derivative_is_refused_only_where_it_is_needed():
    chain = {"b0": {"x": "b1"}, "b1": {"x": "b2"}, "b2": {"x": None}}
    ring = ps.Ring("x y b0 b1 b2", order=5).declare(derivatives=chain)
    assert ps.declared.from_data(ring.free, ps.declared.to_data(ring)) == ring
    second = ring("b0/(1 - y)").diff("x").diff("x")
    assert not second - ring("b2/(1 - y)")
    assert second.diff("y")
    with pytest.raises(ps.PoissonError, match="b2 by x is declared unknown"):
        second.diff("x")
    with pytest.raises(ps.PoissonError, match="depend on x"):
        second.integrate("x")


@pytest.mark.parametrize(("slope", "version"), [(None, 2), ("x", 1)])
def test_an_unknown_derivative_needs_the_second_file_format(tmp_path, slope, version):
    from poisson.files.description import version_for

    series = ps.Ring("x b").declare(derivatives={"b": {"x": slope}})("b*x")
    assert version_for(series) == version
    ps.save(tmp_path / "b.poisson", series)
    assert ps.load(tmp_path / "b.poisson") == series
