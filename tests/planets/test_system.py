"""The theories of a planetary system, against N-body integrations."""

import numpy as np
import pytest

from poisson import PoissonError
from poisson.orbits import Elements
from theories.planets import DivergenceError, System, giants
from theories.planets.tables import ARCSECONDS, derived_values, integrated_values


def n_body(system, times):
    rebound = pytest.importorskip("rebound")
    simulation = rebound.Simulation()
    for m, (x, y, z, vx, vy, vz) in zip(system.gm, [np.zeros(6), *system.states], strict=True):
        simulation.add(m=m, x=x, y=y, z=z, vx=vx, vy=vy, vz=vz)
    simulation.move_to_com()
    simulation.integrator = "whfast"
    simulation.dt = 0.05 * np.linalg.norm(system.states[0, :3]) ** 1.5 / np.sqrt(system.gm[0])
    states = []
    for time in times:
        simulation.integrate(time)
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


@pytest.mark.full
@pytest.mark.parametrize(("axes", "keep"), [((1, 2.55), (4, 1)), ((1, 1.72, 3.9), None)])
def test_other_systems(axes, keep):
    orbits = [Elements(a, 0.04, 0.02 * n, n, 2.5 * n, 1 + n) for n, a in enumerate(axes)]
    system = System([1, *[3e-4] * len(axes)], orbits)
    g, s = system.theory(keep, order=5, degree=10).secular_frequencies
    times = np.linspace(0, 8 * 2 * np.pi / g[-1], 1000)
    found = strongest_frequency(times, n_body(system, times).Y[:, 0])
    assert np.abs(s / found - 1).min() < 2e-3


@pytest.mark.full
def test_jupiter_and_saturn_to_third_order():
    derived, integrated = derived_values(3, 8), integrated_values()
    for name in ("g5", "g6", "s6"):
        assert derived[name] == pytest.approx(integrated[name], abs=0.005)
    assert derived["nu-3g6 frequency"] == pytest.approx(integrated["nu-3g6 frequency"], abs=0.5)
    for name in ("nu-3g6 amplitude jupiter", "nu-3g6 amplitude saturn"):
        assert derived[name] == pytest.approx(integrated[name], rel=0.005)
