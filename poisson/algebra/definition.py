"""The arguments of a ring, checked and put in one form."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from poisson.algebra import units
from poisson.errors import LimitError, PoissonError
from poisson.fields import read_field
from poisson.fields.scalars import as_float, shown
from poisson.storage.keys import ENTRY_LIMIT
from poisson.storage.layout import Layout

if TYPE_CHECKING:
    from poisson.algebra.units import Exponent

SYMBOL_LIMIT = 4096
ROOT_LIMIT = 2**20
PRIMES = "'′"

Names = str | Iterable[str]


class Definition(NamedTuple):
    variables: tuple[str, ...]
    angles: tuple[str, ...]
    order: int | None
    weights: tuple[int, ...]
    limits: tuple[tuple[tuple[str, ...], int], ...]
    field: str
    cutoff: float
    precision: int | None
    roots: tuple[int, ...]

    def layout(self) -> Layout:
        """Its grades are the degree, then each limit, which counts plain exponents."""
        forms = [self.weights, *([name in names for name in self.variables] for names, _ in self.limits)]
        scales = tuple(_scale(form, self.roots) for form in forms)
        grading = [
            [weight * scale // root for weight, root in zip(form, self.roots, strict=True)]
            for form, scale in zip(forms, scales, strict=True)
        ]
        if max(grading[0], default=0) > ENTRY_LIMIT:
            raise LimitError("a weight, in units of the ring's roots, is past the limit of 2**53")
        matrix = np.array(grading, np.int64).reshape(len(forms), len(self.variables))
        return Layout(matrix, len(self.angles), scales, self.roots)


def define(
    variables: Names,
    angles: Names,
    order: Exponent | None,
    weights: Mapping[str, int] | None,
    limits: Mapping[Any, Exponent] | None,
    field: str,
    cutoff: float,
    precision: int | None,
    roots: Mapping[str, int] | None,
) -> Definition:
    variable_names, angle_names = read_names(variables), read_names(angles)
    names = variable_names + angle_names
    if len(names) > SYMBOL_LIMIT:
        raise LimitError(f"a ring has at most {SYMBOL_LIMIT} symbols, not {len(names)}")
    if len(set(names)) < len(names):
        raise PoissonError(f"the name {next(x for x in names if names.count(x) > 1)} is given twice")
    numbers = read_field(field, precision)
    size = as_float(cutoff)
    if cutoff and not size:
        raise PoissonError(f"the cutoff {shown(cutoff)} is below the range of a double")
    if size < 0:
        raise PoissonError(f"the cutoff cannot be negative, as {size!r} is")
    if size and numbers.is_exact:
        raise PoissonError("a cutoff needs field='float': an exact ring drops no term for its size")
    weight_list = _weights(variable_names, _mapping(weights, "weights"))
    root_list = _roots(variable_names, _mapping(roots, "roots"))
    return Definition(
        variable_names,
        angle_names,
        None if order is None else _count(order, "the order", _scale(weight_list, root_list)),
        weight_list,
        _limits(variable_names, root_list, _mapping(limits, "limits")),
        field,
        size,
        numbers.precision,
        root_list,
    )


def read_names(given: Names) -> tuple[str, ...]:
    if isinstance(given, str):
        names = tuple(given.replace(",", " ").split())
    elif isinstance(given, Iterable) and not isinstance(given, (set, frozenset)):
        names = tuple(map(name_of, given))
    else:
        raise PoissonError(f"names come as one string or a sequence of strings, not as {shown(given)}")
    for name in names:
        if not (isinstance(name, str) and name.rstrip(PRIMES).isidentifier()):
            raise PoissonError(
                f"{shown(name)} cannot name a symbol: use letters, digits and '_', with any primes at the end"
            )
    return tuple(map(str, names))


def name_of(symbol: Any) -> Any:
    """A SymPy symbol stands for its name."""
    return symbol.name if getattr(symbol, "is_Symbol", False) is True else symbol


def limited_names(variables: tuple[str, ...], given: Names) -> tuple[str, ...]:
    """The variables of one limit, in the ring's order."""
    names = read_names(given)
    if not names or len(set(names)) < len(names):
        raise PoissonError(f"a limit needs one or more distinct variables, not {shown(given)}")
    _require_variables(variables, names, "limits")
    return tuple(name for name in variables if name in names)


def _weights(variables: tuple[str, ...], weights: Mapping[str, int]) -> tuple[int, ...]:
    _require_variables(variables, weights, "weights")
    return tuple(_count(weights.get(name, 1), f"the weight of {name}") for name in variables)


def _roots(variables: tuple[str, ...], given: Mapping[str, int]) -> tuple[int, ...]:
    _require_variables(variables, given, "roots")
    roots = {name: _count(root, f"the root of {name}") for name, root in given.items()}
    for name, root in roots.items():
        if not root:
            raise PoissonError(f"the root of {name} must be 1 or more, as 2 is for exponents in halves")
    if math.lcm(*roots.values()) > ROOT_LIMIT:
        raise LimitError(f"the least common multiple of the roots is past the limit of {ROOT_LIMIT:,}")
    return tuple(roots.get(name, 1) for name in variables)


def _scale(weights: Iterable[int], roots: Iterable[int]) -> int:
    """The least denominator of every degree that these weights give."""
    return math.lcm(*(root // math.gcd(weight, root) for weight, root in zip(weights, roots, strict=True)))


def _limits(
    variables: tuple[str, ...], roots: tuple[int, ...], limits: Mapping[Any, Exponent]
) -> tuple[tuple[tuple[str, ...], int], ...]:
    caps: dict[tuple[str, ...], int] = {}
    for given, cap in limits.items():
        names = limited_names(variables, given)
        if names in caps:
            raise PoissonError(f"the limit on {' '.join(names)} is given twice")
        scale = _scale([name in names for name in variables], roots)
        caps[names] = _count(cap, f"the limit on {' '.join(names)}", scale)
    return tuple(sorted(caps.items()))


def _mapping(given: Mapping[Any, Any] | None, what: str) -> Mapping[Any, Any]:
    if given is not None and not isinstance(given, Mapping):
        raise PoissonError(f"{what} must map names to integers, as in {{'e': 2}}, not be {shown(given)}")
    return given or {}


def _require_variables(variables: tuple[str, ...], names: Iterable[str], where: str) -> None:
    for name in names:
        if name not in variables:
            known = " ".join(variables) or "none"
            raise PoissonError(f"{shown(name)} in {where} is not the name of a variable; these are: {known}")


def _count(value: Any, what: str, denominator: int = 1) -> int:
    number = units.stored(value, denominator, what)
    if number < 0:
        raise PoissonError(f"{what} cannot be negative, as {shown(value)} is")
    if number > ENTRY_LIMIT:
        raise LimitError(f"{what} is past the limit of 2**53")
    return units.public(number, denominator)
