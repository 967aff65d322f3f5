"""r, f and phi follow the anomaly in calculus, in substitution and in values."""

import math
import warnings

import mpmath
import numpy as np
import pytest

import poisson as ps
from poisson.closed_form import Delaunay, NoClosedFormError
from poisson.orbits import mean_from_true

d = Delaunay(divisors={"D": "1 - 5*theta**2"})
ORBIT = {"a": 1.3, "e": 0.4, "i": 0.9, "g": 0.7}


def at_true(series, f):
    return series.evaluate(**d.values(l=mean_from_true(f, ORBIT["e"]), **ORBIT))


@pytest.mark.parametrize("text", ["r", "r**3*sin(2*f + g)", "phi*r", "cos(f - l)", "sin(l)"])
def test_the_derivative_by_f_agrees_with_differences(text):
    series = d.ring(text)
    slope = (at_true(series, 1 + 1e-5) - at_true(series, 1 - 1e-5)) / 2e-5
    assert at_true(series.diff(d.f), 1.0) == pytest.approx(slope, rel=1e-7)


@pytest.mark.parametrize("text", ["r", "r**2*cos(f + g)", "r**4*cos(f)**2"])
def test_the_mean_over_f_agrees_with_quadrature(text):
    series = d.ring(text)
    mean = at_true(series, np.arange(128) * np.pi / 64).mean()
    assert at_true(series.average(d.f), 0.3) == pytest.approx(mean, rel=1e-11)


def test_integrals_over_f():
    periodic = d.r**2 - (d.r**2).average(d.f)
    assert periodic.integrate(d.f).diff(d.f) == periodic
    with pytest.raises(NoClosedFormError):
        (d.r * ps.sin(d.f)).integrate(d.f)
    with pytest.raises(ps.PoissonError, match=r"average\(f\)"):
        d.r.integrate(d.f)
    with pytest.raises(ps.PoissonError, match="depend on f"):
        d.r.diff_time({d.f: 1})
    assert (d.r * ps.sin(d.f + d.g)).diff_time({d.f: 0, d.g: 1}) == d.r * ps.cos(d.f + d.g)


def test_the_radius_follows_a_value_of_f():
    series = d.r**2 * ps.cos(d.f + d.g)
    for value, f in ((0, 0.0), (ps.pi, math.pi), (ps.pi / 2, math.pi / 2), (-d.f, -0.3)):
        assert at_true(series.subs({d.f: value}), 0.3) == pytest.approx(at_true(series, f))
    with pytest.raises(ps.PoissonError, match="leave r"):
        series.subs({d.f: d.g})


@pytest.mark.parametrize("new", [2.0, 1 + 1e-7, np.array([-1.0, 1.0, 9.0])])
def test_an_overridden_anomaly_renews_the_rest(new):
    old, fresh = d.values(l=1.0, **ORBIT), d.values(l=new, **ORBIT)
    for series in (d.r, d.phi, ps.sin(d.f), ps.sin(d.l)):
        for name in ("l", "f"):
            got = series.evaluate(**old | {name: fresh[name]})
            assert got == pytest.approx(series.evaluate(**fresh), rel=1e-12)


def test_values_that_contradict_are_refused():
    with pytest.raises(ps.PoissonError, match="Kepler"):
        ps.cos(d.f).evaluate(e=0.3, l=1.0, f=1.0)
    with pytest.raises(ps.PoissonError, match="value of r"):
        d.r.evaluate(**d.values(l=1.0, **ORBIT) | {"mu": 2.0})


@pytest.mark.parametrize(
    "e, i, l", [(1e-8, 1e-9, 1.0), (0.99, 2.0, 0.01), (0.3, -math.pi / 2, -40.0), (0, 0, 0)]
)
def test_dependent_values_are_computed_again_at_a_higher_precision(e, i, l):
    given = d.values(a=2, e=e, i=i, l=l)
    v = d.ring.declarations.complete(d.ring, given, precision=200)
    assert (v["e"], v["l"]) == (e, l)
    for name, value in given.items():
        assert float(v[name]) == pytest.approx(value, rel=1e-12, abs=0)
    mp = mpmath.mp.clone()
    mp.prec = 300
    e, l, eta, f, r, s, theta, D = (
        mp.mpf(v[name]) for name in ["e", "l", "eta", "f", "r", "s", "theta", "D"]
    )
    E = mp.findroot(lambda x: x - e * mp.sin(x) - l, (l - 1, l + 1.5), solver="illinois", maxsteps=500)
    misses = [
        eta**2 + e**2 - 1,
        s**2 + theta**2 - 1,
        D - 1 + 5 * theta**2,
        r - mp.mpf(v["L"]) ** 2 * (1 - e * mp.cos(E)),
        mp.sin(f) * (1 - e * mp.cos(E)) - eta * mp.sin(E),
        f - l - v["phi"],
    ]
    assert max(map(abs, misses)) < 2.0**-195


def test_a_root_warns_when_it_assumes_a_sign():
    for square, name in (((5 * d.theta**2 - 1) ** 2, "D"), (1 - d.s**2, "theta"), (d.H**6, "theta")):
        with pytest.warns(UserWarning, match=f"takes {name} to be positive") as caught:
            assert ps.sqrt(square) ** 2 == square
        assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert ps.sqrt(d.theta**4 * d.s**2 * (1 + d.eta) ** 2) == d.theta**2 * d.s / d.beta


def test_a_harmless_underflow_is_no_error():
    with np.errstate(all="raise"):
        assert d.values(a=1, e=1e-200, i=1e-200, l=1.0)["r"] == 1


def test_the_radius_goes_to_an_apsis_in_a_plain_ring_too():
    d, plain = Delaunay(), ps.Ring("mu L e r", "g")
    apogee = (d.r * ps.cos(d.g)).subs({d.f: ps.pi}, into=plain)
    assert apogee == plain("L^2/mu*(1 + e)*cos(g)")
