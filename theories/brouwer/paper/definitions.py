"""The paper's tables, and their checks against the print."""

from poisson.tabulation import Check, Setting, TableDefinition, Tolerance
from theories.brouwer.chapter import CHAPTER

_PACKAGE = "theories.brouwer.paper"
_FORMULAS = Check("brouwer-formulas", "Brouwer (1959), the printed formulas", f"{_PACKAGE}.checks:formulas")
_TABLE_1 = Check("brouwer-table1", "Brouwer (1959), Table I", f"{_PACKAGE}.checks:table_1")
_CRITICAL = Check(
    "brouwer-critical", "Brouwer (1959), remarks on the critical inclination", f"{_PACKAGE}.checks:remarks"
)


def _formulas(name: str, summary: str, function: str) -> TableDefinition:
    return TableDefinition(f"brouwer-{name}", summary, f"{_PACKAGE}.tables:{function}", checks=[_FORMULAS])


_TABLES = [
    _formulas("f1", "The J2 Hamiltonian F1 and its mean F1* (Eqs. 2, 13)", "f1"),
    _formulas("s1", "The short-period generating function S1 (Eq. 15)", "s1"),
    _formulas("f2", "The second-order Hamiltonian F2* (Eq. 29)", "f2"),
    _formulas("s1-star", "The long-period generating function S1* (section 5)", "s1_star"),
    _formulas("short-period", "The short-period terms of J2 (Eqs. 17-23)", "short_period"),
    _formulas("long-period", "The long-period terms of J2 (Eqs. 35-38)", "long_period"),
    _formulas("rates", "The secular Hamiltonian and rates through J2 squared (Eqs. 39-41)", "rates"),
    _formulas("circular", "The rates of a circular orbit, and in Hill's constants (Eqs. 42-47)", "circular"),
    _formulas(
        "harmonics", "The parts from the third, fourth and fifth harmonics (sections 7, 8)", "harmonics"
    ),
    _formulas(
        "computation", "The formulas for computation, in Keplerian elements (section 9)", "computation"
    ),
    TableDefinition(
        "brouwer-critical",
        "The long-period terms near the critical inclination (section 5)",
        f"{_PACKAGE}.tables:critical_inclination",
        checks=[_CRITICAL],
    ),
    TableDefinition(
        "brouwer-table1",
        "Table I: the factors that grow near the critical inclination",
        f"{_PACKAGE}.tables:table_1",
        checks=[_TABLE_1],
        tolerance=Tolerance(absolute=1e-9),
    ),
    TableDefinition(
        "brouwer-zonal",
        "The secular, long-period and short-period terms of any zonal harmonic",
        f"{_PACKAGE}.tables:zonal",
        settings=[Setting("degree", 3, "the degree n of Jn", minimum=2, maximum=20)],
    ),
]
TABLES = CHAPTER.holding(_TABLES)
"""The tables that this package offers to `poisson table`: the paper's formulas."""
