"""Declarations, closed forms, normal forms, elliptic motion and quadrature, in every field."""

from fractions import Fraction

import mpmath
import pytest
from random_series import FIELDS, assert_close, bits_of, is_complex

import poisson as ps
from poisson import canonical, elliptic
from poisson.closed_form import Delaunay
from poisson.declared import declare, factored
from poisson.quadrature import IndependentVariable


@pytest.fixture(params=FIELDS)
def field(request):
    with mpmath.workprec(7):
        yield FIELDS[request.param]


def unit(ring):
    """A constant that no float holds, and that is complex if it can be."""
    return (1 + 2 * ring.i if is_complex(ring) else ring.one) / 3


def test_relations_divisors_and_derivatives(field):
    free = ps.Ring("e eta", "l", **field)
    declarations = {"relations": {"eta**2": 1 - free["e"] ** 2 / 3}, "divisors": {"D": 1 - 5 * free["e"] / 7}}
    ring = free.declare(**declarations)
    exact = ps.Ring("e eta", "l").declare(relations={"eta**2": "1 - e**2/3"}, divisors={"D": "1 - 5*e/7"})
    assert ring.declarations == exact.declarations

    def derive(ring, c):
        e, eta = ring["e"], ring["eta"]
        return (c * eta**3 * ps.cos(ring["l"]) / (1 - 5 * e / 7)).diff("e") + c * ps.sqrt(1 - e**2 / 3)

    assert_close(derive(ring, unit(ring)), ring(derive(exact, 1)) * unit(ring))
    assert_close(1 / (unit(ring) * (1 - 5 * ring["e"] / 7)), ring(1 / exact["D"]) / unit(ring))


def test_a_contradiction_is_seen_at_the_precision_of_the_field(field):
    ring = ps.Ring("x y", **field)
    x, y = ring.variables
    ring.declare(relations={y**2: x / 3}, derivatives={y: {x: 1 / (6 * y)}})
    wrong = 1 + Fraction(1, 2 ** ((bits_of(ring) or 500) - 20))
    with pytest.raises(ps.PoissonError, match="contradict"):
        ring.declare(relations={y**2: x / 3}, derivatives={y: {x: wrong / (6 * y)}})


def test_what_is_refused_names_the_field(field):
    ring = ps.Ring("x y", **field)
    if is_complex(ring):
        with pytest.raises(ps.PoissonError, match="real coefficients, not the complex"):
            ring.declare(relations={"y**2": ring.i * ring["x"]})
    if ring.field != "rational":
        with pytest.raises(ps.PoissonError, match=f"field='{ring.field}'"):
            factored(ring["x"])
    if bits_of(ring):
        with pytest.raises(ps.PoissonError, match=f"field='{ring.field}'"):
            Delaunay().ring.replace(**field)


def test_closed_forms_with_gaussian_coefficients():
    d = Delaunay()
    ring = d.ring.replace(field="gaussian")
    a, b = d.r**-3 * ps.cos(2 * d.f + 2 * d.g), d.r
    both = ring(a) + ring.i * ring(b)
    assert both.average("l") == ring(a.average("l")) + ring.i * ring(b.average("l"))
    assert (both - both.average("l")).integrate("l").diff("l") == both - both.average("l")


def test_normal_form(field):
    def normalised(ring):
        eps, action, angle = ring["eps"], ring["J"], ring["q"]
        hamiltonian = 3 * action / 7 + eps * action**2 * ps.cos(angle) ** 4 / 5
        return canonical.normalize(hamiltonian, [(angle, action)], order=3, parameter=eps).hamiltonian

    exact = ps.Ring("eps J", "q", order=3, weights={"J": 0})
    ring = exact.replace(**field)
    assert_close(normalised(ring), ring(normalised(exact)))


def test_literal_elliptic_motion(field):
    exact = ps.Ring("e", "l", order=6)
    ring = exact.replace(**field)
    e, l = ring["e"], ring["l"]
    for function in (
        lambda e, l: elliptic.radius_cos(-3, 2, e, l),
        lambda e, l: elliptic.hansen(-3, 2, 3, e),
        lambda e, l: elliptic.mean_value(2, 1, e),
        lambda e, l: elliptic.bessel(1, e),
        lambda e, l: elliptic.legendre(5, e * ps.cos(l)),
        lambda e, l: elliptic.revert(-e * ps.sin(l), l),
        lambda e, l: elliptic.revert(e + e**2 / 3, "e"),
    ):
        expected = ring(function(exact["e"], exact["l"]))
        assert_close(function(e, l), expected)
    assert_close(elliptic.kepler(unit(ring) * e, l), elliptic.kepler(e, l).subs({e: unit(ring) * e}))


