"""A job made ready for the kernels that form its blocks."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from threading import Lock
from typing import Any, NamedTuple

import numpy as np

from poisson.kernels.compiled import modular
from poisson.kernels.compiled.blocks import arrange, linear_codes
from poisson.kernels.compiled.bounds import content_of, rationals
from poisson.kernels.compiled.intrinsics import aligned_zeros
from poisson.kernels.compiled.planning import plan_product
from poisson.kernels.compiled.splitting import Split
from poisson.kernels.compiled.stacks import Stack
from poisson.kernels.compiled.threads import run_steps
from poisson.kernels.job import Job
from poisson.kernels.resources import require_memory, thread_count
from poisson.storage.complexes import Complexes
from poisson.storage.floats import Floats

# Work is counted in updates of four lanes, each about a nanosecond.
WORK_PER_THREAD = 1_500_000
_LONG_WORK = 200_000_000
_RESIDUES_PER_THREAD = 50_000
_HASHING_COST = 10
_TASKS_PER_THREAD = 24
_WORK_PER_TASK = 1_000_000


class Side(NamedTuple):
    starts: np.ndarray  # of the blocks
    is_sine: np.ndarray
    codes: np.ndarray  # of each entry's inner key
    lanes: np.ndarray  # the residues of each entry, or the bits of its one or two floats
    sizes: np.ndarray  # each entry's real double, or under a cutoff its size, with either sign


class Numbers(NamedTuple):
    """How an exact result is formed: times this fraction, modulo these primes. Floats have no primes."""

    numerator: int = 1
    denominator: int = 1
    bits: float = 0.0
    primes: tuple[int, ...] = ()

    def lanes(self, job: Job) -> int:
        """The count tells the kernels what a lane holds: 1 for doubles, 2 if complex, more for residues."""
        return len(self.primes) or 1 + job.is_complex


class Operands:
    def __init__(
        self, job: Job, split: Split, stacks: list[Stack], is_mirrored: np.ndarray, numbers: Numbers
    ) -> None:
        self.job, self.split, self.stacks, self.numbers = job, split, stacks, numbers
        self.lanes = numbers.lanes(job)
        self.moduli = modular.moduli(numbers.primes, numbers.bits)
        self.width = len(self.moduli.cofactors) if job.is_exact else 2 * self.lanes
        self.arranged = [
            arrange(job.layout, stacks[0], split.row, np.zeros(len(is_mirrored), bool), by_size=False),
            arrange(job.layout, stacks[1], split.row, is_mirrored, by_size=job.threshold > 0),
        ]
        work = sum(job.updates) * max(1, self.lanes // 4) * (_HASHING_COST if split.is_hashed else 1)
        self.threads = max(1, min(thread_count(), work // WORK_PER_THREAD))
        self._work = work
        self.is_long = work > _LONG_WORK
        self._terms_made, self._tally = 0, Lock()
        steps: list[Callable[[], Any]] = [
            partial(plan_product, job, split, self.arranged[0][1], self.arranged[1][1]),
            partial(self._lanes, is_right=True),
            partial(self._lanes, is_right=False),
        ]
        is_worth_threads = (
            job.is_exact and len(self.arranged[1][0].sources) * self.lanes > _RESIDUES_PER_THREAD
        )
        self.plan, *lanes = run_steps(steps, self.threads if is_worth_threads else 1)
        self._lanes_of_side = lanes[::-1]

    def sides(self, strides: np.ndarray, offset: int = 0) -> list[Side]:
        """Codes in one word, for a vector of strides, or in several, for a matrix."""
        sides = []
        for is_right, (stack, (entries, blocks, sizes)) in enumerate(
            zip(self.stacks, self.arranged, strict=True)
        ):
            if strides.ndim == 1:
                codes = linear_codes(self.job.layout, stack, entries, strides, offset * is_right)
            else:
                codes = np.stack(
                    [linear_codes(self.job.layout, stack, entries, word) for word in strides], axis=1
                )
            sides.append(Side(blocks.starts, blocks.is_sine, codes, self._lanes_of_side[is_right], sizes))
        return sides

    def tasks(self) -> list[tuple[int, int]]:
        """Ranges of result blocks with about equal work."""
        if self.threads == 1:
            return [(0, len(self.plan.work))]
        done = self.plan.work.cumsum()
        count = min(self.threads * _TASKS_PER_THREAD, self._work // _WORK_PER_TASK + self.threads)
        cuts = done.searchsorted(np.arange(1, count) * (done[-1] / count))
        return list(pairwise(sorted({0, *cuts.tolist(), len(done)})))

    def note_terms(self, count: int, bytes_beside_key: int) -> None:
        """Stop a product that is outgrowing the memory, whatever was foreseen."""
        with self._tally:
            self._terms_made += count
        key_bytes = self.job.layout.rows * np.dtype(self.job.key_type).itemsize
        require_memory(self._terms_made * (key_bytes + bytes_beside_key), "the product")

    def floats(self, words: np.ndarray) -> Floats | Complexes:
        """The coefficients whose lanes a kernel has written, one term after another."""
        values = words.reshape(-1).view(float)
        if self.job.is_complex:
            return Complexes(Floats(values[::2].copy()), Floats(values[1::2].copy()))
        return Floats(values)

    def _complex_lanes(self, is_right: bool) -> np.ndarray:
        factors, entries = self.job.factors, self.arranged[is_right][0]
        sides = [each.right if is_right else each.left for each in factors]
        values = np.concatenate([terms.coefficients.floats() for terms in sides])[entries.sources]
        halves = np.repeat(
            [0.5 if is_right and each.is_mirrored else 1.0 for each in factors], [*map(len, sides)]
        )
        return (values.view(float) * (entries.weights * halves[entries.sources]).repeat(2)).view(np.int64)

    def _lanes(self, is_right: bool) -> np.ndarray:
        """The left side's residues carry the scale that puts each product over the result's denominator."""
        stack, (entries, blocks, floats) = self.stacks[is_right], self.arranged[is_right]
        if self.job.is_complex:
            return self._complex_lanes(is_right)
        if not self.job.is_exact:
            return floats.view(np.int64)
        residues = aligned_zeros(len(entries.sources) * self.lanes)
        ends = pairwise(blocks.starts[blocks.factor_starts].tolist())
        for factors, first, (start, stop) in zip(self.job.factors, stack.starts.tolist(), ends, strict=False):
            multiple, given = content_of(factors)
            primes = self.numbers.primes
            scales = (
                np.ones(self.lanes, np.int64)
                if is_right
                else modular.scales(
                    primes, self.numbers.denominator * multiple // self.numbers.numerator, given
                )
            )
            digits = rationals(factors.right if is_right else factors.left).digits
            weights = np.empty(digits.shape[1], np.int64)
            modular.write_residues(
                digits, first, entries, start, stop, scales, self.moduli, weights, residues
            )
        return residues
