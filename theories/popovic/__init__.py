"""Popović's satellite theory in a regulating anomaly (see docs/theories/popovic.md)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from poisson.support import lazy_names
from theories.popovic.definitions import ORBIT, TABLES

if TYPE_CHECKING:
    from theories.popovic.derivation import Approximation, printed_form
    from theories.popovic.regularisation import regularised_form
    from theories.popovic.satellite import Satellite

__all__ = ["ORBIT", "TABLES", "Approximation", "Satellite", "printed_form", "regularised_form"]

_MODULES = {
    "Approximation": "derivation",
    "printed_form": "derivation",
    "regularised_form": "regularisation",
    "Satellite": "satellite",
}

# The derivation loads on first use, so that listing the tables stays quick.
__getattr__, __dir__ = lazy_names(__name__, _MODULES)
