import json
from fractions import Fraction

import pytest

import poisson as ps

DIGITS = "1" + "0" * 5000


@pytest.mark.parametrize("field", ["rational", "gaussian"])
def test_numbers_past_pythons_limit_on_digits_are_written_whole(field):
    ring = ps.Ring("e", field=field)
    series = Fraction(-(10**5000), 7) * ring["e"] * (1 + ring.i if field == "gaussian" else 1)
    table = ps.Table("x", [[series.to_sympy()]])
    for text in (str(series), ps.latex(series), repr(series.terms()), table.render(), table.render("csv")):
        assert DIGITS in text.replace(r" \allowbreak ", "").replace("\n", " ").replace(r" \allowbreak ", "")
    assert "0" * 10 in table.render("latex")
    assert json.loads(ps.Table("x", [[10**5000]]).render("json"))["rows"] == [{"x": DIGITS}]
