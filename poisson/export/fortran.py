"""A series as a Fortran 2008 module, in free form."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

import poisson as ps
from poisson.errors import LimitError
from poisson.export import source
from poisson.export.plan import Symbols, make_plan

_RESERVED = ("cos", "sin", "int", "real64", "int64", "iso_fortran_env")
# The standard allows a statement 255 continuation lines, of 132 characters.
_MOST_CONTINUATIONS = 255
_LONGEST_LINE = 132
_NUMBERS_PER_STATEMENT = 400

_LOOPS = """\
    do ps_p = 1, ps_powers
      ps_term = ps_variable(ps_power_variable(ps_p))
      ! A negative number may be raised only to a power of the type integer.
      if ((ps_power_exponent(ps_p) - int(ps_power_exponent(ps_p), int64))**2 > 0) then
        ps_power(ps_p) = ps_term**ps_power_exponent(ps_p)
      else
        ps_power(ps_p) = ps_term**int(ps_power_exponent(ps_p), int64)
      end if
    end do
    ps_out = 0
    do ps_g = 1, ps_groups
      ps_phase = 0
      do ps_a = 1, ps_angles
        ps_phase = ps_phase + ps_group_multipliers((ps_g - 1)*ps_angles + ps_a)*ps_angle(ps_a)
      end do
      ps_factor = 0
      do ps_t = ps_group_start(ps_g), ps_group_start(ps_g + 1) - 1
        ps_term = ps_term_coefficient(ps_t)
        do ps_v = 1, ps_variables
          ps_p = ps_monomial_powers((ps_term_monomial(ps_t) - 1)*ps_variables + ps_v)
          ps_term = ps_term*ps_power(ps_p)
        end do
        ps_factor = ps_factor + ps_term
      end do
      if (ps_group_is_sine(ps_g) == 1) then
        ps_factor = ps_factor*sin(ps_phase)
      else
        ps_factor = ps_factor*cos(ps_phase)
      end if
      ps_out(ps_group_output(ps_g)) = ps_out(ps_group_output(ps_g)) + ps_factor
    end do"""


def to_fortran(
    series: ps.Series | Sequence[ps.Series],
    arguments: Symbols | None = None,
    *,
    derivatives: Symbols = (),
    name: str = "series",
) -> str:
    """Fortran source of the module `name_module`, with the pure function `name(arguments...)`.

    For a list of series, or with derivatives, it has the subroutine `name(arguments..., out)`, with the
    outputs in the order of `to_function`.

    It gives the same values as `to_function`, whose arguments it takes.

    >>> from poisson.export import to_fortran
    >>> "module radius_module" in to_fortran(ps.Ring("e", "l")("1 - e cos l"), name="radius")
    True
    """
    source.check_routine_name(name, _RESERVED)
    plan = make_plan(series, arguments, derivatives)
    names = _argument_names(plan.arguments)
    routine = "subroutine" if plan.output_shape else "function"
    parameters = [*names.values(), *(["ps_out"] if plan.output_shape else [])]
    tables = source.tables(plan, 1)

    lines = [f"! {line}" for line in source.description(plan, names, 1, "()")]
    lines += [f"module {name}_module", "  use, intrinsic :: iso_fortran_env, only: int64, real64"]
    lines += ["  implicit none", "  private", f"  public :: {name}", ""]
    lines += [f"  integer, parameter :: {key} = {size}" for key, size in source.sizes(plan).items()]
    for table, array in tables.items():
        lines.append(f"  {'real(real64)' if array.dtype.kind == 'f' else 'integer'} :: {table}({len(array)})")
    for table, array in tables.items():
        lines += _data(table, array)
    lines += ["", "contains", "", f"  pure {routine} {name}( &", *_signature(parameters), "  )"]
    lines += [f"    real(real64), intent(in) :: {identifier}" for identifier in names.values()]
    if plan.output_shape:
        lines.append("    real(real64), intent(out) :: ps_out(ps_outputs)")
    else:
        lines.append(f"    real(real64) :: {name}, ps_out(1)")
    lines += [
        "    real(real64) :: ps_variable(ps_variables + 1), ps_angle(ps_angles + 1), ps_power(ps_powers + 1)",
        "    real(real64) :: ps_phase, ps_factor, ps_term",
        "    integer :: ps_a, ps_g, ps_p, ps_t, ps_v",
        "",
    ]
    for array_name, symbols in (("ps_variable", plan.variables), ("ps_angle", plan.angles)):
        lines += [f"    {array_name}({index}) = {names[symbol]}" for index, symbol in enumerate(symbols, 1)]
    lines.append(_LOOPS)
    if not plan.output_shape:
        lines.append(f"    {name} = ps_out(1)")
    return "\n".join([*lines, f"  end {routine} {name}", f"end module {name}_module", ""])


def _argument_names(arguments: Sequence[str]) -> dict[str, str]:
    """The symbols' own names, or numbers if those would make the signature too long for one statement."""
    numbered = {name: f"x_{index}" for index, name in enumerate(arguments, 1)}
    for names in (source.identifiers(arguments), numbered):
        if len(_signature([*names.values(), "ps_out"])) < _MOST_CONTINUATIONS:
            return names
    raise LimitError(
        f"{len(arguments):,} arguments do not fit the {_MOST_CONTINUATIONS} continuation lines of a Fortran "
        "statement: name in `arguments` only the symbols that the series has"
    )


def _signature(parameters: Sequence[str]) -> list[str]:
    lines = _continued(parameters)
    if len(lines) < _MOST_CONTINUATIONS:
        return lines
    return [f"{line} &" for line in source.wrapped(parameters, 0, _LONGEST_LINE - 2)]


def _data(table: str, array: np.ndarray) -> Iterator[str]:
    suffix = "_real64" if array.dtype.kind == "f" else ""
    for start in range(0, len(array), _NUMBERS_PER_STATEMENT):
        numbers = array[start : start + _NUMBERS_PER_STATEMENT].tolist()
        yield f"  data {table}({start + 1}:{start + len(numbers)}) / &"
        yield from _continued([f"{number!r}{suffix}" for number in numbers])
        yield "  /"


def _continued(items: Sequence[str]) -> list[str]:
    return [f"{line} &" for line in source.wrapped(items, 4)]
