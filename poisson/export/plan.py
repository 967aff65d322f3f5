"""The tables from which C and Fortran code compute their values."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

import poisson as ps
from poisson.errors import LimitError, PoissonError
from poisson.export.request import Symbols, read_request
from poisson.fields import field_of
from poisson.storage.keys import distinct
from poisson.support.exponents import whole_keys


@dataclass(frozen=True)
class Plan:
    """Terms in groups. A group shares its output and its cosine or sine, so that is computed once."""

    ring: ps.Ring
    arguments: tuple[str, ...]
    variables: tuple[str, ...]
    angles: tuple[str, ...]
    outputs: tuple[str, ...]  # what each one is, in words
    output_shape: tuple[int, ...]
    power_variable: np.ndarray  # by distinct power
    power_exponent: np.ndarray
    monomial_powers: np.ndarray  # [monomial, variable] -> power
    term_coefficient: np.ndarray
    term_monomial: np.ndarray
    group_start: np.ndarray  # the first term of each group, and the number of terms at the end
    group_multipliers: np.ndarray  # [group, angle], in lexicographic order
    group_is_sine: np.ndarray
    group_output: np.ndarray


def make_plan(
    series: ps.Series | Sequence[ps.Series], arguments: Symbols | None, derivatives: Symbols
) -> Plan:
    request = read_request(series, arguments, derivatives)
    ring, parts = request.outputs[0].ring, [(_doubles(one), *whole_keys(one)) for one in request.outputs]
    coefficients, exponents, multipliers, is_sine = (
        np.concatenate(column) for column in zip(*parts, strict=True)
    )
    variables, exponents = _used(ring.variable_names, exponents)
    angles, multipliers = _used(ring.angle_names, multipliers)
    output = np.repeat(np.arange(len(parts)), [len(one) for one in request.outputs])
    groups, term_group = distinct_rows(np.column_stack([multipliers, is_sine, output]))
    order = np.argsort(term_group, kind="stable")
    monomials, term_monomial = distinct_rows(exponents)
    power_variable, power_steps, monomial_powers = distinct_entries(monomials)
    roots = np.array([ring.roots.get(name, 1) for name in variables], np.int64)
    return Plan(
        ring=ring,
        arguments=request.arguments,
        variables=variables,
        angles=angles,
        outputs=request.labels,
        output_shape=request.shape,
        power_variable=power_variable,
        power_exponent=power_steps / roots[power_variable],
        monomial_powers=monomial_powers,
        term_coefficient=coefficients[order],
        term_monomial=term_monomial[order],
        group_start=np.searchsorted(term_group[order], np.arange(len(groups) + 1)),
        group_multipliers=groups[:, :-2].copy(),
        group_is_sine=groups[:, -2].copy(),
        group_output=groups[:, -1].copy(),
    )


def distinct_rows(table: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct rows in lexicographic order, and the place of each row among them."""
    keys, places = distinct(np.concatenate([table.T, np.zeros((1, len(table)), np.int64)]))
    return keys[:-1].T, places


def distinct_entries(table: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The distinct (column, value) pairs, and the table with each entry replaced by its place among them."""
    columns = np.tile(np.arange(table.shape[1]), len(table))
    pairs, places = distinct_rows(np.column_stack([columns, table.ravel()]))
    return pairs[:, 0].copy(), pairs[:, 1].copy(), places.reshape(table.shape)


def _used(names: Sequence[str], table: np.ndarray) -> tuple[tuple[str, ...], np.ndarray]:
    columns = np.flatnonzero(table.any(axis=0)).tolist()
    return tuple(names[column] for column in columns), table[:, columns].astype(np.int64)


def _doubles(series: ps.Series) -> np.ndarray:
    field = field_of(series.ring)
    if (field.bits or 0) > sys.float_info.mant_dig:
        raise PoissonError(
            f"C and Fortran code holds doubles, not floats of precision={field.bits}; "
            "round the series first, with series.ring.replace(precision=None)(series)"
        )
    if series.imag:
        raise PoissonError(
            "C and Fortran code holds no complex coefficient; export the list [series.real, series.imag]"
        )
    try:
        doubles = series.arrays().coefficients.astype(complex if field.is_complex else float).real
    except OverflowError:
        doubles = np.array(np.inf)
    if not np.isfinite(doubles).all():
        raise LimitError("a coefficient is too large for floating point")
    return doubles
