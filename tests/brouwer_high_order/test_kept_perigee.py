"""The route that keeps the perigee, against Taylor integration. With -s -m "" the manual's figures print."""

import math
import warnings
from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from zonal_reference import integrate

from poisson import orbits
from poisson.orbits import Elements, OrbitError, OrbitWarning, Planet, mean_from_eccentric, mean_from_true
from theories.brouwer.propagator import AccuracyWarning, Propagator
from theories.brouwer.propagator.slow_motion import SlowMotion

EARTH = Planet()
J2_ONLY = Planet(j3=0, j4=0, j5=0)
MOON = Planet(mu=4902.8, radius=1738.0, j2=2.03e-4, j3=8.5e-6, j4=-9.6e-6, j5=7e-7)
MARS = Planet(mu=42828.4, radius=3396.2, j2=1.9566e-3, j3=3.145e-5, j4=-1.54e-5, j5=5.7e-6)
DAY = 86400.0
CRITICAL = math.degrees(math.acos(0.2**0.5))

propagator = cache(Propagator)


def elements(a, e, inclination, perigee=270, mean_anomaly=10):
    return Elements(a, e, *np.radians([inclination, 40, perigee, mean_anomaly]))


def metres(states, reference):
    return 1000 * np.linalg.norm((states - reference)[..., :3], axis=-1).max()


@pytest.mark.parametrize(
    ("planet", "orbit", "days", "bounds"),
    [
        (EARTH, (26600, 0.74, 63.4), 30, (1000, 10)),
        (EARTH, (42164, 0.27, 63.4), 30, (1000, 10)),
        (EARTH, (7000, 0.01, CRITICAL), 30, (1000, 10)),
        (EARTH, (7000, 0, 180 - CRITICAL), 30, (1000, 10)),
        (J2_ONLY, (128394, 0.946486, 180, 0, 0), 30, (200, 0.3)),
        (MOON, (1840, 0.01, 45), 1, (300, 3)),
        (MOON, (1840, 0, 0), 1, (300, 3)),
        (MARS, (3700, 0.01, 70), 1, (300, 3)),
    ],
)
def test_orbits_that_the_long_period_terms_cannot_serve(planet, orbit, days, bounds):
    state, times = elements(*orbit).to_state(planet.mu), np.linspace(0, days * DAY, 1001)
    reference = integrate(state, times, planet)
    for order, bound in enumerate(bounds, start=1):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            states = propagator(planet, order).propagate(state, times)
        print(orbit, order, f"{metres(states, reference):.2g}")
        assert metres(states, reference) < bound
        assert states[:, 3:] == pytest.approx(reference[:, 3:], abs=3e-6 * bound)
        assert states[0] == pytest.approx(state, abs=1e-8)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_the_error_falls_as_the_next_power_of_j2(order):
    state, times = elements(1.4, 0.25, CRITICAL, 40).to_state(1.0), np.linspace(0.5, 9, 20)

    def error(scale):
        planet = Planet(mu=1, radius=1, j2=scale, j3=2 * scale**2, j4=-(scale**2), j5=scale**2)
        motion = SlowMotion(planet, order)
        return abs(motion.states(motion.start(state[None]), 0, times) - integrate(state, times, planet)).max()

    assert math.log2(error(2e-3) / error(1e-3)) == pytest.approx(order + 1, abs=0.1)


def test_the_route_is_chosen_for_each_orbit_and_a_state_does_not_depend_on_its_company():
    theory = propagator(EARTH, 1)
    fleet = [elements(7000, 0.02, 50), elements(26600, 0.74, 63.4), elements(24400, 0.73, 7)]
    satellites, times = theory.satellites(fleet), np.array([[-9e6, 0], [1e3, 5e7]])
    assert satellites.keeps_perigee.tolist() == [False, True, False]
    together = satellites.at(times)
    for index, orbit in enumerate(fleet):
        for place in np.ndindex(times.shape):
            assert together[index][place] == pytest.approx(theory.propagate(orbit, times[place]), abs=1e-8)
    assert satellites.at([]).shape == (3, 0, 6)


