"""A sum of products, as every route sees it.

With the right factor *mirrored*, c cos B into c/2 at +B and at -B, and c sin B into c/2 at +B and -c/2 at -B,
a product of Poisson series only adds keys. Two sines give a cosine, negated. Terms whose argument comes out
reversed are folded back at the end.

The coefficients are exact, doubles or complex doubles. Under a cutoff, whichever they are, a pair is skipped
if the product of its two sizes, as doubles, is below the job's threshold.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from poisson.storage.complexes import Complexes
from poisson.storage.floats import Floats
from poisson.storage.keys import dtype_for
from poisson.storage.layout import Layout
from poisson.storage.terms import Terms

# Pairs below cutoff / 10,000 are skipped. Skipping at the cutoff itself loses a quarter of the terms.
SKIP_MARGIN = 10_000
_WORTH_SORTING = 2000
_WORTH_TRIMMING = 1000


class Factors(NamedTuple):
    left: Terms
    right: Terms
    is_mirrored: bool


class Job:
    """The terms of sum(left * right) whose grades are within `caps` and whose size is `cutoff` or more."""

    __slots__ = (
        "_sample",
        "caps",
        "cutoff",
        "factors",
        "is_complex",
        "is_exact",
        "key_type",
        "layout",
        "threshold",
        "updates",
    )

    def __init__(
        self, layout: Layout, pairs: Sequence[tuple[Terms, Terms]], caps: Sequence[float], cutoff: float
    ) -> None:
        self.layout = layout
        self._sample = pairs[0][0]
        self.caps = caps
        self.cutoff = cutoff
        self.is_complex = isinstance(self._sample.coefficients, Complexes)
        self.is_exact = not (self.is_complex or isinstance(self._sample.coefficients, Floats))
        angles = layout.multipliers
        order = ordered if cutoff or not self.is_exact else _shorter_first
        self.factors = [Factors(*order(a, b), a.uses(angles) and b.uses(angles)) for a, b in pairs]
        self.key_type = dtype_for(max(_largest_sum(a, b) for a, b in pairs))
        self.threshold = skip_threshold(cutoff, sum(len(factors.left) for factors in self.factors))
        self.updates: list[int] = []

    def nothing(self) -> Terms:
        return self._sample.emptied()

    def count_updates(self) -> int:
        """Note about how many term pairs each product visits, and forget the products that have none."""
        counts = [self._count_pairs(a, b) * (1 + is_mirrored) for a, b, is_mirrored in self.factors]
        self.factors = list(compress(self.factors, counts))
        self.updates = list(filter(None, counts))
        if self.is_exact:
            self.factors = [
                Factors(self._useful(a, b), self._useful(b, a), is_mirrored)
                for a, b, is_mirrored in self.factors
            ]
        return sum(counts)

    def _useful(self, terms: Terms, other: Terms) -> Terms:
        """Without the degrees that meet no term of the other factor, whose residues would go to waste."""
        room = self.caps[0] - other.degrees()[0]
        if len(terms) < _WORTH_TRIMMING or terms.degrees()[1] <= room:
            return terms
        return terms.take(slice(0, int(terms.keys[0].searchsorted(np.int64(room), "right"))))

    def _count_pairs(self, left: Terms, right: Terms) -> int:
        """An upper bound: the fewer of those within the degree and those above the threshold."""
        count = len(left) * len(right)
        if left.bounds[1][0] + right.bounds[1][0] > self.caps[0]:
            count = int(self._partners_by_degree(left, right).sum())
        if self.threshold:
            small = right.sorted_sizes.searchsorted(self._smallest_partners(left.sorted_sizes[::-1]))
            count = min(count, len(left) * len(right) - int(small.sum()))
        return count

    def _partners_by_degree(self, left: Terms, right: Terms) -> np.ndarray:
        return right.keys[0].searchsorted(int(self.caps[0]) - left.keys[0].astype(np.int64), "right")

    def _smallest_partners(self, sizes: np.ndarray) -> np.ndarray:
        """A little low, so that rounding loses no pair."""
        return self.threshold * (1 - 1e-12) / np.maximum(sizes, self.threshold * 1e-300)

    def halves(self) -> list[Job]:
        """Two jobs whose results add up to this one's, before the cutoff; or none, if it cannot be cut."""
        rows = sum(len(factors.left) for factors in self.factors)
        parts = [copy(self), copy(self)] if rows > 1 else []
        for part, (start, stop) in zip(parts, pairwise([0, rows // 2, rows]), strict=False):
            part.cutoff, part.factors = 0.0, []
            for factors in self.factors:
                if max(start, 0) < min(stop, len(factors.left)):
                    part.factors.append(factors._replace(left=factors.left.take(slice(max(start, 0), stop))))
                start, stop = start - len(factors.left), stop - len(factors.left)
            part.count_updates()
        return parts

    def active_caps(self, factors: Factors) -> list[tuple[int, int]]:
        """The grades, with their caps, in which some pair of terms is too high."""
        left, right = factors.left.bounds[1], factors.right.bounds[1]
        return [(grade, int(cap)) for grade, cap in enumerate(self.caps) if left[grade] + right[grade] > cap]

    def partners(self, left: Terms, right: Terms) -> tuple[np.ndarray, np.ndarray | None]:
        """Bounds the pairs to visit: left term i meets no more than the first `lengths[i]` right terms.

        These are counted in the order returned, or as they stand if that is None.
        """
        if left.bounds[1][0] + int(right.keys[0, -1]) > self.caps[0]:
            lengths = self._partners_by_degree(left, right)
        else:
            lengths = np.full(len(left), len(right))
        if self.threshold and len(left) * len(right) > _WORTH_SORTING:
            sizes = -right.coefficients.sizes()
            order = sizes.argsort()
            by_size = sizes[order].searchsorted(-self._smallest_partners(left.coefficients.sizes()), "right")
            if by_size.sum() < lengths.sum():
                return by_size, order
        return lengths, None


def skip_threshold(cutoff: float, left_terms: int) -> float:
    """No term loses as much as the cutoff, however long the factors are."""
    return cutoff / (2 * max(SKIP_MARGIN, left_terms))


def mirrored(layout: Layout, terms: Terms) -> Terms:
    """Each term with an angle, at half its size, followed by its mirror image."""
    has_angle = terms.keys[layout.multipliers].any(axis=0)
    counts = has_angle + 1
    keys = terms.keys.repeat(counts, axis=1)
    images = (counts.cumsum() - 1)[has_angle]
    keys[layout.multipliers, images] *= -1
    doubled = (2 - has_angle).repeat(counts)
    doubled[images] = 1 - 2 * keys[layout.kind, images]
    return Terms(keys, terms.coefficients.take(np.arange(len(terms)).repeat(counts)).times(doubled, 2))


def mirrored_sizes(layout: Layout, terms: Terms) -> np.ndarray:
    """The sizes that go with `mirrored`."""
    counts = terms.keys[layout.multipliers].any(axis=0) + 1
    return (terms.coefficients.sizes() / counts).repeat(counts)


def ordered(a: Terms, b: Terms) -> tuple[Terms, Terms]:
    """The shorter first. A tie is broken by content, so that a * b and b * a round and skip alike."""
    if len(a) == len(b) and a is not b:
        for x, y in zip(_content(a), _content(b), strict=True):
            first = (x != y).argmax()
            if x[first] != y[first]:
                return (a, b) if x[first] < y[first] else (b, a)
    return _shorter_first(a, b)


def _content(terms: Terms) -> Iterator[np.ndarray]:
    """What tells factors apart, the cheapest first."""
    numbers = terms.coefficients
    yield numbers.floats() if isinstance(numbers, Floats | Complexes) else numbers.sizes()
    yield terms.keys.ravel()
    yield numbers.numbers()


def _shorter_first(a: Terms, b: Terms) -> tuple[Terms, Terms]:
    return (a, b) if len(a) <= len(b) else (b, a)


def _largest_sum(a: Terms, b: Terms) -> int:
    if (rough := a.largest_entry + b.largest_entry) < 2**7:
        return rough
    return max(
        max(a_high, -a_low) + max(b_high, -b_low)
        for a_low, a_high, b_low, b_high in zip(*a.bounds, *b.bounds, strict=True)
    )
