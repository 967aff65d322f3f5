import pickle
import shutil
import subprocess

import numpy as np
import pytest

import poisson as ps
from poisson.export import to_c, to_fortran, to_function

R = ps.Ring("e L", "l g", order=5, weights={"L": 0})
S = R("(1 - e cos l + e L/3 sin(l - 2g))^-3 / L^2")
POINT = {"e": 0.3, "L": -1.7, "l": 2.1, "g": -0.4}


def test_function_matches_evaluate_on_broadcast_arrays():
    generator = np.random.default_rng(0)
    values = {
        "e": generator.random((3, 1)),
        "L": 1.5,
        "l": generator.uniform(-9, 9, 301),
        "g": [[1], [2], [3]],
    }
    assert to_function(S)(**values) == pytest.approx(S.evaluate(**values), rel=1e-11, abs=1e-11)


def test_derivatives_match_finite_differences():
    function = to_function(S, derivatives=[R["e"], "g"])
    value, *slopes = function(**POINT)
    assert value == pytest.approx(S.evaluate(**POINT))
    for name, slope in zip("eg", slopes, strict=True):
        above, below = (S.evaluate(**POINT | {name: POINT[name] + step}) for step in (1e-6, -1e-6))
        assert slope == pytest.approx((above - below) / 2e-6, rel=1e-7)


def test_shapes_argument_order_and_pickling():
    assert to_function([S, R.zero, R.one], derivatives="l")(0.1, 1, np.zeros(5), 0).shape == (3, 2, 5)
    assert to_function(R.one)(l=np.zeros(5)).tolist() == [1] * 5
    assert to_function(S)(0.1, 1, [], 0).shape == (0,)
    function = pickle.loads(pickle.dumps(to_function(R("e cos l"), "l e")))
    assert function(0.0, e=3) == 3.0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: to_function(S)(0.1, 0, 1, 1), "singular in L"),
        (lambda: to_function(S)(0.1, 1, 1), "no value is given for g"),
        (lambda: to_function(S)(0.1, 1, 1, 1, e=2), "given twice"),
        (lambda: to_function(S)(np.nan, 1, 1, 1), "finite"),
        (lambda: to_function(S)([1, 2], [1, 2, 3], 1, 1), "shapes"),
        (lambda: to_function(S, "e l g"), "depends on L"),
        (lambda: to_function(S, derivatives="x"), "not in the ring"),
        (lambda: to_c(S * 10**400), "too large"),
        (lambda: to_c(S, name="double"), "taken"),
        (lambda: to_fortran(S, name="two words"), "cannot name"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ps.PoissonError, match=message):
        call()


