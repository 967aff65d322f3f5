"""Getting a file's bytes or text, however it was saved, and pointing at the place where it is wrong."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import re
import stat
import zlib
from pathlib import Path

from poisson.errors import LimitError, PoissonError

LARGEST_TEXT = 2**28  # bytes

_GZIP = b"\x1f\x8b"
_ZIP_OR_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What word processors and web pages put in place of blanks, minus signs and primes.
_LOOKALIKES = {
    "\r": "\n",
    **dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000\f", " "),
    **dict.fromkeys("\u2212\u2010\u2011\u2013", "-"),
    **dict.fromkeys("\u2018\u2019", "'"),
    **dict.fromkeys("\ufeff\u200b", ""),
}
_TERMINAL_COLOUR = re.compile(r"\x1b\[[0-9;]*[mK]")


def read_bytes(path: Path, largest: int | None = None) -> bytes:
    try:
        with open(path, "rb") as file:
            if largest is None and not stat.S_ISREG(os.fstat(file.fileno()).st_mode):
                largest = LARGEST_TEXT  # a pipe or a device may never end
            data = file.read() if largest is None else file.read(largest + 1)
    except (OSError, UnicodeError) as error:
        raise PoissonError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from error
    if largest is not None:
        _require_within(path, data, largest)
    return data


def read_text(path: Path) -> str:
    """The text with plain line ends, blanks and minus signs. It may be compressed with gzip."""
    data = read_bytes(path, LARGEST_TEXT)
    if data.startswith(_GZIP):
        data = _decompress(path, data)
    if data.startswith(_ZIP_OR_WORKBOOK):
        raise PoissonError(f"{path} is a workbook or a zip archive: save it as CSV or text, or unpack it")
    text = _decode(data).rstrip("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n")
    for lookalike, plain in _LOOKALIKES.items():
        text = text.replace(lookalike, plain)
    text = _TERMINAL_COLOUR.sub("", text)
    if not text.strip():
        raise PoissonError(f"{path} is empty")
    return text


def error_at(path: Path, line: int, problem: str) -> PoissonError:
    return PoissonError(f"{path}, line {line}: {problem}")


def quoted(text: str) -> str:
    """A piece of a file, short and printable enough for a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def _require_within(path: Path, data: bytes, largest: int) -> None:
    if len(data) > largest:
        raise LimitError(f"{path} holds more than {largest >> 20} MiB, which is the limit")


def _decompress(path: Path, data: bytes) -> bytes:
    try:
        plain = gzip.GzipFile(fileobj=io.BytesIO(data)).read(LARGEST_TEXT + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise PoissonError(f"{path} is a damaged gzip file: {error}") from error
    _require_within(path, plain, LARGEST_TEXT)
    return plain


def _decode(data: bytes) -> str:
    """Bytes that decode to nothing become U+FFFD, which a reader then reports with its line."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    for zeros, encoding in ((data[1:16:2], "utf-16-le"), (data[0:16:2], "utf-16-be")):
        if zeros == bytes(8):
            return data.decode(encoding, errors="replace")
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
