"""Whatever a normal form says it knows must agree with a run that drops less."""

import pickle
import random

import pytest

import poisson as ps
from poisson.canonical import LieSeries, normalize, von_zeipel

PAIRS = [("a", "I"), ("b", "J")]


def assert_agrees(claimed, better):
    """The difference, taken in the wider ring, has no term where both say that they are right."""
    ring = better.ring
    wrong = ring(ring.from_terms(claimed.terms()) - better)
    for term in wrong.terms():
        powers = dict(zip(ring.variable_names, term.exponents, strict=True))
        degree = sum(ring.weights[name] * power for name, power in powers.items())
        is_past_order = claimed.order is not None and degree > claimed.order
        is_past_limit = any(n is not None and powers[name] > n for name, n in claimed.limits.items())
        assert is_past_order or is_past_limit, (term, claimed.order, claimed.limits)


def random_problem(seed):
    draw = random.Random(seed)
    weights = {name: draw.choice([0, 0, 1, 2]) for name in "IJ"} | {"eps": draw.choice([0, 1, 2]), "e": 1}
    order = draw.choice([None, 3, 5, 7])
    limits = draw.choice([{}, {}, {"eps": 1}, {"eps": 3}, {"e": 2}])
    unperturbed = draw.choice(["I + 23/17*J", "I^2/2", "-1/(2*I^2)", "I + J/7", "e*I + 5/13*e*J"])
    terms = [
        f"{draw.randint(1, 5)}*eps^{draw.choice([1, 1, 2])}*e^{draw.randint(0, 3)}*I^{draw.randint(-1, 2)}"
        f"*J^{draw.randint(0, 2)}*cos({draw.randint(1, 2)}*a + {draw.randint(-1, 1)}*b)"
        for _ in range(3)
    ]
    rings = [
        ps.Ring("eps e I J", "a b", weights=weights, order=order, limits=limits),
        ps.Ring("eps e I J", "a b", weights=weights),
    ]
    return rings, " + ".join([unperturbed, *terms]), draw.randint(1, 2)


def results(method, hamiltonian, order):
    form = method(hamiltonian, PAIRS, order=order, parameter="eps", keep=True)
    if method is von_zeipel:
        return [form.hamiltonian, form.generator(1)]
    return [form.hamiltonian, form.direct("I"), form.inverse("a").shift, form.generators[0]]


def check(seed):
    (narrow, wide), text, order = random_problem(seed)
    whole = wide(text)
    if narrow(whole).coefficient_of(eps=0).terms() != whole.coefficient_of(eps=0).terms():
        return 0
    compared = 0
    for method in (normalize, von_zeipel):
        try:
            claimed = results(method, narrow(whole), order)
        except ps.PoissonError:
            continue
        for low, high in zip(claimed, results(method, whole, order + 1), strict=True):
            assert_agrees(low, high)
        compared += 1
    return compared


def test_random_normal_forms_claim_no_more_than_they_have():
    assert sum(map(check, [*range(20), 33, 168])) > 20


@pytest.mark.full
def test_many_random_normal_forms():
    assert sum(map(check, range(20, 1000))) > 1000


@pytest.mark.parametrize("seed", range(8))
def test_random_lie_series(seed):
    draw = random.Random(seed)
    text = " + ".join(f"e^{draw.randint(1, 3)}*I^{draw.randint(1, 3)}*cos({k}*a)" for k in (1, 2))
    settings = {"weights": {"I": draw.randint(0, 2)}, "limits": draw.choice([{}, {"e": 3}])}
    rings = (
        ps.Ring("e I", "a", order=6, **settings),
        ps.Ring("e I", "a", order=11, weights=settings["weights"]),
    )
    assert_agrees(*(LieSeries(ring(text), [("a", "I")])(ring("sin(a)/I")) for ring in rings))


@pytest.mark.parametrize("method", [normalize, von_zeipel])
@pytest.mark.parametrize(
    ("parts", "parameter", "power"),
    [
        (["I^2/2", "eps*cos(a)/(1 - e)"], None, 2),
        (["eps*I^2/2", "eps^2*cos(a)"], "eps", 3),
        (["I^2/2", "eps^2*cos(a)"], "eps", 5),
        (["I^2/2", "0", "eps*cos(a)"], "eps", 1),
    ],
)
def test_a_list_is_right_as_far_as_its_own_powers_reach(method, parts, parameter, power):
    ring = ps.Ring("eps e I", "a", weights={"I": 0}, order=8)
    low, high = (method([*map(ring, parts)], [("a", "I")], order=n, parameter=parameter) for n in (2, 6))
    assert low.hamiltonian.limits == {"eps": power}
    assert_agrees(low.hamiltonian, high.hamiltonian)
    if method is normalize:
        assert_agrees(low.direct(ring["I"]), high.direct(ring["I"]))


def test_a_number_may_be_put_in_for_the_parameter():
    ring = ps.Ring("eps I", "a", weights={"I": 0})
    form = von_zeipel(ring("I^2/2 - eps*cos(a)"), [("a", "I")], order=2, parameter="eps")
    assert form.hamiltonian.subs({"eps": 2}) == ring("I^2/2 + 1/I^2")


@pytest.mark.parametrize("method", [normalize, von_zeipel])
def test_forms_pickle_before_and_after_their_last_generator(method):
    form = method(ps.Ring("eps I", "a")("I^2/2 - eps*cos(a)"), [("a", "I")], order=2, parameter="eps")
    early = pickle.loads(pickle.dumps(form))
    assert early.generators == form.generators == pickle.loads(pickle.dumps(form)).generators
    assert early.hamiltonian.limits == {"eps": 2}


@pytest.mark.parametrize("method", [normalize, von_zeipel])
@pytest.mark.parametrize("kept", [(1, -1, 0), (2, 0, 3), (1, 0, 0)])
def test_a_kept_argument_counts_the_angles_that_are_absent(method, kept):
    ring = ps.Ring("eps I J K", "a b c")
    wave = ring("eps*I*cos(a)")
    form = method(
        ring("I + 23/17*J") + wave, [*PAIRS, ("c", "K")], order=1, parameter="eps", keep=[ring.angle(kept)]
    )
    assert form.terms[1] == (wave if kept == (1, 0, 0) else 0)
