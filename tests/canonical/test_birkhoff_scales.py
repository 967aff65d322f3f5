"""What `birkhoff` may take for rounding, and the symbols that it may not take for parameters."""

import warnings

import pytest
from equilibria import PLANAR

import poisson as ps
from poisson.canonical import birkhoff, normalize, to_complex

ONE = [("q", "p")]


@pytest.mark.parametrize(
    "large", ["1e26*px^2 + x^2 + py^2", "1e12*(x^2 + px^2) + py^2", "x^2 + px^2 + 1e26*py^2"]
)
def test_a_linear_term_is_not_hidden_by_the_units_of_another_variable(large):
    H = ps.Ring("x y px py", field="float")(f"{large} + y^2 + y + y^4")
    with pytest.raises(ps.PoissonError, match="linear term y"):
        birkhoff(H, PLANAR, 4)


def test_a_slow_mode_is_diagonalised_beside_a_fast_one():
    H = ps.Ring("x y px py", field="float")("(x^2 + px^2)/2 + 1e-12*(1.21*y^2 + py^2)/2")
    assert birkhoff(H, PLANAR, 2).frequencies == pytest.approx((1, 1.1e-12), rel=1e-14, abs=0)


@pytest.mark.parametrize("precision, digits", [(None, 13), (128, 35)])
def test_degrees_that_truly_vanish_cost_no_digits(precision, digits):
    q, p = ps.Ring("q p", field="float", order=10, precision=precision).variables
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        morse = birkhoff(p**2 / 2 + (1 - ps.exp(-q)) ** 2, ONE, 10)
    K = morse.in_actions("I")
    assert (K - ps.sqrt(K.ring(2)) * K.ring["I"] + K.ring["I"] ** 2 / 2).norm() < 10**-digits
    assert morse.digits[10] > digits


def test_a_symbol_that_depends_on_a_pair_is_no_parameter():
    ring = ps.Ring("eps q p h").declare(relations={"h**2": "1 - q**2"})
    H = ring("q*p + eps*h*q^3")
    for call in (
        lambda: birkhoff(H, ONE, 4),
        lambda: normalize(H, ONE, order=1, parameter="eps"),
        lambda: to_complex(H, ONE, [("z", "w")]),
    ):
        with pytest.raises(ps.PoissonError, match="tie other symbols to q"):
            call()


def test_a_periodic_frequency_is_refused():
    with pytest.raises(ps.PoissonError, match="varies with an angle"):
        birkhoff(ps.Ring("q p", "t")("(2 + cos(t))*(q^2 + p^2)/2 + q^3"), ONE, 4)


def test_a_small_detuning_is_no_divisor():
    H = ps.Ring("x y px py eps", limits={"eps": 2})("(x^2 + px^2)/2 + (2 + eps)*(y^2 + py^2)/2 + x^2*y")
    with pytest.raises(ps.PoissonError, match="vanishes with eps"):
        birkhoff(H, PLANAR, 4)
    form = birkhoff(H, PLANAR, 4, keep=[(2, -1)])
    assert form.direct(H) == form.hamiltonian
