import pytest

import poisson as ps
from poisson.canonical import poisson_bracket

R = ps.Ring("L G q p", "l g")
L, G, q, p = R.variables
l, g = R.angles
PAIRS = [(l, L), (g, G), (q, p)]


def bracket(a, b):
    return poisson_bracket(a, b, PAIRS)


def test_sign_convention_and_names():
    assert bracket(q, p) == 1
    assert poisson_bracket(ps.sin(l), L**2, [("l", "L")]) == 2 * L * ps.cos(l)


def test_angles_phases_and_numbers_are_functions_too():
    assert bracket(l - 2 * g, L * G) == G - 2 * L
    assert bracket(L, l) == -1
    assert bracket(l + q * ps.sin(g), L + G) == 1 + q * ps.cos(g)
    assert bracket(3, L) == 0


def test_jacobi_and_leibniz():
    a, b, c = L**2 * q * ps.cos(l - g), p**2 / G + G * ps.sin(2 * l), L * G * q**2 * ps.sin(g) + p
    assert bracket(a, bracket(b, c)) != 0
    assert bracket(a, bracket(b, c)) + bracket(b, bracket(c, a)) + bracket(c, bracket(a, b)) == 0
    assert bracket(a * b, c) == a * bracket(b, c) + bracket(a, c) * b


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ((l, L), "list of .coordinate, momentum."),
        ([], "list of"),
        (None, "list of"),
        ([(l, L, G)], "list of"),
        ([(l, "M")], "'M' is not a variable or an angle"),
        ([(l, 2 * L)], "is not a variable"),
        ([(l, L), (g, L)], "L stands more than once"),
    ],
)
def test_bad_pairs_are_named(pairs, message):
    with pytest.raises(ps.PoissonError, match=message):
        poisson_bracket(L, G, pairs)


def test_rings_do_not_mix():
    with pytest.raises(ps.PoissonError, match=r"R\(x\)"):
        bracket(L, ps.Ring("L")["L"])
