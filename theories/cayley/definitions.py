"""Cayley's tables, and their check against the print."""

from poisson.tabulation import Check, Setting, TableDefinition
from theories.cayley.chapter import CHAPTER

_ORDER = Setting("order", 7, "the highest power of e", minimum=0)
_SCHEMES = Check(
    "cayley-schemes",
    "Musen 1963 (NASA TN D-1745), the two schemes of Cayley's printed after equation (9)",
    "theories.cayley.checks:compare_with_print",
)

_TABLES = (
    TableDefinition(
        "cayley",
        "Cayley's expansions of (r/a)^n cos mf and (r/a)^n sin mf in the mean anomaly",
        "theories.cayley.tables:radius_table",
        settings=[
            _ORDER,
            Setting("n", None, "one power of r/a, in place of -5 to 4", kind=int),
            Setting("m", None, "one multiple of f, in place of 0 to 5", kind=int),
        ],
        checks=[_SCHEMES],
    ),
    TableDefinition(
        "cayley-anomalies",
        "Cayley's expansions of log(r/a), E - l and f - l in the mean anomaly",
        "theories.cayley.tables:anomaly_table",
        settings=[_ORDER],
    ),
    TableDefinition(
        "cayley-schemes",
        "Cayley's two schemes as Musen prints them, with a verdict on each entry",
        "theories.cayley.schemes:scheme_table",
        checks=[_SCHEMES],
    ),
)
TABLES = tuple(CHAPTER.holding(_TABLES))
"""The tables that this package offers to `poisson table`: the functions of elliptic motion."""
