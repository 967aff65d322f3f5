"""The part of the binary format that no version may change: signature, version, length and checksum."""

from __future__ import annotations

import hashlib
import struct
from collections.abc import Sequence
from pathlib import Path

from poisson.errors import PoissonError

VERSION = 2

# As in PNG, a transfer in text mode or through seven bits spoils the signature.
_SIGNATURE = b"\x89POISSON\r\n\x1a\n"
_PREFIX = struct.Struct("<12sIQ")
_CHECKSUM_SIZE = hashlib.sha256().digest_size


def seal(parts: Sequence[bytes], version: int = 1) -> bytes:
    size = _PREFIX.size + sum(map(len, parts)) + _CHECKSUM_SIZE
    pieces = [_PREFIX.pack(_SIGNATURE, version, size), *parts]
    checksum = hashlib.sha256()
    for piece in pieces:
        checksum.update(piece)
    return b"".join([*pieces, checksum.digest()])


def unseal(path: Path, data: bytes) -> memoryview:
    """The body of a file that is whole, and of a version that this release reads."""
    if not _SIGNATURE.startswith(data[: len(_SIGNATURE)]):
        raise PoissonError(_not_a_saved_series(path, data))
    if len(data) < _PREFIX.size + _CHECKSUM_SIZE:
        raise PoissonError(f"{path} is cut short: it has only {len(data)} bytes")
    _, version, size = _PREFIX.unpack_from(data)
    if len(data) < size:
        raise PoissonError(f"{path} is cut short or damaged: it has {len(data)} of its {size} bytes")
    if len(data) > size:
        raise PoissonError(f"{path} is damaged: it has {len(data)} bytes, and was saved with {size}")
    checked = memoryview(data)[:-_CHECKSUM_SIZE]
    if hashlib.sha256(checked).digest() != data[-_CHECKSUM_SIZE:] or version == 0:
        raise PoissonError(f"{path} is damaged: its checksum does not match its content")
    if version > VERSION:
        raise PoissonError(
            f"{path} has format version {version}, and this release reads up to version {VERSION}: "
            "upgrade poisson-series"
        )
    return checked[_PREFIX.size :]


def _not_a_saved_series(path: Path, data: bytes) -> str:
    if b"POISSON" in data[:16]:
        return f"{path} is damaged: it was changed as if it were text, by an editor or in a transfer"
    return (
        f"{path} is not a file that ps.save wrote, or its start is damaged; "
        "ps.files.read_csv reads a table of terms, and ps.published.read a published series"
    )
