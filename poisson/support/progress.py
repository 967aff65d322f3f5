"""Progress bars on standard error. Quick work shows nothing; TQDM_DISABLE=1 hides them all."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sized
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from tqdm import tqdm

__all__ = ["progress", "progress_bar"]

Item = TypeVar("Item")

QUIET_SECONDS = 1.0
# A log file keeps every redrawing of a bar, so there a bar is redrawn seldom.
REDRAW_SECONDS_ON_SCREEN = 0.1
REDRAW_SECONDS_IN_LOG = 3.0


def progress_bar(description: str, *, total: int | None = None, unit: str = "step") -> tqdm:
    """A tqdm bar to use in a `with` block and advance by `update()`, as an iteration needs."""
    from tqdm import tqdm

    on_screen = sys.stderr.isatty() or "ipykernel" in sys.modules
    return tqdm(
        desc=description,
        total=total,
        unit=unit,
        file=sys.stderr,
        leave=False,
        delay=QUIET_SECONDS,
        miniters=1,
        mininterval=REDRAW_SECONDS_ON_SCREEN if on_screen else REDRAW_SECONDS_IN_LOG,
    )


def progress(items: Iterable[Item], description: str, *, unit: str = "step") -> Iterator[Item]:
    """The items, with a bar that advances as each is dealt with."""
    with progress_bar(description, total=len(items) if isinstance(items, Sized) else None, unit=unit) as bar:
        for item in items:
            yield item
            bar.update()
