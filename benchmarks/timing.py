"""How the benchmarks time a call, in this process or in another.

With one thread the clock is CPU time, which other work on the machine disturbs least. With more it is the
wall clock, and the machine must be idle.
"""

from __future__ import annotations

import math
import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from types import TracebackType
from typing import Any, Self

ROOT = Path(__file__).resolve().parents[1]
_LEAST_SECONDS = 0.02


def use_threads(count: int) -> None:
    """For this process and its children."""
    os.environ["POISSON_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = str(count)


def threads() -> int:
    return int(os.environ.get("POISSON_THREADS", "1"))


def importing_from(checkout: Path) -> dict[str, str]:
    """The environment of a process that runs that checkout's package."""
    return os.environ | {"PYTHONPATH": str(checkout.resolve())}


def seconds_for(work: Callable[[], Any]) -> float:
    """The time of one call. A short one is repeated, and a long one is not charged for freeing its result."""
    clock, calls = time.process_time if threads() == 1 else time.perf_counter, 1
    while True:
        start = clock()
        for _ in range(calls - 1):
            work()
        result = work()
        spent = clock() - start
        del result
        if spent >= _LEAST_SECONDS:
            return spent / calls
        calls *= 4


def least_in_turns(timers: Sequence[Callable[[], float]], rounds: int) -> list[float]:
    """The least time of each. They take turns, so that a change in the machine's speed falls on all."""
    best = [math.inf] * len(timers)
    for _ in range(rounds):
        best = [min(least, timer()) for least, timer in zip(best, timers, strict=True)]
    return best


def least_times(calls: Sequence[Callable[[], Any]], rounds: int) -> list[float]:
    return least_in_turns([partial(seconds_for, call) for call in calls], rounds)


class Worker:
    """A process that prints the checksum of its work, and then its time once for each line that it reads."""

    def __init__(self, command: Sequence[str], environment: Mapping[str, str]) -> None:
        self._process = subprocess.Popen(
            command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1
        )

    def numbers(self) -> list[float]:
        assert self._process.stdout
        for line in self._process.stdout:
            if line[0].isdigit():  # Piranha announces itself too
                return [float(word) for word in line.split()]
        raise SystemExit(f"this process failed: {self._process.args!r}")

    def seconds(self) -> float:
        print(file=self._process.stdin)
        return self.numbers()[0]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._process.communicate()


def serve(work: Callable[[], Any], checksum: Callable[[Any], tuple[int, float]]) -> None:
    """The other end of a `Worker`."""
    print(*checksum(work()), flush=True)
    for _ in sys.stdin:
        print(seconds_for(work), flush=True)


def shown(seconds: float) -> str:
    unit, scale = ("s", 1) if seconds >= 0.9995 else ("ms", 1e3) if seconds >= 0.9995e-3 else ("µs", 1e6)
    return f"{seconds * scale:.3g} {unit}"


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_heading(*cells: str) -> None:
    print_row(*cells)
    print_row(*["---"] * len(cells))
