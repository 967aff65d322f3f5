import random
import re
from fractions import Fraction

import pytest
from typesetting import needs_pdflatex, typesetting_faults

import poisson as ps
from poisson.declared import factored
from poisson.notation.latex import escape
from poisson.notation.lines import break_inline, break_lines

R = ps.Ring("e ep", "l lp", order=5)
S = R("1 + e^2/2 - e cos l + 3/8 e^3 cos l + e ep sin(l - 2lp)")


def test_grouping():
    assert (
        ps.latex(S)
        == r"1 + \frac{1}{2} e^{2} - \Bigl(e - \frac{3}{8} e^{3}\Bigr) \cos l + e e' \sin(l - 2l')"
    )
    by_order = ps.latex(R("e^2 cos 2l + 3e^2 - e sin l"), group="order")
    assert by_order == r"- e \sin l + e^{2} (3 + \cos 2l)"
    assert ps.latex(S, group=None).count(r"\cos l") == 2
    assert ps.latex(R.zero) == "0"


def test_common_factors():
    series = R("-e cos l + 3/8 e^3 cos l")
    assert ps.latex(series, factor=True) == r"- \frac{1}{8} e (8 - 3 e^{2}) \cos l"
    assert ps.latex(series, factor="variables") == r"- e \Bigl(1 - \frac{3}{8} e^{2}\Bigr) \cos l"
    assert ps.latex(R("e ep + e^2 cos l"), factor=True) == r"e \Bigl[e' + e \cos l\Bigr]"


def read_back(latex):
    """The formula that a reader of the page would see."""
    text = re.sub(
        r"\\(begin|end)\{align\*\}|\\(begingroup|endgroup|allowdisplaybreaks|Big[lr])|\\\\|&", " ", latex
    )
    text = text.replace(r"\qquad{}", "")
    text = re.sub(r"\s*\\allowbreak\s*", "", text)
    text = re.sub(r"\\frac\{(\d+)\}\{(\d+)\}", r"(\1/\2)", text).replace(r"\times", "*")
    return text.replace("\\", " ").replace("e'", "ep").replace("l'", "lp")


@pytest.mark.parametrize("group", ["harmonic", "order", None])
@pytest.mark.parametrize("factor", [False, True, "variables"])
def test_every_layout_says_the_same_as_the_series(group, factor):
    series = R("ep/e (1 - e cos l + ep/7^30 sin(l - 2lp))^-3").truncate(3)
    for options in ({}, {"layout": "align", "width": 18}):
        assert R(read_back(ps.latex(series, group=group, factor=factor, **options))) == series


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("gamma", r"\gamma"),
        ("Ω", r"\Omega"),
        ("omegap", r"\omega'"),
        ("e''", "e''"),
        ("eps", r"\varepsilon"),
        ("k2", "k_{2}"),
        ("gamma2'", r"\gamma_{2}'"),
        ("gamma2p", r"\gamma_{2}'"),
        ("q_prime", "q'"),
        ("omega_dot", r"\dot{\omega}"),
        ("n_moon_1", r"n_{\mathrm{moon},1}"),
        ("Ve", r"\mathit{Ve}"),
        ("_x__", r"\textit{\_x\_\_}"),
    ],
)
def test_names(name, expected):
    assert ps.latex(ps.Ring([name])[name]) == expected


def test_names_that_would_look_alike_stay_apart():
    assert ps.latex(ps.Ring("k2 k_2")("k2*k_2")) == r"\textit{k2} \,\textit{k\_2}"


def test_symbols_left_side_digits_and_order():
    series = R("1/(1 - e)").truncate(1) * ps.cos(R["l"])
    latex = ps.latex(series, symbols={R["e"]: "e^*", "l": "M"}, left="x", show_order=True)
    assert latex == r"x = (1 + e^*) \cos M + \mathcal{O}(2)"
    floats = ps.Ring("e", field="float")
    assert ps.latex(floats("1.23456e-7*e"), digits=3) == r"1.23 \times 10^{-7}\, e"


@pytest.mark.parametrize(
    "options",
    [{"layout": "page"}, {"group": "size"}, {"symbols": {"x": "y"}}, {"digits": 0}, {"width": float("nan")}],
)
def test_bad_options_are_named(options):
    with pytest.raises(ps.PoissonError, match=next(iter(options))):
        ps.latex(S, **options)


def test_notebook_shows_the_order_and_counts_what_it_omits():
    assert (
        ps.Ring("e", order=2)("1/(1 - e)")._repr_latex_()
        == r"$\displaystyle 1 + e + e^{2} + \mathcal{O}(e^{3})$"
    )
    huge = ps.Ring("e", "l").from_terms((1, (k,), (k,), "cos") for k in range(1, 5001))
    assert huge._repr_latex_().count(r"\cos") == 20
    assert "4,980 more terms" in huge._repr_latex_()


def random_series(count, variables, angles, coefficient, field="rational"):
    generator = random.Random(count)
    ring = ps.Ring(variables, angles, field=field)
    terms = {}
    while len(terms) < count:
        exponents = tuple(generator.randint(0, 12) for _ in ring.variables)
        multipliers = (1, *(generator.randint(-12, 12) for _ in ring.angles[1:]))
        terms[exponents, multipliers, generator.choice(["cos", "sin"])] = coefficient(generator)
    return ring.from_terms((value, *key) for key, value in terms.items())


