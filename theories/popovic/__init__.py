"""Popović's satellite theory in a regulating anomaly (see docs/theories/popovic.md)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from poisson.orbits import OrbitTheory
from poisson.support import lazy_names
from poisson.tabulation import Check, Setting, TableDefinition
from theories.range_guard import TOLERANCE

if TYPE_CHECKING:
    from theories.popovic.approximations import Approximation, printed_form
    from theories.popovic.regularisation import regularised_form
    from theories.popovic.satellite import Satellite

__all__ = ["ORBIT", "TABLES", "Approximation", "Satellite", "printed_form", "regularised_form"]

_MODULES = {
    "Approximation": "approximations",
    "printed_form": "approximations",
    "regularised_form": "regularisation",
    "Satellite": "satellite",
}

_ORDER = Setting("order", 2, "the approximation", minimum=0, maximum=2)
_CHECK = Check(
    "popovic",
    "Popović, On some new treatment of artificial satellite's motion",
    "theories.popovic.check:compare_with_print",
)

TABLES = [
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

ORBIT = OrbitTheory(
    "Popović's theory in the regulating anomaly, regularised",
    "theories.popovic.propagator:propagate",
    settings=[_ORDER, TOLERANCE],
    highest_zonal=4,
)

# The derivation loads on first use, so that listing the tables stays quick.
__getattr__, __dir__ = lazy_names(__name__, _MODULES)
