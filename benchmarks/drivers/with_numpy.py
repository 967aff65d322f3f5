"""NumPy's side: code written for one workload each, as a user who needed the speed would write it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import checksums
import numpy as np
from operands import ANGLES, HARMONICS, Evaluation, Operand, Product

from drivers import Driver


def driver(workload: Product | Evaluation) -> Driver:
    if isinstance(workload, Product):
        return convolution(workload)
    series = workload.series()
    evaluator = tabulated if series.angles == ANGLES else by_harmonic
    return partial(evaluator(series), workload.points()), checksums.of_values


def convolution(workload: Product) -> Driver:
    """By the FFT, whose rounding noise serves only for a product with a cutoff."""
    x, y = grids = np.zeros((2, *[2 * HARMONICS + 1] * 4))
    for grid, factor in zip(grids, workload.factors(), strict=True):
        for c, _, k, _ in factor.terms:
            for sign in 1, -1:
                grid[tuple(HARMONICS + sign * j for j in k)] += c / 2
    shape, axes = (4 * HARMONICS + 1,) * 4, range(4)

    def work() -> tuple[np.ndarray, np.ndarray]:
        full = np.fft.irfftn(np.fft.rfftn(x, shape, axes) * np.fft.rfftn(y, shape, axes), shape, axes).ravel()
        half = full[full.size // 2 :]
        half[1:] *= 2
        kept = np.flatnonzero(np.abs(half) >= workload.cutoff)
        return half[kept], np.transpose(np.unravel_index(kept + full.size // 2, shape)) - 2 * HARMONICS

    return work, lambda result: checksums.of_terms((c, (), k, "cos") for c, k in zip(*result, strict=True))


def tabulated(series: Operand) -> Callable[[np.ndarray], np.ndarray]:
    """Tables of exp(i k angle), for two angles at a time, and a matrix product."""
    rows = {key: j for j, key in enumerate(sorted({n + k[:2] for _, n, k, _ in series.terms}))}
    columns = {key: j for j, key in enumerate(sorted({k[2:] for _, _, k, _ in series.terms}))}
    weights = np.zeros((len(rows), len(columns)), complex)
    for c, n, k, kind in series.terms:
        weights[rows[n + k[:2]], columns[k[2:]]] += c if kind == "cos" else -1j * c
    (powers, k0, k1), (k2, k3) = np.array(list(rows)).T, np.array(list(columns)).T
    # In this order a negative multiplier is its own index.
    multipliers = np.r_[0 : HARMONICS + 1, -HARMONICS:0][:, None]

    def evaluate(points: np.ndarray) -> np.ndarray:
        values = []
        for t, *angles in np.array_split(points, 50, axis=1):
            z = [np.exp(1j * (multipliers * angle)) for angle in angles]
            waves = (weights @ (z[2][k2] * z[3][k3]) * z[0][k0] * z[1][k1]).real
            values.append((waves * (t ** np.arange(3)[:, None])[powers]).sum(axis=0))
        return np.concatenate(values)

    return evaluate


def by_harmonic(series: Operand) -> Callable[[np.ndarray], np.ndarray]:
    """Horner's rule in e, and Clenshaw's in cos M, on blocks that stay in the cache."""
    size = 1 + max(n for _, (n,), _, _ in series.terms)
    table = np.zeros((size, size))
    for c, (n,), (k,), _ in series.terms:
        table[n, k] = c

    def evaluate(points: np.ndarray) -> np.ndarray:
        blocks = np.array_split(points, 1 + points.shape[1] // 2000, axis=1)
        polyval, chebval = np.polynomial.polynomial.polyval, np.polynomial.chebyshev.chebval
        return np.concatenate([chebval(np.cos(M), polyval(e, table), tensor=False) for e, M in blocks])

    return evaluate
