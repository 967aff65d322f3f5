"""Numba's cache on disk, made so that no fault of the disk stops the work or changes a result."""

from __future__ import annotations

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core import caching, serialize


class HealingCache(caching.FunctionCache):
    """What cannot be loaded is compiled and saved again. What cannot be saved serves this process only."""

    _cache_file: Any

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        edition = numba.__version__, self._impl.locator.get_source_stamp()
        self._cache_file = _SealedFiles(self._cache_file, edition)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


class _SealedFiles:
    """Each entry carries a digest, since damaged machine code may crash the process or give wrong numbers.

    It also says what it is. Numba writes the index first, so after a failed write, or a race of two
    processes, the index may lead to the code of another signature or of an earlier source.
    """

    def __init__(self, files: Any, edition: object) -> None:
        self._files, self._edition = files, edition

    def flush(self) -> None:
        self._files.flush()

    def load(self, key: Any) -> Any:
        if (entry := self._files.load(key)) is None:
            return None
        digest, content = entry
        if digest != hashlib.sha256(content).digest():
            return None
        label, compiled = pickle.loads(content)
        return compiled if label == (key, self._edition) else None

    def save(self, key: Any, compiled: Any) -> None:
        content = serialize.dumps(((key, self._edition), compiled))
        entry = hashlib.sha256(content).digest(), content
        try:
            self._files.save(key, entry)
        except Exception:
            # Saving reads the index, which may be what is damaged.
            self.flush()
            self._files.save(key, entry)
