from fractions import Fraction

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import poisson as ps
from poisson.canonical import LieSeries, SlopeBracket, is_canonical, poisson_bracket

PAIRS = [("q", "p")]
FIELDS = [{}, {"field": "float"}, {"field": "gaussian"}, {"field": "complex"}]
FIELDS += [{"field": "float", "precision": 120}, {"field": "complex", "precision": 120}]


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_the_series_is_the_flow_of_its_generator(field):
    q, p = ps.Ring("q p", **field).variables
    flow = LieSeries(q**3 / 3 + q * p**2 - p**4 / 4, PAIRS, order=14)

    def rates(_, z):
        return [2 * z[0] * z[1] - z[1] ** 3, -(z[0] ** 2) - z[1] ** 2]

    end = solve_ivp(rates, (0, 1), [0.03, 0.05], method="DOP853", rtol=1e-13, atol=1e-16).y[:, -1]
    images = flow(q), flow(p)
    assert np.allclose([complex(x.evaluate(q=0.03, p=0.05)) for x in images], end, rtol=0, atol=1e-13)
    assert images[0].order == 14
    assert (flow.inverse(images[0]) - q).norm() < 1e-9
    assert is_canonical([images], PAIRS)
    assert not is_canonical([(images[0] + q**5 / 1000, images[1])], PAIRS)


@pytest.mark.parametrize("way", ["order", "ring", "limit", "cut", "function"])
def test_any_truncation_ends_the_sum(way):
    settings = {"ring": {"order": 4}, "limit": {"limits": {"eps": 4}}}.get(way, {})
    eps, q, p = ps.Ring("eps q p", weights={"q": 0, "p": 0}, **settings).variables
    start = q.truncate(4, eps) if way == "cut" else q.truncate(4) if way == "function" else q
    image = LieSeries(eps * q**2 * p, PAIRS, order=4 if way == "order" else None)(start)
    assert image.terms() == sum(eps**n * q ** (n + 1) for n in range(5)).terms()
    assert 4 in (image.order, image.limits.get("eps"))


def test_a_cutoff_ends_a_rotation():
    q, p = ps.Ring("q p", field="float", cutoff=1e-18).variables
    assert (LieSeries((q**2 + p**2) / 2, PAIRS)(q) - np.cos(1) * q - np.sin(1) * p).norm() < 1e-15


def test_a_finite_series_is_complete():
    q, p = ps.Ring("q p").variables
    image = LieSeries(p, PAIRS)(q**30)
    assert image == (q + 1) ** 30
    assert image.order is None


def test_a_truncated_generator_limits_the_result():
    q, p = ps.Ring("q p", order=8).variables
    assert LieSeries((q**2 * p).truncate(5), PAIRS)(q).order == 4


def test_angles_and_half_powers():
    ring = ps.Ring("I", "a", roots={"I": 2})
    action, a = ring["I"], ring["a"]
    flow = LieSeries(action ** Fraction(3, 2) * ps.cos(3 * a), [(a, action)], order=4)
    assert is_canonical([(flow(a), flow(action))], [(a, action)])
    assert ps.cos(flow(a)) == flow(ps.cos(a))
    assert not flow.inverse(flow(a)).shift


def test_a_part_outside_the_series():
    q, p = ps.Ring("q p", order=7).variables
    generator, kinetic = q**2 * p + p**3, p**2 / 2
    flow = LieSeries(generator, PAIRS)
    assert flow(q**3, outside=poisson_bracket(kinetic, generator, PAIRS)) == flow(kinetic + q**3) - kinetic


def test_the_generator_is_differentiated_once_and_any_function_is_a_bracket():
    class Counting(SlopeBracket):
        flows = 0

        def flow(self, g):
            self.flows += 1
            return super().flow(g)

    q, p = ps.Ring("q p").variables
    flow = LieSeries(q**2 * p, bracket=(bracket := Counting(q.ring, PAIRS)), order=6)
    plain = LieSeries(q**2 * p, bracket=lambda f, g: poisson_bracket(f, g, PAIRS), order=6)
    assert [flow(q), flow(p), flow.inverse(q)] == [plain(q), plain(p), plain.inverse(q)]
    assert bracket.flows == 1


def test_sums_that_cannot_be_right_are_refused():
    q, p = ps.Ring("q p").variables
    with pytest.raises(ps.PoissonError, match="has not ended"):
        LieSeries(q**2 * p + p**3, PAIRS)(q)
    with pytest.raises(ps.PoissonError, match="has not ended"):
        LieSeries(q * p, PAIRS, order=3)(q)
    with pytest.raises(ps.PoissonError, match="lowers a degree"):
        LieSeries(p, PAIRS)((q**2).truncate(4))


def test_slopes_agree_with_a_declared_relation():
    free = ps.Ring("x L", "p l")
    declared = ps.Ring("x L P", "p l").declare(relations={"x**2": "2*P"})
    pairs = [("p", "P"), ("l", "L")]
    f, g = "x^3*L*cos(p - l)", "x*L^2*sin(p + 2*l)"
    by_slopes = SlopeBracket(free, pairs, {"P": {"x": "1/x"}})(free(f), free(g))
    assert declared(by_slopes) == poisson_bracket(declared(f), declared(g), pairs)


def test_pairs_with_factors_give_the_bracket_of_angular_momentum():
    x, y, z = ps.Ring("x y z").variables
    bracket = SlopeBracket(x.ring, [(x, y, z), (y, z, x), (z, x, y)])
    assert bracket(y, x) == -z
    assert not bracket(x**2 + y**2 + z**2, x * y**2 + z)


def test_brackets_between_pairs_count_too():
    x, y, u, v = ps.Ring("x y u v").variables
    pairs = [(x, u), (y, v)]
    assert is_canonical([(x + y, u), (y, v - u)], pairs)
    assert not is_canonical([(x + y, u), (y, v)], pairs)
    with pytest.raises(ps.PoissonError, match="one new pair for each"):
        is_canonical([(x, u)], pairs)
    with pytest.raises(ps.PoissonError, match="no term of their brackets is known"):
        is_canonical([(x.truncate(0), u), (y, v)], pairs)
