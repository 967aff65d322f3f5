"""The long-term motion of a planetary system (see docs/theories/planets.md)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from poisson.support import lazy_names
from theories.planets.definitions import TABLES

if TYPE_CHECKING:
    from theories.planets.phase_space import DivergenceError
    from theories.planets.system import System, giants

__all__ = ["TABLES", "DivergenceError", "System", "giants"]

# The derivation loads on first use, so that listing the tables stays quick.
__getattr__, __dir__ = lazy_names(
    __name__, {"DivergenceError": "phase_space", "System": "system", "giants": "system"}
)
