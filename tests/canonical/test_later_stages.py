"""What is done with a normal form afterwards, and `keep` where the multipliers hide the harmonics."""

import numpy as np
import pytest

import poisson as ps
from poisson.canonical import normalize, von_zeipel
from poisson.closed_form import Delaunay


def pendulum():
    ring = ps.Ring("eps I", "a")
    return normalize(ring("I^2/2 + eps*I - eps*cos(a)"), [("a", "I")], order=2, parameter="eps").hamiltonian


def test_the_frequency_of_a_normal_form_can_be_declared_a_divisor():
    frequency = pendulum().diff("I")
    wider = frequency.ring.declare(divisors={"D": frequency})
    with pytest.warns(UserWarning, match="mix powers of eps"):
        moved = wider(frequency)
    assert (1 / moved).evaluate(eps=0.5, I=2) == pytest.approx(1 / (2 + 0.5 - 0.25 / 16))


def test_the_parameter_may_be_replaced_by_a_variable_that_cannot_be_cut():
    d = Delaunay("k q")
    form = normalize(d.kepler + d["k"] / d.r**3, d.pairs, order=1, parameter="k", angles="l")
    mean = 1 / (d.a * d.eta) ** 3
    assert form.hamiltonian.subs({"k": d.e}) == d.kepler + d.e * mean
    scaled = form.hamiltonian.subs({"k": d["q"] * d.mu})
    assert scaled == d.kepler + d["q"] * d.mu * mean
    assert scaled.limits == {"q": 1}


@pytest.mark.parametrize("method", [normalize, von_zeipel])
def test_keep_takes_only_the_mean_of_a_function_of_the_true_anomaly(method):
    d = Delaunay()
    resonant = ps.cos(d.l - 2 * d.g)
    rest = d.a_over_r**3 + d.a_over_r**2 * ps.cos(d.f + d.g)
    form = method([d.kepler, rest + resonant + ps.cos(d.l + 2 * d.g)], d.pairs, order=1, keep=[d.l - 2 * d.g])
    orbit = d.values(a=1, e=0.3, i=1, l=np.arange(64) * np.pi / 32)
    mean = (d.a_over_r**3).evaluate(**orbit).mean()
    assert (form.terms[1] - resonant).evaluate(**orbit) == pytest.approx(mean)


@pytest.mark.parametrize("method", [normalize, von_zeipel])
def test_keep_refuses_a_harmonic_that_has_no_closed_form(method):
    d = Delaunay()
    with pytest.raises(ps.PoissonError, match="harmonic 1 in l"):
        method([d.kepler, ps.cos(2 * d.f + 2 * d.g) / d.r**3], d.pairs, order=1, keep=[d.l + 2 * d.g])


def test_a_value_for_a_frequency_carries_the_divisors_of_a_cut_normal_form():
    def normal_form(rate):
        ring = ps.Ring("eps I J n m", "a b")
        given = ring(f"{rate}*I + m*J + eps*I*J*cos(a - b)")
        pairs = [("a", "I"), ("b", "J")]
        return normalize(given, pairs, order=2, parameter="eps", declare_divisors=True).hamiltonian

    found, point = normal_form("n").subs({"n": 3}), {"eps": 0.1, "I": 2, "J": 5, "m": 0.7}
    assert found.limits == {"eps": 2}
    assert found.evaluate(**point) == pytest.approx(normal_form("3").evaluate(**point))


@pytest.mark.parametrize("weight", [0, 1])
def test_a_small_frequency_is_refused_since_later_orders_would_outweigh_the_kept_ones(weight):
    ring = ps.Ring("eps I", "a", weights={"I": weight})
    form = normalize(ring("I^2/2 - eps*cos(a)"), [("a", "I")], order=2, parameter="eps")
    with pytest.raises(ps.PoissonError, match="ever higher powers of I"):
        form.hamiltonian.subs({"I": ring["eps"]})