def test_negative_times_and_a_planet_with_no_j2():
    planet, times = replace(MOON, j2=0), [-20000, -1, 0, 15000]
    reference = orbits.integrate(elements(2000, 0.05, 100), times, planet)
    assert metres(Propagator(planet).propagate(elements(2000, 0.05, 100), times), reference) < 1


@pytest.mark.parametrize("planet", [EARTH, MOON])
def test_mean_and_osculating_undo_each_other_on_both_routes(planet):
    theory, inclinations = propagator(planet, 1), np.radians([0, 50, 61.7, CRITICAL, 90, 116, 180])
    given = Elements(planet.radius * np.array([[1.1], [4]]), np.array([[0], [0.7]]), inclinations, 1, 2, 3)
    mean = theory.mean_elements(given)
    assert theory.osculating_state(mean) == pytest.approx(given.to_state(planet.mu), abs=1e-7)
    typed = elements(4 * planet.radius, 0.7, CRITICAL)
    assert theory.mean_elements(theory.osculating_state(typed)) == pytest.approx(typed, rel=1e-10)


def test_mean_elements_move_at_their_rates():
    times = np.linspace(0, 40000, 9)
    states = integrate(elements(26600, 0.74, 63.4, 30).to_state(EARTH.mu), times, EARTH)
    satellites = propagator(EARTH, 2).satellites(states)
    mean = satellites.mean_elements
    assert satellites.keeps_perigee.all()
    assert np.ptp(mean.a) < 1e-4 and np.ptp(mean.e) < 1e-6 and np.ptp(mean.i) < 1e-6
    for name, rates in satellites.rates._asdict().items():
        angles = getattr(mean, name)
        assert abs(np.exp(1j * angles) - np.exp(1j * (angles[0] + rates[0] * times))).max() < 1e-8


def test_a_perigee_that_sinks_into_the_moon_is_refused_from_then_on():
    falling = elements(1752, 0.006, 90, 0)
    with pytest.raises(OrbitError, match="strikes") as caught:
        orbits.integrate(falling, 10 * DAY, MOON, tolerance=1e-10)
    impact = float(str(caught.value).split()[-1])
    satellites = propagator(MOON, 1).satellites([elements(2500, 0, 30), falling], refused="nan")
    assert np.isfinite(satellites.at(impact - 10000)).all()
    with pytest.warns(OrbitWarning, match=r"strikes the planet .* index 1"):
        assert np.isnan(satellites.at(impact + 10000)).any(axis=1).tolist() == [False, True]


def test_large_harmonics_are_named_as_the_cause():
    with pytest.warns(AccuracyWarning, match="harmonics are too large"):
        Propagator(replace(MARS, j3=1e-3)).propagate(elements(4500, 0.01, 40), DAY)


def test_a_time_too_far_for_the_slow_motion_is_refused_at_once():
    with pytest.raises(OrbitError, match="too far away"):
        propagator(EARTH, 1).propagate(elements(7000, 0.01, CRITICAL), 1e13)


def random_orbit(random, planet):
    """A third each nearly circular, of any eccentricity, and elongated. Half start near the perigee."""
    e = random.choice([10 ** random.uniform(-4, -1), random.uniform(0, 0.97), random.uniform(0.6, 0.97)])
    near = [random.choice([CRITICAL, 180 - CRITICAL]) + random.normal(0, 3), random.choice([0, 90, 180])]
    inclination = random.choice([random.uniform(0, 180), *near], p=[0.7, 0.2, 0.1])
    anomaly = random.choice([random.uniform(0, 2 * np.pi), mean_from_true(random.uniform(-1.5, 1.5), e)])
    a = planet.radius * (1.02 + 10 ** random.uniform(-2, 0.6)) / (1 - e)
    return Elements(a, e, np.radians(inclination), *random.uniform(0, 2 * np.pi, 2), anomaly)