@pytest.mark.parametrize("name", ["complex", "long float", "long complex"])
def test_a_numerical_eccentricity_gives_bessel_functions_to_the_last_bits(name):
    ring = ps.Ring("", "l", cutoff=1e-40, **FIELDS[name])
    series = elliptic.kepler(Fraction(1, 30), ring["l"])
    with mpmath.workprec(300):
        following = len(series) + 1
        assert 2 * mpmath.besselj(following, mpmath.mpf(following) / 30) / following < (
            1e-40 if ring.precision else 1e-20
        )
        for coefficient, _, (k,), _ in series.terms():
            expected = 2 * mpmath.besselj(k, mpmath.mpf(k) / 30) / k
            assert abs(coefficient - expected) <= (expected / 2**199 if ring.precision else 1e-16)


@pytest.mark.parametrize("anomaly", ["mean", "eccentric", "true"])
def test_numerical_and_literal_series_agree_in_long_floats(anomaly):
    ring = ps.Ring("", "l", field="float", precision=120, cutoff=1e-34)
    literal, e = ps.Ring("e", "l", order=18), Fraction(1, 300)
    for function in (
        elliptic.log_radius,
        elliptic.equation_of_centre,
        lambda *a, **k: elliptic.radius_sin(-3, 2, *a, **k),
    ):
        expected = function(literal["e"], literal["l"], anomaly=anomaly).assume_order(None)
        assert (function(e, ring["l"], anomaly=anomaly) - expected.subs({"e": e}, into=ring)).norm() < 1e-33


def test_numerical_reversion_reaches_the_cutoff_of_long_floats():
    ring = ps.Ring("", "l", field="float", precision=120, cutoff=1e-32)
    l, e = ring["l"], Fraction(1, 1000)
    assert (elliptic.revert(-e * ps.sin(l), l) - elliptic.kepler(e, l)).norm() < 1e-31


def test_quadrature(field):
    along = IndependentVariable("w", arc="x", cosecant="csc")

    def integral(ring, c):
        w = ring["w"]
        return along.integrate(c * (ring["csc"] ** 2 * ps.cos(4 * w) + ring["x"] ** 2 * ps.sin(3 * w)))

    exact = ps.Ring("x csc", "w")
    ring = exact.replace(**field)
    assert_close(integral(ring, unit(ring)), ring(integral(exact, 1)) * unit(ring))


def test_fractional_exponents_in_elliptic_motion():
    whole, ring = ps.Ring("e", "l", order=6), ps.Ring("I", "l", order=3, roots={"I": 2})
    root, l = ps.sqrt(ring["I"]), ring["l"]
    for e in (root, root + root**3):
        series = elliptic.radius_cos(-3, 2, e, l)
        assert series == elliptic.radius_cos(-3, 2, whole["e"], whole["l"]).subs({"e": e}, into=ring)
        assert series.order == 3
    assert elliptic.revert(-root * ps.sin(l), l) == elliptic.kepler(root, l)
    function = root**2 + root**3
    assert function.subs({"I": elliptic.revert(function, "I")}) == ring["I"]


def test_normal_form_of_a_cubic_oscillator_in_halves_of_the_action():
    ring = ps.Ring("eps J", "q", order=2, weights={"J": 0}, roots={"J": 2, "eps": 2})
    (eps, action), (angle,) = ring.variables, ring.angles
    cubic = (ps.sqrt(action) * ps.sin(angle)) ** 3
    options = {"pairs": [(angle, action)], "order": 2, "parameter": eps}
    # H = J + a x**3, with x = sqrt(2J) sin q, has the second order -15 a**2 J**2/4; here eps**2 = 8 a**2.
    expected = action - 15 * eps**2 * action**2 / 32
    assert canonical.normalize(action + eps * cubic, **options).hamiltonian == expected
    assert canonical.von_zeipel(action + eps * cubic, **options).hamiltonian == expected
    with pytest.raises(ps.PoissonError, match="fractional power of the small parameter eps"):
        canonical.normalize(action + ps.sqrt(eps) * cubic, **options)


def test_fractional_exponents_in_quadrature_and_declarations():
    ring = ps.Ring("I x csc", "w", roots={"I": 2})
    along, root = IndependentVariable("w", arc="x", cosecant="csc"), ps.sqrt(ring["I"])
    cotangent = ring["csc"] * ps.cos(ring["w"])
    assert along.integrate(root * cotangent**2) == -root * (cotangent + ring["x"])
    with pytest.raises(ps.PoissonError, match="I takes whole exponents"):
        IndependentVariable("w", arc="I").integrate(root)
    with pytest.raises(ps.PoissonError, match="roots"):
        declare(ring, relations={"x**2": "I"})
    with pytest.raises(ps.PoissonError, match="fractional exponents"):
        factored(root)
