"""A stack of factors, rearranged into blocks of entries that share their outer key.

An entry is a term or its mirror image. Left terms keep their order, which is the order in which floats are
added. Under a cutoff the right entries of a block go largest first, so that a row of products can stop at the
first that is too small.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from poisson.kernels.compiled.jit import inlined, kernel
from poisson.kernels.compiled.stacks import Stack
from poisson.storage.layout import Layout


class Entries(NamedTuple):
    sources: np.ndarray  # the term behind each
    signs: np.ndarray  # -1 for an image
    weights: np.ndarray  # its coefficient over the term's, doubled if the factor is mirrored


class Blocks(NamedTuple):
    starts: np.ndarray  # the first entry of each
    keys: np.ndarray  # [block, outer row]
    is_sine: np.ndarray
    sizes: np.ndarray  # the largest of the entries' floats
    factor_starts: np.ndarray  # the first block of each factor


def arrange(
    layout: Layout, side: Stack, split_row: int, is_mirrored: np.ndarray, by_size: bool
) -> tuple[Entries, Blocks, np.ndarray]:
    """The entries, their blocks, and each entry's share of the stack's floats."""
    count = side.keys.shape[1]
    places, shares, sizes = np.empty(count, np.int32), np.empty(count, np.int8), np.empty(len(side.floats))
    lengths, factor_starts = np.empty(2 * count, np.int64), np.empty(len(side.starts), np.int64)
    rows = layout.kind, layout.multipliers.start, split_row
    block_count, entry_count = _number_blocks(
        side, rows, is_mirrored, places, shares, sizes, lengths, factor_starts
    )
    entries = Entries(
        np.empty(entry_count, np.int32), np.empty(entry_count, np.int8), np.empty(entry_count, np.int8)
    )
    blocks = Blocks(
        np.empty(block_count + 1, np.int64),
        np.empty((block_count, split_row), np.int64),
        np.empty(block_count, bool),
        np.zeros(block_count),
        factor_starts,
    )
    floats = np.empty(entry_count if len(sizes) else 0)
    order = sizes.argsort() if by_size else np.arange(count)
    _fill_blocks(side, rows, order, places, shares, lengths, entries, blocks, floats)
    return entries, blocks, floats


# What becomes of a term: nothing, as its factor is not mirrored; doubling, as it is its own image;
# or an image, in its own block or in the next.
_PLAIN, _DOUBLED, _WITH_IMAGE, _IMAGE_APART = range(4)


@kernel
def _number_blocks(
    side: Stack,
    rows: tuple[int, int, int],
    is_mirrored: np.ndarray,
    places: np.ndarray,
    shares: np.ndarray,
    sizes: np.ndarray,
    lengths: np.ndarray,
    factor_starts: np.ndarray,
) -> tuple[int, int]:
    _, angles, split_row = rows
    blocks = entries = block = 0
    for factor in range(len(is_mirrored)):
        start, stop = np.uint64(side.starts[factor]), np.uint64(side.starts[factor + 1])
        shares[start:stop] = _DOUBLED if is_mirrored[factor] else _PLAIN
        for row in range(angles, len(side.keys) if is_mirrored[factor] else 0):
            share = np.int8(_IMAGE_APART if row < split_row else _WITH_IMAGE)
            for term in range(start, stop):
                shares[term] = max(shares[term], share if side.keys[row, term] else np.int8(0))
        factor_starts[factor] = blocks
        for term in range(start, stop):
            share = shares[term]
            if side.breaks[term] < split_row:
                block, blocks = blocks, blocks + 1 + (share == _IMAGE_APART)
                lengths[block:blocks] = 0
            places[term] = block
            lengths[np.uint64(block)] += 1
            lengths[np.uint64(blocks - 1)] += share >= _WITH_IMAGE
            entries += 1 + (share >= _WITH_IMAGE)
            if len(sizes):
                sizes[term] = abs(side.floats[term]) * (-0.5 if share >= _WITH_IMAGE else -1.0)
    factor_starts[len(is_mirrored)] = blocks
    return blocks, entries


@inlined
def _put(entries: Entries, entry: int, term: int, sign: int, weight: int) -> None:
    place = np.uint64(entry)
    entries.sources[place], entries.signs[place], entries.weights[place] = term, sign, weight


@kernel
def _fill_blocks(
    side: Stack,
    rows: tuple[int, int, int],
    order: np.ndarray,
    places: np.ndarray,
    shares: np.ndarray,
    cursors: np.ndarray,
    entries: Entries,
    blocks: Blocks,
    floats: np.ndarray,
) -> None:
    """`cursors` comes holding the lengths of the blocks."""
    kind, angles, split_row = rows
    blocks.starts[0] = 0
    for block in range(len(blocks.keys)):
        blocks.starts[block + 1] = blocks.starts[block] + cursors[block]
        cursors[block] = blocks.starts[block]
    for n in range(len(order)):
        term = np.uint64(order[n])
        share, block = shares[term], np.uint64(places[term])
        _put(entries, cursors[block], term, 1, 2 if share == _DOUBLED else 1)
        cursors[block] += 1
        if share >= _WITH_IMAGE:
            block += np.uint64(share == _IMAGE_APART)
            _put(entries, cursors[block], term, -1, 1 - 2 * side.keys[kind, term])
            cursors[block] += 1
    for block in range(len(blocks.keys)):
        first = blocks.starts[block]
        term = np.uint64(entries.sources[first])
        blocks.is_sine[block] = side.keys[kind, term] != 0
        for row in range(split_row):
            blocks.keys[block, row] = side.keys[row, term] * (entries.signs[first] if row >= angles else 1)
        largest = 0.0
        for entry in range(np.uint64(first), np.uint64(blocks.starts[block + 1] if len(floats) else 0)):
            term = np.uint64(entries.sources[entry])
            floats[entry] = side.floats[term] * (
                entries.weights[entry] * (1.0 if shares[term] == _PLAIN else 0.5)
            )
            largest = max(largest, abs(floats[entry]))
        blocks.sizes[block] = largest


def linear_codes(
    layout: Layout, side: Stack, entries: Entries, strides: np.ndarray, offset: int = 0
) -> np.ndarray:
    """offset + strides . key for each entry. Codes may wrap, but the sums that count do not."""
    codes = np.empty(len(entries.sources), strides.dtype)
    parts = np.zeros((2, side.keys.shape[1]), strides.dtype)
    _encode(side.keys, layout.multipliers.start, strides, offset, entries, parts, codes)
    return codes


@kernel
def _encode(
    keys: np.ndarray,
    angles: int,
    strides: np.ndarray,
    offset: int,
    entries: Entries,
    parts: np.ndarray,
    codes: np.ndarray,
) -> None:
    for row in range(len(keys)):
        part, stride = parts[int(row >= angles)], strides[row]
        for term in range(len(part) if stride else 0):
            part[term] += stride * keys[row, term]
    for entry in range(len(codes)):
        term = np.uint32(entries.sources[entry])
        codes[entry] = offset + parts[0, term] + parts[1, term] * entries.signs[entry]
