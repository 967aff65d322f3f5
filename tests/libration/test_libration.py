from fractions import Fraction

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import poisson as ps
from poisson.tabulation import Run, Status
from theories.libration import (
    EARTH_MOON,
    SUN_EARTH,
    TABLES,
    Point,
    deprit_coefficients,
    halo,
    integrated_states,
    lissajous,
)

NAMES = ("x", "px", "y", "py", "z", "pz")


def plain_flow(mu):
    """The textbook equations, which share nothing with the theory."""

    def flow(_, state):
        r, v = state[:3], state[3:]
        pull = sum(
            m * (at - r) / np.linalg.norm(at - r) ** 3
            for m, at in ((1 - mu, [-mu, 0, 0]), (mu, [1 - mu, 0, 0]))
        )
        return [*v, *(pull + np.array([r[0] + 2 * v[1], r[1] - 2 * v[0], 0]))]

    return flow


def orbit_error(orbit, phases=0.0):
    point = orbit.family.point
    return (
        abs(orbit.states(1, phases) - integrated_states(point, orbit.states(0, phases), 1)).max()
        / point.gamma
    )


@pytest.mark.parametrize("name", ["L1", "L2", "L3", "L4", "L5"])
@pytest.mark.parametrize("mu", [1e-9, 0.0121505856, 0.5])
def test_each_point_is_an_equilibrium_in_its_place(mu, name):
    x, y, _ = position = Point(mu, name).position
    assert np.abs(plain_flow(mu)(0, np.array([*position, 0, 0, 0]))).max() < 1e-14
    assert {"L1": -mu < x < 1 - mu, "L2": x > 1 - mu, "L3": x < -mu, "L4": y > 0, "L5": y < 0}[name]


def test_the_integration_follows_the_textbook_equations_both_ways():
    point = Point(EARTH_MOON, "L2")
    state = point.to_state([0.1, 0.2, -0.1, 0.05, 0.2, 0.1])
    for time, found in zip((1, -0.5), integrated_states(point, state, [1, -0.5]), strict=True):
        plain = solve_ivp(plain_flow(float(EARTH_MOON)), (0, time), state, "DOP853", rtol=1e-13, atol=1e-14)
        assert found == pytest.approx(plain.y[:, -1], abs=1e-11)
    assert point.to_state(point.to_local(state)) == pytest.approx(state, abs=1e-15)


@pytest.mark.full
def test_the_checks_agree_and_count_nothing_as_printed():
    run = Run(TABLES)
    entries = [entry for table in TABLES[:2] for entry in run.check(table.checks[0]).entries]
    assert len(entries) == 30
    assert {entry.status for entry in entries} == {Status.CONSISTENT}


@pytest.mark.parametrize("name", ["L4", "L5"])
def test_the_closed_form_gives_the_numerical_coefficients(name):
    form = Point("0.03", name).normal_form(4)
    u, v = map(abs, form.frequencies)
    numbers = {term.exponents: term.coefficient for term in form.in_actions("I J").terms()}
    for key, series in deprit_coefficients().items():
        assert series.evaluate(u=u, v=v) == pytest.approx(numbers[int(key[1]), int(key[2])], rel=1e-10)


@pytest.mark.parametrize(("mu", "name"), [(EARTH_MOON, "L1"), (EARTH_MOON, "L2"), ("0.3", "L3")])
def test_the_flow_on_the_centre_manifold_meets_integration_at_the_right_power(mu, name):
    point, degree = Point(mu, name), 5
    form = point.reduction(degree)
    manifold, old = form.centre_manifold, [form.direct(name) for name in NAMES]
    rates = [manifold.diff("py"), -manifold.diff("y"), manifold.diff("pz"), -manifold.diff("z")]

    def values(series, centre):
        return [f.evaluate(dict(zip(NAMES, (0, 0, *centre), strict=True))) for f in series]

    def error(size):
        start = size * np.array([1, 0.5, -0.7, 0.3])
        end = solve_ivp(lambda _, c: values(rates, c), (0, 1), start, "DOP853", rtol=1e-12, atol=1e-15).y[
            :, -1
        ]
        first, last = (point.to_state(values(old, centre)) for centre in (start, end))
        return abs(integrated_states(point, first, 1) - last).max()

    assert np.log2(error(0.01) / error(0.005)) == pytest.approx(degree, abs=0.3)


