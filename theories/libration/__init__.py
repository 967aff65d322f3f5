"""The libration points of the circular restricted three-body problem (see docs/theories/libration.md)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from poisson.support import lazy_names
from theories.libration.definitions import EARTH_MOON, SUN_EARTH, SUN_JUPITER, TABLES

if TYPE_CHECKING:
    from theories.libration.deprit import deprit_coefficients
    from theories.libration.derivation import Point
    from theories.libration.orbit import Family, Orbit, halo, integrated_states, lissajous

__all__ = [
    "EARTH_MOON",
    "SUN_EARTH",
    "SUN_JUPITER",
    "TABLES",
    "Family",
    "Orbit",
    "Point",
    "deprit_coefficients",
    "halo",
    "integrated_states",
    "lissajous",
]

_MODULES = {
    "Point": "derivation",
    "deprit_coefficients": "deprit",
    "Family": "orbit",
    "Orbit": "orbit",
    "halo": "orbit",
    "integrated_states": "orbit",
    "lissajous": "orbit",
}

# The derivation loads on first use, so that listing the tables stays quick.
__getattr__, __dir__ = lazy_names(__name__, _MODULES)
