"""The manual's examples, as they stand there, against numerical integration."""

import re
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from poisson.canonical import LieSeries

PAGE = Path(__file__).resolve().parents[2] / "docs" / "normal-forms.md"
TIGHT = {"method": "DOP853", "rtol": 1e-13, "atol": 1e-14}


def example(title):
    code = re.search(rf"{title}\n.*?```python\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)[1]
    assert len(code.splitlines()) <= 25
    exec(code, names := {})
    return names


def test_spin_orbit_libration_is_floquets_exponent():
    eps, e = 0.01, 0.1

    def rates(_, state):
        f, x, speed, *variations = state
        inverse_r = (1 + e * np.cos(f)) / (1 - e**2)
        pull = eps * inverse_r**3
        restoring = -2 * pull * np.cos(2 * x - 2 * f) * np.array(variations[:2])
        orbit = np.sqrt(1 - e**2) * inverse_r**2
        return [orbit, speed, -pull * np.sin(2 * x - 2 * f), *variations[2:], *restoring]

    def after(time, speed):
        return solve_ivp(rates, (0, time), [0, 0, speed, 1, 0, 0, 1], **TIGHT).y[:, -1]

    speed = brentq(lambda speed: after(np.pi, speed)[1] - 1.5 * np.pi, 1.45, 1.55, xtol=1e-13)
    end = after(2 * np.pi, speed)
    floquet = np.arccos((end[3] + end[6]) / 2) / (2 * np.pi)
    assert abs(example("spin-orbit resonance")["libration"] / floquet - 1) < 1e-5


def energy(L, G, H, l, g, h, k2, F, nu):
    """From Cartesian coordinates, with mu = 1."""
    e, anomaly = np.sqrt(1 - (G / L) ** 2), l
    for _ in range(60):
        anomaly = l + e * np.sin(anomaly)
    in_plane = (L**2 * (np.cos(anomaly) - e) + 1j * L * G * np.sin(anomaly)) * np.exp(1j * g)
    x = in_plane.real * np.cos(h) - in_plane.imag * H / G * np.sin(h)
    z, r = in_plane.imag * np.sqrt(1 - (H / G) ** 2), np.abs(in_plane)
    return -1 / (2 * L**2) - nu * H + k2 * (3 * z**2 / r**2 - 1) / r**3 + F * x


def test_radiation_pressure_leaves_an_error_of_the_third_order():
    names = example("J2 with radiation pressure")
    d, form = names["d"], names["form"]
    flow = LieSeries(form.generator(1), d.pairs)
    images = {name: flow(d[name]) for name in "LGHlgh"}
    mean = d.values(a=1.1, e=0.3, i=0.8, l=np.arange(64) * np.pi / 32, g=0.5, h=1.3)

    def errors(size):
        small = {"k2": size, "F": 0.7 * size, "nu": 2 * size}
        osculating = {name: images[name].evaluate(**mean, **small) for name in "LGH"}
        osculating |= {name: mean[name] + images[name].shift.evaluate(**mean, **small) for name in "lgh"}
        error = energy(**osculating, **small) - form.hamiltonian.evaluate(**mean, **small)
        return np.array([np.ptp(error), error.mean()])

    # The periodic error is the second generator's to remove.
    assert np.allclose(errors(2e-4) / errors(1e-4), [4, 8], rtol=0.03)
