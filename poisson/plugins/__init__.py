"""What a package needs to make its own commands behave like the built-in ones."""

from poisson.cli.console import complain
from poisson.cli.options import Output, add_output, add_settings, given_settings
from poisson.support.extras import optional_module
from poisson.support.settings import read_settings
from poisson.support.writing import require_writable, write_atomically
from poisson.tabulation.formats import SUFFIXES

FORMATS = tuple(SUFFIXES)
"""The names of the formats that `--format` takes."""

__all__ = [
    "FORMATS",
    "Output",
    "add_output",
    "add_settings",
    "complain",
    "given_settings",
    "optional_module",
    "read_settings",
    "require_writable",
    "write_atomically",
]
