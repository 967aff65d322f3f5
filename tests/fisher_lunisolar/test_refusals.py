import pytest

from poisson import PoissonError
from poisson.tabulation import Run
from theories.fisher_lunisolar import MOON, SUN, TABLES, FisherTheory, develop


def test_a_time_at_which_rounding_loses_the_moon_is_refused():
    with pytest.raises(PoissonError, match=r"time 1e\+30"):
        MOON.position([0, 1e30])


def test_a_planet_of_negative_mass_is_refused():
    with pytest.raises(PoissonError, match="mu must be positive"):
        FisherTheory(MOON, mu=-1)


def test_fishers_approximations_warn_for_another_body():
    with pytest.warns(UserWarning, match="inclination 60°.*off by up to 0.059"):
        Run(TABLES).table("fisher-appendix1", inclination=60)
    with pytest.warns(UserWarning, match="truncation=none") as caught:
        FisherTheory(SUN)
        develop(MOON.obliquity, MOON.inclination, 0.3, truncation="fisher")
    assert [warning.filename for warning in caught] == 2 * [__file__]


@pytest.mark.filterwarnings("error")
def test_the_papers_constants_and_exact_coefficients_do_not_warn():
    assert len(Run(TABLES).table("fisher-appendix1")) == 805
    assert FisherTheory(MOON).development.degree == FisherTheory(SUN, truncation="none").development.degree


def test_a_higher_degree_takes_exact_coefficients_by_default():
    exact = develop(MOON.obliquity, MOON.inclination, MOON.eccentricity, degree=3)
    assert FisherTheory(MOON, degree=3).development.coefficients == exact.coefficients
    with pytest.raises(PoissonError, match="needs truncation=none"):
        FisherTheory(MOON, degree=3, truncation="fisher")
