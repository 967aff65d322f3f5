import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy.integrate import solve_ivp

import poisson as ps
from poisson.canonical import AngleSolver, LieTransform, ResonanceError, normalize, poisson_bracket

ONE = ps.Ring("eps I", "phi")
TWO = ps.Ring("eps I J", "a b")


def pendulum(order):
    """p^2/2 + 1 - cos q, with q = sqrt(2 I) sin phi."""
    I, phi = ONE["I"], ONE["phi"]
    q_squared = 2 * I * ps.sin(phi) ** 2
    parts = [I, *((-1) ** n * q_squared ** (n + 1) / math.factorial(2 * n + 2) for n in range(1, order + 1))]
    return normalize(parts, [(phi, I)], order=order)


def henon_heiles(order, **options):
    ring = ps.Ring("eps I J r s", "a b").declare(relations={"r**2": "2*I", "s**2": "2*J"})
    eps, I, J, r, s = ring.variables
    a, b = ring.angles
    x, y = r * ps.sin(a), s * ps.sin(b)
    hamiltonian = I + J + eps * (x**2 * y - y**3 / 3)
    return ring, normalize(hamiltonian, [(a, I), (b, J)], order=order, parameter=eps, **options)


def coupled(ring=TWO):
    eps, I, J = ring.variables
    a, b = ring.angles
    waves = I * J * ps.cos(a - 2 * b) + I**2 * ps.sin(a) + J * ps.cos(a + b)
    return 7 * I + J + eps * waves + eps**2 * I * J**2 * ps.cos(b), [(a, I), (b, J)]


def test_librating_pendulum_has_the_known_normal_form():
    I = ONE["I"]
    known = I - I**2 / 16 - I**3 / 256 - 5 * I**4 / 8192 - 33 * I**5 / 262144 - 63 * I**6 / 2097152
    assert pendulum(5).hamiltonian == known


def test_pendulum_at_order_twelve_matches_the_elliptic_integrals():
    energy = pendulum(12).hamiltonian
    with mpmath.workdps(60):
        errors = []
        for m in (mpmath.mpf("0.002"), mpmath.mpf("0.001")):
            action = 8 / mpmath.pi * (mpmath.ellipe(m) - (1 - m) * mpmath.ellipk(m))
            errors.append(energy.evaluate(I=action) - 2 * m)
        assert float(mpmath.log(errors[0] / errors[1], 2)) == pytest.approx(14, abs=0.01)


def test_rotating_pendulum_divides_by_its_action():
    eps, I, phi = ONE["eps"], ONE["I"], ONE["phi"]
    form = normalize(I**2 / 2 - eps * ps.cos(phi), [(phi, I)], order=6, parameter="eps")
    assert form.hamiltonian == I**2 / 2 + eps**2 / (4 * I**2) + 5 * eps**4 / (64 * I**6) + 9 * eps**6 / (
        128 * I**10
    )


def test_henon_heiles_has_the_known_normal_form():
    ring, form = henon_heiles(6, keep=True)
    eps, I, J, r, s = ring.variables
    a, b = ring.angles
    angular_momentum = r * s * ps.sin(a - b)
    assert form.terms[2] == eps**2 * (7 * angular_momentum**2 - 5 * (I + J) ** 2) / 12
    assert form.terms[1] == form.terms[3] == form.terms[5] == 0
    # The y axis is an orbit, that of the oscillator with the cubic term -y^3/3.
    on_axis = form.hamiltonian.select(lambda term: term.exponents[1] == term.exponents[3] == 0)
    cubic = [1, Fraction(-5, 12), Fraction(-235, 432), Fraction(-38585, 31104)]
    assert on_axis == ps.total(c * eps ** (2 * n) * J ** (n + 1) for n, c in enumerate(cubic))


