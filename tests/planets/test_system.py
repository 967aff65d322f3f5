"""The theories of a planetary system, against N-body integrations."""

import numpy as np
import pytest

from poisson import PoissonError
from poisson.orbits import Elements
from theories.planets import DivergenceError, System, giants
from theories.planets.tables import ARCSECONDS, derived_values, integrated_values
from theories.planets.variables import Masses


def n_body(system, times):
    rebound = pytest.importorskip("rebound")
    simulation = rebound.Simulation()
    for m, (x, y, z, vx, vy, vz) in zip(system.gm, [np.zeros(6), *system.states], strict=True):
        simulation.add(m=m, x=x, y=y, z=z, vx=vx, vy=vy, vz=vz)
    simulation.move_to_com()
    simulation.integrator = "whfast"
    simulation.dt = 0.3 * np.linalg.norm(system.states[0, :3]) ** 1.5 / np.sqrt(system.gm[0])
    states = []
    for time in times:
        simulation.integrate(time, exact_finish_time=0)
        bodies = np.array([[*body.xyz, *body.vxyz] for body in simulation.particles])
        states.append(bodies[1:] - bodies[0])
    return system.elements_of(states)


def strongest_frequency(times, signal):
    size = 256 * len(times)
    spectrum = np.abs(np.fft.fft((signal - signal.mean()) * np.hanning(len(times)), size))
    return 2 * np.pi * np.fft.fftfreq(size, times[1])[spectrum.argmax()]


def librating_pair():
    outer = Elements(1.5 ** (2 / 3) * 1.0005, 0.03, 0.01, 0, np.pi, np.pi)
    return System([1, 3e-5, 3e-5], [Elements(1, 0.03, 0, 0, 0, 0), outer])


def test_the_period_of_libration_in_the_3_to_2_resonance():
    system, times = librating_pair(), np.linspace(0, 20000, 1001)
    both = system.hamiltonian(resonances=[(3, 2)]).integrate(times), n_body(system, times)
    angles = [np.angle(np.exp(1j * (path.longitude @ [-2, 3])) / path.X[:, 0]) for path in both]
    assert max(np.abs(angle).max() for angle in angles) < 2
    ours, theirs = (abs(strongest_frequency(times, angle)) for angle in angles)
    assert ours == pytest.approx(theirs, rel=0.02)


def test_an_outside_precession_turns_every_mode():
    system, times = giants(), np.array([-3000.0, 0, 5000])
    plain, turned = (system.laplace_lagrange([rate, rate]).frequencies.g for rate in (0, 1e-6))
    assert plain * ARCSECONDS == pytest.approx([3.47146003, 21.95195219])
    assert turned == pytest.approx(plain + 1e-6)
    path = system.hamiltonian(2, osculating=False).integrate(
        times, extra=lambda t, now: (0, 0, 1e-5j * now.X, 0)
    )
    assert np.abs(path.X - system.laplace_lagrange([1e-5, 1e-5]).X.at(times)).max() < 1e-8


def test_what_is_not_served_is_refused_by_name():
    with pytest.raises(PoissonError, match="3:2 resonance of planets 1 and 2 is of order 1"):
        librating_pair().theory(keep=(3, 2))
    with pytest.raises(DivergenceError, match="3:2 resonance of planets 1 and 2"):
        librating_pair().theory()
    with pytest.raises(PoissonError, match="inner first"):
        System(giants().gm, giants().states[::-1])
    with pytest.raises(PoissonError, match="none for the star"):
        System(giants().gm, np.ones((3, 6)))
    with pytest.raises(PoissonError, match="2 planets, but there are 3 states"):
        System(giants().gm, [Elements(a, 0, 0, 0, 0, 0) for a in (1, 2, 3)])
    with pytest.raises(PoissonError, match="each of the 2 planets"):
        giants().elements_of(giants().states[:1])
    hamiltonian = giants().hamiltonian(2, osculating=False)
    with pytest.raises(PoissonError, match="the times"):
        hamiltonian.integrate("soon")
    for rates, message in (((0, 0), "four rates"), ((0, 0, np.nan, 0), "not finite")):
        with pytest.raises(PoissonError, match=message):
            hamiltonian.integrate([1], extra=lambda t, now, rates=rates: rates)


