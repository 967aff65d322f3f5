"""The planetary disturbing function: Laplace coefficients, and the literal development to any order."""

from poisson.planetary.convergence import ConvergenceWarning, check_convergence
from poisson.planetary.expansion import Development, argument, development, resonance, secular
from poisson.planetary.laplace_coefficients import laplace
from poisson.planetary.rows import Row

__all__ = [
    "ConvergenceWarning",
    "Development",
    "Row",
    "argument",
    "check_convergence",
    "development",
    "laplace",
    "resonance",
    "secular",
]
