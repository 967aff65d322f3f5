import json
import re
import subprocess
import sys
from functools import cache

import numpy as np
import pytest

import poisson as ps
from poisson.cli import main
from poisson.orbits import Elements, OrbitError, Planet, eccentric_from_mean, integrate, true_from_mean
from theories.brouwer.high_order.secular import secular_terms
from theories.brouwer.propagator import AccuracyWarning, Propagator, motion
from theories.brouwer.propagator.cache import cached
from theories.brouwer.propagator.generation import generate
from theories.brouwer.propagator.loops import solve_anomaly

EARTH = Planet()
J2_ONLY = Planet(j3=0, j4=0, j5=0)

propagator = cache(Propagator)


def state(a, e, inclination, mean_anomaly=10):
    return Elements(a, e, *np.radians([inclination, 30, 40, mean_anomaly])).to_state(EARTH.mu)


def fleet():
    """Random orbits, among them circular, equatorial and polar ones, clear of the critical inclinations."""
    random = np.random.default_rng(1)
    e = random.choice([0, 1e-12, 1e-3, 0.1, 0.7], 200)
    i = np.radians(random.choice([0, 1e-9, 0.1, 35, 80, 90, 100, 150, 180], 200))
    return Elements(random.uniform(6700, 20000, 200) / (1 - e), e, i, *random.uniform(0, 7, (3, 200)))


def run(capsys, start, *options):
    status = main(["orbit", "brouwer", "--state", *map(repr, map(float, start)), *options])
    return status, *capsys.readouterr()


@pytest.mark.parametrize("order", [1, 2])
def test_time_zero_gives_back_the_state(order):
    states = fleet().to_state(EARTH.mu)
    assert propagator(EARTH, order).propagate(states, 0.0) == pytest.approx(states, abs=1e-9)


def test_mean_and_osculating_undo_each_other():
    theory, mean = propagator(EARTH, 2), fleet()
    osculating = theory.osculating_state(mean)
    assert abs(osculating - mean.to_state(EARTH.mu)).max() > 1
    assert theory.mean_elements(osculating).to_state(EARTH.mu) == pytest.approx(
        mean.to_state(EARTH.mu), abs=1e-8
    )


@pytest.mark.parametrize("inclination", [40, 130])
def test_mean_elements_of_an_integrated_orbit_are_constant_or_linear(inclination):
    times = np.linspace(0, 20000, 9)
    satellites = propagator(J2_ONLY, 3).satellites(integrate(state(9000, 0.2, inclination), times, J2_ONLY))
    mean = satellites.mean_elements
    assert np.ptp(mean.a) < 1e-6 and np.ptp(mean.e) < 1e-10 and np.ptp(mean.i) < 1e-10
    for name, rates in satellites.rates._asdict().items():
        angles = getattr(mean, name)
        assert abs(np.exp(1j * angles) - np.exp(1j * (angles[0] + rates[0] * times))).max() < 1e-8


def test_mean_elements_are_the_actions_of_the_secular_hamiltonian():
    start = state(9000, 0.2, 40)
    a, e, i = propagator(J2_ONLY, 3).mean_elements(start)[:3]
    gamma = J2_ONLY.j2 / 2 * (J2_ONLY.radius / (a * (1 - e * e))) ** 2
    values = {"eta": np.sqrt(1 - e * e), "D": 1 - 5 * np.cos(i) ** 2}
    series = sum(gamma**n * term.evaluate(**values) for n, term in enumerate(secular_terms(4), start=1))
    assert -J2_ONLY.mu / (2 * a) * (1 + series) == pytest.approx(J2_ONLY.energy(start), rel=1e-11)


def test_arrays_of_satellites_and_times(monkeypatch):
    theory, states = propagator(EARTH, 1), fleet().to_state(EARTH.mu)[:6].reshape(2, 3, 6)
    times = np.linspace(-1e5, 1e5, 300).reshape(100, 3)
    together = theory.propagate(states, times)
    assert together.shape == (2, 3, 100, 3, 6)
    assert np.array_equal(together[1, 2, 77, 1], theory.propagate(states[1, 2], times[77, 1]))
    assert theory.propagate(states, []).shape == (2, 3, 0, 6)
    assert theory.propagate(np.empty((0, 6)), [1, 2]).shape == (0, 2, 6)
    monkeypatch.setattr(motion, "MOST_FACTORS", 500)
    assert np.array_equal(theory.propagate(states, times), together)


def test_without_harmonics_the_orbit_is_keplers_even_at_the_critical_inclination():
    elements = Elements(20000, 0.6, np.arccos(0.2**0.5), 1, 2, 3)
    later = elements._replace(mean_anomaly=3 + 5e4 * elements.mean_motion(EARTH.mu))
    states = Propagator(Planet(j2=0, j3=0, j4=0, j5=0)).propagate(elements.to_state(EARTH.mu), 5e4)
    assert states == pytest.approx(later.to_state(EARTH.mu), abs=1e-8)


