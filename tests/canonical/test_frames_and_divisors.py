import pytest

import poisson as ps
from poisson.canonical import SlopeBracket, is_canonical, normalize, poisson_bracket, von_zeipel
from poisson.closed_form import Delaunay, NoClosedFormError

PAIRS = [("a", "I"), ("b", "J")]


def test_divisors_on_demand_give_what_declared_ones_give():
    ring = ps.Ring("eps I J n m", "a b")
    text = "n*I + m*J + eps*I*J*(cos(a - b) + sin(a))"
    form = normalize(ring(text), PAIRS, order=3, parameter="eps", declare_divisors=True)
    assert form.ring.variable_names[5] == "D1"
    assert form.direct(ring(text)) == form.hamiltonian
    assert is_canonical([(form.direct(ring[q]), form.direct(ring[p])) for q, p in PAIRS], PAIRS)
    numerical = normalize(ring(text).subs({"n": 17, "m": 3}), PAIRS, order=3, parameter="eps")
    point = {"eps": 1, "I": 2, "J": 5, "n": 17, "m": 3}
    assert form.hamiltonian.evaluate(**point) == pytest.approx(
        numerical.hamiltonian.evaluate(**point), rel=1e-13
    )


@pytest.mark.parametrize("field", ["rational", "float"])
def test_one_nonlinear_frequency_is_declared_even_at_the_last_order(field):
    ring = ps.Ring("eps I", "a", field=field)
    form = normalize([ring("I + I^2"), ring("eps*cos(a)")], [("a", "I")], order=1, declare_divisors=True)
    assert form.generators[0] * form.ring("1 + 2*I") == form.ring("eps*sin(a)")


def test_the_last_generator_waits_until_it_is_asked_for():
    d = Delaunay("k")
    form = normalize([d.kepler, d["k"] * d.inverse_r * ps.sin(d.f)], d.pairs, order=1)
    assert form.hamiltonian == d.kepler
    with pytest.raises(NoClosedFormError):
        form.direct(d.L)


def tesseral(d):
    u = d.f + d.g
    return d["k"] * d.inverse_r**3 * (ps.cos(u) * ps.cos(d.h) - d.theta * ps.sin(u) * ps.sin(d.h)) ** 2


@pytest.mark.parametrize("method", [normalize, von_zeipel])
def test_a_rotating_frame_needs_no_generator_at_first_order(method):
    d = Delaunay("k w")
    form = method([d.kepler - d["w"] * d.H, tesseral(d)], d.pairs, order=1, angles=[d.l])
    assert form.terms[1] == tesseral(d).average(d.l)
    with pytest.raises(ps.PoissonError, match="relegate=k"):
        _ = form.generators


@pytest.mark.parametrize(("kind", "steps", "angles"), [("tesseral", 0, "l"), ("solar", 1, "l h")])
def test_relegation_solves_its_equation_exactly(kind, steps, angles):
    d = Delaunay("k w")
    unperturbed = d.kepler - d["w"] * d.H
    given = tesseral(d) if kind == "tesseral" else d["k"] * d.r * ps.cos(d.f + d.g + d.h)
    form = normalize([unperturbed, given], d.pairs, order=1, angles=angles, relegate=steps)
    assert form.terms[1] == given + poisson_bracket(unperturbed, form.generators[0], d.pairs)
    assert form.terms[1].diff(d.l).degrees("w") == (steps + 1, steps + 1)
    assert form.terms[1].average(d.l) == given.average(*angles.split())


def test_a_truncated_ring_ends_the_relegation():
    d = Delaunay("k w", order=3)
    unperturbed, given = d.kepler - d["w"] * d.H, d["k"] * d.r * ps.cos(d.f + d.g + d.h)
    form = normalize([unperturbed, given], d.pairs, order=1, angles=[d.l])
    assert form.generators[0].order == 3
    assert given + poisson_bracket(unperturbed, form.generators[0], d.pairs) == given.average(d.l)


def test_a_bracket_of_slopes_gives_its_own_frequencies():
    ring = ps.Ring("eps x", "a")
    bracket = SlopeBracket(ring, [("a", "I")], {"I": {"x": "1/x"}})
    form = normalize(ring("x^4/8 - eps*cos(a)"), order=2, parameter="eps", bracket=bracket)
    assert form.terms[2] == ring("eps^2/x^4")


def oscillators(kind, **field):
    if kind == "roots":
        ring = ps.Ring("eps I J", "a b", roots={"I": 2, "J": 2}, **field)
        r, s = ps.sqrt(ring["I"]), ps.sqrt(ring["J"])
    else:
        ring = ps.Ring("eps I J r s", "a b", **field).declare(relations={"r**2": "2*I", "s**2": "3*J"})
        r, s = ring["r"], ring["s"]
    x, y = r * ps.sin(ring["a"]), s * ps.cos(ring["b"])
    return ring("I + 41/97*J") + ring["eps"] * (x * y**2 / 7 + x**3 / 3 - y**3 / 11), y


@pytest.mark.parametrize("kind", ["roots", "relations"])
@pytest.mark.parametrize("field", [{"field": "float"}, {"field": "float", "precision": 80}], ids=str)
def test_floats_grow_no_poles_at_zero_action(kind, field):
    def results(hamiltonian, y):
        lie, zeipel = (
            method(hamiltonian, PAIRS, order=4, parameter="eps") for method in (normalize, von_zeipel)
        )
        return lie.hamiltonian, lie.direct(y), lie.inverse(y), zeipel.hamiltonian

    point = {"eps": 1, "I": 1e-3, "J": 1e-16, "a": 0.3, "b": 0.4}
    for rounded, exact in zip(results(*oscillators(kind, **field)), results(*oscillators(kind)), strict=True):
        assert min(rounded.degrees("I")[0], rounded.degrees("J")[0]) >= 0
        assert float(rounded.evaluate(**point)) == pytest.approx(exact.evaluate(**point), rel=1e-11, abs=0)


def test_floats_keep_true_poles():
    hamiltonian, _ = oscillators("roots", field="float")
    form = normalize(hamiltonian, PAIRS, order=1, parameter="eps")
    assert form.direct("b").shift.degrees("J")[0] == 0
    ring = hamiltonian.ring
    forced = normalize(
        ring("I + J/3") + ring["eps"] * ps.sqrt(ring["I"]) * ring("cos(a)"), PAIRS, order=2, parameter="eps"
    )
    assert forced.direct("a").shift.degrees("I")[0] == -1
