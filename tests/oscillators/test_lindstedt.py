import math
from fractions import Fraction

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import poisson as ps
from poisson.canonical import ResonanceError
from poisson.oscillators import lindstedt


def symbols(order, variables="eps", angles="u", **options):
    ring = ps.Ring(variables, angles, order=order, **options)
    return *ring.variables, *ring.angles


def van_der_pol(order, guess=1, **options):
    eps, u = symbols(order, **options)
    return lindstedt(
        lambda d, x: d(x, 2) + x - eps * (1 - x**2) * d(x),
        guess * ps.cos(u),
        {u: 1},
        limit_cycle=True,
        amplitude="initial",
    )


def integration_error(motion, acceleration, time, **values):
    def state(t):
        angles = {name: rate.evaluate(values) * t for name, rate in motion.frequencies.items()}
        return np.array([f.evaluate(values | angles) for f in (*motion.coordinates, *motion.velocities)])

    def flow(t, y):
        return [*y[len(y) // 2 :], *acceleration(t, *y)]

    end = solve_ivp(flow, (0, time), state(0), method="DOP853", rtol=1e-13, atol=1e-15).y[:, -1]
    return abs(end - state(time)).max()


def test_duffing_has_the_frequency_of_the_elliptic_integral():
    eps, u = symbols(30)
    motion = lindstedt(lambda d, x: d(x, 2) + x + eps * x**3, ps.cos(u), {u: 1}, amplitude="initial")
    m = eps / (2 + 2 * eps)
    two_k_over_pi = ps.power_series(lambda k: Fraction(math.comb(2 * k, k), 4**k) ** 2, m)
    assert motion.frequencies["u"] == ps.sqrt(1 + eps) / two_k_over_pi
    assert motion.frequencies["u"].coefficient_of(eps=30) == Fraction(
        -9523718690685384379797012321894208868127, 5575186299632655785383929568162090376495104
    )
    assert motion.coordinates[0].subs(u=0) == 1
    assert motion.coordinates[0].order == motion.frequencies["u"].order == 30


@pytest.mark.parametrize("guess", [1, 2, 7])
def test_van_der_pol_finds_its_amplitude(guess):
    frequency = van_der_pol(9, guess).frequencies["u"]
    assert frequency == frequency.ring(
        "1 - eps^2/16 + 17 eps^4/3072 + 35 eps^6/884736 - 678899 eps^8/5096079360"
    )
    assert frequency.order == 8


def test_van_der_pol_meets_the_integrated_amplitude_and_period():
    motion = van_der_pol(25, field="float")
    assert motion.coordinates[0].evaluate(eps=0.5, u=0) == pytest.approx(2.00248793044710845, abs=1e-14)
    assert 2 * np.pi / motion.frequencies["u"].evaluate(eps=0.5) == pytest.approx(
        6.38067580177358628, abs=1e-14
    )


def test_long_floats_keep_their_digits():
    exact, rounded = (
        van_der_pol(6).coordinates[0],
        van_der_pol(6, field="float", precision=200).coordinates[0],
    )
    assert (rounded - rounded.ring(exact)).norm() < 1e-55


def test_a_limit_cycle_that_is_set_at_the_second_order():
    eps, u = symbols(10, field="float")
    motion = lindstedt(
        lambda d, x: d(x, 2) + x + eps * x**2 - eps**2 * (1 - 2 * x**2) * d(x),
        ps.cos(u),
        {u: 1},
        limit_cycle=True,
    )
    errors = [
        integration_error(motion, lambda t, x, v, e=e: [-x - e * x**2 + e**2 * (1 - 2 * x**2) * v], 6, eps=e)
        for e in (0.1, 0.05)
    ]
    assert motion.coordinates[0].order == 8
    assert errors[0] < 1e-7
    assert errors[0] / errors[1] > 2**8.5


def test_the_pendulum_as_a_system_of_first_order():
    a, u = symbols(7, "a")
    motion = lindstedt(
        lambda d, x, v: [d(x) - v, d(v) + ps.sin(x)], [a * ps.cos(u), 0], {u: 1}, amplitude="initial"
    )
    assert 1 / motion.frequencies["u"] == a.ring("1 + a^2/16 + 11 a^4/3072 + 173 a^6/737280")


def test_a_literal_frequency():
    a, w, u = symbols(3, "a w", weights={"w": 0})
    motion = lindstedt(lambda d, x: d(x, 2) + w**2 * x + x**2, a * ps.sin(u), {u: w})
    assert motion.frequencies["u"] == w - 5 * a**2 / (12 * w**3)


def test_coupled_and_forced_oscillators_follow_integration():
    a, b, f, u, v, w = symbols(7, "a b f", "u v w", field="float")
    motion = lindstedt(
        lambda d, x, y: [d(x, 2) + x + 2 * x * y - f * ps.cos(w), d(y, 2) + 2 * y + x**2 - y**2],
        [a * ps.cos(u), b * ps.sin(v)],
        {u: 1, v: 2**0.5, w: np.pi},
    )

    def error(size):
        def acceleration(t, x, y, *_):
            return [-x - 2 * x * y + size * np.cos(np.pi * t), -2 * y - x**2 + y**2]

        return integration_error(motion, acceleration, 3, a=size, b=size, f=size)

    assert motion.frequencies["w"] == np.pi
    assert error(0.04) < 1e-7
    assert error(0.04) / error(0.02) > 2**7.5


@pytest.mark.parametrize("field", ["rational", "float"])
def test_a_resonance_is_named(field):
    a, b, u, v = symbols(3, "a b", "u v", field=field)
    with pytest.raises(ResonanceError, match=r"argument .* is in resonance"):
        lindstedt(
            lambda d, x, y: [d(x, 2) + x + 2 * x * y, d(y, 2) + 4 * y + x**2],
            [a * ps.cos(u), b * ps.cos(v)],
            {u: 1, v: 2},
        )


EPS, U = symbols(4)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"equations": "x'' + x"}, "must be a function"),
        ({"equations": lambda d, x: [x, x]}, "1 coordinates, but 2 equations"),
        ({"equations": lambda d, x: d(x, 2) + x + EPS * d(x)}, "limit_cycle=True"),
        ({"equations": lambda d, x: d(x, 2) + x + x**3}, "small factor"),
        ({"equations": lambda d, x: d(x, 2) + x + x**2}, "keeps .* at degree 0"),
        ({"equations": lambda d, x: d(x, 2) + x + ps.sin(U) * x}, "constant coefficients"),
        ({"equations": lambda d, x, c: d(x, 2) + x + c * x, "constants": [0]}, "do not determine"),
        ({"equations": lambda d, x: d(x, 2) + x + EPS * d(x), "limit_cycle": True}, "no simple limit cycle"),
        (
            {"equations": lambda d, x: d(x, 2) + x + EPS * (2 * x**2 - 1) * d(x), "limit_cycle": True},
            "irrational",
        ),
        ({"limit_cycle": True}, "no amplitude is singled out"),
        ({"frequencies": {U: 2}}, "check the frequencies"),
        ({"frequencies": {}}, "a frequency for each"),
        ({"frequencies": 1}, "must be a dict"),
        ({"start": 0}, "unperturbed motion"),
        ({"start": ps.cos(2 * U)}, "one angle"),
        ({"start": ps.Ring("eps", "u")("cos u")}, "ring with an order"),
        ({"amplitude": "peak"}, "must be one of"),
    ],
)
def test_bad_input_is_explained(changes, message):
    given = {"equations": lambda d, x: d(x, 2) + x + EPS * x**3, "start": ps.cos(U), "frequencies": {U: 1}}
    with pytest.raises(ps.PoissonError, match=message):
        lindstedt(**given | changes)