@pytest.mark.parametrize(
    ("planets", "count", "orders"),
    [
        ([EARTH, MOON, MARS], 24, [1, 2]),
        pytest.param([EARTH, MOON, MARS], 2000, [1, 2, 3], marks=pytest.mark.full),
        pytest.param([J2_ONLY], 400, [1, 2, 3], marks=pytest.mark.full),
    ],
)
def test_survey_finds_no_silent_loss_of_accuracy(planets, count, orders):
    random, tally, worst = np.random.default_rng(2), Counter(), Counter()
    for n in range(count):
        planet = planets[n % len(planets)]
        orbit, scale = random_orbit(random, planet), planet.radius / EARTH.radius
        state, horizon = orbit.to_state(planet.mu), 30 * DAY * (scale**3 * EARTH.mu / planet.mu) ** 0.5
        # The error peaks at an apsis, so the times are spread evenly in the eccentric anomaly.
        motion = (-2 * planet.energy(state)) ** 1.5 / planet.mu
        eccentric = random.uniform(0, motion * horizon + 4 * np.pi, 300)
        times = (mean_from_eccentric(eccentric, orbit.e) - orbit.mean_anomaly) / motion
        times = np.unique(np.clip(times, 0, horizon))
        # Doubles are good to a millimetre, which only the bounds under J2 alone need to better.
        reference = integrate(state, times, planet, np.float64 if planet.j3 else np.longdouble)
        if np.linalg.norm(reference[:, :3], axis=1).min() < planet.radius:
            continue
        tally["clear"] += 1
        for order in orders:
            bound = scale * ((1000, 10, 0.2) if planet.j3 else (200, 0.3, 0.001))[order - 1]
            with warnings.catch_warnings():
                warnings.simplefilter("error", AccuracyWarning)
                try:
                    satellites = propagator(planet, order).satellites(state)
                    error = metres(satellites.at(times), reference) / bound
                except (OrbitError, AccuracyWarning) as told:
                    tally["refused" if isinstance(told, OrbitError) else "warned", order] += 1
                    continue
            tally["kept", order] += int(satellites.keeps_perigee)
            if error > 1:
                print(planet.radius, order, orbit, satellites.keeps_perigee, error)
            worst[order] = max(worst[order], error)
    print(dict(tally), {order: f"{error:.2f}" for order, error in worst.items()})
    for order in orders:
        assert 0 < worst[order] < 1
        assert tally["refused", order] < 0.01 * tally["clear"]
        assert tally["warned", order] < 0.1 * tally["clear"]


@pytest.mark.parametrize(
    ("zonals", "orbit"),
    [
        ({"j2": 0.0147, "j4": -5.87e-4}, (1.183, 0.002, 0)),  # Jupiter's
        ({"j2": 7.8e-4, "j5": -2e-5}, (5.5, 0.8, 0, 0)),
    ],
)
def test_the_bound_holds_where_j4_or_j5_leads_the_other_harmonics(zonals, orbit):
    planet = replace(J2_ONLY, **zonals)
    start = elements(orbit[0] * planet.radius, *orbit[1:]).to_state(planet.mu)
    times = np.linspace(29 * DAY, 30 * DAY, 400)
    error = metres(Propagator(planet).propagate(start, times), integrate(start, times, planet))
    assert error < 1000 * max(1, planet.j2 / 0.002) ** 3


def test_a_position_inside_the_planet_is_warned_of():
    satellites = propagator(EARTH, 1).satellites([elements(7000, 0, 0), elements(6379, 0, 0)])
    assert not satellites.keeps_perigee.any()
    with pytest.warns(AccuracyWarning, match="strikes the planet.* t = 1000 ") as caught:
        satellites.at([0, 2000, 1000])
    assert list(caught[0].message.reasons) == [1]


def test_a_list_of_mean_elements_is_a_list_of_orbits():
    theory = propagator(EARTH, 1)
    orbits_given = [elements(26600, 0.74, 63.4), elements(7000, 0.01, 50)]
    states = theory.osculating_state([theory.mean_elements(orbit) for orbit in orbits_given])
    assert metres(states, orbits.checked_state(orbits_given, EARTH)) < 1e-5
    with pytest.raises(OrbitError, match="six numbers"):
        theory.osculating_state([7000, 0, 1])
