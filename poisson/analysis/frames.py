"""A series as a pandas DataFrame."""

from __future__ import annotations

from collections.abc import Container
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.support.extras import optional_module

if TYPE_CHECKING:
    from poisson import Series


def to_pandas(series: Series) -> Any:
    """One row a term: `coefficient`, each exponent and multiplier under its name, and `kind`."""
    pandas = optional_module("pandas", "pandas")
    coefficients, exponents, multipliers, is_sine = series.arrays()
    names = (*series.ring.variable_names, *series.ring.angle_names)
    return pandas.DataFrame(
        {
            free_name("coefficient", names): coefficients,
            **dict(zip(names, (*exponents.T, *multipliers.T), strict=True)),
            free_name("kind", names): np.where(is_sine, "sin", "cos"),
        }
    )


def free_name(name: str, taken: Container[str]) -> str:
    """A column's name, with underscores added if a symbol has it already."""
    while name in taken:
        name += "_"
    return name
