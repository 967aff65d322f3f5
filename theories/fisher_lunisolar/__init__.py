"""Fisher's short-period lunar and solar perturbations (see docs/theories/fisher-lunisolar.md)."""

from typing import TYPE_CHECKING

from poisson.support import lazy_names
from theories.fisher_lunisolar.definitions import ORBIT, TABLES

if TYPE_CHECKING:
    from theories.fisher_lunisolar.bodies import MOON, SUN, Body
    from theories.fisher_lunisolar.delaunay import FisherTheory
    from theories.fisher_lunisolar.derivation import develop
    from theories.fisher_lunisolar.short_period import ShortPeriodTheory

__all__ = ["MOON", "ORBIT", "SUN", "TABLES", "Body", "FisherTheory", "ShortPeriodTheory", "develop"]

# Loaded on first use, so that listing the tables stays quick.
_MODULES = {
    "MOON": "bodies",
    "SUN": "bodies",
    "Body": "bodies",
    "FisherTheory": "delaunay",
    "develop": "derivation",
    "ShortPeriodTheory": "short_period",
}

__getattr__, __dir__ = lazy_names(__name__, _MODULES)