def test_henon_heiles_third_integral_holds_to_its_order():
    ring, form = henon_heiles(4, keep=True)
    integral = form.inverse(ring["I"] + ring["J"])

    def drift(eps):
        def rates(_, state):
            x, y, px, py = state
            return px, py, -x - 2 * eps * x * y, -y - eps * (x * x - y * y)

        path = solve_ivp(
            rates, (0, 6), [0.5, 0.3, 0.4, -0.6], "DOP853", np.linspace(0, 6, 30), rtol=1e-13, atol=1e-14
        )
        x, y, px, py = path.y
        r, s = np.hypot(x, px), np.hypot(y, py)
        values = {
            "r": r,
            "s": s,
            "I": r**2 / 2,
            "J": s**2 / 2,
            "a": np.arctan2(x, px),
            "b": np.arctan2(y, py),
        }
        return np.ptp(integral.evaluate(eps=eps, **values))

    assert math.log2(drift(0.02) / drift(0.01)) == pytest.approx(5, abs=0.1)


def test_zero_divisor_names_its_term_and_order():
    with pytest.raises(
        ResonanceError, match=r"at order 2, the term .*cos\(2\*a - 2\*b\).* is resonant.*keep="
    ) as info:
        henon_heiles(2)
    eps, I, J = info.value.terms.ring.variables[:3]
    a, b = info.value.terms.ring.angles
    assert info.value.terms == -7 * eps**2 * I * J * ps.cos(2 * a - 2 * b) / 6


def test_listed_arguments_are_kept_though_not_resonant():
    hamiltonian, pairs = coupled()
    a, b = TWO.angles
    form = normalize(hamiltonian, pairs, order=3, parameter="eps", keep=[a - 2 * b])
    arguments = {term.multipliers for term in form.hamiltonian.terms()}
    assert (1, -2) in arguments
    assert all(2 * i + j == 0 for i, j in arguments)
    assert form.direct(hamiltonian) == form.hamiltonian


def test_only_the_chosen_angles_are_removed():
    hamiltonian, pairs = coupled()
    form = normalize(hamiltonian, pairs, order=3, parameter="eps", angles="a")
    assert form.hamiltonian.diff("a") == 0
    assert form.hamiltonian.diff("b") != 0
    assert form.direct(hamiltonian) == form.hamiltonian


def test_transformations_are_canonical_and_undo_each_other():
    hamiltonian, pairs = coupled()
    form = normalize(hamiltonian, pairs, order=3, parameter="eps", keep=True)
    (a, I), (b, J) = pairs
    assert form.inverse(form.hamiltonian) == hamiltonian
    assert form.inverse(form.direct(I)) == form.direct(form.inverse(I)) == I
    assert form.direct(a).shift != 0
    assert form.inverse(form.direct(a)).shift == 0
    for first, second, expected in ((a, I, 1), (a, J, 0), (a, b, 0), (I, J, 0)):
        bracket = poisson_bracket(form.direct(first), form.direct(second), pairs)
        assert bracket.select(lambda term: term.exponents[0] <= 3) == expected


def test_direct_transformation_is_substitution():
    ring = ps.Ring("eps I J", "a b", order=3, weights={"I": 0, "J": 0})
    hamiltonian, pairs = coupled(ring)
    form = normalize(hamiltonian, pairs, order=3, parameter="eps", keep=True)
    old = {symbol: form.direct(symbol) for pair in pairs for symbol in pair}
    assert hamiltonian.subs(old) == form.hamiltonian


def test_symbolic_frequencies_give_symbolic_divisors():
    ring = ps.Ring("eps I J n m", "a b").declare(divisors={"d": "n - m"})
    eps, I, J, n, m = ring.variables[:5]
    a, b = ring.angles
    form = normalize([n * I + m * J, eps * I * J * ps.cos(a - b)], [(a, I), (b, J)], order=2)
    assert form.generators[0] == eps * I * J * ps.sin(a - b) / (n - m)
    assert form.terms[2] == eps**2 * I * J * (I - J) / (2 * (n - m))