def fractions(bits):
    def draw(generator):
        size = generator.randint(2, bits)
        return Fraction(
            generator.choice([-1, 1]) * (1 + generator.getrandbits(size)), 1 + generator.getrandbits(size)
        )

    return draw


LONG_SERIES = {
    "lunar": lambda count: random_series(count, "e ep gamma m", "l D", fractions(40)),
    "huge coefficients": lambda count: random_series(count, "e m", "l D", fractions(1000)),
    "14 angles": lambda count: random_series(
        count, "t", "l lp F D Om L_Me L_Ve L_E L_Ma L_J L_Sa L_U L_Ne p_A", lambda g: g.gauss() / 1e7, "float"
    ),
}


@needs_pdflatex
@pytest.mark.parametrize("kind", LONG_SERIES)
@pytest.mark.parametrize(
    ("count", "options"),
    [
        (150, {"width": 18, "factor": "variables", "left": r"\frac{\partial R}{\partial e}"}),
        (150, {"group": "order", "left": "R"}),
        pytest.param(5000, {}, marks=pytest.mark.full),
    ],
)
def test_long_series_keep_within_the_margin(kind, count, options, tmp_path):
    document = ps.latex(LONG_SERIES[kind](count), layout="document", **options)
    assert typesetting_faults(document, tmp_path, passes=1) == []


@needs_pdflatex
def test_5000_terms_fit_the_article_class(tmp_path):
    body = ps.latex(LONG_SERIES["lunar"](5000), layout="align", left="R")
    document = rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    assert typesetting_faults(document, tmp_path, passes=1) == []


def test_a_long_sum_breaks_between_terms_and_shows_each_once():
    terms = [(Fraction(1, k), (k,), (k,), "cos") for k in range(1, 61)]
    ring = ps.Ring("e", "M")
    latex = ps.latex(ring.from_terms(terms), layout="align")
    assert re.findall(r"\\cos (\d*)M", latex) == ["", *map(str, range(2, 61))]
    assert latex.count("\n& + ") == latex.count(r"\\") > 5
    assert latex == ps.latex(ring.from_terms(reversed(terms)), layout="align")


@needs_pdflatex
def test_any_name_and_any_text_compiles(tmp_path):
    ring = ps.Ring("a_b_c _ x__y é 月 λ_1' ep e' Δt x_dot_2", "ϖ Ω''")
    series = ps.total(v**2 * ps.cos(a) for v in ring.variables for a in ring.angles)
    text = escape('50% & <a_b> #1 $x^2$ {~} \\end "q" -- Popović ±1″ η² 月 \x00')
    document = ps.latex(series, layout="document", symbols={"_": "e^*"}).replace(r"\noindent", text)
    assert typesetting_faults(document, tmp_path, passes=1) == []


@needs_pdflatex
def test_bare_latex_breaks_in_a_paragraph_and_compiles_at_any_length(tmp_path):
    def faults(count):
        terms = ((Fraction(1, k), (k,), (k,), "cos") for k in range(1, count + 1))
        bare = ps.latex(ps.Ring("e", "M").from_terms(terms))
        assert bare.count(r"\cos") == count
        page = rf"\documentclass{{article}}\begin{{document}}\raggedright ${bare}$\end{{document}}"
        return typesetting_faults(page, tmp_path, passes=1)

    assert faults(60) == []
    # More than TeX reads as one line. It cannot break a paragraph of thousands of lines well; "align" can.
    assert [fault for fault in faults(7000) if not fault.startswith("Overfull")] == []


@pytest.mark.parametrize("names", ["eps eps2 epsp", "eps epsilon", "eps varepsilon"])
def test_every_epsilon_reads_back(names):
    ring = ps.Ring(names)
    series = ps.total(variable**power for power, variable in enumerate(ring.variables, 1))
    assert ring(ps.latex(series)) == series


@pytest.mark.parametrize("width", [18, 23, 40])
def test_a_broken_factored_form_reads_back(width):
    ring = ps.Ring("x y", "l").declare(divisors={"D": "(1 + x + 2*y)**4 + x"})
    series = ring("x*(1 + y)**2*((3 + x - y)**5 + 1)*cos(l)/D + ((1 + x)**9 + y)*sin(2*l)/y")
    equation = ps.latex(factored(series), layout="align", width=width, label="eq:x")
    assert equation.count(r"\notag") == equation.count(r"\\") > 2
    assert ring(equation) == series


def test_no_break_parts_a_function_from_its_argument():
    latex = " ".join(rf"\cos^{{{k}}} i \sin^{{2}}(l + g)" for k in range(2, 12))
    for parts in (break_lines(latex, 17), [part for part, _ in break_inline(latex)]):
        assert len(parts) > 3 and all(part.endswith(("i", ")")) for part in parts)


def test_options_that_cannot_apply_are_refused():
    with pytest.raises(ps.PoissonError, match="already written"):
        ps.latex(factored(S), group="order")
    with pytest.raises(ps.PoissonError, match="align"):
        ps.latex(S, numbered=True)
