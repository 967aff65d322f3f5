"""Importing what only an optional extra installs."""

from __future__ import annotations

from importlib import import_module
from types import ModuleType

from poisson.errors import PoissonError


class MissingExtraError(PoissonError, ImportError):
    """An optional dependency is not installed."""


def optional_module(name: str, extra: str) -> ModuleType:
    """Import the module `name`, or raise an error that says which `extra` of the package installs it."""
    try:
        return import_module(name)
    except ImportError as error:
        package = name.partition(".")[0]
        raise MissingExtraError(f'this needs {package}: pip install "poisson-series[{extra}]"') from error