@pytest.mark.parametrize("mass, rate", [(1, 1e-5), (1e-12, 2**0.5), (1e12, 2**0.5)])
def test_the_units_of_mass_and_time_change_no_verdict(mass, rate):
    eps, u = symbols(3, field="float")

    def frequency(perturbation, given=rate, **options):
        def equation(d, x):
            return mass * (d(x, 2) + rate**2 * (x + eps * perturbation(x, d(x) / rate)))

        return lindstedt(equation, ps.cos(u), {u: given}, **options).frequencies["u"] / rate

    assert (frequency(lambda x, v: x**3).truncate(1) - 1 - 3 * eps / 8).norm() < 1e-14
    assert (frequency(lambda x, v: (x**2 - 1) * v, limit_cycle=True) - 1 + eps**2 / 16).norm() < 1e-14
    with pytest.raises(ps.PoissonError, match="damped"):
        frequency(lambda x, v: v)
    with pytest.raises(ps.PoissonError, match="check the frequencies"):
        frequency(lambda x, v: x**3, 2 * rate)


def test_natural_slips_are_named():
    eps, w, u = symbols(4, "eps w")
    with pytest.raises(ps.PoissonError, match="divides by a small variable"):
        lindstedt(lambda d, x: d(x, 2) + ps.sin(eps * x) / eps, ps.cos(u), {u: 1})
    with pytest.raises(ps.PoissonError, match="needs weight 0"):
        lindstedt(lambda d, x: d(x, 2) + w**2 * x + eps * x**3, ps.cos(u), {u: w})
    with pytest.raises(ps.PoissonError, match="only one coordinate of each mode"):
        lindstedt(
            lambda d, x, y: [d(x) + y + eps * x * y, d(y) - x - eps * x * y], [ps.cos(u), ps.sin(u)], {u: 1}
        )
