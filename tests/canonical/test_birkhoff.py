"""Normal forms at an equilibrium, against closed forms, independent values and numerical integration."""

import math
import warnings
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from equilibria import EARTH_MOON, PLANAR, SPATIAL, SUN_JUPITER, henon_heiles, sun_earth_l1, triangular_point
from scipy.integrate import solve_ivp
from scipy.linalg import expm

import poisson as ps
from poisson.canonical import PrecisionWarning, ResonanceError, birkhoff, is_canonical
from poisson.elliptic import revert

ONE = [("q", "p")]
FIELDS = [
    {"field": "rational"},
    {"field": "gaussian"},
    {"field": "float"},
    {"field": "complex"},
    {"field": "float", "precision": 120},
    {"field": "complex", "precision": 120},
]
# From successive Lie series in 256 bits, computed without this engine.
AT_L4 = {
    SUN_JUPITER: {
        (1, 0): "0.9967575255321702413301488",
        (0, 1): "-0.08046387571441602801642985",
        (2, 0): "0.005677182719230495895",
        (1, 1): "-0.15514123696884880012",
        (0, 2): "0.559866669704182597",
        (2, 1): "1.2001655703838294554",
        (6, 0): "-0.045972968307620417917",
        (0, 6): "463589.0090559691223",
        (0, 8): "1096105315.87993971435",
    },
    EARTH_MOON: {
        (1, 0): "0.95450085678303",
        (0, 1): "-0.29820817292701",
        (2, 0): "0.11568667423115934922",
        (1, 1): "-1.7127964075851486304",
        (0, 2): "0.33855402581329927028",
        (2, 1): "8.1656945570975664871",
        (6, 0): "61.664425382499901403",
        (0, 6): "61537798.719830045128",
    },
}


def coefficients(series):
    return {term.exponents: term.coefficient for term in series.terms()}


def integrated(hamiltonian, pairs, start, time=1):
    names = [name for pair in pairs for name in pair]
    rates = [rate for q, p in pairs for rate in (hamiltonian.diff(p), -hamiltonian.diff(q))]
    tables = [rate.arrays()[:2] for rate in rates]
    places = [names.index(name) for name in hamiltonian.ring.variable_names]

    def field(_, state):
        return [factors @ np.prod(state[places] ** powers, axis=1) for factors, powers in tables]

    return solve_ivp(field, (0, time), start, method="DOP853", rtol=1e-13, atol=1e-18).y[:, -1]


def error_of_orbit(hamiltonian, pairs, form, start):
    """The normal form's flow, mapped to the old variables, against the Hamiltonian's own."""
    names = [name for pair in pairs for name in pair]

    def old(state):
        return np.array([form.direct(name).evaluate(dict(zip(names, state, strict=True))) for name in names])

    truth = integrated(hamiltonian, pairs, old(start))
    return np.abs(old(integrated(form.hamiltonian, pairs, start)) - truth).max()


@pytest.mark.parametrize("degree", [4, 5])
@pytest.mark.parametrize(
    ("quadratic", "kinds"),
    [
        ("px^2/2 + x^2 + py^2/2 + 2*y^2/7 + x*y/5", ("centre", "centre")),
        ("(px^2 + py^2)/2 + y*px - x*py - 2*x^2 + y^2", ("saddle", "centre")),
        ("px^2/2 - x^2 + py^2/2 - y^2/7 + x*y/5", ("saddle", "saddle")),
        ("(px^2 + py^2)/2 + y*px - x*py + x^2/8 - 5*y^2/8 - 3*x*y/4", ("complex saddle",) * 2),
    ],
)
def test_the_error_against_integration_falls_as_the_power_of_the_degree(quadratic, kinds, degree):
    H = ps.Ring("x y px py", field="float")(f"{quadratic} + x^2*y - y^3/3 + x*py^2/2 + x^4/5")
    form = birkhoff(H, PLANAR, degree)
    assert form.kinds == kinds
    start = np.array([0.6, -0.5, 0.3, 0.8])
    large, small = (error_of_orbit(H, PLANAR, form, size * start) for size in (0.004, 0.002))
    assert math.log2(large / small) == pytest.approx(degree, abs=0.2)


