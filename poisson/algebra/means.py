"""The mean of a sum of products over some angles, without its periodic part.

Two terms add to the mean only if their multipliers of those angles agree, up to sign. So the terms fall into
classes by these multipliers, and only products within a class are formed.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from poisson.algebra import arithmetic, calculus, validity
from poisson.algebra.validity import Validity
from poisson.storage import terms as stored
from poisson.storage.keys import distinct, groups, leading_signs, narrowed
from poisson.storage.layout import Layout
from poisson.storage.terms import Terms, collect

if TYPE_CHECKING:
    from poisson.algebra.ring import Ring
    from poisson.algebra.series import Series

# A class with this many pairs of terms is worth products of its own. The others are paired all at once.
_WORTH_A_PRODUCT = 1000


def mean_of_products(
    ring: Ring, pairs: Sequence[tuple[Series, Series]], names: Sequence[str], within: Validity
) -> Series:
    if ring._declarations is not None or not names:
        # Variables may depend on the angles there, so no pair of terms can be ruled out.
        return calculus.average(arithmetic.sum_products(ring, pairs, within), names)
    calculus.average(ring.zero, names)  # refuses a variable
    caps = validity.lowest([ring._caps, within])
    valid = validity.lowest([ring._complete, *(validity.of_product(a, b, caps) for a, b in pairs)])
    layout, rows = ring._layout, sorted({ring._row(name) for name in names})
    products: list[tuple[Terms, Terms]] = []
    found = [ring._nothing]
    for a, b in pairs:
        if not (len(a) and len(b)):
            continue
        left, right = _oriented(layout, a._terms, rows), _oriented(layout, b._terms, rows)
        classes, places = distinct(np.concatenate([left.keys[rows], right.keys[rows]], axis=1))
        of_left, of_right = places[: len(left)], places[len(left) :]
        sizes = np.bincount(of_left, minlength=classes.shape[1]) * np.bincount(
            of_right, minlength=classes.shape[1]
        )
        is_steady = ~np.asarray(classes.any(axis=0))
        is_large = (sizes >= _WORTH_A_PRODUCT) | (is_steady & (sizes > 0))
        for i, j in zip(_members(of_left, is_large), _members(of_right, is_large), strict=True):
            if is_steady[of_left[i[0]]]:
                products.append((left.take(i), right.take(j)))
                continue
            for x, y in zip(
                _amplitudes(layout, left.take(i), rows), _amplitudes(layout, right.take(j), rows), strict=True
            ):
                if len(x) and len(y):
                    products.append((x, y.scaled(ring._field.scalar(Fraction(1, 2)))))
        i, j = _partners(of_left, of_right, ~is_large)
        is_wanted = left.keys[0, i].astype(np.int64) + right.keys[0, j] <= valid[0]
        if is_wanted.any():
            found.append(_differences(layout, left.take(i[is_wanted]), right.take(j[is_wanted])))
    if products:
        # Not cut for size until the two shares are added.
        found.append(ring._field.multiply(layout, products, valid, ring.cutoff if len(found) == 1 else 0.0))
    return ring._finish(stored.add(found), valid)


def _oriented(layout: Layout, terms: Terms, rows: list[int]) -> Terms:
    """The same terms, each written so that its first multiplier in these rows is positive."""
    is_reversed = leading_signs(terms.keys[rows]) < 0
    if not is_reversed.any():
        return terms
    keys = terms.keys.copy()
    keys[layout.multipliers, is_reversed] *= -1
    return Terms(keys, terms.coefficients.negated(is_reversed & (keys[layout.kind] != 0)))


def _members(places: np.ndarray, is_chosen: np.ndarray) -> list[np.ndarray]:
    """The indices of the terms of each chosen class."""
    index = is_chosen[places].nonzero()[0]
    return [index[group] for group in groups(places[index][None])]


def _amplitudes(layout: Layout, terms: Terms, rows: list[int]) -> tuple[Terms, Terms]:
    """C and S in terms = C cos t + S sin t, where t is the share of these rows in every argument."""
    keys = terms.keys.copy()
    keys[rows] = 0
    turned = keys.copy()
    turned[layout.kind] ^= 1
    slopes = terms.coefficients.negated(turned[layout.kind] != 0)
    return collect(layout, keys, terms.coefficients), collect(layout, turned, slopes)


def _partners(left: np.ndarray, right: np.ndarray, is_chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The indices of every pair of terms that are both of one chosen class."""
    order = right.argsort(kind="stable")
    starts = right[order].searchsorted(left)
    counts = (right[order].searchsorted(left, "right") - starts) * is_chosen[left]
    i = np.arange(len(left)).repeat(counts)
    return i, order[np.arange(len(i)) + (starts + counts - counts.cumsum())[i]]


def _differences(layout: Layout, left: Terms, right: Terms) -> Terms:
    """Of each left term times the right one beside it, the half in their arguments' difference."""
    kind, angles = layout.kind, layout.multipliers
    keys: np.ndarray = left.keys.astype(
        np.int16 if left.keys.itemsize == right.keys.itemsize == 1 else np.int64
    )
    keys[: angles.start] += right.keys[: angles.start]
    keys[angles] -= right.keys[angles]
    keys[kind] &= 1
    signs = np.where(left.keys[kind] < right.keys[kind], -1, 1)
    return collect(layout, narrowed(keys), left.coefficients.times_each(right.coefficients).times(signs, 2))
