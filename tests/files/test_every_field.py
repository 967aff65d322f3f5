"""Long floats, complex numbers and fractional exponents pass through every format whole."""

import hashlib
import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy

import poisson as ps
from poisson import analysis, export

FIELDS = {
    "rational": {},
    "double": {"field": "float"},
    "short": {"field": "float", "precision": 10},
    "long": {"field": "float", "precision": 200},
    "complex": {"field": "complex"},
    "long complex": {"field": "complex", "precision": 120},
    "gaussian": {"field": "gaussian"},
}
GAUSSIAN = ps.Ring("x y", "l", field="gaussian")
LONG = ps.Ring("x y", "l", field="float", precision=200)
HALVES = ps.Ring("I e", "a", order=4, roots={"I": 2})


@pytest.fixture(params=[(name, root) for name in FIELDS for root in (1, 6)], ids=str)
def series(request):
    name, root = request.param
    ring = ps.Ring("I e", "l g", order=9, roots={"I": root}, **FIELDS[name])
    draw = random.Random(name)
    span = 400 if ring.precision else 30

    def real():
        return Fraction(draw.randint(-(10**70), 10**70), 7**80) * Fraction(10) ** draw.randint(-span, span)

    def number():
        is_complex = ring.field in ("complex", "gaussian")
        choices = [real(), 1, -1] + is_complex * [ps.Gaussian(0, -1), ps.Gaussian(real(), real())] * 2
        return draw.choice([*choices, real()])

    keys = [
        ((Fraction(k - 3, root), k % 2), (k % 3, -(k % 2)), "sin" if k % 4 == 1 else "cos") for k in range(11)
    ]
    keys += [((0, 0), (0, 0), "cos")]
    return ring.from_terms([(number(), *key) for key in keys]).assume_order(9 - Fraction(1, root))


@pytest.mark.parametrize("ambient", [7, 500])
def test_text_and_sympy_read_back_at_any_ambient_precision(series, ambient):
    text, latex = str(series), ps.latex(series, factor=True)
    with mpmath.workprec(ambient):
        assert (str(series), ps.latex(series, factor=True)) == (text, latex)
        assert series.ring(text) == series
        assert series.ring(series.to_sympy()) == series


def test_files_keep_every_bit_and_the_order(series, tmp_path):
    with mpmath.workprec(7):
        for one in (series, series.ring.zero):
            ps.save(tmp_path / "s", one)
            ps.files.write_csv(tmp_path / "s.csv", one)
            for read in (ps.load(tmp_path / "s"), ps.files.read_csv(tmp_path / "s.csv", one.ring)):
                assert (read, read.order) == (one, one.order)


def test_only_what_is_new_takes_version_2(series, tmp_path):
    ps.save(tmp_path / "s", series)
    ring = series.ring
    is_old = ring.field in ("rational", "float") and not ring.precision and not ring.roots
    assert (tmp_path / "s").read_bytes()[12] == (1 if is_old else 2)


def test_analysis_takes_every_field(series):
    table = analysis.term_table(series)
    assert len(table.rows) == len(series) == len(series.to_pandas())
    assert all(table.render(format) for format in ("text", "csv", "json", "latex"))
    comparison = analysis.compare_series(series, -series)
    assert comparison.difference == 2 * comparison.first
    assert len(comparison.table().rows) == len(series)
    assert series._repr_latex_().endswith(")$") or "aligned" in series._repr_latex_()


@pytest.mark.parametrize(
    ("names", "unit"), [("x", "i"), ("x i", "I"), ("x i I", "j"), ("x i I j", "sqrt(-1)")]
)
def test_the_imaginary_unit_gives_way_to_the_symbols(names, unit):
    ring = ps.Ring(names, field="gaussian")
    assert str(ring.i * ring["x"]) == f"{unit}*x"
    whole = (1 - 2 * ring.i) * ps.total(ring.variables) + ring.i
    assert ring(str(whole)) == whole == ring(whole.to_sympy())


