import json
import math

import pytest

from poisson.cli import main


def test_json_has_a_row_for_each_date_with_the_values_in_the_order_of_the_file(samples, capsys):
    path = samples.write(samples.vsop87(), "no-telling-name")
    assert main(["eval", str(path), "--jd", "2451545", "-1000.5", "--format", "json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document["name"] == "VSOP87D EARTH"
    assert document["parameters"] == {"coordinates": ["L", "B", "R"], "units": ["rad", "rad", "au"]}
    assert [row["jd"] for row in document["rows"]] == [2451545, -1000.5]
    for row in document["rows"]:
        first = samples.vsop87_sum(row["jd"])
        assert row["values"] == pytest.approx([first % math.tau, 2 * first, 3 * first], abs=1e-9)


def test_text_has_a_column_for_each_coordinate(samples, capsys):
    assert main(["eval", str(samples.write(samples.vsop87(1))), "--jd", "2451545"]) == 0
    output = capsys.readouterr().out
    assert "X (au)" in output and "Z (au)" in output
    assert f"{samples.vsop87_sum(2451545):.10f}" in output


def test_a_warning_goes_to_standard_error(samples, capsys):
    assert main(["eval", str(samples.write(samples.elp())), "--jd", "2451545", "--format", "csv"]) == 0
    output, messages = capsys.readouterr()
    assert output.startswith("jd,values\n2451545.0,")
    assert "warning" in messages and "ends after 4 rows" in " ".join(messages.split())


@pytest.mark.parametrize(
    ("file", "date", "message"),
    [
        ("whole", "nan", "--jd"),
        ("whole", "2000-01-01", "--jd"),
        ("whole", "1e30", "million years"),
        ("cut", "2451545", "cut, line 2"),
        ("absent", "2451545", "cannot read"),
        (".", "2451545", "cannot read"),
    ],
)
def test_bad_input_is_status_2_and_one_line(samples, capsys, file, date, message):
    samples.write(samples.vsop87(), "whole")
    samples.write(samples.vsop87()[:200], "cut")
    assert main(["eval", str(samples.folder / file), "--jd", date]) == 2
    output, messages = capsys.readouterr()
    assert output == "" and message in messages and messages.count("\n") == 1


def test_a_calendar_date_is_not_read_as_a_quotient(samples, capsys):
    assert main(["eval", str(samples.write(samples.vsop87())), "--jd", "12/2000"]) == 2
    output = capsys.readouterr()
    assert output.out == "" and "takes Julian dates" in output.err


@pytest.mark.parametrize(("command", "usage"), [("eval", "FILE --jd"), ("orbit", "THEORY (--state")])
def test_the_usage_shows_the_arguments_in_an_order_that_works(capsys, command, usage):
    assert main([command, "--help"]) == 0
    assert f"usage: poisson {command} {usage}" in capsys.readouterr().out
