"""How entries are counted, and how errata are worded."""

import pytest
from typesetting import article, needs_pdflatex, typesetting_faults

from poisson import PoissonError
from poisson.tabulation import Basis, Comparison, Entry, Erratum, compare, errata, errata_latex, read_errata
from poisson.tabulation.corrections import in_words

SIGN = Erratum("Eqs. 1 and 2", "Q̄₁ + T₂′²", "Q̄₁ − T₂′²", "author", "It recurs.")


@pytest.mark.parametrize("basis", [basis for basis in Basis if basis != "read"])
def test_only_what_was_read_is_confirmed(basis):
    assert compare("cell", 1, 1, basis=basis).status == "consistent"
    assert compare("cell", 2, 1, basis=basis).status == "disagreement"


def test_the_basis_follows_from_what_is_given():
    entries = [compare("a", 1, 1), compare("b", 1, 1, ambiguous=True), compare("c", None, 1)]
    assert [entry.basis for entry in entries] == ["read", "ambiguous", "unreadable"]
    assert Entry("d", "consistent", 1, 1).basis == "ambiguous"


def test_the_summary_counts_what_was_read_and_hides_no_disagreement():
    entries = (compare("a", 1, 1), compare("b", 0, 0, basis="identity"), compare("c", 2, 1, basis="recalled"))
    assert Comparison("x", "", entries).summary() == (
        "1 printed entry: 1 confirmed, 0 misprints, 0 disagreements; "
        "not counted: 1 identity, 1 recalled (1 disagreement among them)"
    )


@pytest.mark.parametrize(
    ("wrong", "right", "words"),
    [
        ("16 H²/G⁴", "16 H⁴/G⁴", "for 16 ⟦H²⟧/G⁴ read 16 ⟦H⁴⟧/G⁴"),
        ("sin 2E − 2e", "sin 2E − 2e sin E", "for sin 2E − 2e read sin 2E − 2e ⟦sin E⟧"),
        ("1 + ⟦e/2⟧ x", "1 + ⟦2e⟧ x", "for 1 + ⟦e/2⟧ x read 1 + ⟦2e⟧ x"),
        ("a/r", "a/r̄", "for a/⟦r⟧ read a/⟦r̄⟧"),
    ],
)
def test_what_changes_is_marked(wrong, right, words):
    assert in_words(Erratum("Eq. 1", wrong, right)) == words


def test_entries_with_one_cause_share_a_row():
    entries = tuple(compare(place, 2, 1, corrected=1, errata=[SIGN]) for place in "ab")
    page = errata.errata_page([Comparison("x", "", entries)])
    assert page.count("| Eqs. 1 and 2 | for Q̄₁ ⟦+⟧ T₂′² read Q̄₁ ⟦−⟧ T₂′² | the author's | It recurs. |") == 1


def test_bad_words_are_refused():
    with pytest.raises(PoissonError, match="one of read, ambiguous"):
        compare("cell", 1, 1, basis="seen")
    with pytest.raises(PoissonError, match="author, scan or unknown"):
        Erratum("Eq. 1", "a", "b", "printer")
    with pytest.raises(PoissonError, match="needs evidence"):
        Erratum("Eq. 1", "a", "b", "author")


def test_errata_are_read_by_entry(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "some_errata").mkdir()
    file = tmp_path / "some_errata" / "errata.csv"
    file.write_bytes("\ufeffEntries, place,wrong,right\r\na; b,Eq. 1, η²,η³\r\n\r\n,,,\r\n".encode())
    assert read_errata("some_errata") == {name: [Erratum("Eq. 1", "η²", "η³")] for name in "ab"}
    for text in (
        'entries;place;wrong;right\n"a;b";Eq. 1, end;x;y',
        "entries\tplace\twrong\tright\na;b\tEq. 1, end\tx\ty",
    ):
        file.write_text(text)
        assert read_errata("some_errata") == {name: [Erratum("Eq. 1, end", "x", "y")] for name in "ab"}
    for text in (
        "entries,place,wrong,right\na,Eq. 1, first term,x,y",
        "entries;place;wrong;right\na;b;Eq. 1;x;y",
    ):
        file.write_text(text)
        with pytest.raises(PoissonError, match="row 1 of errata"):
            read_errata("some_errata")


@needs_pdflatex
def test_any_wording_typesets(tmp_path):
    awkward = Erratum("[50%] & #1", r"²\x_$ {é ^~ ١", "100% } größer", evidence="[a_b]")
    entries = (
        compare("a", 2, 1, corrected=1, errata=[SIGN, awkward]),
        compare("b", 3, 1),
        compare("c", None, 1),
    )
    body = errata_latex.opening() + errata_latex.section(Comparison("x", "", entries), 345)
    assert (
        typesetting_faults(article("% Needs \\usepackage{amsmath,amssymb,longtable}\n" + body), tmp_path)
        == []
    )