def test_complex_formulas():
    x, l, i = GAUSSIAN["x"], GAUSSIAN["l"], GAUSSIAN.i
    assert GAUSSIAN("(1+2j) x / (3 - I)^2") == x * ps.Gaussian(Fraction(-1, 25), Fraction(11, 50))
    assert GAUSSIAN("x exp(-2i l)") == x * (ps.cos(2 * l) - i * ps.sin(2 * l))
    assert GAUSSIAN("sqrt(-4)") == 2 * i
    for text, cause in [("x^i", "real number"), ("cos(i*l)", "whole"), ("exp(l)", "imaginary unit")]:
        with pytest.raises(ps.PoissonError, match=cause):
            GAUSSIAN(text)
    with pytest.raises(ps.LimitError):
        GAUSSIAN("(1 + i)^1000000000")


def test_a_cutoff_acts_on_the_whole_of_a_complex_coefficient():
    ring = ps.Ring("x", field="complex", cutoff=1e-3)
    assert ring("(1 + 1e-9 i) x + (1e-9 + i)") == ring.from_terms(
        [(1 + 1e-9j, [1], [], "cos"), (1e-9 + 1j, [0], [], "cos")]
    )


def test_numbers_are_read_at_the_precision_of_the_ring():
    with mpmath.workprec(200):
        expected = {"0.1": mpmath.mpf("0.1"), "pi": +mpmath.pi, "sqrt(2)": mpmath.sqrt(2)}
        gamma = +mpmath.euler
    assert all(LONG(text) == value for text, value in expected.items())
    assert LONG(sympy.EulerGamma) == gamma
    assert str(LONG("0.1 x - 1e-500 y^2")) == "0.1*x - 1.0e-500*y**2"


def test_latex():
    assert ps.latex(GAUSSIAN("(2 - 4i) x cos l - 6i y cos l"), factor=True) == (
        r"2 ((1 - 2 \mathrm{i}) x - 3 \mathrm{i}\, y) \cos l"
    )
    assert ps.latex(ps.Ring("", "i", field="gaussian")("I cos i")) == r"\sqrt{-1}\, \cos i"
    assert ps.latex(LONG("1/3"), digits=25) == "0." + "3" * 25
    assert ps.latex(HALVES("sqrt(I)^3 + I^(9/2)"), show_order=True) == r"I^{3/2} + \mathcal{O}(9/2)"


def test_tables_typed_by_people(tmp_path):
    path = tmp_path / "t.csv"
    expected = GAUSSIAN("(1/2 - 2i) x + i y")
    for text in (
        "coefficient,x,y,l,kind\n(0.5-2j),1,0,0,cos\ni,0,1,0,cos\n",
        "coefficient;Imaginary part;x;y;l;kind\n0,5;-2;1;0;0;cos\n0;1;0;1;0;cos\n",
    ):
        path.write_text(text)
        assert ps.files.read_csv(path, GAUSSIAN) == expected
        with pytest.raises(ps.PoissonError, match=r"line 2.*imaginary part"):
            ps.files.read_csv(path, LONG)
    path.write_text("coefficient,I,e,a,kind\n2,1.5,0,0,cos\n")
    assert ps.files.read_csv(path, HALVES) == HALVES("2 I^(3/2)")
    for cell in ("0.3", "02-Jan"):
        path.write_text(f"coefficient,I,e,a,kind\n2,{cell},0,0,cos\n")
        with pytest.raises(ps.PoissonError, match="not a multiple of 1/2"):
            ps.files.read_csv(path, HALVES)
    ps.files.write_csv(path, HALVES("sqrt(I)"))
    for ring, cause in [(ps.Ring("I e", "a"), "roots="), (ps.Ring("e", "a"), "no such symbol")]:
        with pytest.raises(ps.PoissonError, match=cause):
            ps.files.read_csv(path, ring)


def test_a_table_of_long_floats_keeps_their_digits():
    table = analysis.term_table(LONG("x cos(l)"), values={"x": Fraction(1, 3)}, unit="deg")
    with mpmath.workprec(300):
        assert abs(mpmath.mpf(str(table.rows[0]["amplitude"])) - 60 / mpmath.pi) < 1e-57
    third = ps.Table("value", [LONG("1/3").terms()[0][:1]]).rows[0]["value"]
    assert isinstance(third, Decimal) and str(third).startswith("0." + "3" * 59)
    assert analysis.compare_series(LONG("x/3"), ps.Ring("x", field="float")("x/3")).largest_difference > 1e-18


