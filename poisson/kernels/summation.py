"""Sums of terms in doubles, real or complex, at many points."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.kernels.ledger import LEDGER
from poisson.storage.keys import distinct
from poisson.support.compiling import CompilationError

if TYPE_CHECKING:
    from poisson.kernels.compiled.horner import Paths

# Terms times points; NumPy takes about a quarter of a second over this many.
WORTH_COMPILING = 5_000_000
_POINTS_FOR_VECTORS = 8
_CHUNK_ENTRIES = 2**16
_FEW_ENTRIES = 2**9
# A sum this much smaller than its terms has eleven digits left.
_MOST_CANCELLED = 2.0**16
_STEP = 2.0**-30
_LEAST_SLOPE = 2.0**-7


class Summation:
    """Terms ready to be summed. The rows of `entries`, and of the points, are variables and then angles.

    Overflow is reported through the results, so the caller silences NumPy's warnings.
    """

    def __init__(
        self, coefficients: np.ndarray, entries: np.ndarray, is_sine: np.ndarray, variable_count: int
    ) -> None:
        self._terms = coefficients, entries, is_sine, variable_count
        self._paths: list[Paths] = []

    def at(self, points: np.ndarray, is_compiled: bool) -> tuple[np.ndarray, np.ndarray]:
        """The value at each column, and the indices of those that overflow or whose terms cancel.

        Size alone chooses the route, since the two round differently.
        """
        if not (len(self._terms[0]) and points.shape[1]):
            return np.zeros(points.shape[1], np.result_type(self._terms[0], points)), np.zeros(0, int)
        if self._is_for_numpy(points, is_compiled):
            values, sizes = _sum_in_numpy(*self._terms, points)
            return values, _is_lost(values, sizes).nonzero()[0]
        values = self._sum_of_many(points)
        # One bound for all the points clears most of them.
        index = _is_lost(values, self._largest_size(points)).nonzero()[0]
        if len(index):
            index = index[_is_lost(values[index], self._sizes(points.take(index, axis=1)))]
        return values, index

    def is_crossing(self, points: np.ndarray, rows: list[int], is_compiled: bool) -> np.ndarray:
        """Where the sum changes so steeply with these symbols that its error is like a rounding of them."""
        moved = points.copy()
        for row in rows:
            # Unrelated steps, so that no combination of the symbols stands still.
            step = _STEP * (1 + (row + 2) ** 0.37 % 1)
            moved[row] += step * moved[row] if row < self._terms[3] else step
        both = np.concatenate([points, moved], axis=1)
        if self._is_for_numpy(both, is_compiled):
            values, sizes = _sum_in_numpy(*self._terms, both)
        else:
            values, sizes = self._sum_of_many(both), self._sizes(points)
        before, after = values.reshape(2, -1)
        return np.isfinite(before) & (abs(after - before) > _LEAST_SLOPE * _STEP * sizes[: len(before)])

    def _is_for_numpy(self, points: np.ndarray, is_compiled: bool) -> bool:
        count = points.shape[1]
        is_small = len(self._terms[0]) * count < WORTH_COMPILING or count < _POINTS_FOR_VECTORS
        # The kernel is for real points.
        return points.dtype.kind == "c" or (is_small and not is_compiled)

    @cached_property
    def _envelope(self) -> Summation:
        """The sizes of the terms, without their cosines and sines."""
        coefficients, entries, is_sine, variable_count = self._terms
        monomials, places = distinct(np.concatenate([entries[:variable_count], is_sine[None] * np.int8(0)]))
        sizes = np.bincount(places, abs(coefficients))
        return Summation(sizes, monomials[:-1], monomials[-1] != 0, variable_count)

    def _sizes(self, points: np.ndarray) -> np.ndarray:
        return self._envelope._sum_of_many(abs(points[: self._terms[3]]))

    def _largest_size(self, points: np.ndarray) -> np.ndarray:
        sizes, exponents, _, variable_count = self._envelope._terms
        variables = abs(points[:variable_count])
        extremes = np.where(exponents < 0, variables.min(axis=1)[:, None], variables.max(axis=1)[:, None])
        return np.asarray(((extremes**exponents).prod(axis=0) * sizes).sum())

    def _sum_of_many(self, points: np.ndarray) -> np.ndarray:
        if horner := LEDGER.load("compiled.horner"):
            with suppress(CompilationError):
                return self._by_kernel(horner, points)
        return _sum_in_numpy(*self._terms, points)[0]

    def _by_kernel(self, horner: Any, points: np.ndarray) -> np.ndarray:
        coefficients = self._terms[0]
        if not self._paths:
            parts = (
                (coefficients.real, coefficients.imag) if np.iscomplexobj(coefficients) else (coefficients,)
            )
            self._paths = [horner.trace_paths(np.ascontiguousarray(x), *self._terms[1:]) for x in parts]
        real, *imag = (horner.sum_paths(paths, points) for paths in self._paths)
        return real + 1j * imag[0] if imag else real


def _is_lost(values: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    return np.asarray(~((abs(values) >= sizes / _MOST_CANCELLED) & np.isfinite(values)))


def _sum_term_by_term(
    coefficients: np.ndarray,
    entries: np.ndarray,
    is_sine: np.ndarray,
    variable_count: int,
    points: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The same arithmetic as below, where finding what the terms share would cost more than it saves."""
    entries = entries.astype(float)
    sizes = np.ones((points.shape[1], len(coefficients)))
    for variable, exponents in zip(points[:variable_count], entries, strict=False):
        sizes *= variable[:, None] ** exponents
    arguments = np.einsum("ap,aw->pw", points[variable_count:], entries[variable_count:])
    products = sizes * np.where(is_sine, np.sin(arguments), np.cos(arguments)) * coefficients
    return products.sum(axis=1), abs(sizes * coefficients).sum(axis=1)


