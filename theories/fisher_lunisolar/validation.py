"""Refusing constants and elements that describe nothing, and warning of those that the paper did not have."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson import PoissonError
from poisson.support import real_number

if TYPE_CHECKING:
    from numpy.typing import NDArray

# The paper's obliquity and inclination in degrees, and the eccentricity that fits its appendix. The margin
# takes in the Moon of any recent epoch.
_PAPERS_CONSTANTS = (23.444, 5.1454, 0.0549)
_MARGIN = 1e-3


def finite_array(name: str, given: Any) -> NDArray[np.float64]:
    try:
        values = np.asarray(given)
    except ValueError:
        raise PoissonError(f"{name} must be a real number or an array of them") from None
    if values.dtype.kind not in "iuf":
        raise PoissonError(f"{name} must be a real number or an array of them")
    if not np.isfinite(values).all():
        raise PoissonError(f"{name} must be finite")
    return values.astype(float)


def check_constants(obliquity: float, inclination: float, eccentricity: float) -> None:
    for name, angle in (("obliquity", obliquity), ("inclination", inclination)):
        if not 0 <= real_number(name, angle) <= math.pi:
            raise PoissonError(f"{name} must lie between 0 and pi radians, not {angle:g}")
    if not 0 <= real_number("eccentricity", eccentricity) < 1:
        raise PoissonError(f"the eccentricity of an ellipse is at least 0 and below 1, not {eccentricity:g}")


def warn_of_other_constants(
    obliquity: float, inclination: float, eccentricity: float, error: float | None = None
) -> None:
    """Warn that Fisher's approximations, here off by `error`, were made for the Moon."""
    given = (math.degrees(obliquity), math.degrees(inclination), float(eccentricity))
    if all(math.isclose(*pair, rel_tol=_MARGIN) for pair in zip(given, _PAPERS_CONSTANTS, strict=True)):
        return
    constants = "obliquity {:g}°, inclination {:g}° and eccentricity {:g}".format(*given)
    size = "" if error is None else f", where it is off by up to {error:.2g}"
    warnings.warn(
        f"truncation=fisher is made for the Moon, not for {constants}{size}; truncation=none is exact",
        stacklevel=3,
    )


def broadcast(elements: Iterable[Any], times: Any) -> list[NDArray[np.float64]]:
    """The elements and then the times, as arrays of one shape."""
    arrays = [*(finite_array("each element", value) for value in elements), finite_array("each time", times)]
    try:
        return list(np.broadcast_arrays(*arrays))
    except ValueError:
        shapes = ", ".join(map(str, dict.fromkeys(array.shape for array in arrays)))
        raise PoissonError(f"the elements and the times have shapes that do not match: {shapes}") from None
