import csv
import io
import json
import pickle
import re
import sys
from fractions import Fraction
from html.parser import HTMLParser

import numpy as np
import pytest
import sympy

import poisson as ps
from poisson.tabulation import Column, Formula, Table

AWKWARD = [
    "a_b",
    "100%",
    "R&D",
    "<b>x</b>",
    "=1+1",
    "$x$ and $y$",
    "\\(z\\)",
    'say "so", twice',
    "two\nlines",
]


def sample():
    rows = [
        (1, Fraction(-3, 2), 0.1 + 0.2, None),
        (np.int64(2), sympy.Rational(1, 3), np.float64(-1e-20), "x"),
    ]
    columns = ["k", "exact", Column("float", float_format=".2f"), "note"]
    return Table(columns, rows, name="sample", title="A sample", parameters={"order": 3})


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, text):
        self.texts.append(text)


def test_json_has_numbers_in_full_and_exact_values_as_text():
    assert json.loads(sample().render("json")) == {
        "name": "sample",
        "parameters": {"order": 3},
        "rows": [
            {"k": 1, "exact": "-3/2", "float": 0.1 + 0.2, "note": None},
            {"k": 2, "exact": "1/3", "float": -1e-20, "note": "x"},
        ],
    }


def test_csv_keeps_every_digit():
    assert sample().render("csv") == "k,exact,float,note\n1,-3/2,0.30000000000000004,\n2,1/3,-1e-20,x\n"


def test_text_is_aligned_and_rounded():
    assert str(sample()).splitlines() == [
        "sample: A sample",
        "order = 3",
        "",
        "k  exact  float  note",
        "-  -----  -----  ----",
        "1   -3/2   0.30",
        "2    1/3   0.00  x",
    ]


@pytest.mark.parametrize("format", ["text", "csv", "json", "latex"])
def test_an_empty_table_and_a_number_of_5000_digits_are_written(format):
    assert "power" in Table("power", [], name="power").render(format)
    assert Table("x", [(Fraction(10**5000, 7),)]).render(format).count("0") >= 5000


def test_a_long_formula_wraps_in_text_without_losing_a_term():
    x = sympy.Symbol("x")
    polynomial = sum(k * x**k for k in range(1, 60))
    lines = Table("expression", [(polynomial,)]).render().splitlines()[2:]
    assert len(lines) > 3 and max(map(len, lines)) <= 110
    assert " ".join(" ".join(lines).split()) == str(polynomial)


def test_a_layout_serves_reading_and_leaves_the_data_alone():
    table = Table(
        "k", [(1,), (2,)], layout=lambda whole: [Table("total", [(sum(whole.column("k")),)], title="Sum")]
    )
    for shown in (table.render("text"), table.render("latex"), table._repr_html_()):
        assert "Sum" in shown and "total" in shown
    assert table.render("csv") == "k\n1\n2\n"


def test_text_stays_text_in_csv():
    written = Table(["=name"], [(text,) for text in AWKWARD]).render("csv")
    cells = [cell for (cell,) in csv.reader(io.StringIO(written))]
    assert cells == ["'=name", *("'" + text if text[0] == "=" else text for text in AWKWARD)]


def test_text_stays_text_in_html():
    table = Table(
        ["<i>"], [*((text,) for text in AWKWARD), (Formula("a", "a<b"),)], title="<script>", notes="<img>"
    )
    page = Page(table._repr_html_())
    assert not {"b", "i", "script", "img"} & set(page.tags)
    assert {*AWKWARD, "<i>", "<script>", "<img>", r"\(a<b\)"} <= set(page.texts)
    assert table._repr_html_().count("mathjax_ignore") == 2


def test_a_huge_table_is_cut_in_html_and_says_so():
    table = Table("k", [(k,) for k in range(5000)])
    assert Page(table._repr_html_()).tags.count("tr") == 61
    assert "5,000 rows" in table._repr_html_() and len(table) == 5000
    assert "Only the beginning" not in sample()._repr_html_()
    long = Table("x", [(Formula("x", " + ".join(["x"] * 9000)),), ("y" * 9000,)])._repr_html_()
    assert len(long) < 10_000 and "formula is cut" in long and "cut from 9,000" in long


def test_to_pandas_keeps_columns_and_exact_values():
    frame = sample().to_pandas()
    assert list(frame.columns) == ["k", "exact", "float", "note"]
    assert frame["exact"].sum() == Fraction(-7, 6) and frame["float"].dtype == float


def test_to_pandas_names_the_extra_that_it_needs(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ps.PoissonError, match=r"poisson-series\[pandas\]"):
        sample().to_pandas()


