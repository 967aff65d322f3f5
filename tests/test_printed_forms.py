"""A reader finds the paper's formula at a glance: the derived ones are grouped as the printed ones are."""

import poisson as ps


def test_f2_star_has_brouwers_numbers_in_front_of_powers_of_l_over_g():
    (formula,) = ps.table("brouwer-f2").column("expression")
    for part in (
        "(15/32*L**5/G**5*(1 - 18/5*",
        "+ 3/8*L**6/G**6*(1 - 6*",
        "- 15/32*L**7/G**7*(1 - 2*",
        "- 3/16*(",
    ):
        assert part in formula.text


def test_fishers_tables_have_his_angles_and_columns():
    slopes = {str(each) for each in ps.table("fisher-table1").column("dA_dcosi")}
    assert {"cos(i/2)**2", "-sin(i/2)**2", "-2/sin(i)*cos(2*i)"} <= slopes
    assert "2*cos(2*eps)*cos(J)" in map(str, ps.table("fisher-table3").column("expression"))
    first_row = str(ps.table("fisher-table2")).splitlines()[-7]
    assert first_row.split() == ["53/16*ep**3", "-3", "845/48*ep**3", "-5", "1/48*ep**3", "-1"]
