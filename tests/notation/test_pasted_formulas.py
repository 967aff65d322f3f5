import contextlib
import math
import random

import pytest
import sympy
from mutation import mutate

import poisson as ps
from poisson.elliptic import expand
from poisson.notation import read_formula

R = ps.Ring("e ep J2 epsilon omega_dot n_moon", "M I Omega varpi D", order=6)
F = R.replace(field="float")

SAME = [
    ("Out[3]= -(Cos[M]^2*Sec[e])/2 + ArcTan[e]", "-cos(M)^2/cos(e)/2 + atan(e)"),
    (r"Subscript[J, 2] Sin[\[CurlyPi] - \[CapitalOmega] + Pi]", "-J2 sin(varpi - Omega)"),
    ("e/2.5`20.*^-2 + 3*^2 Derivative[1][e]", "40 e + 300 ep"),
    ("E^(e Cos[M]) + 12\\\n34", "exp(e cos(M)) + 1234"),
    ("(%o12) %e^-e*sin(M+%pi/2)+2.5b-1;", "exp(-e) cos(M) + 1/4"),
    (r"$\frac12 eJ_2\sin^2\frac{I}{2}$", "e J2 (1 - cos I)/4"),
    (r"\sin^2\tfrac12 I + \sin^2{1\over2}I", "1 - cos I"),
    (r"\[ e^{\prime 2} + {e'}^2 + e'^2 + e^\prime . \]", "3 ep^2 + ep"),
    (r"J^2_2 \dot\omega\, n_{\rm moon}\varepsilon", "J2^2 omega_dot n_moon epsilon"),
    (r"\sqrt[3]{1+e} \sqrt{1-e^2} \left\{ 2e-1 \right\}", "(1+e)^(1/3) sqrt(1-e^2) (2*e - 1)"),
    (
        "\\Delta &= e^2\\cos M % first\n \\nonumber \\\\[2pt] &\\quad - 1\\,000 \\times 10^{-3},",
        "e^2 cos M - 1",
    ),
    (r"\mathrm{e}^{e\cos M}\sin{\left(2\varpi \right)}", "exp(e cos(M)) sin(2 varpi)"),
    ("¾ J₂ e′² sin² ½I − 1½ ε + ³⁄₁₆", "3/8 J2 ep^2 (1 - cos I) - 3/2 epsilon + 3/16"),
    ("𝑒 ω̇ cos\u2061(𝑀 − 𝜛)", "e omega_dot cos(M - varpi)"),
    ("(1 − e²)⁻³⁄²", "(1 - e^2)^(-3/2)"),
    ("1.5D-03 + 2.d0 + .5d+1 e", "0.0015 + 2 + 5e"),
    ("cos(4D-3M) + cos(2.0D-2M)", "cos(4*D - 3*M) + cos(2*D - 2*M)"),
]


@pytest.mark.parametrize(("pasted", "plain"), SAME)
def test_a_pasted_formula_is_the_plain_one(pasted, plain):
    assert R(pasted) == R(plain)