def test_an_undeclared_divisor_is_named_with_the_cure():
    eps, I, J = TWO.variables
    a, b = TWO.angles
    with pytest.raises(ps.PoissonError, match=r"eps\*cos\(a - b\) has the frequency -1 \+ 2\*I.*divisors="):
        normalize([I**2 + J, eps * ps.cos(a - b)], [(a, I), (b, J)], order=1)


def test_results_know_their_order_where_the_ring_counts_the_parameter():
    for ring, known in (
        (ps.Ring("eps I", "a", order=6, weights={"I": 0}), lambda series: series.order),
        (ps.Ring("eps I", "a", limits={"eps": 6}), lambda series: series.limits["eps"]),
    ):
        eps, I, a = ring["eps"], ring["I"], ring["a"]
        form = normalize(I**2 * (1 + eps * ps.cos(a)), [(a, I)], order=4, parameter=eps)
        assert known(form.hamiltonian) == known(form.direct("I")) == known(form.inverse("a").shift) == 4


def test_float_ring_agrees_with_the_exact_one():
    ring = ps.Ring("eps I J", "a b", field="float")
    exact, rounded = (normalize(*coupled(r), order=3, parameter="eps", keep=True) for r in (TWO, ring))
    assert (ring(exact.hamiltonian) - rounded.hamiltonian).norm() < 1e-13


def test_plain_function_as_bracket_and_own_solver():
    hamiltonian, pairs = coupled()
    default = normalize(hamiltonian, pairs, order=3, parameter="eps", keep=True)
    custom = normalize(
        hamiltonian,
        order=3,
        parameter="eps",
        bracket=lambda f, g: poisson_bracket(f, g, pairs),
        solver=AngleSolver({"a": 7, "b": 1}, keep=True),
    )
    assert custom.terms == default.terms
    assert custom.direct(TWO["I"]) == LieTransform(default.generators, pairs).direct(TWO["I"])


def test_amended_generators_still_give_the_normal_form():
    hamiltonian, pairs = coupled()
    eps, I, J = TWO.variables
    additions = iter([eps * I * J, eps**2 * J**2 * ps.sin(TWO["a"] - 7 * TWO["b"])])
    form = normalize(hamiltonian, pairs, order=3, parameter=eps, keep=True, amend=lambda _: next(additions))
    assert form.generators[0].average("a", "b") == eps * I * J
    assert form.direct(hamiltonian) == form.hamiltonian


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"order": 0}, "whole number"),
        ({"order": 2.0}, "whole number"),
        ({"order": 10**9}, "at most"),
        ({"parameter": None}, "name the small parameter"),
        ({"parameter": "a"}, "is an angle"),
        ({"parameter": "I"}, "cannot also be a canonical variable"),
        ({"pairs": None}, "give the canonical pairs"),
        ({"pairs": [("I", "a"), ("J", "b")]}, r"write \(a, I\)"),
        ({"pairs": [("I", "J")]}, "action-angle"),
        ({"keep": [3]}, "list of angles"),
        ({"angles": "c"}, "'c' is not a variable or an angle"),
        ({"angles": "I"}, "I is not an angle"),
        ({"keep": True, "solver": AngleSolver({"a": 7})}, "default solver"),
    ],
)
def test_bad_settings_are_named(options, message):
    hamiltonian, pairs = coupled()
    with pytest.raises(ps.PoissonError, match=message):
        normalize(hamiltonian, **({"pairs": pairs, "order": 2, "parameter": "eps"} | options))


def test_hamiltonians_of_the_wrong_form_are_refused():
    eps, I, phi = ONE["eps"], ONE["I"], ONE["phi"]
    for hamiltonian, message in (
        (I + ps.cos(phi), "depends on phi"),
        (I + ps.cos(phi) / eps, "negative power"),
        (eps * I, "no angle moves"),
    ):
        with pytest.raises(ps.PoissonError, match=message):
            normalize(hamiltonian, [(phi, I)], order=2, parameter=eps)
