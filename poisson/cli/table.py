"""poisson table"""

from __future__ import annotations

import argparse

from poisson.cli.console import ExitStatus, warnings_as_messages, wrapped
from poisson.cli.listing import described
from poisson.cli.options import Output, add_output, add_settings, given_settings, latex_options
from poisson.tabulation import Run
from poisson.tabulation.catalogue import discover

SUMMARY = "derive one table"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="a table; `poisson list` shows them all")
    parser.add_argument("-h", "--help", action=_Help, nargs=0, help="show this, and after NAME its settings")
    add_settings(parser)
    add_output(parser)
    latex = parser.add_argument_group("LaTeX")
    latex.add_argument(
        "--layout",
        choices=("longtable", "tabular"),
        help="over several pages (the default), or in a float, which also suits two columns",
    )
    latex.add_argument("--caption", metavar="TEXT", help="in place of the table's title")
    latex.add_argument("--label", metavar="KEY", help=r"for \ref")
    latex.add_argument("--width", type=float, metavar="EMS", help="the width of the line or column")


def run(arguments: argparse.Namespace) -> int:
    options = latex_options(arguments, "layout", "caption", "label", "width")
    output = Output(arguments)
    with warnings_as_messages():
        table = Run().table(arguments.name, **given_settings(arguments))
        output.write(table.render(output.format, **options))
    return ExitStatus.SUCCESS


class _Help(argparse.Action):
    """The command's help, and then the settings of the table that was named before it."""

    def __call__(
        self, parser: argparse.ArgumentParser, namespace: argparse.Namespace, *_: object, **__: object
    ) -> None:
        definition = discover().find(namespace.name) if namespace.name else None
        parser.print_help()
        if definition:
            print("\n" + wrapped(f"{definition.name}: {definition.summary}"))
            for line in [described(setting) for setting in definition.settings] or ["It has no settings."]:
                print(wrapped(line, "  ", indent=6))
        parser.exit()
