"""Exit statuses, and messages on standard error."""

from __future__ import annotations

from enum import IntEnum

from poisson.support.messages import say
from poisson.tabulation.catalogue import Catalogue, discover


class ExitStatus(IntEnum):
    SUCCESS = 0
    DISAGREEMENT = 1
    BAD_INPUT = 2
    # What a shell reports for a program ended by SIGINT and by SIGPIPE.
    INTERRUPTED = 130
    BROKEN_PIPE = 141


def complain(message: str) -> None:
    say(message)


def discover_with_warnings() -> Catalogue:
    catalogue = discover()
    for problem in catalogue.problems:
        complain(f"warning: {problem}")
    return catalogue
