"""Formulas and tables in a user's own two-column paper."""

import re
from fractions import Fraction

import pytest
from typesetting import needs_class, needs_pdflatex, typesetting_faults

import poisson as ps
from poisson import analysis
from poisson.declared import factored
from poisson.tabulation import Table
from theories.brouwer.paper.derivation import brouwer

IN_MOMENTA = {"e**2": "1 - eta**2", "s**2": "1 - theta**2", "theta": "H/(L*eta)", "eta": "G/L"}
CLASSES = [
    pytest.param(r"[twocolumn]{article}", marks=needs_pdflatex),
    pytest.param(r"[aps,prd,twocolumn]{revtex4-2}", marks=needs_class("revtex4-2")),
]
PROSE = "The equations and tables on these pages are set as the program wrote them. " * 12 + "\n\n"


def terms(count):
    ring = ps.Ring("e m", "l D", order=7)
    series = ring("(1 - e cos l + m^2 cos(2D - l) + m/3 cos D)^-3")
    values, rates = {"e": 0.0549, "m": 0.0748}, {"l": 0.228, "D": 0.2128}
    title = r"Terms of $(a/\Delta)^3$, 100% of them"
    return analysis.term_table(series, values=values, rates=rates, significant=4, largest=count, title=title)


@pytest.fixture(scope="module")
def paper():
    solution, table1 = brouwer(2), ps.table("fisher-table1")
    f2 = factored(solution.short.terms[2], by="eta", lead_with_one=True, written=IN_MOMENTA)
    column = {"layout": "align", "width": 23}
    return [
        ps.latex(f2, left="F_2^*", label="eq:f2", **column),
        ps.latex(factored(solution.rate("g")), left=r"\dot g", numbered=True, **column),
        ps.latex(factored(solution.long_period("l")), left=r"\delta l", numbered=True, **column),
        ps.latex(factored(solution.short_period("g")), left=r"\delta g", **column),
        table1.render("latex", layout="tabular", caption="Across the page", label="tab:wide"),
        table1.render("latex", layout="tabular", caption="In one column", label="tab:narrow", width=23),
        terms(12).render("latex", layout="tabular", label="tab:terms", width=23),
        terms(None).render("latex", layout="tabular", label="tab:long"),
    ]


def page(document_class, parts, packages="amsmath"):
    body = "".join(f"{part}\n{PROSE}" for part in parts)
    opening = rf"\documentclass{document_class}\usepackage{{{packages}}}\begin{{document}}"
    return f"{opening}\n\\raggedright {PROSE}{body}\\end{{document}}\n"


def numbers(folder):
    return dict(re.findall(r"\\newlabel\{([\w:]+)\}\{\{(\w+)\}", (folder / "page.aux").read_text()))


@pytest.mark.parametrize("document_class", CLASSES)
def test_a_two_column_paper_has_no_overfull_line(paper, document_class, tmp_path):
    assert typesetting_faults(page(document_class, paper), tmp_path) == []
    assert "Float too large" not in (tmp_path / "page.log").read_text(errors="replace")
    found = numbers(tmp_path)
    assert found["eq:f2"] == "1"
    assert [found[f"tab:{name}"] for name in ("wide", "narrow", "terms")] in (
        ["1", "2", "3"],
        ["I", "II", "III"],
    )


@needs_pdflatex
def test_a_longtable_takes_one_number_however_many_parts_it_has(tmp_path):
    table = Table("k", [(1,)], layout=lambda whole: [Table("k", [(k,)], title="A part") for k in range(3)])
    parts = [table.render("latex", caption="R&D", label=label, width=20) for label in ("first", "second")]
    assert typesetting_faults(page("{article}", parts, "amsmath,longtable"), tmp_path) == []
    assert numbers(tmp_path) == {"first": "1", "second": "2"}


def test_a_long_table_continues_in_further_floats_and_loses_no_row():
    source = Table("k", [(k,) for k in range(100)]).render("latex", layout="tabular", label="k")
    assert re.findall(r"\$(\d+)\$", source) == list(map(str, range(100)))
    assert source.count(r"\begin{table}") == 1 + source.count("(continued)") > 2
    with pytest.raises(ps.LimitError, match="longtable"):
        Table("k", [(k,) for k in range(800)]).render("latex", layout="tabular")


@pytest.mark.parametrize(
    ("caption", "expected"),
    [
        (r"50% of $\Delta\psi_1$", r"50\% of $\Delta\psi_1$"),
        ("$η^2$", r"${\eta}^2$"),
        ("$5 or $6", r"\$5 or \$6"),
        ("$a}$", r"\$a\}\$"),
        (r"$\input x$", r"\$\textbackslash{}input x\$"),
    ],
)
def test_a_caption_is_text_with_mathematics(caption, expected):
    assert rf"\caption{{{expected}}}" in Table("k", []).render("latex", layout="tabular", caption=caption)


@pytest.mark.parametrize(
    "options", [{"layout": "page"}, {"label": "a}b"}, {"width": 230.0e3}, {"caption": 1}]
)
def test_bad_options_are_named(options):
    for format in ("latex", "csv"):
        with pytest.raises(ps.PoissonError, match=next(iter(options))):
            Table("k", []).render(format, **options)


@pytest.mark.parametrize("options", [{}, {"field": "float", "precision": 100}])
def test_significant_digits(options):
    ring = ps.Ring((), "l", **options)
    amplitudes = [Fraction(123456), Fraction(2469, 2), Fraction(1, 2), Fraction(-1, 3 * 10**7)]
    series = ring.from_terms((x, (), (k,), "cos") for k, x in enumerate(amplitudes, 1))
    lines = analysis.term_table(series, significant=4).render().splitlines()[2:]
    shown = [line.split()[-1].replace("e+0", "e+").replace("e-0", "e-") for line in lines]
    assert shown == ["1.235e+5", "1234", "0.5000", "-3.333e-8"]
    with pytest.raises(ps.PoissonError, match="not both"):
        analysis.term_table(series, significant=4, digits=2)
