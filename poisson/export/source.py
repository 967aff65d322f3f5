"""What the writers of C and Fortran share: safe names, comments, and long lists of numbers."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Collection, Iterable, Mapping

import numpy as np

from poisson.errors import PoissonError
from poisson.export.plan import Plan
from poisson.notation import greek

LINE_LENGTH = 100
LONGEST_NAME = 50


def check_routine_name(name: str, reserved: Collection[str], families: re.Pattern[str] | None = None) -> None:
    if not isinstance(name, str) or not re.fullmatch(rf"[A-Za-z]\w{{0,{LONGEST_NAME - 1}}}", name, re.ASCII):
        raise PoissonError(
            f"{name!r} cannot name a routine: use up to {LONGEST_NAME} ASCII letters, digits and "
            "underscores, with a letter first"
        )
    if (
        name.lower() in reserved
        or name.lower().startswith(("ps_", "x_"))
        or (families and families.fullmatch(name))
    ):
        raise PoissonError(f"{name!r} is taken by the language or the generated code: choose another name")


def identifiers(names: Iterable[str]) -> dict[str, str]:
    """A name for each symbol that is no keyword or macro, and differs from the rest in more than case."""
    chosen: dict[str, str] = {}
    taken: set[str] = set()
    for name in names:
        spelled = "".join(greek.NAMES.get(letter, letter) for letter in name).replace("'", "p")
        stem = "x_" + re.sub(r"\W", "_", spelled, flags=re.ASCII)[:LONGEST_NAME]
        identifier, copy = stem, 1
        while identifier.lower() in taken:
            copy += 1
            identifier = f"{stem}_{copy}"
        taken.add(identifier.lower())
        chosen[name] = identifier
    return chosen


def description(plan: Plan, names: Mapping[str, str], first_output: int, brackets: str) -> list[str]:
    """The lines of the opening comment, in ASCII."""
    lines = [f"A Poisson series of {len(plan.term_coefficient)} terms, with angles in radians."]
    lines += [f"  {identifier}: {name}" for name, identifier in names.items()]
    if plan.output_shape:
        lines += [
            f"  ps_out{brackets[0]}{index}{brackets[1]}: {output}"
            for index, output in enumerate(plan.outputs, first_output)
        ]
    return [line.encode("ascii", "backslashreplace").decode()[:LINE_LENGTH] for line in lines]


def wrapped(items: Iterable[str], indent: int, length: int = LINE_LENGTH) -> list[str]:
    margin = " " * indent
    return textwrap.wrap(
        ", ".join(items), length, initial_indent=margin, subsequent_indent=margin, break_on_hyphens=False
    )


def tables(plan: Plan, first_index: int) -> dict[str, np.ndarray]:
    """The plan's arrays by their names in the code, flat and never empty: neither language likes that."""
    arrays = {
        "ps_power_variable": plan.power_variable + first_index,
        "ps_power_exponent": plan.power_exponent.astype(float),
        "ps_monomial_powers": plan.monomial_powers + first_index,
        "ps_term_coefficient": plan.term_coefficient,
        "ps_term_monomial": plan.term_monomial + first_index,
        "ps_group_start": plan.group_start + first_index,
        "ps_group_multipliers": plan.group_multipliers.astype(float),
        "ps_group_is_sine": plan.group_is_sine,
        "ps_group_output": plan.group_output + first_index,
    }
    return {name: array.ravel() if array.size else np.ones(1, array.dtype) for name, array in arrays.items()}


def sizes(plan: Plan) -> dict[str, int]:
    return {
        "ps_variables": len(plan.variables),
        "ps_angles": len(plan.angles),
        "ps_powers": len(plan.power_variable),
        "ps_groups": len(plan.group_output),
        "ps_outputs": len(plan.outputs),
    }