@pytest.mark.parametrize(
    "text",
    [
        "1.5D-3",
        "1.5D+2*cos(M)",
        "e½",
        "(1 - e)½",
        r"2\frac12",
        r"\mathrm{e}^2",
        r"1.5e-3\cos M",
        r"e - \\ - e",
    ],
)
def test_what_is_ambiguous_is_refused(text):
    with pytest.raises(ps.PoissonError, match="two ways"):
        R(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (r"e^23\,", "operator is missing"),
        (r"\sin^{-1} e", "power after the bracket"),
        (r"\cos\frac{M}{1} e", "in brackets"),
        (r"e \pm 1", "pm"),
        (r"1 + e + \cdots", "cdots"),
        ("e = 1 - e", "equation"),
        ("e <= 1", "cannot read"),
        ("1 - e where x = 2", "cannot read"),
        ("cos2M", "in brackets"),
        ("e pi", "not rational"),
        ("sin(I/2)^3", "whole number"),
        ("cos(I/2) + cos(M/2)", "whole number"),
        ("(cos(I/7) + cos(M/9) + cos(D/11))^900", "too many fractions"),
        (r"\frac{" * 5000, "nested"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(ps.PoissonError, match=message):
        R(text)


@pytest.mark.parametrize("text", ["J3", "E", "m", "omega", "epp", "e''", "J₃", "acos(e)"])
def test_a_hint_never_suggests_another_symbol(text):
    with pytest.raises(ps.PoissonError, match="unknown") as raised:
        R(text)
    assert "did you mean" not in str(raised.value)


def test_a_difference_keeps_its_meaning():
    ring = ps.Ring("D b")
    D, b = ring.variables
    assert ring("2D-1 + 0.5b-1 + 1.5D - 3") == 7 * D / 2 + b / 2 - 5
    assert read_formula("2D-1") == 2 * sympy.Symbol("D") - 1


@pytest.mark.parametrize("ring", [R, F, F.replace(precision=150), R.replace(field="complex")], ids=str)
@pytest.mark.parametrize("k", range(-3, 5))
def test_quarter_turns_leave_no_residue(ring, k):
    cos, sin = round(math.cos(k * math.pi / 2)), round(math.sin(k * math.pi / 2))
    assert ring(f"cos(M + {k} pi/2)") == ring(f"{cos} cos(M) - {sin} sin(M)")
    assert ring(f"sin((2M + ({k})*pi)/2)") == ring(f"{sin} cos(M) + {cos} sin(M)")
    assert ring(f"cos({k} pi/2)") == cos
    assert len(ring(f"cos(M + e + {k}*pi/2)")) == 7


@pytest.mark.parametrize("function", ["tan", "cot", "sec", "csc"])
@pytest.mark.parametrize("k", range(4))
def test_quarter_turns_of_quotients(function, k):
    text = f"{function}(1/3 + {k}*pi/2)"
    assert F(text).evaluate() == pytest.approx(float(read_formula(text)))


def test_other_uses_of_pi():
    assert R("sin(pi/4 + I/2)^2") == R("(1 + sin I)/2")
    assert F("cos(M + pi/3)").evaluate(M=0.4) == pytest.approx(math.cos(0.4 + math.pi / 3))
    assert R.replace(field="gaussian")("exp(%i*(M + %pi/2))") == R.replace(field="gaussian")(
        "i cos M - sin M"
    )
    assert ps.Ring("e", "pi")("cos(pi + %pi)") == -ps.Ring("e", "pi")("cos(pi)")
    assert R(sympy.cos(sympy.Symbol("M") + sympy.pi / 2, evaluate=False)) == -R("sin M")


@pytest.mark.parametrize(
    "text",
    [
        "sin(I/2)*cos(3*I/2 - M)",
        "cos((M - I)/2)*sin((M + I)/2)/(1 + e)",
        "4*cos(M/3)**3 - 3*cos(M/3)",
        "(cos(I/2) + e*sin(I/2))**6",
        "sin(-I/2 + e)**2",
        "1/(1 + e*sin(I/2)**2)",
        "(e*cos(I/2) - sin(3*I/2))*sin(M - I/2)",
        "tanh(e) + asin(e*cos(M)) + cosh(e)*sinh(e) + atan(e) + tan(e)",
    ],
)
def test_half_angles_and_functions_against_sympy(text):
    point, expression = {"e": 0.01, "M": 0.7, "I": 1.9}, read_formula(text)
    for series in (R(text), F(text), R(expression)):
        assert series.evaluate(**point) == pytest.approx(float(expression.subs(point)), abs=1e-11)


def test_a_high_power_of_a_wave_is_the_product():
    assert expand("r^2 cos(f)^50 sin(E)^51", 3) == expand("(r cos(f)^25)^2", 3) * expand("sin(E)", 3) ** 51


def test_half_anomalies_and_quarter_turns_in_elliptic_motion():
    assert expand("r sin(f/2)^2", 5) == expand("(1 + e) sin(E/2)^2", 5)
    assert expand("r cos(f/2) sin(f/2)", 5) == expand("eta sin(E)/2", 5)
    assert expand("r cos(f - pi/2)", 4) == expand("r sin f", 4)


@pytest.mark.parametrize("count", [600, pytest.param(20_000, marks=pytest.mark.full)])
def test_fuzzed_dialects_raise_only_poisson_errors(count):
    generator, accepted = random.Random(count), 0
    texts = [pasted for pasted, _ in SAME] + [
        r"e + \mathcal{O}((e, e')^{4})",
        "1 + O[e]^3",
        "cos(I/2 + pi/4)^2",
    ]
    readers = [R.replace(order=2), F.replace(order=2), R.replace(order=2, field="gaussian"), read_formula]
    for index in range(count):
        text, other = generator.choices(texts, k=2)
        cut, start = generator.randrange(len(text)), generator.randrange(len(other))
        text = (
            text[:cut] + other[start : start + generator.randrange(9)] + text[cut + generator.randrange(3) :]
        )
        if index % 5 == 0:
            text = mutate(text.encode(), generator).decode(errors="replace")
        with contextlib.suppress(ps.PoissonError):
            generator.choice(readers)(text[: generator.choice([None, None, cut])])
            accepted += 1
    assert count / 30 < accepted < count
