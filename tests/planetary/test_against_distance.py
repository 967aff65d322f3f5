"""The development against the distance and the velocities, computed from Kepler's equation in mpmath."""

import math

import mpmath
import numpy as np
import pytest

from poisson import planetary

mp = mpmath.MPContext()
mp.prec = 160
ALPHA = mp.mpf(1) / 50
ANGLES = {"lambdap": 0.7, "lambda": 2.9, "varpip": 4.1, "varpi": 1.3, "Omegap": 5.5, "Omega": 0.4}
SIZES = (1.0, 0.7, 0.9, 0.6)


def position(e, s, longitude, perihelion, node):
    anomaly = mp.findroot(lambda x: x - e * mp.sin(x) - longitude + perihelion, longitude - perihelion)
    in_plane = (mp.cos(anomaly) - e + 1j * mp.sqrt(1 - e**2) * mp.sin(anomaly)) * mp.expj(perihelion - node)
    tilt = 2 * mp.asin(s)
    flat = mp.mpc(in_plane.real, in_plane.imag * mp.cos(tilt)) * mp.expj(node)
    return mp.matrix([flat.real, flat.imag, in_plane.imag * mp.sin(tilt)])


def exact(part, e, ep, s, sp):
    lp, l, wp, w, op, o = map(mp.mpf, ANGLES.values())
    inner, outer = ALPHA * position(e, s, l, w, o), position(ep, sp, lp, wp, op)
    if part == "canonical":
        step = mp.mpf(2) ** -50
        speed = (position(e, s, l + step, w, o) - position(e, s, l - step, w, o)) / (2 * step)
        speed_p = (position(ep, sp, lp + step, wp, op) - position(ep, sp, lp - step, wp, op)) / (2 * step)
        return -mp.fdot(speed, speed_p) / mp.sqrt(ALPHA)
    if part is None:
        return 1 / mp.norm(inner - outer)
    return -mp.fdot(inner, outer) / mp.norm(outer if part == "outer" else inner) ** 3


def power_of_error(order, part, variables):
    whole = planetary.development(order, variables=variables, indirect=part, direct=part is None)
    series = whole.at(ALPHA, harmonics=2 * order + 5)
    errors = []
    for scale in (mp.mpf(1) / 200, mp.mpf(1) / 400):
        x, xp, y, yp = values = elements = [scale * size for size in SIZES]
        if variables == "poincare":
            elements = [z * mp.sqrt(1 - z**2 / 4) for z in (x, xp)]
            elements += [y / mp.sqrt(1 - x**2 / 2), yp / mp.sqrt(1 - xp**2 / 2)]
        point = dict(zip(series.ring.variable_names, values, strict=True)) | ANGLES
        errors.append(series.evaluate(point) - exact(part, *elements))
    return math.log2(abs(errors[0] / errors[1]))


@pytest.mark.parametrize("variables", ["classical", "poincare"])
@pytest.mark.parametrize("part", [None, "outer", "inner", "canonical"])
@pytest.mark.parametrize(
    "order", [1, 4, pytest.param(7, marks=pytest.mark.full), pytest.param(10, marks=pytest.mark.full)]
)
def test_halving_the_elements_divides_the_error_by_the_next_power(order, part, variables):
    assert power_of_error(order, part, variables) == pytest.approx(order + 1, abs=0.1)


def test_resonant_and_secular_parts_are_the_harmonics_of_the_inverse_distance():
    elements = {"e": 0.012, "ep": 0.014, "s": 0.01, "sp": 0.008}
    turns = np.arange(96) * 2 * np.pi / 96
    inner, outer = (
        np.array([[float(x) for x in position(*(elements[name] for name in sizes), l, w, o)] for l in turns])
        for sizes, w, o in (
            (("e", "s"), ANGLES["varpi"], ANGLES["Omega"]),
            (("ep", "sp"), ANGLES["varpip"], ANGLES["Omegap"]),
        )
    )
    spectrum = np.fft.fft2(1 / np.linalg.norm(outer[:, None] - 0.545 * inner, axis=2)) / 96**2
    point = elements | ANGLES
    assert planetary.secular(10).evaluate(0.545, point) == pytest.approx(spectrum[0, 0].real, abs=1e-14)
    for p, q in ((5, 2), (2, 1), (1, 1), (2, 3), (1, 0)):
        expected = 2 * (spectrum[p, -q] * np.exp(1j * (p * ANGLES["lambdap"] - q * ANGLES["lambda"]))).real
        found = planetary.resonance(p, q, 9, multiples=[1]).evaluate(0.545, point)
        assert found == pytest.approx(expected, abs=1e-13)