def test_the_perturbation_against_celmech_and_a_quadrature():
    rows = [(1, 0.05, 0.02, 2.0, 1.1, 0.3), (1.85, 0.06, 0.04, 0.7, 4.0, 2.5)]
    orbits = [Elements(a, e, i, node, apse - node, mean - apse) for a, e, i, node, apse, mean in rows]
    system = System([1, 1e-3, 3e-4], orbits, invariable=False)

    def energy(*terms):
        return system.hamiltonian(*terms, osculating=False).perturbation()

    # Computed with celmech 1.5.8, whose secular terms begin at degree 2.
    assert energy(4) - energy(0) == pytest.approx(-2.92153214e-10, rel=1e-8, abs=0)
    assert energy(None, [(5, 2)], 3) == pytest.approx(-5.98856447e-10, rel=1e-8, abs=0)

    # The indirect part begins at order 5 here, and is 4e-4 of the whole.
    masses, shifts = Masses(system.gm), np.arange(128) * 2 * np.pi / 128
    mixed = np.hstack([system.states[:, :3], masses.momenta(system.states) / masses.beta[:, None]])
    ellipses = [(Elements.from_state(state, mu), mu) for state, mu in zip(mixed, masses.mu, strict=True)]
    inner, outer = (e._replace(mean_anomaly=e.mean_anomaly + shifts).to_state(mu) for e, mu in ellipses)
    distances = np.linalg.norm(outer[:, None, :3] - inner[:, :3], axis=-1)
    whole = masses.beta.prod() * outer[:, 3:] @ inner[:, 3:].T - masses.planets.prod() / distances
    resonant = sum(2 * np.mean(whole * np.cos(k * (5 * shifts[:, None] - 2 * shifts))) for k in (1, 2, 3))
    assert energy(None, [(5, 2)], 9) == pytest.approx(resonant, rel=1e-5, abs=0)


@pytest.mark.full
@pytest.mark.parametrize(("axes", "keep"), [((1, 2.55), (4, 1)), ((1, 1.72, 3.9), None)])
def test_other_systems(axes, keep):
    orbits = [Elements(a, 0.04, 0.02 * n, n, 2.5 * n, 1 + n) for n, a in enumerate(axes)]
    system = System([1, *[3e-4] * len(axes)], orbits)
    g, s = system.theory(keep, order=5, degree=10).secular_frequencies
    times = np.linspace(0, 8 * 2 * np.pi / g[-1], 1000)
    path, linear = n_body(system, times), system.laplace_lagrange()
    # Each signal is the fastest linear mode, so that no other line pulls its peak aside.
    for ours, modes, elements in ((g, linear.X, path.X), (s, linear.Y, path.Y)):
        found = strongest_frequency(
            times, elements @ (system.elements.Lambda * modes.amplitudes[:, -1].conj())
        )
        assert ours[-1] == pytest.approx(found, rel=2e-3)
        assert abs(ours[-1] - found) < abs(modes.frequencies[-1] - found)


@pytest.mark.full
def test_jupiter_and_saturn_to_third_order():
    derived, integrated = derived_values(3, 8), integrated_values()
    for name in ("g5", "g6", "s6"):
        assert derived[name] == pytest.approx(integrated[name], abs=0.005)
    assert derived["nu-3g6 frequency"] == pytest.approx(integrated["nu-3g6 frequency"], abs=0.5)
    for name in ("nu-3g6 amplitude jupiter", "nu-3g6 amplitude saturn"):
        assert derived[name] == pytest.approx(integrated[name], rel=0.005)
