import csv
import io
import random
import re
from fractions import Fraction

import pytest
from mutation import mutate

import poisson as ps
from poisson.cli import main
from poisson.files import read_csv, write_csv

EXACT = ps.Ring("e", "l")
FLOAT = ps.Ring("e", "l", field="float")
TERMS = [
    (Fraction(1, 2), (0,), (0,), "cos"),
    (Fraction(-1, 3), (1,), (1,), "sin"),
    (Fraction(123456789012345678901234567), (2,), (1200,), "cos"),
    (Fraction(617, 500), (-3,), (2,), "cos"),
    (Fraction(7, 2**70), (4,), (4,), "sin"),
]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "terms.csv"


@pytest.fixture
def read(path):
    def read(content, ring=EXACT, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_csv(path, ring, **options)

    return read


def one_term(cell):
    return f"coefficient;e;l;kind\n{cell};1;2;cos\n"


def through_a_spreadsheet(text, separator, mark, digits):
    """Every cell that is a number comes back rounded, in the local notation."""

    def saved(cell):
        return (
            f"{float(cell):.{digits}G}".replace(".", mark) if re.fullmatch(r"-?\d[\d.Ee+-]*", cell) else cell
        )

    output = io.StringIO()
    csv.writer(output, delimiter=separator).writerows(
        map(saved, row) for row in csv.reader(io.StringIO(text))
    )
    return output.getvalue()


@pytest.mark.parametrize("name", ["truncated", "wide", "floats", "zero", "no symbols", "declared"])
def test_a_table_keeps_order_limits_and_every_digit(collection, identity, path, name):
    write_csv(path, collection[name])
    assert identity(read_csv(path, collection[name].ring)) == identity(collection[name])


def test_the_layout(path):
    write_csv(path, ps.Ring("e", "l", order=3).from_terms(TERMS[1:2]).assume_order(2))
    assert path.read_text() == "coefficient,e,l,kind,exact,order\n-0.33333333333333333,1,1,sin,[-1/3],2\n"


def test_symbols_named_like_columns_or_like_each_other(path):
    ring = ps.Ring("kind Order L", "exact l")
    series = ring.from_terms([(3, (1, 2, 3), (4, 5), "sin")])
    write_csv(path, series)
    assert read_csv(path, ring) == series


def test_more_digits_than_python_prints(path):
    series = EXACT(Fraction(10**5000 + 1, 3))
    write_csv(path, series)
    assert read_csv(path, EXACT) == series
    with pytest.raises(ps.LimitError, match=r"ps\.save"):
        write_csv(path, series**7)


def test_the_table_of_the_expand_command(path):
    assert main(["expand", "r/a", "--order", "2", "-o", str(path)]) == 0
    assert read_csv(path, EXACT) == EXACT("1 - e*cos(l) + e**2/2 - e**2*cos(2*l)/2")


@pytest.mark.parametrize("ring", [EXACT, FLOAT], ids=["exact", "float"])
@pytest.mark.parametrize(
    ("separator", "mark", "digits", "encoding"),
    [(",", ".", 15, "utf-8-sig"), (";", ",", 6, "cp1252"), ("\t", ",", 9, "utf-16"), (",", ",", 4, "utf-8")],
)
def test_nothing_is_lost_in_a_spreadsheet(read, path, ring, separator, mark, digits, encoding):
    series = ring.from_terms(TERMS)
    write_csv(path, series)
    saved = through_a_spreadsheet(path.read_text(), separator, mark, digits)
    assert saved.count("123456789012345678") <= 1
    assert read(saved.encode(encoding), ring) == series


@pytest.mark.parametrize(
    "text",
    [
        "coefficient,e,l,kind\n-3/2,1,2,sin\n4,0,0,cos",
        "sep=;\r\nKind;L;E;Coefficient;;\r\nSIN;2;1;-1,5;;\r\n;;;;;\r\nCos;0;0;4;;\r\n",
        "Table 1: a title\n\n# a note\ncoefficient, e, l, kind\n −1 1/2 , 1.0, +2, sin\n'4, 0, 0, cos\n",
        '"coefficient,e,l,kind"\n"[-3/2],1,2,sin"\n"4,0,0,cos"\n',
        ",coefficient,e,l,kind,note\n0,1.5,1,-2,sin,main term\n1,4,0,0,cos,\n",
        "coefficient   e  l  kind\n  -1   1  2  sin\n -1/2  1  2  sin\n   4   0  0  cos\n",
        "```csv\ncoefficient,e,l,kind\n-１.５,1,２,ｓｉｎ\n4,0,0,\x1b[32mcos\x1b[0m\n```\n",
        "exact,e,l,kind\n[-3/2],1,2,sin\nexact,e,l,kind\n[4],0,0,cos\n",
        "coefficient,e,l,kind,exact\n,1,2,sin,[-3/2]\n4,0,0,cos,\n",
    ],
)
def test_tables_as_people_type_and_save_them(read, text):
    assert read(text) == EXACT.from_terms([(Fraction(-3, 2), (1,), (2,), "sin"), (4, (0,), (0,), "cos")])


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1,5", 1.5),
        ("0,125", 0.125),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1 234,5", 1234.5),
        ("1D-3", 1e-3),
    ],
)
def test_numbers_that_can_mean_only_one_thing(read, cell, value):
    assert read(one_term(cell), FLOAT).terms()[0].coefficient == value


