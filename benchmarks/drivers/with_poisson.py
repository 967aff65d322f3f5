"""This package's side, in public calls that version 0.1 has too."""

from __future__ import annotations

from functools import partial
from typing import Any

import checksums
from operands import Evaluation, Expansion, Operand, Workload

import poisson as ps
from drivers import Driver


def driver(workload: Workload) -> Driver:
    load_kernels()
    if isinstance(workload, Expansion):
        ring = ps.Ring("e", "M", order=workload.order)
        return partial(ps.elliptic.radius_cos, -3, 2, ring["e"], ring["M"]), checksum
    if isinstance(workload, Evaluation):
        given = workload.series()
        values = dict(zip(given.variables + given.angles, workload.points(), strict=True))
        return partial(converted(given, field="float").evaluate, **values), checksums.of_values
    options = {"order": workload.order, "field": workload.field, "cutoff": workload.cutoff}
    a, b = (converted(factor, **options) for factor in workload.factors())
    return lambda: counted(a * b), checksum


def load_kernels() -> None:
    large = ps.Ring("x y z")("1 + x + y + z") ** 25
    counted(large * large)


def counted(series: ps.Series) -> ps.Series:
    """Asking for the length leaves no arithmetic for later."""
    len(series)
    return series


def converted(given: Operand, **options: Any) -> ps.Series:
    return ps.Ring(given.variables, given.angles, **options).from_terms(given.terms)


def checksum(series: ps.Series) -> checksums.Checksum:
    if series.ring.field == "float":
        return checksums.of_terms(series.terms())
    numerators, denominator = series.integer_coefficients()
    assert isinstance(denominator, int)
    count, residue = checksums.of_arrays([n % checksums.PRIME for n in numerators], *series.key_arrays())
    return count, residue * pow(denominator, -1, checksums.PRIME) % checksums.PRIME
