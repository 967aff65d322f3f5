"""Progress bars on standard error. Quick work shows nothing; TQDM_DISABLE=1 hides them all."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Iterable, Iterator, Sized
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from tqdm import tqdm

__all__ = ["progress", "progress_bar"]

Item = TypeVar("Item")

QUIET_SECONDS = 1.0
# A log file keeps every redrawing of a bar, so there a bar is redrawn seldom.
REDRAW_SECONDS_ON_SCREEN = 0.1
REDRAW_SECONDS_IN_LOG = 3.0


def progress_bar(description: str, *, total: int | None = None, unit: str = "step") -> tqdm:
    """A tqdm bar to use in a `with` block and advance by `update()`, as an iteration needs.

    The bar goes to standard error, and appears only once a second has passed.
    """
    return _bar(description, total, unit, delay=QUIET_SECONDS)


def _bar(description: str, total: int | None, unit: str, **options: Any) -> tqdm:
    from poisson.support.bars import Bar, LoggedBar

    stream = sys.stderr
    options |= {"desc": description, "total": total, "unit": unit, "file": stream}
    options |= {"leave": False, "miniters": 1}
    try:
        stream.flush()
        if stream.isatty() and os.environ.get("TERM") != "dumb":
            return Bar(mininterval=REDRAW_SECONDS_ON_SCREEN, **options)
        if type(stream).__module__.startswith("ipykernel"):
            # A notebook cannot move the cursor up, so nested bars share a line.
            return Bar(mininterval=REDRAW_SECONDS_ON_SCREEN, position=0, **options)
        layout = "{desc}: {percentage:.0f}% {r_bar}" if total else None
        return LoggedBar(mininterval=REDRAW_SECONDS_IN_LOG, bar_format=layout, **options)
    except (AttributeError, OSError, ValueError):  # Standard error is missing, closed or full.
        return Bar(disable=True, **options)


def progress(items: Iterable[Item], description: str, *, unit: str = "step") -> Iterator[Item]:
    """The items, with a bar that advances as each is dealt with.

    The bar goes to standard error, and appears only once a second has passed.

    >>> from poisson.progress import progress
    >>> sum(progress(range(4), "adding"))
    6
    """
    with progress_bar(description, total=len(items) if isinstance(items, Sized) else None, unit=unit) as bar:
        for item in items:
            yield item
            bar.update()


def late_progress(
    items: Iterable[Item], description: str, *, unit: str = "step", patience: float = 1
) -> Iterator[Item]:
    """Like `progress`, for loops that mostly take microseconds: there is no bar until one is due."""
    start, remaining = time.monotonic(), iter(items)
    for done, item in enumerate(remaining):
        if time.monotonic() - start > patience * QUIET_SECONDS:
            total = len(items) if isinstance(items, Sized) else None
            with _bar(description, total, unit, initial=done, delay=0) as bar:
                for later in chain([item], remaining):
                    yield later
                    bar.update()
            return
        yield item
