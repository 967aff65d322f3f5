"""Poisson series: sparse sums of coefficient * monomial * cos or sin of a combination of angles."""

from typing import TYPE_CHECKING

from poisson.algebra.angle import Angle, Phase
from poisson.algebra.building import Term
from poisson.algebra.distribution import multiply_on
from poisson.algebra.functions import (
    asin,
    atan,
    cos,
    cosh,
    exp,
    log,
    power_series,
    sin,
    sinh,
    sqrt,
    sum_of_products,
    tan,
    total,
)
from poisson.algebra.pi import pi
from poisson.algebra.ring import Ring
from poisson.algebra.series import Series
from poisson.errors import LimitError, PoissonError
from poisson.kernels.resources import require_memory
from poisson.storage.gaussian import Gaussian
from poisson.support.lazy import lazy_names

if TYPE_CHECKING:
    from poisson import (  # noqa: F401
        analysis,
        canonical,
        closed_form,
        declared,
        elliptic,
        export,
        files,
        notation,
        orbits,
        oscillators,
        planetary,
        published,
        quadrature,
        support,
        tabulation,
    )
    from poisson.files import load, save
    from poisson.notation.latex import latex
    from poisson.tabulation import Table, table

__version__ = "0.2.0"

__all__ = [
    "Angle",
    "Gaussian",
    "LimitError",
    "Phase",
    "PoissonError",
    "Ring",
    "Series",
    "Table",
    "Term",
    "asin",
    "atan",
    "cos",
    "cosh",
    "exp",
    "latex",
    "load",
    "log",
    "multiply_on",
    "pi",
    "power_series",
    "require_memory",
    "save",
    "sin",
    "sinh",
    "sqrt",
    "sum_of_products",
    "table",
    "tan",
    "total",
]

# These load on first use, which keeps `import poisson` close to the cost of NumPy.
_HOMES = {
    "Table": "tabulation",
    "latex": "notation.latex",
    "load": "files",
    "save": "files",
    "table": "tabulation",
}
_SUBPACKAGES = (
    "analysis",
    "canonical",
    "closed_form",
    "declared",
    "elliptic",
    "export",
    "files",
    "notation",
    "orbits",
    "oscillators",
    "planetary",
    "published",
    "quadrature",
    "support",
    "tabulation",
)

__getattr__, __dir__ = lazy_names(__name__, _HOMES, _SUBPACKAGES)
