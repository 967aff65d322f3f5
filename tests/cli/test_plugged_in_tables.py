"""The command line, on a package installed for the test alone."""

import importlib.metadata
import json
import re
import sys
import warnings

import pytest
from typesetting import needs_pdflatex

from poisson.cli import main
from poisson.cli.console import warnings_as_messages

THEORY = """
from poisson.tabulation import Check, Setting, Table, TableDefinition, compare

SUMMARY = "greet"

def configure(parser):
    parser.add_argument("number", type=float)

def run(arguments):
    print("hello", arguments.number)
    return 0

def squares(run, order, scale):
    return Table("k value", [(k, scale * k * k) for k in range(order + 1)])

def interrupted(run):
    raise KeyboardInterrupt

def defined(name, *printed):
    check = Check(name, "A paper", lambda run: printed)
    settings = [Setting("order", 2), Setting("scale", 1.0)]
    return TableDefinition(name, "Squares", squares, settings=settings, checks=[check])

ONE = compare("one", 1, 1)
GOOD = [defined("good", ONE, compare("two", 5, 4, corrected=4)), defined("also", ONE)]
WRONG = [defined("wrong", compare("three", 8, 9))]
CRASHING = [TableDefinition("crashing", "", lambda run: 1 / 0)]
SLOW = [TableDefinition("slow", "", interrupted)]

def rough(run):
    import warnings
    warnings.warn("rough")
    return Table("k", [[1]])

LONG = Check("long-print", "A paper" + ", and so on" * 20, lambda run: [compare("cell", "7" * 300, "8")])
SHORT = Check("short-print", "A paper", lambda run: [ONE])
WORDY = [TableDefinition("wordy", "", rough, checks=[LONG, SHORT])]
UNSET = [TableDefinition("unset", "", lambda run: Table("k", [[1]], latex_title=chr(92) + "unheardof"))]
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    (tmp_path / "toy_theory.py").write_text(THEORY)
    (tmp_path / "toy_broken.py").write_text("def unfinished(")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("POISSON_TRACEBACK", raising=False)

    def install(*tables, **commands):
        groups = {"poisson.tables": dict(zip("abcdef", tables, strict=False)), "poisson.commands": commands}
        monkeypatch.setattr(
            importlib.metadata,
            "entry_points",
            lambda group: [importlib.metadata.EntryPoint(*point, group) for point in groups[group].items()],
        )

    yield install
    sys.modules.pop("toy_theory", None)


def test_settings_reach_the_table_and_its_json(install, capsys):
    install("toy_theory:GOOD")
    assert main(["table", "good", "--order", "1", "--set", "scale=-1/2", "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out) == {
        "name": "good",
        "parameters": {"order": 1, "scale": -0.5},
        "rows": [{"k": 0, "value": 0.0}, {"k": 1, "value": -0.5}],
    }


def test_the_suffix_of_the_output_file_chooses_the_format(install, tmp_path, capsys):
    install("toy_theory:GOOD")
    assert main(["table", "good", "-o", "out.csv"]) == 0
    assert (tmp_path / "out.csv").read_text() == "k,value\n0,0.0\n1,1.0\n2,4.0\n"
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("table god", "did you mean good"),
        ("table good --set size=1", "its settings are order, scale"),
        ("table good --set scale", "KEY=VALUE"),
        ("table good --set scale=nan", "finite number"),
        ("table good --order 1 --set order=2", "set twice"),
        ("table good --format xml", "invalid choice"),
        ("table good --format csv -o out.pdf", "made from LaTeX"),
        ("table good --layout tabular -o out.csv", "is for LaTeX"),
        ("table good -o nowhere/out.txt", "no directory"),
        ("table good -o .", "is a directory"),
        ("table good -o tables/", "not the name of a file"),
        pytest.param("table good -o " + "x" * 300, "cannot write xxx", id="long name"),
        ("regenerate -o toy_theory.py", "a file has that name"),
        ("regenerate good god", "no table 'god'"),
        ("check god", "no table 'god'"),
        ("tabel", "invalid choice"),
    ],
)
def test_bad_input_gets_a_message_and_status_2(install, capsys, tmp_path, words, message):
    install("toy_theory:GOOD")
    assert main(words.split()) == 2
    output = capsys.readouterr()
    assert output.out == "" and message in output.err and not (tmp_path / "tables").exists()


def test_check_exits_with_1_only_for_an_unexplained_disagreement(install, capsys):
    install("toy_theory:GOOD", "toy_theory:WRONG")
    assert main(["check", "good"]) == 0
    assert "misprint at two: printed 5, derived 4" in capsys.readouterr().out
    assert main(["check"]) == 1
    assert "disagreement at three: printed 8, derived 9" in capsys.readouterr().out


@pytest.mark.parametrize(
    "broken", ["toy_absent:TABLES", "toy_broken:TABLES", "toy_theory:SUMMARY", "toy_theory:GOOD"]
)
def test_a_broken_package_costs_the_others_nothing(install, capsys, broken):
    install("toy_theory:GOOD", broken)
    assert main(["list"]) == 0
    output = capsys.readouterr()
    assert output.out == "good  Squares\nalso  Squares\n" and f"{broken} are left out" in output.err
    assert main(["table", "good"]) == main(["check", "good"]) == main(["regenerate", "good"]) == 0
    assert "INCOMPLETE" not in capsys.readouterr().out


@pytest.mark.parametrize("command", ["check", "regenerate"])
def test_a_run_over_everything_is_no_success_if_a_package_is_left_out(install, capsys, command):
    install("toy_theory:GOOD", "toy_broken:TABLES")
    assert main([command]) == 2
    output = capsys.readouterr()
    assert "good: A paper" in output.out and "toy_broken:TABLES are left out" in output.err
    assert output.out.endswith("INCOMPLETE: 1 package of tables could not be loaded\n")

    install("toy_theory:WRONG", "toy_broken:TABLES")
    assert main([command]) == 1
    assert "INCOMPLETE" in capsys.readouterr().out

    install()
    assert main([command]) == 2
    assert "no table is installed" in capsys.readouterr().err


def test_a_crashing_table_is_reported_and_the_rest_are_written(install, capsys, tmp_path):
    install("toy_theory:CRASHING", "toy_theory:GOOD")
    assert main(["regenerate"]) == 2
    output = capsys.readouterr()
    assert "crashing failed: ZeroDivisionError" in output.err
    assert output.out.endswith("INCOMPLETE: 1 table or check failed\n")
    written = {path.name for path in (tmp_path / "tables").iterdir()}
    tables = {f"{name}.{suffix}" for name in ("good", "also") for suffix in ("txt", "csv", "json", "tex")}
    assert written == tables | {"errata.md", "all-tables.tex"}
    assert main(["table", "crashing"]) == 2
    assert "internal error" in capsys.readouterr().err


def test_regenerating_one_table_keeps_the_others_in_the_errata_and_the_document(install, tmp_path):
    install("toy_theory:GOOD")

    def contents(folder):
        return {path.name: path.read_bytes() for path in (tmp_path / folder).iterdir()}

    assert main(["regenerate", "-o", "whole"]) == 0
    assert main(["regenerate", "also"]) == main(["regenerate", "good"]) == 0
    assert contents("tables") == contents("whole")
    assert b"| two | for `5` read `4` | unknown |" in contents("tables")["errata.md"]


def test_ctrl_c_ends_quietly(install, capsys):
    install("toy_theory:SLOW")
    assert main(["regenerate"]) == 130
    assert capsys.readouterr().err == "poisson: interrupted\n"


def test_a_package_adds_a_command_which_only_its_own_use_imports(install, capsys):
    install(greet="toy_theory", broken="toy_broken", list="toy_theory")
    assert main(["list"]) == 0 and "toy_theory" not in sys.modules
    assert main(["greet", "-7e3"]) == 0
    assert capsys.readouterr() == ("hello -7000.0\n", "")
    assert main(["--help"]) == 0
    output = capsys.readouterr()
    assert "greet" in output.out and "broken cannot be loaded: SyntaxError" in output.err
    assert main(["broken"]) == 2


@pytest.mark.parametrize("command", ["check", "regenerate"])
def test_a_report_ends_with_a_total_and_a_verdict(install, capsys, command):
    install("toy_theory:GOOD")
    assert main([command]) == 0
    total, *where, verdict = capsys.readouterr().out.split("\n\n")[-1].splitlines()
    assert total.startswith("Total of 2 checks: 3 printed entries: 2 confirmed, 1 misprint")
    assert "errata.md" in " ".join(where) and verdict.startswith("PASSED")

    install("toy_theory:GOOD", "toy_theory:WORDY")
    assert main([command]) == 1
    lines = capsys.readouterr().out.splitlines()
    assert lines[-1] == "FAILED: 1 disagreement with the print, listed above under long-print"
    assert max(map(len, lines)) <= 120 and "".join(lines).count("7") >= 300


def test_check_takes_the_name_of_a_table_a_theory_or_a_check(install, capsys):
    install("toy_theory:GOOD", "toy_theory:WORDY")

    def compared(name):
        main(["check", name])
        return re.findall(r"^(\S+): A paper", capsys.readouterr().out, re.MULTILINE)

    assert compared("a") == ["good", "also"]
    assert compared("wordy") == ["long-print", "short-print"]
    assert compared("short-print") == ["short-print"]
    assert main(["table", "a"]) == 2
    assert "its tables are good, also" in capsys.readouterr().err


def test_the_help_of_a_table_lists_its_settings(install, capsys):
    install("toy_theory:GOOD")
    assert main(["table", "good", "--help"]) == 0
    assert capsys.readouterr().out.endswith("good: Squares\n  --order 2\n  --set scale=1.0\n")
    assert main(["table", "--help"]) == 0 and "scale" not in capsys.readouterr().out
    assert main(["table", "god", "--help"]) == 2


def test_a_warning_is_one_message(install, capsys):
    install("toy_theory:WORDY")
    assert main(["table", "wordy"]) == 0
    assert capsys.readouterr().err == "poisson: warning: rough\n"


@needs_pdflatex
@pytest.mark.parametrize("words", ["table good", "regenerate", "expand r/a --order 2"])
def test_a_pdf_is_typeset(install, tmp_path, words):
    install("toy_theory:GOOD")
    assert main([*words.split(), "-o", "out.pdf"]) == 0
    assert (tmp_path / "out.pdf").read_bytes().startswith(b"%PDF")


@needs_pdflatex
def test_a_failure_of_latex_leaves_the_old_file(install, tmp_path, capsys):
    install("toy_theory:UNSET")
    (tmp_path / "out.pdf").write_text("earlier")
    assert main(["table", "unset", "-o", "out.pdf"]) == 2
    assert "Undefined control sequence" in capsys.readouterr().err
    assert (tmp_path / "out.pdf").read_text() == "earlier"


@pytest.mark.parametrize("words", ["table good", "regenerate", "expand r/a"])
def test_a_pdf_is_refused_without_latex(install, tmp_path, monkeypatch, capsys, words):
    install("toy_theory:GOOD")
    monkeypatch.setenv("PATH", str(tmp_path))
    assert main([*words.split(), "-o", "out.pdf"]) == 2
    assert "needs pdflatex" in capsys.readouterr().err and not (tmp_path / "out.pdf").exists()


def test_the_options_for_latex_reach_the_table(install, capsys):
    install("toy_theory:GOOD")
    assert main(["table", "good", "--layout", "tabular", "--caption", "50% off", "--label", "tab:a"]) == 0
    latex = capsys.readouterr().out
    assert r"\begin{tabular}" in latex and r"50\% off" in latex and r"\label{tab:a}" in latex


def test_a_long_warning_fits_the_terminal(capsys):
    with warnings_as_messages():
        warnings.warn("very " * 60 + "rough", stacklevel=1)
    shown = capsys.readouterr().err
    assert shown.count("very") == 60 and max(map(len, shown.splitlines())) <= 120
