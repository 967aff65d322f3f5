"""Expansions in powers of the eccentricity, in integers.

With z = exp(ix) for an anomaly x, every function of elliptic motion is a power series in u = ez/2 and
v = e/(2z). A grid holds its coefficients: grid[a, b] belongs to u^a v^b. With C the generating function
of Catalan's numbers at uv, the usual beta = e/(1 + eta) gives beta z = uC, beta/z = vC, 1 + beta^2 = C.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from math import comb, factorial, lcm
from operator import mul

import numpy as np

from poisson.support.progress import progress

# Below this power an expansion ends before a progress bar could load.
_SLOW_POWER = 80


@dataclass(frozen=True)
class Expansion:
    """The sum of numerator/denominator e^power exp(i multiple x), keyed by (power, multiple)."""

    numerators: dict[tuple[int, int], int]
    denominator: int


def radius(n: int, m: int, of: str, anomaly: str, degree: int) -> Expansion:
    """(r/a)^n exp(imf), or exp(imE)."""
    if anomaly == "true":
        return _as_it_stands(_in_true(n, m if of == "eccentric" else 0, degree), m)
    turns = m if of == "true" else 0
    if anomaly == "eccentric":
        return _as_it_stands(_in_eccentric(n, turns, degree), m)
    return _in_mean(_in_eccentric(n + 1, turns, degree), m)


def hansen(n: int, m: int, k: int, degree: int) -> Expansion:
    """The coefficient of exp(ikl) in (r/a)^n exp(imf), as a term of multiple 0."""
    if abs(k - m) > degree:
        return Expansion({}, 1)
    expansion = _in_mean(_in_eccentric(n + 1, m, degree), m, [k])
    return Expansion({(power, 0): x for (power, _), x in expansion.numerators.items()}, expansion.denominator)


def function(name: str, anomaly: str, degree: int) -> Expansion:
    """E - l ("kepler") or f - l ("centre") as an imaginary part, or log(r/a) ("log") as a real part."""
    scale = lcm(*range(1, degree + 1))
    is_true = anomaly == "true"
    grid = _zeros(degree)
    if name != "log" and degree:
        # E - l is the imaginary part of e exp(iE).
        grid[1:, :-1] = (
            2 * scale * (_in_true(0, 1, degree - 1) if is_true else _in_eccentric(0, 0, degree - 1))
        )
    if name != "kepler":
        # Twice -log(1 - beta z) has the imaginary part f - E; in the true anomaly beta changes sign.
        sign = -1 if (name == "centre") == is_true else 1
        for b in range(degree // 2 + 1):
            for a in range(b + 1, degree - b + 1):
                turn = -1 if is_true and (a + b) % 2 else 1
                grid[a, b] += sign * turn * 2 * (scale // (a + b)) * comb(a + b, b)
    if name == "log":
        for j in range(1, degree // 2 + 1):
            log_catalan = scale // (2 * j) * comb(2 * j, j)
            grid[j, j] = log_catalan - scale // j * 4**j if is_true else -log_catalan
    expansion = _in_mean(_times_radius(grid), 0) if anomaly == "mean" else _as_it_stands(grid, 0)
    return Expansion(expansion.numerators, expansion.denominator * scale)


def binomials(top: int, count: int, sign: int = 1) -> list[int]:
    """The first coefficients of (1 + sign x)^top, for any integer top."""
    row = [1]
    for index in range(count - 1):
        row.append(row[-1] * sign * (top - index) // (index + 1))
    return row


def _zeros(degree: int) -> np.ndarray:
    return np.zeros((degree + 1, degree + 1), dtype=object)


def _catalan_power(power: int, count: int) -> list[int]:
    row = [1]
    for j in range(1, count):
        top = 2 * j + power - 1
        middle = comb(top, j - 1) if top >= 0 else (-1) ** (j - 1) * comb(j - 2 - top, j - 1)
        row.append(power * middle // j)
    return row


def _in_eccentric(n: int, m: int, degree: int) -> np.ndarray:
    """(r/a)^n exp(im(f - E)) = C^-n (1 - uC)^(n - m) (1 - vC)^(n + m)."""
    along_u, along_v = binomials(n - m, degree + 1, -1), binomials(n + m, degree + 1, -1)
    grid = [[0] * (degree + 1) for _ in range(degree + 1)]
    for total in range(degree + 1):
        catalan = _catalan_power(total - n, (degree - total) // 2 + 1)
        for p in range(total + 1):
            if weight := along_u[p] * along_v[total - p]:
                for j, coefficient in enumerate(catalan):
                    grid[p + j][total - p + j] += weight * coefficient
    return np.array(grid, dtype=object)


def _in_true(n: int, m: int, degree: int) -> np.ndarray:
    """(r/a)^n exp(im(E - f)) = (1 - 4uv)^n C^n (1 + uC)^(-n - m) (1 + vC)^(-n + m)."""
    signs = (-1) ** np.arange(degree + 1)
    mirrored = _in_eccentric(-n, m, degree) * np.outer(signs, signs).astype(object)
    grid = _zeros(degree)
    for j, coefficient in enumerate(binomials(n, degree // 2 + 1, -4)):
        grid[j:, j:] += coefficient * mirrored[: degree + 1 - j, : degree + 1 - j]
    return grid


def _times_radius(grid: np.ndarray) -> np.ndarray:
    """r/a = 1 - u - v in the eccentric anomaly."""
    product = grid.copy()
    product[1:] -= grid[:-1]
    product[:, 1:] -= grid[:, :-1]
    return product


def _as_it_stands(grid: np.ndarray, m: int) -> Expansion:
    """The grid times z^m."""
    degree = len(grid) - 1
    numerators = {
        (a + b, m + a - b): grid[a, b] << (degree - a - b)
        for a in range(degree + 1)
        for b in range(degree - a + 1)
    }
    return Expansion(numerators, 2**degree)


def _in_mean(grid: np.ndarray, m: int, multiples: Iterable[int] | None = None) -> Expansion:
    """The Fourier series in l of F, where the grid times z^m is F dl/dE.

    Since exp(-ikl) = z^-k exp(ku) exp(-kv), harmonic k is one diagonal of the grid times exp(ku) exp(-kv).
    """
    degree = len(grid) - 1
    rows, columns = grid.tolist(), grid.T.tolist()
    if multiples is None:
        multiples = range(m - degree, m + degree + 1)
        if degree >= _SLOW_POWER:
            multiples = progress(multiples, "elliptic motion", unit="harmonic")
    numerators = {}
    for k in multiples:
        offset = abs(k - m)
        short = (degree - offset) // 2
        lines, rate = (columns, k) if k >= m else (rows, -k)
        along, across = _exponential(rate, short + offset), _exponential(-rate, short)
        scale = factorial(degree) // (along[0] * across[0])
        for j in range(short + 1):
            convolved = map(partial(_dot, along[j + offset :: -1]), lines[: j + 1])
            power = 2 * j + offset
            numerators[power, k] = _dot(across[j::-1], convolved) * scale << (degree - power)
    return Expansion(numerators, factorial(degree) << degree)


def _exponential(rate: int, degree: int) -> list[int]:
    """The coefficients of exp(rate x), times the factorial of the degree."""
    row = [factorial(degree)]
    for index in range(1, degree + 1):
        row.append(row[-1] * rate // index)
    return row


def _dot(left: Iterable[int], right: Iterable[int]) -> int:
    return sum(map(mul, left, right))
