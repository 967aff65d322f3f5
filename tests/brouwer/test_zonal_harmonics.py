"""Any zonal harmonic, against Gauss's equations and against numerical integration."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import eval_legendre

import poisson as ps
from poisson.orbits import Elements
from theories.brouwer.paper.derivation import brouwer, zonal

NAMES = {"a": "a", "e": "e", "I": "i", "l": "mean_anomaly", "g": "perigee", "h": "node"}
MEAN = {"a": 1.5, "e": 0.25, "I": 0.8, "l": 0.3, "g": 0.9, "h": 0.2}


def test_the_table_shows_progress_from_its_first_formula(monkeypatch, capsys):
    monkeypatch.setattr("poisson.support.progress.QUIET_SECONDS", 0)
    ps.table("brouwer-zonal", degree=2)
    assert "J2: 0formula" in capsys.readouterr().err


def acceleration(position, zonals):
    """Of mu = R = 1, with P_n' from Bonnet's relation."""
    r = np.linalg.norm(position)
    unit, sine = position / r, position[2] / r
    total = -unit / r**2
    for n, J in zonals.items():
        P = eval_legendre(n, sine)
        slope = n * (eval_legendre(n - 1, sine) - sine * P) / (1 - sine**2)
        total = total + J / r ** (n + 2) * ((n + 1) * P * unit - slope * (np.array([0, 0, 1]) - sine * unit))
    return total


def osculating(zonals, solutions, times):
    """The theory's elements, from the mean ones."""

    def value(solution, series, elements):
        point = solution.orbit.values(**{name.replace("I", "i"): x for name, x in elements.items()})
        sizes = {f"J{n}": J for n, J in zonals.items() if f"J{n}" in solution.orbit.ring.variable_names}
        return series.evaluate(R=1.0, **sizes, **point)

    def corrected(elements, terms):
        return {
            name: x + sum(value(s, terms(s, name), elements) for s in solutions)
            for name, x in elements.items()
        }

    mean = MEAN | {x: MEAN[x] + times * sum(value(s, s.rate(x), MEAN) for s in solutions) for x in "lgh"}
    primed = corrected(mean, lambda solution, name: solution.long_period(name))
    elements = corrected(primed, lambda solution, name: solution.short_period(name))
    return Elements(**{NAMES[name]: x for name, x in elements.items()})


def residuals(zonals, solutions):
    times = np.linspace(0, 25, 40)
    theory = osculating(zonals, solutions, times).to_state(1.0)
    result = solve_ivp(
        lambda _, state: [*state[3:], *acceleration(state[:3], zonals)],
        times[[0, -1]],
        theory[0],
        "DOP853",
        times,
        rtol=1e-13,
        atol=1e-14,
    )
    return result.y[:3].T - theory[:, :3]


@pytest.fixture(scope="module")
def main():
    return zonal(2)


def test_the_error_of_the_main_problem_is_of_second_order(main):
    coarse, fine = (abs(residuals({2: J2}, [main])).max() for J2 in (1e-3, 5e-4))
    assert coarse / fine == pytest.approx(4, rel=0.02)


@pytest.mark.parametrize("degree", [3, 4, 5, 6, pytest.param(11, marks=pytest.mark.full)])
def test_short_period_terms_and_mean_rates_are_those_of_gausss_equations(degree):
    """The osculating rates, by differences of the elements along the force, on a fixed ellipse."""
    solution, l = zonal(degree), np.linspace(0.1, 6, 9)
    d = solution.orbit
    states = Elements(**{NAMES[name]: x for name, x in (MEAN | {"l": l}).items()}).to_state(1.0)
    force = np.array([acceleration(x[:3], {degree: 1.0}) - acceleration(x[:3], {}) for x in states])
    step = 1e-6 * np.hstack([0 * force, force])
    above, below = (Elements.from_state(states + sign * step, 1.0) for sign in (1, -1))
    point = d.values(a=MEAN["a"], e=MEAN["e"], i=MEAN["I"], l=l, g=MEAN["g"]) | {"R": 1, f"J{degree}": 1}

    mean = solution.short.terms[1]
    drifts = {name: -mean.diff(name.upper()) for name in "lgh"}
    drifts |= {"a": 0, "e": d.e.diff(d.G) * mean.diff(d.g), "I": -d.theta.diff(d.G) * mean.diff(d.g) / d.s}
    drifts["l"] -= solution.short_period(d.n)
    for name, field in NAMES.items():
        rate = d.n * solution.short_period(name).diff(d.l) + drifts[name]
        expected = (getattr(above, field) - getattr(below, field)) / 2e-6
        assert rate.evaluate(**point) == pytest.approx(expected, abs=1e-7), name


@pytest.mark.parametrize("degree", [3, pytest.param(6, marks=pytest.mark.full)])
def test_the_whole_solution_follows_an_integration(main, degree):
    """The error that J2 leaves by itself is taken off, so that the harmonic's own shows."""
    zonals, floor = {2: 1e-4, degree: 3e-8}, residuals({2: 1e-4}, [main])
    effect = abs(residuals(zonals, [main]) - floor).max()
    error = abs(residuals(zonals, [main, zonal(degree)]) - floor).max()
    assert error < effect / 100


@pytest.mark.parametrize("degree", [3, 6, 7])
def test_long_period_terms_and_secular_rates_share_out_the_mean_rates(degree):
    solution = zonal(degree)
    d, mean, oblate = solution.orbit, solution.short.terms[1], solution.long.terms[1]
    perigee_rate = -oblate.diff(d.G)
    assert perigee_rate * solution.long_period("G").diff(d.g) == mean.diff(d.g)
    for name in "lgh":
        # The change in G also changes the rate that J2 gives.
        coupled = -oblate.diff(name.upper()).diff(d.G) * solution.long_period("G")
        total = solution.rate(name) + perigee_rate * solution.long_period(name).diff(d.g)
        assert total == coupled - mean.diff(name.upper())


@pytest.mark.parametrize("degree", [3, 4, 5])
def test_the_two_notations_agree(degree):
    paper, modern = brouwer(degree), zonal(degree)
    ring = paper.orbit.ring
    values = {"R": 1, "J2": -paper.oblateness, f"J{degree}": -paper.strength}
    assert modern.long_period("g").subs(values, into=ring) == paper.long_period("g")


@pytest.mark.parametrize("degree", [1, 31, 2.5])
def test_a_degree_out_of_range_is_refused(degree):
    with pytest.raises(ps.PoissonError, match="degree"):
        zonal(degree)


def test_a_degree_may_be_a_numpy_integer():
    assert zonal(np.int64(3)).force == zonal(3).force
