"""Errors over 30 days against Taylor integration. With -s -m "" these tests print the manual's figures."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from zonal_reference import Quadruple, integrate

from poisson.orbits import Elements, Planet
from theories.brouwer.propagator import Propagator

EARTH = Planet()
J2_ONLY = Planet(j3=0, j4=0, j5=0)
DAY = 86400.0
# Two revolutions or so at each of four dates, so that no periodic error can hide.
TIMES = np.concatenate([days * DAY - 1900.0 * np.arange(24)[::-1] for days in (1, 10, 20, 30)])
ORBITS = {
    "low": (7000, 0.02, 50),
    "eccentric": (14000, 0.5, 30),
    "circular": (6750, 0, 28.5),
    "sun-synchronous": (7000, 0.001, 98),
    "retrograde": (7000, 0.02, 140),
    "polar": (7000, 0, 90),
    "equatorial": (7000, 0, 0),
    "equatorial-retrograde": (7000, 0.02, 180),
}
TARGETS_IN_METRES = {1: 200, 2: 0.3, 3: 0.001}

propagator = cache(Propagator)


def start(a, e, inclination, perigee=40):
    return Elements(a, e, *np.radians([inclination, 30, perigee, 10])).to_state(EARTH.mu)


@cache
def reference(orbit, planet):
    return integrate(start(*orbit), TIMES, planet)


def error_in_metres(orbit, planet, order):
    difference = propagator(planet, order).propagate(start(*orbit), TIMES) - reference(orbit, planet)
    position, velocity = (
        np.linalg.norm(part, axis=-1).max() for part in (difference[:, :3], difference[:, 3:])
    )
    # The velocity must be as good as the position, at the fastest angular rate of any of these orbits.
    assert velocity < 3 * position * 1.2e-3
    return 1000 * position


def test_reference_is_far_better_than_the_targets():
    state = start(*ORBITS["low"])
    assert abs(integrate(state, [DAY], EARTH) - integrate(state, [DAY], EARTH, Quadruple)).max() < 1e-10


@pytest.mark.full
def test_reference_holds_for_thirty_days():
    exact = integrate(start(*ORBITS["low"]), TIMES, J2_ONLY, Quadruple)
    error = abs(reference(ORBITS["low"], J2_ONLY) - exact).max()
    print(f"reference: {1000 * error:.1e} m")
    assert error < 1e-9


@pytest.mark.parametrize("name", ORBITS)
def test_targets_under_j2(name):
    errors = {order: error_in_metres(ORBITS[name], J2_ONLY, order) for order in TARGETS_IN_METRES}
    print(name, *(f"{error:.2g}" for error in errors.values()))
    assert all(errors[order] < target for order, target in TARGETS_IN_METRES.items()), errors


@pytest.mark.parametrize(
    "name",
    [
        name if name in ("low", "equatorial") else pytest.param(name, marks=pytest.mark.full)
        for name in ORBITS
    ],
)
def test_stated_errors_with_j3_to_j5(name):
    errors = [error_in_metres(ORBITS[name], EARTH, order) for order in (1, 2, 3)]
    print(name, *(f"{error:.2g}" for error in errors))
    assert np.all(np.array(errors) < [1000, 5, 0.03])


@pytest.mark.full
def test_fourth_order():
    errors = [error_in_metres(ORBITS["low"], planet, 4) for planet in (J2_ONLY, EARTH)]
    print("order 4", *(f"{error:.2g}" for error in errors))
    assert np.all(np.array(errors) < [2e-5, 2e-4])


@pytest.mark.parametrize("order", [1, 2, 3])
def test_error_with_all_harmonics_falls_as_the_next_power_of_j2(order):
    state, times = start(9000, 0.25, 42), np.linspace(500, 9000, 20)

    def error(scale):
        higher = {name: getattr(EARTH, name) * scale**2 for name in ("j3", "j4", "j5")}
        planet = replace(EARTH, j2=EARTH.j2 * scale, **higher)
        return abs(Propagator(planet, order).propagate(state, times) - integrate(state, times, planet)).max()

    assert math.log2(error(2) / error(1)) == pytest.approx(order + 1, abs=0.05)


@pytest.mark.full
@pytest.mark.parametrize(("planet", "bounds"), [(J2_ONLY, (200, 0.3, 0.001)), (EARTH, (1000, 10, 0.2))])
@pytest.mark.parametrize(("a", "e"), [(7000, 0), (7000, 0.05), (14000, 0.5)])
def test_no_silent_loss_of_accuracy_towards_the_critical_inclination(planet, bounds, a, e):
    routes = set()
    for inclination in (59, 61, 62, 62.6, 63.2, 63.43, 64.3, 65.5):
        for order, bound in enumerate(bounds, start=1):
            routes.add(propagator(planet, order).satellites(start(a, e, inclination)).keeps_perigee)
            assert error_in_metres((a, e, inclination), planet, order) < bound, (inclination, order)
    assert routes == {True, False}
