"""Each side of the standard workloads. Converting to and from a side's own form is never timed."""

from collections.abc import Callable
from typing import Any

# The call that is timed, and the checksum of its result.
Driver = tuple[Callable[[], Any], Callable[[Any], tuple[int, float]]]
