"""Elements in place of states, arrays with bad orbits, and the one call that serves every theory."""

import mpmath
import numpy as np
import pytest

from poisson import PoissonError, orbits
from poisson.orbits import Elements, Equinoctial, OrbitError, OrbitWarning, Planet
from theories import fisher_lunisolar, libration, musen
from theories.brouwer.propagator import Propagator

EARTH = Planet(j5=0)
ORBIT = Elements(10000.0, 0.3, 1.7, 1.9, 3.5, 5.0)
STATE = ORBIT.to_state(EARTH.mu)
TIMES = np.array([-500.0, 0, 3000])


@pytest.mark.parametrize("given", [ORBIT, Equinoctial.from_elements(ORBIT)])
@pytest.mark.parametrize(
    "use",
    [
        EARTH.energy,
        lambda x: Elements.from_state(x, EARTH.mu),
        lambda x: orbits.checked_state([[x, STATE], (list(STATE), x)], EARTH),
        lambda x: orbits.integrate(x, 100, EARTH),
        lambda x: orbits.propagate("popovic", x, 100),
        lambda x: Propagator().mean_elements(x),
    ],
)
def test_elements_are_converted(given, use):
    assert np.array(use(given)) == pytest.approx(np.array(use(STATE)), abs=1e-7)


def test_elements_are_refused_where_they_cannot_be_converted():
    three = Elements(*np.tile(ORBIT, (3, 1)).T)
    with pytest.raises(OrbitError, match="not a position"):
        EARTH.potential(three)
    with pytest.raises(PoissonError, match="not a state"):
        libration.integrated_states(libration.Point(libration.EARTH_MOON, "L1"), ORBIT, 1)


def test_an_inclination_in_degrees_is_warned_of():
    with pytest.warns(OrbitWarning, match="63.4 is above 2 pi"):
        orbits.checked_state(ORBIT._replace(i=63.4), EARTH)


@pytest.mark.parametrize("theory", ["brouwer", "hansen", "popovic", "numerical"])
def test_every_zonal_theory_takes_an_array_and_survives_its_bad_orbits(theory):
    fleet = np.array([[STATE, [7000, 0, 0, 0, 11, 0]], [[np.nan] * 6, STATE * [1, 1, -1, 1, 1, -1]]])
    with pytest.raises(OrbitError, match="index"):
        orbits.propagate(theory, fleet, TIMES, planet=EARTH)
    with pytest.warns(OrbitWarning, match="refused 2 of 4") as caught:
        states = orbits.propagate(theory, fleet, TIMES, planet=EARTH, refused="nan")
    (warning,) = caught
    assert list(warning.message.reasons) == [(0, 1), (1, 0)]
    assert np.isnan(states[[0, 1], [1, 0]]).all()
    for n in (0, 1):
        assert states[n, n] == pytest.approx(orbits.integrate(fleet[n, n], TIMES, EARTH), abs=0.3)


def test_a_theorys_own_refusal_and_bad_elements_are_listed_together():
    fleet = ORBIT._replace(e=np.array([0.3, 1.2, 0.3]), i=np.array([1.7, 1.7, 0]))
    with pytest.warns(OrbitWarning, match=r"0 <= e < 1, not 1.2 \(at index 1\); .*equator.* \(at index 2\)"):
        states = orbits.propagate("hansen", fleet, 100, refused="nan")
    assert np.isnan(states).any(axis=1).tolist() == [False, True, True]


def test_the_propagator_with_nothing_left_or_with_a_wrong_call():
    with pytest.warns(OrbitWarning, match="inside the planet"):
        assert np.isnan(Propagator().propagate([100, 0, 0, 0, 1, 0], TIMES, refused="nan")).all()
    with pytest.raises(OrbitError, match="six numbers"):
        Propagator().propagate([1, 2, 3], TIMES, refused="nan")
    with pytest.raises(OrbitError, match='"raise" or "nan"'):
        Propagator().propagate(STATE, TIMES, refused="skip")