@pytest.mark.parametrize(
    ("columns", "rows", "message"),
    [
        ("a a", [], "distinct names"),
        ("a b", [(1,)], "row 1 must have"),
        ("a", [{"b": 1}], "row 1 has the keys"),
        ("a", [(1j,)], "cannot hold a complex"),
    ],
)
def test_a_malformed_table_is_refused(columns, rows, message):
    with pytest.raises(ps.PoissonError, match=message):
        Table(columns, rows)


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "sample.csv"
    sample().write(path)

    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(ps.PoissonError, match="No space left"):
        Table("other", []).write(path)
    assert path.read_text() == sample().render("csv") and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"\frac{1}{2} \eta e^{-1} - \left(- x\right)", r"\frac{1}{2}\eta e^{-1} -\bigl(-x\bigr)"),
        (r"\frac{LONG}{2} e", r"[\bigl(LONG\bigr)/2]e"),
        (r"1 - \frac{3}{LONG}", r"1-3/\bigl(LONG\bigr)"),
        (r"\sqrt[3]{LONG}", "[LONG]^{1/3}{}"),
        (r"\cos{\left(LONG \right)}", r"\cos\bigl(LONG\bigr)"),
        ("e^{LONG}", "e^{LONG}"),
    ],
)
def test_a_formula_made_breakable_keeps_its_meaning(latex, expected):
    long = "+".join("abcdefghijklmnop")
    written = Table("x", [(Formula("", latex.replace("LONG", long)),)]).render("latex")
    assert f"${expected.replace('LONG', long)}$".replace(" ", "") in written.replace(
        r"\allowbreak", ""
    ).replace(" ", "")
    assert r"\etae" not in written


def test_a_product_broken_across_lines_keeps_a_sign_of_multiplication():
    written = Table("x", [(Formula("", "(a+b)(c+d)" * 9 + "+1"),)]).render("latex")
    assert r"(a+b)\*(c+d)" in written and r"(c+d)\allowbreak +1" in written


def test_a_sympy_cell_names_its_symbols_as_a_series_does():
    ep, eta = sympy.symbols("ep eta")
    assert Formula.of(eta * ep**2) == Formula("ep**2*eta", r"e'^{2} \eta")


def test_a_series_is_typeset_only_when_its_latex_is_needed(monkeypatch):
    series, calls = ps.Ring("e")("1 + e^2"), []
    typeset = ps.latex
    monkeypatch.setattr(ps, "latex", lambda series: calls.append(series) or typeset(series))
    table = Table("x", [(series,)])
    assert table.render("csv") == "x\n1 + e**2\n" and not calls
    copy = pickle.loads(pickle.dumps(table))
    assert table.render("latex") == table.render("latex") and len(calls) == 1
    assert {row["x"] for row in copy} == {Formula("1 + e**2", "1 + e^{2}")}


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Table([1, 2], []), "name of a column"),
        (lambda: Table("x", [], title=3), "are text"),
        (lambda: Table("x", [(np.clongdouble(1),)]), "cannot hold"),
        (lambda: Column("x", float_format="%.3f"), "float_format"),
        (lambda: ps.table(["cayley"]), "no table"),
        (lambda: ps.latex(Table("x", [])), "render"),
    ],
)
def test_mistakes_in_making_a_table_are_named(mistake, message):
    with pytest.raises(ps.PoissonError, match=message):
        mistake()


def test_a_notebook_gets_markdown_in_which_text_stays_text(monkeypatch):
    display = pytest.importorskip("IPython.display")
    shown = []
    monkeypatch.setattr(display, "display", lambda bundle, raw: shown.append(bundle))
    rows = [*((1, text) for text in (*AWKWARD, "a|b")), (2, Formula("x", "|x|<1"))]
    Table([Column("k", latex=r"\nu"), "cell"], rows, title=r"Terms of $\psi_1$")._ipython_display_()
    assert set(shown[0]) == {"text/plain", "text/markdown"}
    title, _, head, rule, *lines, last = re.sub("<[^>]*>", "", shown[0]["text/markdown"]).splitlines()
    assert (title, head, rule) == (
        r"**Terms of $\psi_1$**",
        r"| $\nu$ | cell |",
        "| --: | :-- |",
    )
    assert last == r"| 2 | $\vert x\vert \lt 1$ |"
    cells = [line.split("|")[2].strip() for line in lines]
    assert ["".join(Page(cell + " ").texts).strip() for cell in cells] == [
        text.replace("\n", " ") for text in (*AWKWARD, "a|b")
    ]
    assert not set("".join(cells)) & set("$*\\`[")
