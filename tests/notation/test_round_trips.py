import random
from fractions import Fraction

import pytest
from random_series import FIELDS, SHAPES, Shape, in_field

import poisson as ps

NAMES = """
    e ep e' e′ e′′ e_prime k2 k_2 J2p omega_dot k2_dot n_moon C_2_1 η eta ϖ varpi pi π Pi ell l lp lambda
    epsilon varepsilon phi φ ecc mu_αβ x_ell i I j E O D d b é _x x_ log sinh Cos Ω1 x_bar_dot omegapp
""".split()  # noqa: SIM905
OPTIONS = {
    "group": ["harmonic", "order", None],
    "factor": [False, True, "variables"],
    "left": ["", r"\Delta r"],
}


def assert_reads_back(series, generator):
    ring = series.ring
    assert ring(str(series)).terms() == series.terms(), ring
    options = {name: generator.choice(values) for name, values in OPTIONS.items()}
    text = ps.latex(series, show_order=generator.random() < 0.3, **options)
    assert ring(text).terms() == series.terms(), (ring, text)


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("count", [30, pytest.param(600, marks=pytest.mark.full)])
def test_random_names_read_back(field, count):
    generator = random.Random(f"{field} {count}")
    for _ in range(count):
        names = generator.sample(NAMES, 5)
        caps = generator.choice([{}, {"order": 3}, {"limits": {names[0]: 2}}, {"roots": {names[1]: 2}}])
        ring = ps.Ring(names[:3], names[3:], **FIELDS[field], **caps)
        shape = Shape(variables=3, exponents=generator.choice([(-4, 5), (0, 2)]), used=0.7, bits=3)
        series = in_field(shape, generator, ring, generator.randrange(1, 7))
        if ring.roots:
            series *= ring[names[1]] ** Fraction(-3, 2)
        assert_reads_back(series, generator)


@pytest.mark.parametrize("field", FIELDS)
def test_every_shape_reads_back(field):
    generator = random.Random(field)
    for name, shape in SHAPES.items():
        if name != "1100 bits" or field in ("rational", "gaussian"):
            assert_reads_back(in_field(shape, generator, shape.make_ring(**FIELDS[field]), 5), generator)


@pytest.mark.parametrize(
    "caps",
    [
        {"order": 4},
        {"order": 4, "weights": {"x": 0}},
        {"limits": {"e x": 3}},
        {"order": 5, "limits": {"e": 2}},
    ],
)
def test_the_order_reads_back(caps):
    ring = ps.Ring("e x", **caps)
    series = ring("1/(1 - e - e x)") / ring["e"]
    back = ring(ps.latex(series, show_order=True))
    assert (back.terms(), back.order, back.limits) == (series.terms(), series.order, series.limits)
    assert ps.Ring("e", order=9)("1 + e + O[e]^3").order == 2