def test_the_centre_manifold_at_sun_earth_l1():
    H = sun_earth_l1(7)
    form = birkhoff(H, SPATIAL, 7, remove="hyperbolic")
    assert form.frequencies == pytest.approx(
        (2.5326591740529683, 2.086453564223108, 2.0152106629966395), 1e-14
    )
    assert form.centre_manifold.degrees("x") == form.centre_manifold.degrees("px") == (0, 0)
    assert (form.hamiltonian.column("x") == form.hamiltonian.column("px")).all()
    start = np.array([0, 0, 0.6, -0.5, 0.3, 0.8])
    large, small = (error_of_orbit(H, SPATIAL, form, size * start) for size in (0.04, 0.02))
    assert math.log2(large / small) == pytest.approx(7, abs=0.3)


@pytest.mark.parametrize("degree", [8, pytest.param(16, marks=pytest.mark.full)])
@pytest.mark.parametrize("mu", AT_L4)
def test_l4_to_every_digit(mu, degree):
    form = birkhoff(triangular_point(mu, degree, 256), PLANAR, degree)
    found = coefficients(form.in_actions("I J"))
    for powers, text in AT_L4[mu].items():
        if 2 * sum(powers) <= degree:
            with mpmath.workprec(256):
                last_place = mpmath.mpf(10) ** -len(text.partition(".")[2])
                assert abs(found[powers] - mpmath.mpf(text)) <= last_place / 2


def test_doubles_warn_at_sun_jupiter_l4_and_know_their_loss():
    truth = coefficients(birkhoff(triangular_point(SUN_JUPITER, 12, 160), PLANAR, 12).in_actions("I J"))
    with pytest.warns(PrecisionWarning, match="precision="):
        form = birkhoff(triangular_point(SUN_JUPITER, 12), PLANAR, 12)
    found = coefficients(form.in_actions("I J"))
    for degree in range(2, 13, 2):
        worst = max(abs(found[key] / value - 1) for key, value in truth.items() if 2 * sum(key) == degree)
        assert form.digits[degree] == pytest.approx(max(0, -math.log10(worst)), abs=2)
    with pytest.warns(PrecisionWarning):
        birkhoff(triangular_point(SUN_JUPITER, 10), PLANAR, 10)
    assert form.smallest_divisors[3] == (pytest.approx(-form.frequencies[1]), (0, 1))


def test_the_estimate_includes_the_cutoff():
    text = "q^2 + 2*p^2 + q^3/10 + 1e-9*q^4"
    full, cut = (birkhoff(ps.Ring("q p", field="float", cutoff=size)(text), ONE, 4) for size in (0, 9e-10))
    found, truth = (coefficients(form.in_actions("I"))[2,] for form in (cut, full))
    assert cut.digits[4] == pytest.approx(-math.log10(abs(found / truth - 1)), abs=1)


def test_a_harmless_problem_in_doubles_does_not_warn():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert birkhoff(henon_heiles(field="float"), PLANAR, 10, keep=[(1, -1)]).digits[10] > 10


@pytest.mark.parametrize("power", [6, pytest.param(15, marks=pytest.mark.full)])
def test_henon_heiles_inverts_the_hypergeometric_action(power):
    form = birkhoff(henon_heiles(), PLANAR, 2 * power, keep=[(1, -1)])
    along_y = coefficients(form.in_actions("I J").coefficient_of(I=0))
    (energy,) = ps.Ring("E", order=power).variables
    action, factor = 0, Fraction(1)
    for n in range(power):
        action += factor * energy ** (n + 1) / (n + 1)
        factor *= 6 * (n + Fraction(1, 6)) * (n + Fraction(5, 6)) / (n + 1) ** 2
    assert along_y == {(0, n): c for (n,), c in coefficients(revert(action, energy)).items()}
    assert along_y[0, 5] == Fraction(-2663129, 746496)


