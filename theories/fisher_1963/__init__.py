"""Fisher (1963): the modified Hansen theory, and its agreement with Brouwer's.

See docs/theories/fisher-1963.md.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from poisson.orbits import OrbitTheory
from poisson.support import lazy_names
from poisson.tabulation import Check, Setting, TableDefinition
from theories.range_guard import TOLERANCE

if TYPE_CHECKING:
    from theories.fisher_1963.comparison import Correspondence
    from theories.fisher_1963.derivation import derive
    from theories.fisher_1963.satellite import Satellite

__all__ = ["ORBIT", "TABLES", "Correspondence", "Satellite", "derive"]

_MODULES = {"Correspondence": "comparison", "Satellite": "satellite", "derive": "derivation"}

_FORMULAS = Check("hansen-formulas", "Fisher (1963), the printed formulas", f"{__name__}.check:formulas")
_CLAIM = Check(
    "hansen-comparison", "Fisher (1963), the claim that the two theories agree", f"{__name__}.check:claim"
)


def _table(name: str, summary: str, check: Check = _FORMULAS) -> TableDefinition:
    return TableDefinition(f"hansen-{name}", summary, f"{__name__}.tables:{name}", checks=[check])


TABLES = [
    _table("elements", "The elements of the modified Hansen theory at first order (Eqs. A1-A5)"),
    _table("rates", "The rates of Hansen's angles through J2 squared and J4 (Eqs. A6-A8)"),
    _table("osculating", "The osculating elements from Hansen's (Eqs. 1, 5, 6, 10)"),
    _table("constants", "Hansen's constants of integration, and Brouwer's less Hansen's (Table 1, Eq. 11)"),
    _table("time", "Hansen's time element in closed form, and its link with Brouwer's (Eq. 24)"),
    TableDefinition(
        "hansen-time-series",
        "Hansen's time element as a Fourier series, in powers of the eccentricity",
        f"{__name__}.tables:fourier_time",
        settings=[Setting("order", 2, "the highest power of e0", minimum=0, maximum=20)],
    ),
    _table("comparison", "Hansen's elements and rates less Brouwer's, after the paper's changes", _CLAIM),
]

ORBIT = OrbitTheory(
    "The modified Hansen theory in the orbital true longitude, as Fisher (1963) gives it",
    f"{__name__}.propagator:propagate",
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

# The derivation loads on first use, so that listing the tables stays quick.
__getattr__, __dir__ = lazy_names(__name__, _MODULES)