def test_an_ambiguous_mark_is_settled_by_the_other_rows_or_by_the_user(read):
    with pytest.raises(ps.PoissonError, match=r"line 2: .* 1234 with a decimal point and 1\.234 with a"):
        read(one_term("1,234"), FLOAT)
    assert read(one_term("1,234"), FLOAT, decimal=".").norm() == 1234
    assert read(one_term("1,234"), FLOAT, decimal=",").norm() == 1.234
    assert read(one_term("1,234") + "0,5;0;0;cos", FLOAT).norm() == 1.734


def test_grouped_multipliers_follow_the_mark_of_the_coefficients(read):
    assert read("coefficient;e;l;kind\n0,5;0;1.200;cos").terms()[0].multipliers == (1200,)
    with pytest.raises(ps.PoissonError, match=r"'1\.200' is not an integer"):
        read("coefficient;e;l;kind\n0.5;0;1.200;cos")
    with pytest.raises(ps.PoissonError, match="pass decimal="):
        read("coefficient;e;l;kind\n1;0;1.200;cos")


@pytest.mark.parametrize("cell", ["2-Jan", "Jan-24", "01. Feb", "1/2/2026", "2026-01-02", "01.02.2026"])
def test_a_fraction_turned_into_a_date(read, cell):
    with pytest.raises(ps.PoissonError, match=r"line 2: .* turned into a date"):
        read(one_term(cell))


@pytest.mark.parametrize("cell", ["-0.333333333", "0.1", "1.23457E+20", "123456789012345000000"])
def test_an_exact_ring_refuses_what_may_have_lost_digits(read, cell):
    with pytest.raises(ps.PoissonError, match=r"line 2: .* may have lost digits"):
        read(one_term(cell))
    assert read(one_term(cell), FLOAT).terms()[0].coefficient == float(cell)


