"""tqdm's bars, made to leave nothing behind in the process and to stop no work."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from tqdm import std


class Bar(std.tqdm):
    # By default tqdm starts a thread that never ends, and takes a lock of multiprocessing, which fixes the
    # start method. This lock is the part of its own that serves threads.
    monitor_interval = 0
    _lock = std.TqdmDefaultWriteLock.th_lock  # type: ignore[attr-defined]

    def display(self, msg: str | None = None, pos: int | None = None) -> Any:
        with suppress(OSError, ValueError):
            return self._draw(msg, pos)

    def close(self) -> None:
        with suppress(OSError, ValueError):
            super().close()

    def _draw(self, message: str | None, position: int | None) -> Any:
        return super().display(message, position)


class LoggedBar(Bar):
    """Whole lines, with no carriage return or escape code, for a file or a pipe."""

    fp: Any

    def _draw(self, message: str | None, position: int | None) -> None:
        if message is None:
            print(self, file=self.fp, flush=True)

    def clear(self, nolock: bool = False) -> None:
        pass
