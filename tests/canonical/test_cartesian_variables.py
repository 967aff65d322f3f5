"""`normalize` with Cartesian pairs in H0, and the changes between the variables of an oscillator."""

import math
from fractions import Fraction

import pytest
from equilibria import PLANAR, henon_heiles

import poisson as ps
from poisson.canonical import (
    ResonanceError,
    birkhoff,
    from_action_angle,
    from_complex,
    normalize,
    poisson_bracket,
    to_action_angle,
    to_complex,
)

ANGLE_PAIRS = [("a", "I"), ("b", "J")]
COMPLEX_PAIRS = [("z", "zbar"), ("w", "wbar")]


@pytest.mark.parametrize("second", ["3*(y^2 + py^2)/7", "-2*(y^2 + py^2)/7", "2*y*py"])
def test_deprits_triangle_and_successive_series_give_one_normal_form(second):
    ring = ps.Ring("x y px py")
    parts = [ring(f"(x^2 + px^2)/2 + {second}"), ring("x^2*y - py^3/3 + y*py*px"), ring("x^2*y*py")]
    form = normalize(parts, PLANAR, order=4)
    assert form.hamiltonian == birkhoff(sum(parts), PLANAR, 6).hamiltonian
    assert form.direct(parts) == form.hamiltonian


def test_a_cartesian_resonance():
    ring = ps.Ring("eps x y px py")
    H = ring("(x^2 + y^2 + px^2 + py^2)/2 + eps*(x^2*y - y^3/3)")
    with pytest.raises(ResonanceError, match=r"at order 2.*keep=\[\(1, -1\)\]"):
        normalize(H, PLANAR, order=2, parameter="eps")
    form = normalize(H, PLANAR, order=2, parameter="eps", keep=[(1, -1)])
    assert form.terms[2] == ring("eps^2*(7*(x*py - y*px)^2 - 5*(x^2 + y^2 + px^2 + py^2)^2/4)/12")


def test_mathieus_equation_has_its_known_exponent():
    # q'' + (w^2 + 2 eps w cos 2t) q = 0 has the frequency w - eps^2 w / (4 (w^2 - 1)) + ...
    ring = ps.Ring("eps q p T w", "t")
    H, pairs = ring("T + w*(q^2 + p^2)/2 + eps*q^2*cos(2*t)"), [("t", "T"), ("q", "p")]
    form = normalize(H, pairs, order=2, parameter="eps", declare_divisors=True)
    assert form.terms[2] == form.ring("-eps^2*w/(4*(w - 1)*(w + 1))*(q^2 + p^2)/2")
    assert form.direct(H) == form.hamiltonian
    with pytest.raises(ResonanceError, match=r"keep=\[\(1, -1\)\]"):
        normalize(H.subs(w=1), pairs, order=1, parameter="eps")
    kept = normalize(H.subs(w=1), pairs, order=1, parameter="eps", keep=[(1, -1)]).terms[1]
    assert kept == ring("eps*((q^2 - p^2)*cos(2*t) - 2*q*p*sin(2*t))/4")


@pytest.mark.parametrize("unperturbed", ["p^2/2 + 2*q^2", "q^2 + p^2 + q^3", "T*(q^2 + p^2)"])
def test_an_h0_that_is_not_diagonal_is_refused(unperturbed):
    ring = ps.Ring("q p T", "t")
    with pytest.raises(ps.PoissonError, match="use birkhoff"):
        normalize([ring(unperturbed), ring("q^4")], [("q", "p"), ("t", "T")], order=1)


@pytest.mark.parametrize("field", ["rational", "gaussian", "float"])
@pytest.mark.parametrize("text", ["x^2*y*m - py^3*sin(t) + px + 3", "x*y - px^3*py*cos(2*t)", "x^2*sin(t)"])
def test_changes_of_variables_keep_values_and_come_back(field, text):
    ring = ps.Ring("x y px py m", "t", field=field)
    series = ring(text)
    at, shared = {"a": 0.4, "b": 2.1, "I": 0.3, "J": 0.7}, {"m": 1.3, "t": 0.9}
    point = {}
    for (q, p), (angle, action) in zip(PLANAR, ANGLE_PAIRS, strict=True):
        radius = math.sqrt(2 * at[action])
        point |= {q: radius * math.sin(at[angle]), p: radius * math.cos(at[angle])}
    value = series.evaluate(**point, **shared)

    polar = to_action_angle(series, PLANAR, ANGLE_PAIRS)
    assert polar.evaluate(**at, **shared) == pytest.approx(value)
    assert (ring(from_action_angle(polar, ANGLE_PAIRS, PLANAR)) - series).norm() < 1e-14

    z, w = (complex(point[q], point[p]) for q, p in PLANAR)
    turned = to_complex(series, PLANAR, COMPLEX_PAIRS)
    assert turned.evaluate(z=z, zbar=z.conjugate(), w=w, wbar=w.conjugate(), **shared) == pytest.approx(value)
    assert ring(from_complex(turned, COMPLEX_PAIRS, PLANAR)) == series


def test_actions_and_angles_are_canonical_and_keep_the_order():
    q, p = (to_action_angle(x, [("q", "p")], [("a", "I")]) for x in ps.Ring("q p").variables)
    assert poisson_bracket(q, p, [("a", "I")]) == 1
    H = henon_heiles(field="float").truncate(5)
    polar = to_action_angle(H, PLANAR, ANGLE_PAIRS)
    assert polar.order == Fraction(5, 2)
    assert from_action_angle(polar, ANGLE_PAIRS, PLANAR).order == 5
    assert from_complex(to_complex(H, PLANAR, COMPLEX_PAIRS), COMPLEX_PAIRS, PLANAR).order == 5


def test_a_series_that_is_singular_at_the_origin_has_no_cartesian_form():
    with pytest.raises(ps.PoissonError, match=r"the term I\*cos\(a\) is not a polynomial"):
        from_action_angle(ps.Ring("I", "a")("I + I*cos(a)"), [("a", "I")], [("q", "p")])