def test_complex_amplitudes_are_moduli():
    series = GAUSSIAN("(3 + 4i) x cos l + 9/2 cos 2l")
    row = analysis.term_table(series).rows[0]
    assert (row["Re(amplitude)"], row["Im(amplitude)"]) == (3, 4)
    assert analysis.by_amplitude(series, at_least=9.9, values={"x": 2}) == GAUSSIAN("(3 + 4i) x cos l")


def test_plots_of_complex_series_with_roots():
    figure = pytest.importorskip("matplotlib.figure").Figure()
    series = HALVES.replace(field="gaussian")("(3 + 4i) sqrt(I) cos a + I cos 2a")
    spectrum = analysis.plot_spectrum(series, values={"I": 4}, ax=figure.add_subplot())
    assert spectrum.lines[0].get_ydata().tolist() == [10, 4]
    bars = analysis.plot_orders(series, ax=figure.add_subplot()).patches
    assert np.allclose([bar.get_center()[0] for bar in bars], [0.5, 1])


@pytest.mark.parametrize("write", [export.to_c, export.to_fortran])
def test_source_code_refuses_what_a_double_cannot_hold(write):
    series = GAUSSIAN("(3 + 7i) x")
    with pytest.raises(ps.PoissonError, match="complex"):
        write(series)
    assert "7.0" in write([series.real, series.imag])
    with pytest.raises(ps.PoissonError, match="precision=200"):
        write(LONG("x"))
    assert "0.25" in write(LONG.replace(precision=None)(LONG("x/4")))


def test_a_compiled_function_keeps_complex_and_long_values():
    assert export.to_function(GAUSSIAN("i x"))(x=3) == 3j
    assert export.to_function(LONG("x/3"))(x=1) == LONG("1/3")


def test_a_cut_in_an_uncapped_variable_is_kept(tmp_path):
    ring = ps.Ring("x eps", "l", weights={"eps": 0})
    cut = ring("(1 + eps x cos l)^4").truncate(2, "eps")
    assert ps.latex(cut, show_order=True, symbols={"eps": "z"}).endswith(r"\mathcal{O}(z^{3})")
    ps.save(tmp_path / "s", cut)
    ps.files.write_csv(tmp_path / "s.csv", cut)
    assert (tmp_path / "s").read_bytes()[12] == 2
    for read in (ps.load(tmp_path / "s"), ps.files.read_csv(tmp_path / "s.csv", ring)):
        assert (read, read.limits) == (cut, {"eps": 2})
    assert len(analysis.term_table(cut, values={"eps": 0.1}).rows) == len(cut)


def version_2_series():
    text = "(1/3 + 2i/7) x cos l - 10^-30 i y^2 sin 2l + 5"
    return {
        "long": LONG("x/3 - 10^-500 y sin l + 10^500"),
        "complex": GAUSSIAN.replace(field="complex")(text),
        "long complex": LONG.replace(field="complex")(text),
        "gaussian": GAUSSIAN(text),
        "roots": HALVES("I^(-1/2) + e I^(3/2) cos a").assume_order(Fraction(7, 2)),
        "cut": ps.Ring("x eps")("(x + eps)^3").truncate(1, "eps"),
    }


def test_a_file_of_format_version_2_still_opens():
    """Never regenerate this file: it stands for those on users' disks."""
    loaded, expected = ps.load(Path(__file__).with_name("version-2.poisson")), version_2_series()
    assert loaded == expected
    assert [(s.order, s.limits) for s in loaded.values()] == [(s.order, s.limits) for s in expected.values()]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b'"precision": 200', b'"precision": 100', "more than its ring's 100 bits"),
        (b'"precision": 200', b'"precision": "2"', "precision"),
        (b'"7/2"', b'"7/0"', "order"),
        (b'"roots": {"I": 2}', b'"roots": {"I": 0}', "root"),
    ],
)
def test_a_wrong_header_of_version_2_is_refused(old, new, cause, tmp_path):
    data = Path(__file__).with_name("version-2.poisson").read_bytes()[:-32].replace(old, new)
    (tmp_path / "s").write_bytes(data + hashlib.sha256(data).digest())
    with pytest.raises(ps.PoissonError, match=f"not a valid series file.*{cause}"):
        ps.load(tmp_path / "s")
