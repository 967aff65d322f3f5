"""Finding the module of a command: a built-in one, or one from the entry-point group "poisson.commands"."""

from __future__ import annotations

from types import ModuleType

from poisson.cli.console import complain
from poisson.errors import PoissonError
from poisson.support.entry_points import load, locations

GROUP = "poisson.commands"
BUILT_IN = {
    "list": "poisson.cli.listing",
    "table": "poisson.cli.table",
    "regenerate": "poisson.cli.regenerate",
    "check": "poisson.cli.check",
    "expand": "poisson.cli.expand",
    "eval": "poisson.cli.evaluate",
    "orbit": "poisson.cli.orbit",
}


def find(name: str) -> ModuleType | None:
    """The command of this name, if there is one. A built-in one costs no search of the installed packages."""
    location = BUILT_IN.get(name) or locations(GROUP).get(name)
    return _load(name, location) if location else None


def all_usable() -> dict[str, ModuleType]:
    """Every command that loads, with a warning for each that does not."""
    added = {name: location for name, location in locations(GROUP).items() if name not in BUILT_IN}
    modules = {}
    for name, location in (BUILT_IN | added).items():
        try:
            modules[name] = _load(name, location)
        except PoissonError as error:
            complain(f"warning: {error}")
    return modules


def _load(name: str, location: str) -> ModuleType:
    failure = f"the command {name} cannot be loaded"
    module = load(location, failure)
    missing = [part for part in ("SUMMARY", "configure", "run") if not hasattr(module, part)]
    if missing:
        raise PoissonError(f"{failure}: {location} has no {', '.join(missing)}")
    return module
