"""A satellite propagator generated from the derived series (see docs/theories/brouwer-high-order.md)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from poisson.orbits import OrbitTheory
from poisson.support import lazy_names
from poisson.tabulation import Setting
from theories.brouwer.high_order.capacity import HIGHEST_ZONAL_ORDER
from theories.brouwer.propagator.validity import AccuracyWarning

if TYPE_CHECKING:
    from theories.brouwer.propagator.satellites import Satellites
    from theories.brouwer.propagator.theory import Propagator

__all__ = ["ORBIT", "AccuracyWarning", "Propagator", "Satellites"]

ORBIT = OrbitTheory(
    "Brouwer's theory of a satellite under the zonal harmonics J2 to J5",
    "theories.brouwer.propagator.theory:propagate",
    settings=[
        Setting(
            "order",
            1,
            "periodic terms through this order, and secular terms through the next",
            minimum=1,
            maximum=HIGHEST_ZONAL_ORDER,
        )
    ],
    takes_arrays=True,
    mean_elements="theories.brouwer.propagator.theory:mean_elements",
)
"""The theory as `poisson orbit brouwer` and `poisson.orbits.propagate` use it."""

# These need Numba, which is slow to import.
__getattr__, __dir__ = lazy_names(__name__, {"Propagator": "theory", "Satellites": "satellites"})
