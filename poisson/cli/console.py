"""Exit statuses, lines that fit a terminal, and messages on standard error."""

from __future__ import annotations

import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum

from poisson.support.messages import say
from poisson.tabulation.catalogue import Catalogue, discover

LINE_WIDTH = 120


class ExitStatus(IntEnum):
    SUCCESS = 0
    DISAGREEMENT = 1
    BAD_INPUT = 2
    # What a shell reports for a program ended by SIGINT and by SIGPIPE.
    INTERRUPTED = 130
    BROKEN_PIPE = 141


def complain(message: str) -> None:
    """Write the message on standard error, as one line."""
    say(message)


def wrapped(text: str, lead: str = "", indent: int = 4, width: int = LINE_WIDTH) -> str:
    """`lead` and then the text, continued on indented lines."""
    filled = textwrap.fill(
        text, width, initial_indent=lead, subsequent_indent=" " * indent, break_on_hyphens=False
    )
    return filled or lead.rstrip()


def complain_at_length(message: str) -> None:
    complain(wrapped(message, width=LINE_WIDTH - len("poisson: ")))


@contextmanager
def warnings_as_messages() -> Iterator[None]:
    """Show each Python warning once, without the file and line that mean nothing to a command's user."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        complain_at_length(f"warning: {message}")


def discover_with_warnings() -> Catalogue:
    catalogue = discover()
    for problem in catalogue.problems:
        complain_at_length(f"warning: {problem}")
    return catalogue