def _sum_in_numpy(
    coefficients: np.ndarray,
    entries: np.ndarray,
    is_sine: np.ndarray,
    variable_count: int,
    points: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The sums, and the sums of their terms' amplitudes."""
    count = points.shape[1]
    if count * len(coefficients) <= _FEW_ENTRIES and points.dtype.kind == "f":
        return _sum_term_by_term(coefficients, entries, is_sine, variable_count, points)
    values, totals = np.zeros(count, np.result_type(coefficients, points)), np.zeros(count)
    monomials, monomial_of = distinct(np.concatenate([entries[:variable_count], is_sine[None] * np.int8(0)]))
    waves, wave_of = distinct(np.concatenate([is_sine[None].astype(np.int8), entries[variable_count:]]))
    weights = np.bincount(monomial_of, abs(coefficients))
    first_sine = int(np.count_nonzero(waves[0] == 0))
    multipliers = waves[1:].astype(float)
    tables = [np.unique(row.astype(float), return_inverse=True) for row in monomials[:variable_count]]
    step = max(1, _CHUNK_ENTRIES // len(coefficients))
    for start in range(0, count, step):
        chunk = points[:, start : start + step]
        sizes = np.ones((chunk.shape[1], monomials.shape[1]), points.dtype)
        for variable, (powers, places) in zip(chunk, tables, strict=False):
            sizes *= (variable[:, None] ** powers).take(places, axis=1)
        arguments = np.einsum("ap,aw->pw", chunk[variable_count:], multipliers)
        if points.dtype.kind == "c" and arguments.imag.any():
            growth = np.cosh(arguments.imag).take(wave_of, axis=1)
            amplitudes = abs(sizes).take(monomial_of, axis=1) * growth
            totals[start : start + step] = np.einsum("pt,t->p", amplitudes, abs(coefficients))
        else:
            totals[start : start + step] = np.einsum("pm,m->p", abs(sizes), weights)
        np.cos(arguments[:, :first_sine], out=arguments[:, :first_sine])
        np.sin(arguments[:, first_sine:], out=arguments[:, first_sine:])
        products = sizes.take(monomial_of, axis=1).astype(values.dtype, copy=False)
        products *= arguments.take(wave_of, axis=1)
        products *= coefficients
        values[start : start + step] = products.sum(axis=1)
    return values, totals