def test_other_units_and_a_prolate_planet():
    planet = Planet(mu=1, radius=0.5, j2=-2e-3, j3=1e-6, j4=4e-6, j5=0)
    start = Elements(1, 0.3, 0.5, 1, 2, 3).to_state(1)
    assert Propagator(planet, 2).propagate(start, [-30, 50]) == pytest.approx(
        integrate(start, [-30, 50], planet), abs=1e-8
    )


@pytest.mark.parametrize("e", [0, 0.01, 0.3, 0.31, 0.9, 0.999, 0.99999])
def test_compiled_kepler_solver(e):
    anomalies = np.concatenate([np.linspace(-np.pi, np.pi, 201), 10.0 ** np.arange(-12, 0)])
    cosine, sine, centre = np.array(
        [solve_anomaly(l, float(e), np.sqrt(1 - e * e), 0.0) for l in anomalies]
    ).T
    # A few units of rounding in l, magnified by dE/dl and df/dl at perigee.
    slack = 2e-15 / (1 - e)
    assert cosine + 1j * sine == pytest.approx(np.exp(1j * eccentric_from_mean(anomalies, e)), abs=slack)
    assert anomalies + centre == pytest.approx(true_from_mean(anomalies, e), abs=slack / np.sqrt(1 - e))


def test_nearly_parabolic_orbits_warn_and_then_are_refused():
    with pytest.warns(AccuracyWarning, match=r"too near e = 1 .* \(at index 1\)"):
        propagator(EARTH, 1).propagate([state(7000, 0, 30), state(14_000_000, 0.9995, 30, 0)], 86400)
    with pytest.raises(OrbitError, match=r"e >?= 1"):
        propagator(EARTH, 1).satellites(state(700_000_000, 0.99999, 80, 0))


@pytest.mark.parametrize(
    ("start", "options", "message"),
    [
        ([7000, 0, 0, 0, 11, 0], [], "e >= 1"),
        ([7000, 0, 0, 0, 6, 0], [], "perigee, .* is inside the planet"),
        (state(7000, 0, 10), ["--order", "0"], "at least 1"),
        (state(7000, 0, 10), ["--order", "50"], "at most"),
        (state(7000, 0, 10), ["--set", "j3=0.1"], "counts as second order"),
        (state(7000, 0, 10), ["--set", "j2=0.5"], "series in j2"),
        (state(7000, 0, 10), ["--at", "1e30"], "so far away"),
    ],
)
def test_command_refuses_with_the_reason(capsys, start, options, message):
    status, out, err = run(capsys, start, "--at", "100", *options)
    assert (status, out) == (2, "")
    assert re.search(message, err)


def test_command_follows_the_orbit(capsys):
    start = state(7000, 0.02, 50)
    status, out, err = run(capsys, start, "--at", "0", "6000", "--order", "2", "--format", "json")
    rows = [list(row.values())[1:] for row in json.loads(out)["rows"]]
    assert status == 0 and "warning" not in err
    assert np.array(rows) == pytest.approx(integrate(start, [0, 6000], EARTH), abs=1e-3)


def test_bad_python_arguments():
    with pytest.raises(ps.PoissonError, match="whole number"):
        Propagator(order=1.5)
    with pytest.raises(ps.PoissonError, match="must be a Planet"):
        Propagator(2)
    with pytest.raises(OrbitError, match="finite"):
        propagator(EARTH, 1).propagate(state(7000, 0, 10), [0, np.nan])
    with pytest.raises(OrbitError, match="inside the planet"):
        propagator(EARTH, 1).osculating_state(Elements(7000, 0.2, 1, 0, 0, 3))


def same(first, second):
    arrays = ([*generated.secular, *generated.periodic, generated.layout] for generated in (first, second))
    return all(np.array_equal(a, b) for a, b in zip(*arrays, strict=True))


def test_cache_equals_a_fresh_derivation_and_survives_damage(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    fresh = generate(1, True)
    assert same(cached(1, True), fresh)
    (path,) = (tmp_path / "poisson-series").iterdir()
    whole, written = path.read_bytes(), path.stat().st_ino
    assert same(cached(1, True), fresh) and path.stat().st_ino == written
    for damaged in (b"", whole[: len(whole) // 2], whole[:300] + bytes(50) + whole[350:]):
        path.write_bytes(damaged)
        assert same(cached(1, True), fresh)
        assert path.read_bytes() != damaged
    monkeypatch.setenv("XDG_CACHE_HOME", str(path / "not a folder"))
    assert same(cached(1, True), fresh)


def test_importing_the_plug_ins_is_light():
    imports = "import sys, theories.brouwer.propagator, theories.brouwer.high_order"
    code = f"{imports}; sys.exit(bool({{'numba', 'sympy', 'scipy'}} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