def write_c(series, options, values, outputs, folder):
    call = (
        f"series({', '.join([*map(repr, values), 'out'])})"
        if outputs > 1
        else f"out[0] = series({str(values)[1:-1]})"
    )
    show = f'for (int i = 0; i < {outputs}; i++) printf("%.17g ", out[i]);'
    main = f"int main(void) {{ double out[{outputs}]; {call}; {show} }}"
    (folder / "a.c").write_text(f"{to_c(series, **options)}#include <stdio.h>\n{main}\n", encoding="ascii")
    return ["gcc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "a.c", "-lm"]


def write_fortran(series, options, values, outputs, folder):
    numbers = [f"{value!r}d0" for value in values]
    listed = ", &\n".join(numbers + ["out"] * (outputs > 1))
    call = f"call series({listed})" if outputs > 1 else f"out = series({listed})"
    body = f"use series_module\ndouble precision out({outputs})\n{call}\nprint *, out"
    main = f"program main\n{body}\nend program\n"
    (folder / "a.f90").write_text(to_fortran(series, **options) + main, encoding="ascii")
    return ["gfortran", "-std=f2008", "-pedantic-errors", "-fcheck=all", "a.f90"]


def awkward_series():
    ring = ps.Ring(
        ["int", "M_PI", "e'", "ep", "EP", "γ", "月", "ps_out", "q" * 200, "q" * 201], "l L cos series _"
    )
    return ps.total(
        (k + 1) * v ** (k - 3) * ps.sin(ring.angles[k % 5] * (k + 1)) for k, v in enumerate(ring.variables)
    )


def long_series():
    ring = ps.Ring("x", "a b", field="float")
    return ring.from_terms((1 / (k + 1), (k % 7,), (k // 70, k % 70), "cos") for k in range(5000))


@pytest.mark.parametrize(("compiler", "write"), [("gcc", write_c), ("gfortran", write_fortran)])
@pytest.mark.parametrize(
    ("make", "options"),
    [
        (lambda: [S, R.zero, 1 / S], {"derivatives": "e l"}),
        (awkward_series, {}),
        (long_series, {}),
        (lambda: ps.Ring("I e", "a", roots={"I": 6})("I^(3/2) e^3 cos a - I^(-1/3)"), {"derivatives": "I"}),
        (lambda: R.zero, {}),
        (lambda: ps.Ring()(3), {}),
    ],
    ids=["derivatives", "awkward names", "long", "roots", "zero", "no symbols"],
)
def test_source_compiles_and_gives_the_same_values(compiler, write, make, options, tmp_path):
    if not shutil.which(compiler):
        pytest.skip(f"needs {compiler}")
    series = make()
    members = series if isinstance(series, list) else [series]
    names = [*members[0].ring.variable_names, *members[0].ring.angle_names]
    point = {name: (-1) ** k * (0.4 + k / 10) for k, name in enumerate(names)}
    expected = [
        part.evaluate(**point)
        for member in members
        for part in (member, *map(member.diff, options.get("derivatives", "").split()))
    ]
    subprocess.run(
        write(series, options, list(point.values()), len(expected), tmp_path), cwd=tmp_path, check=True
    )
    printed = subprocess.run([tmp_path / "a.out"], capture_output=True, text=True, check=True).stdout
    assert list(map(float, printed.split())) == pytest.approx(expected, rel=1e-12)
    assert np.ravel(to_function(series, **options)(**point)) == pytest.approx(expected, rel=1e-12)


def test_values_do_not_depend_on_the_threads(monkeypatch):
    function, points = to_function(long_series()), np.linspace(0, 50, 10_001)
    monkeypatch.setenv("POISSON_THREADS", "1")
    alone = function(0.5, points, 1.0)
    monkeypatch.setenv("POISSON_THREADS", "3")
    assert np.array_equal(function(0.5, points, 1.0), alone)
    assert alone[-1] == function(0.5, 50.0, 1.0)


def test_declared_dependencies_are_honoured():
    ring = ps.Ring("e eta").declare(relations={"eta**2": "1 - e**2"})
    value, slope = to_function(ring("1/eta"), derivatives="e")(e=0.6)
    assert (value, slope) == pytest.approx((1 / 0.8, 0.6 / 0.8**3))


@pytest.mark.parametrize("name", ["isless", "llroundf", "float_t", "FP_ZERO", "HUGE_VALL", "M_PI", "sinf64"])
def test_names_that_math_h_owns_are_refused(name):
    with pytest.raises(ps.PoissonError, match="is taken"):
        to_c(S, name=name)
    assert "double M_Moon(" in to_c(S, name="M_Moon")


@pytest.mark.parametrize(("count", "stem"), [(300, "a" * 48), (900, "b" * 48), (3000, "x")])
def test_a_long_fortran_signature_keeps_to_the_standard(count, stem):
    ring = ps.Ring([f"v{index}{stem}" for index in range(count)])
    lines = to_fortran(ring.variables[0] + ring.variables[-1]).splitlines()
    continued = "".join("&" if line.endswith("&") else " " for line in lines)
    assert max(map(len, continued.split())) <= 255
    assert max(map(len, lines)) <= 132