def test_the_lunisolar_theory_follows_the_integration_of_its_force():
    moon, start, times = fisher_lunisolar.MOON, Elements(26560, 0.1, 1, 2, 3, 4), [-2e4, 5e4]

    def pull(t, position):
        return orbits.third_body_acceleration(position, moon.position(t + 1e6), moon.mu, [2])

    sphere = Planet(j2=0, j3=0, j4=0, j5=0)
    reference = orbits.propagate("numerical", start, times, planet=sphere, perturbation=pull, tolerance=1e-10)
    states = orbits.propagate(fisher_lunisolar.ORBIT, start, times, bodies=[moon], degree=2, epoch=1e6)
    assert (
        abs(states - reference).max()
        < 0.01
        < 0.3
        < abs(orbits.integrate(start, times, sphere) - reference).max()
    )


@pytest.mark.full
def test_musens_theory_follows_the_integration_of_its_force():
    earth, start = musen.lunar_satellite(max_degree=2), Elements(3000, 0.1, 0.3, 1, 2, 3)
    states = orbits.propagate(musen.ORBIT, start, [0, 20000], orbit=earth, cutoff=1e-7)
    assert states == pytest.approx(musen.integrated_states(earth, start, [0, 20000]), abs=0.2)


def test_musens_theory_is_about_the_moon_and_refuses_like_the_others():
    with pytest.raises(OrbitError, match="radius is 1738"):
        orbits.propagate(musen.ORBIT, Elements(1500, 0.1, 0.3, 1, 2, 3), 0)
    with pytest.warns(OrbitWarning, match="Kozai"):
        assert np.isnan(
            orbits.propagate(musen.ORBIT, Elements(5000, 0.1, 1.2, 1, 2, 3), 0, refused="nan")
        ).all()


def test_anomalies_keep_their_digits_at_the_perigee_of_a_comet():
    context, random = mpmath.mp.clone(), np.random.default_rng(0)
    context.dps = 60
    for _ in range(200):
        e, E = 1 - 10 ** random.uniform(-15, 0), random.choice([-1, 1]) * 10 ** random.uniform(-12, 0.4)
        E += random.choice([0, 0, 2 * np.pi, -20 * np.pi])
        mean = float(orbits.mean_from_eccentric(E, e))
        assert mean == pytest.approx(float(E - e * context.sin(E)), rel=2e-15, abs=0)
        found = context.mpf(float(orbits.eccentric_from_mean(mean, e)))
        assert abs((found - e * context.sin(found) - mean) / (1 - e * context.cos(found)) / found) < 2e-15
    assert orbits.mean_from_true(orbits.true_from_mean(1e-15, 1 - 1e-9), 1 - 1e-9) == pytest.approx(
        1e-15, rel=1e-14, abs=0
    )


@pytest.mark.parametrize("direction", [1, -1])
def test_a_grazing_pass_within_one_step_is_an_impact(direction):
    grazing = Elements((EARTH.radius + 4.5) / 0.3, 0.7, 0, 0, 0, np.pi)
    with pytest.raises(OrbitError, match="strikes"):
        orbits.integrate(grazing, direction * grazing.period(EARTH.mu), EARTH, tolerance=1e-7)


def test_nested_lists_of_elements_survive_a_bad_orbit():
    with pytest.warns(OrbitWarning) as caught:
        given = [[ORBIT, ORBIT._replace(e=1.2)], [STATE, ORBIT]]
        states = orbits.propagate("numerical", given, 0, refused="nan")
    assert list(caught[0].message.reasons) == [(0, 1)]
    assert np.isnan(states[0, 1]).all() and np.allclose(states[[0, 1, 1], [0, 0, 1]], STATE)


def test_too_many_revolutions_refuse_one_orbit_and_a_wrong_tolerance_the_call():
    given = [ORBIT, ORBIT._replace(a=1e8)]
    with pytest.warns(OrbitWarning, match="revolutions"):
        states = orbits.propagate("numerical", given, 2e9, refused="nan")
    assert np.isnan(states).any(axis=1).tolist() == [True, False]
    with pytest.raises(PoissonError, match="tolerance"):
        orbits.propagate("numerical", given, 1, refused="nan", tolerance=0)