@pytest.mark.parametrize("cell", ["0", "0.3", "0.334", "-0.333", "1/4", "3-Jan"])
def test_a_changed_coefficient_is_not_overruled_by_the_exact_value(read, cell):
    with pytest.raises(ps.PoissonError, match=r"line 2: .* is not its exact value '\[1/3\]'"):
        read(f"coefficient,e,l,kind,exact\n{cell},1,2,cos,[1/3]")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,1,2,cos", "line 1: found no row of headings"),
        ("coefficient,e,l,kind\n", "line 1: no terms"),
        ("coefficient,e,kind\n1,1,cos", "line 1: no column is headed l"),
        ("coefficient,e,e,l,kind\n1,1,1,1,cos", "line 1: 2 columns are headed e"),
        ("coefficient,e,ep,l,kind\n1,1,1,1,cos", "line 1: the column 'ep' holds integers"),
        ("coefficient,e,l,kind\n1,1,2,cos\n\n1,1", "line 4: 2 cells stand under 4 headings"),
        ("coefficient,e,l,kind\n1,5,1,2,cos", "line 2: 5 cells .* decimal comma"),
        ("coefficient,e,l,kind\n1,1,2,co", "line 2: the kind is cos or sin"),
        ("coefficient,e,l,kind\n1,1.5,2,cos", "line 2: column e: '1.5' is not an integer"),
        ("coefficient,e,l,kind\n1,,2,cos", "line 2: column e: the cell is empty"),
        ("coefficient,e,l,kind\n,1,2,cos", "line 2: the coefficient is missing"),
        ("coefficient,e,l,kind\nnan,1,2,cos", "line 2: the coefficient 'nan' is not a number"),
        ("coefficient,e,l,kind\n1,0,0,cos\n#DIV/0!,1,2,cos", "line 3: the coefficient '#DIV/0!' is not"),
        ("coefficient,e,l,kind\n########,1,2,cos", "line 2: the coefficient '########' is not"),
        ("coefficient,e,l,kind\n(0.5),1,2,cos", "line 2: .* negative in accounting"),
        ("coefficient;e;l;kind\n#ЗНАЧ!;1;2;cos", "line 2: the coefficient '#ЗНАЧ!' is not"),
        ("coefficient,e,l,kind\n1/0,1,2,cos", "line 2: '1/0' divides by zero"),
        ('coefficient,e,l,kind,note\n1,1,2,cos,"open\n1,1,3,cos,\n', "line 2: a quotation mark"),
        ("coefficient,e,l,kind,exact\n0.25,1,2,cos,[1/", "line 2: '\\[1/' under 'exact'"),
        ("coefficient,e,l,kind\n1,0,0,cos\n1,4,2,cos", "line 3: the ring's order or limits would drop"),
        ("coefficient,e,l,kind,order\n1,0,0,cos,1\n1,2,0,cos,1", "line 3: this term is past the order"),
        ("coefficient,e,l,kind,order\n1,0,0,cos,1\n1,1,0,cos,2", "line 3: the order or the limits differ"),
    ],
)
def test_the_error_gives_file_line_and_cause(read, text, message):
    with pytest.raises(ps.PoissonError, match=rf"terms\.csv, {message}"):
        read(text, ps.Ring("e", "l", order=3))


@pytest.mark.parametrize("cell", ["1e400", "1e-400"])
def test_a_value_outside_the_floats_is_neither_infinite_nor_zero(read, cell):
    with pytest.raises(ps.PoissonError, match="outside the range of floats"):
        read(one_term(cell), FLOAT)


def test_a_column_of_integers_is_ignored_on_request(read):
    assert read("coefficient,e,l,kind,page\n4,0,0,cos,12", ignore="page") == 4


@pytest.mark.parametrize("name", ["truncated", "floats"])
@pytest.mark.parametrize("trials", [500, pytest.param(15_000, marks=pytest.mark.full)])
def test_fuzzed_tables_are_read_or_refused_with_a_line(collection, read, path, name, trials):
    write_csv(path, collection[name])
    written = path.read_bytes()
    sources = [written, re.sub(rb",(exact|\[.*\])", b"", written).replace(b",", b";")]
    generator = random.Random(9)
    refused = 0
    for _ in range(trials):
        try:
            read(mutate(generator.choice(sources), generator), collection[name].ring)
        except ps.PoissonError as error:
            assert re.search(r", line \d+: |is empty", str(error))
            refused += 1
    assert trials / 3 < refused < trials


@pytest.mark.parametrize(
    "content",
    [
        "coefficient,e,l,kind,\n1,1,2,cos,1\n1,1,2,cos,2\n",
        "coefficient,,e,l,kind\n1,0,1,2,cos\n1,1,1,-2,cos\n",
        "coefficient,e,l,kind,Unnamed: 4\n1,1,2,cos,\n1,1,2,cos,3\n",
        ",coefficient,e,l,kind\n0,1,1,2,cos\n1,1,1,2,cos\n0,1,1,3,cos\n1,1,1,3,cos\n",
        ",coefficient,e,l,kind\n-1,1,1,2,cos\n1,1,1,2,cos\n",
    ],
)
def test_a_nameless_column_that_alone_tells_terms_apart_is_refused(read, content):
    with pytest.raises(ps.PoissonError, match="lines 2 and 3 apart"):
        read(content)
    assert read(content, ignore=["", "Unnamed: 4"]).terms()[0].coefficient == 2


@pytest.mark.parametrize("labels", [(0, 1, 2), (7, 2, 40), (0, 1, 0), (0, 0, 1)])
def test_the_index_of_a_data_frame_is_passed_over(read, labels):
    keys = ("1,2", "1,2", "0,1") if labels == (0, 0, 1) else ("1,2", "0,1", "1,2")
    rows = "".join(f"{label},1,{key},cos\n" for label, key in zip(labels, keys, strict=True))
    assert read(",coefficient,e,l,kind\n" + rows) == EXACT("2 e cos(2l) + cos(l)")
