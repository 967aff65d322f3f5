"""A series that is cut in a variable which its ring does not cap."""

import pickle
from fractions import Fraction as F

import pytest

import poisson as ps

R = ps.Ring("x eps", "a", weights={"eps": 0})
(x, eps), (a,) = R.variables, R.angles
WHOLE = eps * (1 + x * eps * ps.cos(a) + eps * x**2) ** 4
CUT = WHOLE.truncate(3, eps)
CAPPED = R.replace(limits={"eps": 9})


@pytest.mark.parametrize(
    ("operation", "limit"),
    [
        (lambda s, R: R["x"] + s, 3),
        (lambda s, R: R["eps"] ** 5 - s, 3),
        (lambda s, R: R["eps"] * s, 4),
        (lambda s, R: (R["x"] + 1) * s, 3),
        (lambda s, R: s * s, 4),
        (lambda s, R: -2 * s**3, 5),
        (lambda s, R: s / R["eps"], 2),
        (lambda s, R: R["x"] / (1 + s), 3),
        (lambda s, R: ps.sqrt(1 + s), 3),
        (lambda s, R: ps.exp(s) + ps.log(1 + s), 3),
        (lambda s, R: ps.sin(R["a"] + s), 3),
        (lambda s, R: s.diff("eps"), 2),
        (lambda s, R: s.integrate(R["eps"]).average(), 4),
        (lambda s, R: s.subs({R["eps"]: R["eps"] ** 2}), 7),
        (lambda s, R: (R["x"] ** 2).subs({"x": s}), 4),
        (lambda s, R: ps.cos(R["a"]).integrate_time({"a": 1 + s.average()}), 3),
        (lambda s, R: ps.total(each for each in (R["x"], s)), 3),
        (lambda s, R: ps.sum_of_products([(s, s)], average=True), 4),
        (lambda s, R: s.part(2) + s.where(s.column("x") == 1) + s.split("a")[0].real, 3),
        (lambda s, R: s.scale_terms(lambda k: k, "x").map_terms(is_sine=False), 3),
        (lambda s, R: s.coefficient(ps.cos(R["a"])), 3),
        (lambda s, R: pickle.loads(pickle.dumps(s)), 3),
    ],
)
def test_an_operation_keeps_only_what_the_whole_series_would_give(operation, limit):
    found = operation(CUT, R)
    assert found.ring == R
    assert found.limits == {"eps": limit}
    whole = operation(CAPPED(WHOLE), CAPPED)
    assert set(found.terms()) == {term for term in whole.terms() if term.exponents[1] <= limit}


def test_reading_and_removing_the_cut():
    assert CUT.coefficient_of(eps=3) == WHOLE.coefficient_of(eps=3)
    assert CUT.coefficient_of(eps=3).limits == CUT.collect(eps)[3].limits == {}
    plain = CUT.assume_order(None)
    assert (plain, hash(plain), plain.limits) == (CUT, hash(CUT), {})
    assert plain.assume_order(CUT.order, CUT.limits).limits == {"eps": 3}
    assert CAPPED(CUT).limits == R.replace(field="float")(CUT).limits == {"eps": 3}


@pytest.mark.parametrize(
    "call",
    [lambda: CUT.coefficient_of(eps=4), lambda: CUT.truncate(4, "eps")],
)
def test_what_was_cut_off_is_refused(call):
    with pytest.raises(ps.PoissonError, match="degree 3 in eps"):
        call()


def test_a_value_for_the_variable():
    summed = CUT.subs({eps: F(1, 2)})
    assert (summed, summed.limits) == (CUT.assume_order(None).subs({eps: F(1, 2)}), {})
    other = ps.Ring("x delta", "a", weights={"delta": 0})
    assert CUT.subs({eps: other["delta"] ** 2}, into=other).limits == {"delta": 7}


@pytest.mark.parametrize(
    ("value", "limits"),
    [
        ("mu", {"mu": 3}),
        ("mu / I^2", {"mu": 3}),
        ("eps I", {"eps": 3}),
        ("I", {}),
        ("1 / I", {}),
        ("1 + mu", {}),
        ("cos(phi)", {}),
    ],
)
def test_a_value_for_the_parameter_of_a_normal_form_loses_no_term(value, limits):
    P = ps.Ring("I eps mu", "phi")
    K = ps.canonical.normalize(
        P("I^2/2 - eps cos(phi)"), [("phi", "I")], order=3, parameter="eps"
    ).hamiltonian
    found = K.subs({"eps": P(value)})
    assert found == P("I^2/2") + P(value) ** 2 / P("4 I^2")
    assert (found.order, found.limits) == (None, limits)


def test_a_normal_form_is_cut_in_its_parameter():
    P = ps.Ring("I eps", "phi")
    H = P("I + eps I cos(phi)")
    low, high = (ps.canonical.normalize(H, [("phi", "I")], order=n, parameter="eps") for n in (2, 5))
    assert ps.canonical.von_zeipel(H, [("phi", "I")], order=2, parameter="eps").hamiltonian.limits == {
        "eps": 2
    }
    square = low.direct(P["I"]) ** 2
    assert square.limits == low.hamiltonian.limits == {"eps": 2}
    assert square == (high.direct(P["I"]) ** 2).truncate(2, "eps")
    assert high.inverse(low.direct(P["I"])).limits == {"eps": 2}
    assert high.inverse(low.direct(P["I"])) == P["I"]


def test_with_roots_and_with_declarations():
    action = ps.Ring("I", roots={"I": 2})["I"]
    assert (action * (1 + ps.sqrt(action)).truncate(F(1, 2), action)).limits == {"I": F(3, 2)}
    D = ps.Ring("e eta eps").declare(relations={"eta**2": "1 - e**2"})
    square = (D["eta"] + D["eps"]).truncate(1, "eps") ** 2
    assert (square, square.limits) == (D("1 - e^2 + 2 eta eps"), {"eps": 1})
    assert square.diff("e") == D("-2 e - 2 eps e / eta")


def test_a_parameter_that_cannot_be_cut_still_gives_a_normal_form():
    D = ps.Ring("eps I", "phi").declare(divisors={"D": "1 - eps"})
    form = ps.canonical.normalize(D("I^2/2 - eps cos(phi)"), [("phi", "I")], order=2, parameter="eps")
    assert (form.hamiltonian, form.hamiltonian.limits) == (D("I^2/2 + eps^2 / (4 I^2)"), {})


def test_a_cut_in_a_second_variable():
    both = CUT.truncate(2, x)
    assert both.limits == CUT.assume_order(9, {"x": 2}).limits == {"eps": 3, "x": 2}
    assert both == CUT.where(CUT.column(x) <= 2)
    assert (x * both).limits == {"eps": 3, "x": 3}
