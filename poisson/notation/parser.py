"""Formulas as people type them, read into a ring. No text is ever run as code."""

from __future__ import annotations

from typing import TYPE_CHECKING

from poisson.notation.evaluator import FUNCTIONS, Evaluator
from poisson.notation.grammar import read_tree

if TYPE_CHECKING:
    from poisson import Ring, Series


def parse(ring: Ring, text: str) -> Series:
    """The series that a formula stands for. Decimals are exact: 0.1 is one tenth."""
    evaluator = Evaluator(ring)
    names = [*ring.variable_names, *ring.angle_names, *evaluator.constants]
    return evaluator.series(read_tree(text, names, FUNCTIONS, exact=evaluator.field.is_exact))
