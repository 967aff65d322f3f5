"""A series that was stored still knows that its dropped terms divide by a variable."""

import pickle

import pytest

import poisson as ps

R = ps.Ring("e L m", order=2, weights={"e": 1, "L": 0, "m": 0})


@pytest.mark.parametrize("is_cut", [False, True])
def test_a_hidden_pole_survives_saving_and_pickling(tmp_path, is_cut):
    series = R("(1 + m) L^2 / (L + e)") * R("L")
    series = series.truncate(0, "m") if is_cut else series
    ps.save(tmp_path / "s.poisson", series)
    for stored in (ps.load(tmp_path / "s.poisson"), pickle.loads(pickle.dumps(series))):
        assert (stored, stored.order, stored.limits) == (series, series.order, series.limits)
        with pytest.raises(ps.PoissonError, match="ever higher powers of L"):
            stored.subs(L=R["e"])
