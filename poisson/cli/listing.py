"""poisson list"""

from __future__ import annotations

import argparse

from poisson.cli.console import ExitStatus, discover_with_warnings, wrapped
from poisson.tabulation import Setting

SUMMARY = "show every table, with a line on what it is"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--settings", action="store_true", help="show each table's settings and defaults too")


def run(arguments: argparse.Namespace) -> int:
    definitions = discover_with_warnings().definitions
    width = max(map(len, definitions), default=0)
    for name, definition in definitions.items():
        print(wrapped(definition.summary, f"{name:{width}}  ", width + 2))
        if arguments.settings:
            for setting in definition.settings:
                print(wrapped(described(setting), " " * (width + 4), width + 8))
    return ExitStatus.SUCCESS


def described(setting: Setting) -> str:
    """The option with its default, what it means, and the values that it takes."""
    option = "--order " if setting.name == "order" else f"--set {setting.name}="
    default = "VALUE" if setting.default is None else setting.default
    return f"{option}{default}  {setting.help}{_allowed(setting)}".rstrip()


def _allowed(setting: Setting) -> str:
    if setting.choices:
        return f" (one of {', '.join(map(str, setting.choices))})"
    if setting.minimum is None:
        return "" if setting.maximum is None else f" (at most {setting.maximum})"
    if setting.maximum is None:
        return f" (at least {setting.minimum})"
    return f" ({setting.minimum} to {setting.maximum})"
