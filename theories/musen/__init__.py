"""Musen's modification of Hansen's lunar theory (NASA TN D-1745, 1963); see docs/theories/musen.md."""

from __future__ import annotations

from typing import TYPE_CHECKING

from poisson.support import lazy_names
from theories.musen.definitions import ORBIT, TABLES
from theories.musen.errors import (
    DivergenceError,
    KozaiError,
    MusenError,
    ResonanceError,
    SingularOrbitError,
    TooManyTermsError,
)
from theories.musen.orbit import LUNAR_SATELLITE, MOON, Orbit, lunar_satellite

if TYPE_CHECKING:
    from theories.musen.derivation import solve
    from theories.musen.fitting import fit
    from theories.musen.literal import first_pass
    from theories.musen.reference import integrated_states
    from theories.musen.solution import Solution

__all__ = [
    "LUNAR_SATELLITE",
    "MOON",
    "ORBIT",
    "TABLES",
    "DivergenceError",
    "KozaiError",
    "MusenError",
    "Orbit",
    "ResonanceError",
    "SingularOrbitError",
    "Solution",
    "TooManyTermsError",
    "first_pass",
    "fit",
    "integrated_states",
    "lunar_satellite",
    "solve",
]

# Every table command imports this package, so the solver is loaded only when it is asked for.
_MODULES = {
    "Solution": "solution",
    "first_pass": "literal",
    "fit": "fitting",
    "integrated_states": "reference",
    "solve": "derivation",
}

__getattr__, __dir__ = lazy_names(__name__, _MODULES)
