"""The warning that a root has taken for positive a symbol that may be negative."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction

from poisson.declared.expression import Relation


def of_either_sign(relations: Sequence[Relation], known: Collection[str]) -> set[str]:
    """The `known` names, and each divisor that is not a sum of positive terms. Other symbols are positive."""
    names = set(known)
    for relation in relations:
        if abs(relation.power) == 1 and any(
            term.coefficient < 0 or any(power % 2 and name in names for name, power in term.powers)
            for term in relation.value.terms
        ):
            names.add(relation.name)
    return names


def warn_of_assumed(powers: Mapping[str, int], exponent: Fraction, either: Collection[str]) -> None:
    """An even power hides a sign, and an odd one shows it."""
    assumed = [name for name, k in powers.items() if name in either and k % 2 == 0 and k * exponent % 2 == 1]
    if not assumed:
        return
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("poisson."):
        level, frame = level + 1, frame.f_back
    product = "*".join(assumed)
    warnings.warn(
        f"the power {exponent} takes {product} to be positive; where it is negative, the result has the "
        "wrong sign",
        stacklevel=level,
    )
