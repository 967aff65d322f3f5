"""The `poisson` command.

Each command is a module with `SUMMARY`, `configure(parser)` and `run(arguments)`, which returns the exit
status. Only the command that is asked for is imported; `poisson --help` imports them all.
"""

from __future__ import annotations

import argparse
import io
import os
import re
import sys
from collections.abc import Mapping, Sequence
from types import ModuleType

from poisson.cli import commands
from poisson.cli.console import ExitStatus, complain
from poisson.errors import PoissonError

__all__ = ["main"]

# One dash and then anything but the two short options: a formula or a number, such as -cos(f) or -7e3.
_NEGATIVE_VALUE = re.compile(r"-[^-ho]")


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        status = _dispatch(sys.argv[1:] if argv is None else argv)
        if sys.stdout is not None:
            sys.stdout.flush()
        return int(status)
    except PoissonError as error:
        complain(str(error))
    except MemoryError:
        complain("out of memory; try a lower order")
    except BrokenPipeError:
        _discard_output()
        return ExitStatus.BROKEN_PIPE
    except OSError as error:
        complain(str(error))
        _discard_output()
    except KeyboardInterrupt:
        complain("interrupted")
        return ExitStatus.INTERRUPTED
    except Exception as error:
        if os.environ.get("POISSON_TRACEBACK"):
            raise
        complain(f"internal error: {type(error).__name__}: {error} (POISSON_TRACEBACK=1 shows where)")
    return ExitStatus.BAD_INPUT


def _dispatch(words: Sequence[str]) -> int:
    asked = commands.find(words[0]) if words else None
    modules = {words[0]: asked} if asked else commands.all_usable()
    try:
        arguments = _parser(modules).parse_args(_with_negative_values_marked(words) or ["--help"])
    except SystemExit as stop:
        return ExitStatus.BAD_INPUT if stop.code or not words else ExitStatus.SUCCESS
    return modules[arguments.command].run(arguments) or ExitStatus.SUCCESS


def _parser(modules: Mapping[str, ModuleType]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="poisson",
        description="Derive the tables of celestial mechanics, and compare them with the printed ones.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_ShowVersion, nargs=0, help="show the version and exit")
    choices = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, module in modules.items():
        # "resolve" lets a command have a --help of its own.
        module.configure(
            choices.add_parser(
                name,
                help=module.SUMMARY,
                description=module.SUMMARY,
                allow_abbrev=False,
                conflict_handler="resolve",
            )
        )
    return parser


class _ShowVersion(argparse.Action):
    """Unlike argparse's own action, it reads the package's metadata only when asked."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"poisson {version('poisson-series')}")
        parser.exit()


def _with_negative_values_marked(words: Sequence[str]) -> list[str]:
    """A leading space stops argparse from taking a negative value for an option."""
    return [
        " " + word if _NEGATIVE_VALUE.match(word) and before not in ("-o", "--output") else word
        for before, word in zip(["", *words], words, strict=False)
    ]


def _discard_output() -> None:
    """Python flushes standard output again at exit, and would report the same failure."""
    if sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
