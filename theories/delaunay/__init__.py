"""Delaunay's literal lunar theory, to any order that fits in memory; see docs/theories/delaunay.md."""

from __future__ import annotations

from typing import TYPE_CHECKING

from poisson.support import lazy_names
from theories.delaunay.definitions import TABLES

if TYPE_CHECKING:
    from theories.delaunay.newton import residuals
    from theories.delaunay.orbit import MOON, ConvergenceWarning, Satellite
    from theories.delaunay.theory import Theory, solve

__all__ = ["MOON", "TABLES", "ConvergenceWarning", "Satellite", "Theory", "residuals", "solve"]

# Every table command imports this package, so the derivation is loaded only when it is asked for.
_MODULES = {
    "MOON": "orbit",
    "ConvergenceWarning": "orbit",
    "Satellite": "orbit",
    "Theory": "theory",
    "residuals": "newton",
    "solve": "theory",
}

__getattr__, __dir__ = lazy_names(__name__, _MODULES)