@pytest.mark.parametrize("field", FIELDS, ids=lambda field: "-".join(map(str, field.values())))
@pytest.mark.parametrize(
    "quadratic", ["-2*x*px - 3*(y^2 + py^2)/7", "x*px + y*py + 3*(x*py - y*px)/2"], ids=["saddle", "spiral"]
)
def test_every_field_gives_the_same_canonical_transformation(field, quadratic):
    text = f"5 + {quadratic} + x^2*y + px*py^2/3 + y^4"
    ring = ps.Ring("x y px py", **field)
    H = ring(text)
    form, exact = (birkhoff(given, PLANAR, 5) for given in (H, ps.Ring("x y px py")(text)))
    tolerance = {"rational": 0, "gaussian": 0}.get(ring.field, 2.0 ** (12 - (ring.precision or 53)))
    assert form.frequencies[0] > 0
    assert (form.hamiltonian - ring(exact.hamiltonian)).norm() <= tolerance
    old = {name: form.direct(name) for name in ring.variable_names}
    assert (H.subs(old) - form.hamiltonian).norm() <= tolerance
    assert (form.inverse(old["x"]) - ring["x"]).norm() <= tolerance
    assert is_canonical([(old[q], old[p]) for q, p in PLANAR], PLANAR)
    K = form.in_actions("I J").subs(dict(zip("IJ", form.actions, strict=True)), into=ring)
    assert (K - form.hamiltonian).norm() <= tolerance
    assert (form.hamiltonian.order, old["x"].order, form.direct(H).order) == (5, 4, 5)


@pytest.mark.parametrize("second", ["b*(y^2 + py^2)/2", "b*y*py"])
def test_symbolic_frequencies_agree_with_numbers(second):
    H = ps.Ring("x y px py a b c")(f"a*(x^2 + px^2)/2 + {second} + c*x^2*y + x*py^2 + x^2*py")
    values = {"a": Fraction(3, 2), "b": Fraction(5, 7), "c": 2}
    form = birkhoff(H, PLANAR, 4)
    assert form.frequencies == (form.ring["a"], form.ring["b"])
    assert form.direct(H) == form.hamiltonian
    numerical = birkhoff(H.subs(values), PLANAR, 4).in_actions("I J").evaluate(I=0.3, J=0.2)
    assert form.in_actions("I J").evaluate(I=0.3, J=0.2, **values) == pytest.approx(numerical, 1e-13)


def test_a_capped_parameter_stays_capped():
    ring = ps.Ring("q p m", weights={"m": 0}, limits={"m": 2})
    K = birkhoff(ring("(1 + m)*(q^2 + p^2)/2 + q^3"), ONE, 4).in_actions("I")
    assert K.ring("(1 + m)*I - 15/4*I^2*(1 - m + m^2)") == K
    assert K.limits == {"m": 2}


@pytest.mark.parametrize(
    "diagonal",
    [
        "(x^2 + px^2)/2 + (y^2 + py^2)/2",
        "(x^2 + px^2)/2 - (y^2 + py^2)/2",
        "x*px + y*py",
        "(x^2 + px^2)/2 + 1.0000001*(y^2 + py^2)/2",
    ],
)
def test_equal_frequencies_in_mixed_variables(diagonal):
    ring = ps.Ring("x y px py", field="float")
    random = np.random.default_rng(1).normal(size=(4, 4)) / 3
    mixing = expm(np.kron([[0, 1], [-1, 0]], np.eye(2)) @ (random + random.T))
    mixed = [
        sum(entry * variable for entry, variable in zip(row, ring.variables, strict=True)) for row in mixing
    ]
    H = ring(diagonal).subs(dict(zip(ring.variables, mixed, strict=True)))
    form = birkhoff(H, PLANAR, 3)
    assert sorted(form.frequencies) == pytest.approx(
        sorted(birkhoff(ring(diagonal), PLANAR, 2).frequencies), 1e-12
    )
    old = {name: form.direct(name) for name in ring.variable_names}
    assert (H.subs(old) - form.hamiltonian).norm() < 1e-12
    assert is_canonical([(old[q], old[p]) for q, p in PLANAR], PLANAR)


