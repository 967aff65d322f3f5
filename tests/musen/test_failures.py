"""Each way of failing has its own error, which names the cause."""

import pickle

import pytest

import poisson as ps
from theories import musen
from theories.musen import safeguards


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"e0": 0}, "e0 = 0 is singular"),
        ({"e0": 1e-14}, "e0 = 1e-14 is singular"),
        ({"I0": 0}, "I0 = 0 degrees is singular"),
        ({"I0": 90}, "I0 = 90 degrees is singular"),
        ({"I0": 180}, "I0 = 180 degrees is singular"),
    ],
)
def test_singular_inputs(inputs, cause):
    with pytest.raises(musen.SingularOrbitError, match=cause):
        musen.solve(musen.MOON.replace(**inputs))


@pytest.mark.parametrize("inclination", [39.3, 60, 89.9, 140.7])
def test_the_kozai_limit(inclination):
    with pytest.raises(musen.KozaiError, match="Kozai limit"):
        musen.solve(musen.lunar_satellite(I0=inclination))


def test_a_stationary_pericentre_is_a_resonance():
    with pytest.raises(musen.ResonanceError, match="omega - omega' is nearly stationary") as caught:
        musen.solve(musen.lunar_satellite(5000))
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.multipliers == (0, 0, 1, -1)
    assert abs(error.rate) < 1e-5
    assert 0 < len(error.changes) < 10


def test_a_satellite_near_the_edge_of_the_hill_sphere_diverges():
    with pytest.raises(musen.DivergenceError, match="diverges") as caught:
        musen.solve(musen.lunar_satellite(40000))
    assert len(caught.value.changes) < 10


def test_series_that_grow_too_long():
    with pytest.raises(musen.TooManyTermsError, match="max_terms is 100"):
        musen.solve(cutoff=1e-12, max_terms=100)


def test_the_moon_fails_when_slow_terms_are_treated_like_the_others(monkeypatch):
    monkeypatch.setattr(safeguards, "SLOW_RATE", 1e-9)
    with pytest.raises(musen.MusenError):
        musen.solve(cutoff=1e-8, max_terms=1000)


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"e0": 1.0}, "e0 must be at least 0 and below 1"),
        ({"e_prime": -0.1}, "e_prime must be"),
        ({"I0": 200}, "from 0 to 180"),
        ({"kappa": float("nan")}, "kappa must be a finite number"),
        ({"n_prime": 0}, "n_prime must be positive"),
        ({"max_degree": 2.5}, "whole number"),
        ({"max_degree": 1000}, "at most 30"),
        ({"ratio": 0.95}, "reaches that of the disturbing body"),
        ({"e": 0.1}, "no input 'e'"),
    ],
)
def test_impossible_orbits(inputs, cause):
    with pytest.raises(ps.PoissonError, match=cause):
        musen.MOON.replace(**inputs)


@pytest.mark.parametrize(
    "arguments",
    [{"cutoff": 0}, {"cutoff": float("nan")}, {"start": musen.MOON}, {"max_terms": 0}, {"orbit": "moon"}],
)
def test_impossible_settings(arguments):
    with pytest.raises(ps.PoissonError, match=f"(?i){next(iter(arguments))}"):
        musen.solve(**arguments)


def test_an_absurd_distance():
    with pytest.raises(ps.LimitError, match="a0 must be within a factor"):
        musen.lunar_satellite(1e-300)
