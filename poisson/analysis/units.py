"""The units in which amplitudes are shown."""

from __future__ import annotations

import math
from typing import Any

from poisson.analysis.measures import finite
from poisson.errors import PoissonError
from poisson.fields.field import Field

_DEGREES = 180 / math.pi
PER_RADIAN = {
    "rad": 1.0,
    "deg": _DEGREES,
    "arcmin": _DEGREES * 60,
    "arcsec": _DEGREES * 3600,
    "mas": _DEGREES * 3600e3,
    "uas": _DEGREES * 3600e6,
}


def unit_factor(unit: str | None, scale: float | None, field: Field | None = None) -> Any:
    """What a coefficient is multiplied by: `scale`, or else the number of `unit`s in a radian.

    It is a double, or as long as the floats of the field.
    """
    long = field.real if field and field.precision else None
    if scale is not None:
        if finite("scale", scale) == 0:
            raise PoissonError("scale cannot be zero")
        return long.scalar(scale) if long else float(scale)
    if unit is None:
        return None
    if unit not in PER_RADIAN:
        raise PoissonError(
            f"the unit {unit!r} needs scale=, the factor that converts to it; "
            f"radians convert by themselves to {', '.join(PER_RADIAN)}"
        )
    if long:
        return 1 if unit == "rad" else round(PER_RADIAN[unit] * math.pi) / long.pi()
    return PER_RADIAN[unit]