def test_residues_and_awkward_units_are_tolerated():
    ring = ps.Ring("x y px py", field="float")
    H = ring("(x^2 + px^2)/2 + 1.7*(y^2 + py^2) + 1e-17*x*y + 2e-16*x")
    assert birkhoff(H, PLANAR, 4).frequencies == (1, 3.4)
    H = ring("px^2/2e24 + 2e24*x^2 + (y^2 + py^2)/2")
    assert birkhoff(H, PLANAR, 4).frequencies == pytest.approx((2, 1))


@pytest.mark.parametrize(
    ("text", "field", "arguments", "message"),
    [
        ("x^2 + px^2 + y^2 + py^2 + y/7", "rational", {}, r"linear term 1/7\*y"),
        ("x^2 + px^2 + y^4", "rational", {}, r"degenerate: it has no term y\*\*2 \+ py\*\*2"),
        ("x^2 + px^2 + py^2", "float", {}, "degenerate: it has no term along y = 1"),
        ("x^2 + px^2 + py^2", "rational", {}, "degenerate"),
        ("x*py - y*px + (x^2 + y^2)/2", "float", {}, "two modes merge"),
        ("x^2 + px^2 + y^2 + py^2 + x*y", "rational", {}, r"term in x\*y.*field='float'"),
        ("x^2 + px^2 + y^2 + py^2 + m*x*y", "float", {}, "give its symbols values"),
        ("x^2 + px^2 + y^2 + py^2 + y^5/x", "rational", {}, "polynomial"),
        ("x^2 + px^2 + y^2 + py^2", "rational", {"remove": "hyperbolic"}, "needs a saddle"),
        ("x^2 + px^2 + y^2 + py^2", "rational", {"remove": "elliptic"}, "remove is"),
        ("x^2 + px^2 + y^2 + py^2", "rational", {"keep": (1, -1)}, "list of harmonics"),
        ("x*px + y^2 + py^2", "rational", {"keep": [(1, -1)]}, "cannot cancel"),
    ],
)
def test_refusals_name_their_cause(text, field, arguments, message):
    with pytest.raises(ps.PoissonError, match=message):
        birkhoff(ps.Ring("x y px py m", field=field)(text), PLANAR, 4, **arguments)


def test_a_truncated_or_complex_hamiltonian_and_rouths_mass_are_refused():
    with pytest.raises(ps.PoissonError, match="right through degree 4, not 6"):
        birkhoff(triangular_point(EARTH_MOON, 4), PLANAR, 6)
    H = henon_heiles(field="gaussian")
    with pytest.raises(ps.PoissonError, match="must be real"):
        birkhoff(H + H.ring.i * H.ring("x^3"), PLANAR, 4)
    with pytest.raises(ps.PoissonError, match="two modes merge"):
        birkhoff(triangular_point((1 - math.sqrt(23 / 27)) / 2, 4), PLANAR, 4)


def test_a_resonance_is_named_and_can_be_kept():
    # The mass ratio at which the frequencies of L4 are as 2 to 1.
    H = triangular_point((1 - math.sqrt(1833) / 45) / 2, 4)
    with pytest.raises(ResonanceError, match=r"at degree 3, the term .* keep=\[\(1, 2\)\]") as caught:
        birkhoff(H, PLANAR, 4)
    form = birkhoff(H, PLANAR, 4, keep=[(1, 2)])
    assert (form.hamiltonian.part(3) - caught.value.terms.rebased(H.ring)).norm() < 1e-14
    assert form.hamiltonian == birkhoff(H, PLANAR, 4, keep=True).hamiltonian
    assert {term.multipliers for term in form.in_actions("I J", "a b").terms()} == {(0, 0), (1, 2)}


def test_the_plot_shows_sizes_divisors_and_digits():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    form = birkhoff(triangular_point(EARTH_MOON, 6), PLANAR, 6)
    sizes, divisors, digits = form.plot()
    assert list(sizes.lines[1].get_ydata()) == [size.generator for size in form.sizes.values()]
    assert list(divisors.lines[0].get_ydata()) == [
        divisor.size for divisor in form.smallest_divisors.values()
    ]
    assert list(digits.lines[0].get_ydata()) == list(form.digits.values())
    pyplot.close(sizes.figure)
