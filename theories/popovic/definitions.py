"""The theory's tables, their checks against the print, and its entry in `poisson orbit`."""

from poisson.orbits import OrbitTheory
from poisson.tabulation import Check, Setting, TableDefinition
from theories.popovic.chapter import CHAPTER
from theories.range_guard import TOLERANCE

_ORDER = Setting("order", 2, "the approximation", minimum=0, maximum=2)
_CHECK = Check(
    "popovic",
    "Popović, On some new treatment of artificial satellite's motion",
    "theories.popovic.checks:compare_with_print",
)

_TABLES = [
    TableDefinition(
        "popovic-first",
        "Popović's first approximation in the paper's notation (Eqs. 32, 36a, 37, 42, 44)",
        "theories.popovic.tables:first",
        checks=[_CHECK],
    ),
    TableDefinition(
        "popovic-printed",
        "Popović's approximations in the regulating anomaly, with their poles at the apsides",
        "theories.popovic.tables:printed",
        settings=[_ORDER],
        checks=[_CHECK],
    ),
    TableDefinition(
        "popovic-regularised",
        "Popović's approximations with the poles removed",
        "theories.popovic.tables:regularised",
        settings=[_ORDER],
    ),
    TableDefinition(
        "popovic-poles",
        "The poles of Popović's approximations, before and after regularisation",
        "theories.popovic.tables:poles",
        settings=[Setting("order", 2, "the highest approximation", minimum=1, maximum=3)],
    ),
]
TABLES = CHAPTER.holding(_TABLES)
"""The tables that this package offers to `poisson table`: the paper's formulas."""

ORBIT = OrbitTheory(
    "Popović's theory in the regulating anomaly, regularised",
    "theories.popovic.propagator:propagate",
    settings=[_ORDER, TOLERANCE],
    highest_zonal=4,
)
"""The theory as `poisson orbit popovic` and `poisson.orbits.propagate` use it."""