@pytest.mark.parametrize(("mu", "name"), [(SUN_EARTH, "L1"), (EARTH_MOON, "L2"), ("0.3", "L3")])
def test_a_lissajous_orbit_meets_integration_at_the_right_power(mu, name):
    family = lissajous(Point(mu, name), 6)
    large, small = (orbit_error(family.orbit(alpha=size, beta=2 * size), (0.3, 1.1)) for size in (0.02, 0.01))
    assert np.log2(large / small) == pytest.approx(7, abs=0.4)


def test_a_halo_orbit_is_an_orbit_and_has_a_mirror_image():
    family = halo(Point(SUN_EARTH, "L1"), 11)
    north, south = (family.orbit(beta=beta) for beta in (0.1, -0.1))
    assert north.alpha == pytest.approx(0.143087702763373, abs=1e-6)
    assert orbit_error(north) < 10 * north.tail < 1e-5
    assert south.states([0.2, 1]) == pytest.approx(north.states([0.2, 1]) * [1, 1, -1, 1, 1, -1], abs=1e-15)


def test_the_halo_of_order_25():
    orbit = halo(Point(SUN_EARTH, "L1"), 25).orbit(beta=0.1)
    assert orbit.alpha == pytest.approx(0.143087702763373, abs=1e-15)
    assert orbit.frequencies["u"] == pytest.approx(2.05384773097193, abs=1e-14)
    assert orbit_error(orbit) < 1e-12


def test_long_floats_give_the_same_orbit():
    doubles, longer = (halo(Point(EARTH_MOON, "L1", bits), 7).orbit(beta=0.1) for bits in (None, 100))
    assert longer.states([0, 1]) == pytest.approx(doubles.states([0, 1]), abs=1e-13)


def test_an_orbit_too_large_for_its_series_warns():
    with pytest.warns(UserWarning, match="too large for it to converge"):
        lissajous(Point(SUN_EARTH, "L1"), 5).orbit(alpha=0.5, beta=0.5)


def test_a_mass_ratio_is_the_decimal_that_was_typed():
    assert {Point(mu, "L4").mu for mu in (0.01, "0.01", " 1/100", Fraction(1, 100))} == {Fraction(1, 100)}


def test_past_rouths_ratio_l4_is_a_complex_saddle():
    assert "complex saddle" in str(Run(TABLES).table("libration-l4", mu="0.1", order=4, precision=53))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        *(
            (lambda mu=mu: Point(mu, "L1"), "from 1e-30 to 1/2")
            for mu in (0, 0.6, "1/0", "x", "1e999999999", None)
        ),
        (lambda: Point(0.1, "L6"), "one of L1"),
        (lambda: Point(0.1, "L4").reduction(4), "needs L1, L2 or L3"),
        (lambda: Point(0.1, "L1").hamiltonian(1000), "at most 64"),
        (lambda: Point(0.1, "L1").to_state([1, 2]), "six numbers"),
        (lambda: halo(Point(0.1, "L5"), 5), "needs L1, L2 or L3"),
        (lambda: halo(Point(0.1, "L1"), 2), "at least 3"),
        (lambda: halo(Point(0.1, "L1"), 3).orbit(alpha=0.1, beta=0.1), "beta alone"),
        (lambda: lissajous(Point(0.1, "L1"), 3).orbit(beta=0.1), "alpha must be"),
        (
            lambda: lissajous(Point(0.1, "L1"), 3).orbit(alpha=0, beta=0).states(np.nan),
            "times must be finite",
        ),
        (
            lambda: lissajous(Point(0.1, "L1"), 3).orbit(alpha=0, beta=0).states(0, [1, 2, 3]),
            "one phase for each",
        ),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ps.PoissonError, match=message):
        call()
