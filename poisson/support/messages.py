"""Notices on standard error, which may be missing, closed or full."""

from __future__ import annotations

import sys
from contextlib import suppress


def say(message: str) -> None:
    # Given no file, print would write among the results on standard output.
    if sys.stderr is not None:
        with suppress(OSError, ValueError):
            print(f"poisson: {message}", file=sys.stderr)
