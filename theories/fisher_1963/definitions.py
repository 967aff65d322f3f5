"""The theory's tables, their checks against the print, and its entry in `poisson orbit`."""

from poisson.orbits import OrbitTheory
from poisson.tabulation import Check, Setting, TableDefinition
from theories.fisher_1963.chapter import CHAPTER
from theories.range_guard import TOLERANCE

_PACKAGE = "theories.fisher_1963"
_FORMULAS = Check("hansen-formulas", "Fisher (1963), the printed formulas", f"{_PACKAGE}.checks:formulas")
_CLAIM = Check(
    "hansen-comparison", "Fisher (1963), the claim that the two theories agree", f"{_PACKAGE}.checks:claim"
)


def _table(name: str, summary: str, check: Check = _FORMULAS) -> TableDefinition:
    return TableDefinition(f"hansen-{name}", summary, f"{_PACKAGE}.tables:{name}", checks=[check])


_TABLES = [
    _table("elements", "The elements of the modified Hansen theory at first order (Eqs. A1-A5)"),
    _table("rates", "The rates of Hansen's angles through J2 squared and J4 (Eqs. A6-A8)"),
    _table("osculating", "The osculating elements from Hansen's (Eqs. 1, 5, 6, 10)"),
    _table("constants", "Hansen's constants of integration, and Brouwer's less Hansen's (Table 1, Eq. 11)"),
    _table("time", "Hansen's time element in closed form, and its link with Brouwer's (Eq. 24)"),
    TableDefinition(
        "hansen-time-series",
        "Hansen's time element as a Fourier series, in powers of the eccentricity",
        f"{_PACKAGE}.tables:fourier_time",
        settings=[Setting("order", 2, "the highest power of e0", minimum=0, maximum=20)],
    ),
    _table("comparison", "Hansen's elements and rates less Brouwer's, after the paper's changes", _CLAIM),
]
TABLES = CHAPTER.holding(_TABLES)
"""The tables that this package offers to `poisson table`: the paper's formulas."""

ORBIT = OrbitTheory(
    "The modified Hansen theory in the orbital true longitude, as Fisher (1963) gives it",
    f"{_PACKAGE}.propagator:propagate",
    settings=[
        Setting(
            "order",
            1,
            "periodic terms through this order, and secular terms through the next",
            minimum=1,
            maximum=1,
        ),
        TOLERANCE,
    ],
    highest_zonal=4,
)
"""The theory as `poisson orbit hansen` and `poisson.orbits.propagate` use it."""
