"""Sums of terms in doubles, real or complex, at many points."""

from __future__ import annotations

from contextlib import suppress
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
_CHUNK_ENTRIES = 2**18


class Summation:
    """Terms ready to be summed. The rows of `entries`, and of the points, are variables and then angles."""

    def __init__(
        self, coefficients: np.ndarray, entries: np.ndarray, is_sine: np.ndarray, variable_count: int
    ) -> None:
        self._terms = coefficients, entries, is_sine, variable_count
        self._paths: list[Paths] = []

    def at(self, points: np.ndarray, is_compiled: bool) -> np.ndarray:
        """The value at each column. Size alone chooses the route, since the two round differently."""
        coefficients = self._terms[0]
        work = len(coefficients) * points.shape[1]
        if not work:
            return np.zeros(points.shape[1], np.result_type(coefficients, points))
        is_small = work < WORTH_COMPILING or points.shape[1] < _POINTS_FOR_VECTORS
        # The kernel is for real points.
        if np.iscomplexobj(points) or (is_small and not is_compiled):
            return _sum_in_numpy(*self._terms, points)
        if horner := LEDGER.load("compiled.horner"):
            with suppress(CompilationError):
                return self._by_kernel(horner, points)
        return _sum_in_numpy(*self._terms, points)

    def _by_kernel(self, horner: Any, points: np.ndarray) -> np.ndarray:
        coefficients = self._terms[0]
        if not self._paths:
            parts = (
                (coefficients.real, coefficients.imag) if np.iscomplexobj(coefficients) else (coefficients,)
            )
            self._paths = [horner.trace_paths(np.ascontiguousarray(x), *self._terms[1:]) for x in parts]
        real, *imag = (horner.sum_paths(paths, points) for paths in self._paths)
        return real + 1j * imag[0] if imag else real


def _sum_in_numpy(
    coefficients: np.ndarray,
    entries: np.ndarray,
    is_sine: np.ndarray,
    variable_count: int,
    points: np.ndarray,
) -> np.ndarray:
    count = points.shape[1]
    values = np.zeros(count, np.result_type(coefficients, points))
    monomials, monomial_of = distinct(np.concatenate([entries[:variable_count], is_sine[None] * np.int8(0)]))
    waves, wave_of = distinct(np.concatenate([is_sine[None].astype(np.int8), entries[variable_count:]]))
    first_sine = int(np.count_nonzero(waves[0] == 0))
    multipliers = waves[1:].astype(float)
    step = max(1, _CHUNK_ENTRIES // len(coefficients))
    with np.errstate(all="ignore"):
        for start in range(0, count, step):
            chunk = points[:, start : start + step]
            sizes = np.ones((chunk.shape[1], monomials.shape[1]), points.dtype)
            for variable, exponents in zip(chunk[:variable_count], monomials, strict=False):
                powers, places = np.unique(exponents, return_inverse=True)
                sizes *= (variable[:, None] ** powers.astype(float))[:, places]
            arguments = np.einsum("ap,aw->pw", chunk[variable_count:], multipliers)
            np.cos(arguments[:, :first_sine], out=arguments[:, :first_sine])
            np.sin(arguments[:, first_sine:], out=arguments[:, first_sine:])
            products = sizes.take(monomial_of, axis=1) * arguments.take(wave_of, axis=1) * coefficients
            values[start : start + step] = products.sum(axis=1)
    return values
