import decimal

import erfa
import pytest

import poisson as ps

SUBJECTS = {"X": "the X coordinate", "Y": "the Y coordinate", "s_plus_half_XY": "the quantity s(t)+XY/2"}


@pytest.mark.parametrize("name", SUBJECTS)
def test_a_table_of_2003_is_known_by_its_subject(samples, name):
    text = samples.iers().replace("Table 5.2a: An", f"Expression for {SUBJECTS[name]} in an")
    value = ps.published.read(samples.write(text)).evaluate(2451545.0)[name]
    assert value == pytest.approx(samples.iers_periodic_sum(2451545.0) - 120)
    cut = text.replace("Sum_i[", "Sum_i)j=1,4 [")
    with pytest.raises(ps.PoissonError, match="ends before the block j = 2"):
        ps.published.read(samples.write(cut))


def test_the_tables_of_2003_agree_with_erfa(shared):
    jd, values = 2460000.5, {}
    for letter in "abc":
        values |= ps.published.read(shared / f"data/iers2003/tab5.2{letter}.txt").evaluate(jd)
    x, y, s = erfa.xys00a(jd, 0)
    for name, radians in zip(SUBJECTS, (x, y, s + x * y / 2), strict=True):
        assert values[name] == pytest.approx(radians * erfa.DR2AS * 1e6, abs=5)


def test_the_callers_decimal_context_changes_nothing(samples):
    path = samples.write(samples.iers("5.2e", "arcsecond"))
    expected = ps.published.read(path).evaluate(2460000.5)
    with decimal.localcontext(prec=2, traps=[decimal.Inexact]):
        assert ps.published.read(path).evaluate(2460000.5) == expected
