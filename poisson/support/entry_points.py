"""Finding and loading what installed packages offer, with a plain message for one that is broken."""

from __future__ import annotations

import pkgutil
import sys
from collections.abc import Callable
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from poisson.errors import PoissonError

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

OWN_DISTRIBUTION = "poisson-series"


def installed(group: str) -> list[EntryPoint]:
    """The entry points of a group by name, ours first."""
    from importlib.metadata import entry_points

    def own_first(point: EntryPoint) -> tuple[bool, str]:
        return (point.dist is None or point.dist.name != OWN_DISTRIBUTION, point.name)

    return sorted(entry_points(group=group), key=own_first)


def locations(group: str) -> dict[str, str]:
    """Where each entry point of a group leads. Of two with one name, the first of `installed` counts."""
    return dict(sorted({point.name: point.value for point in reversed(installed(group))}.items()))


def load(location: str, failure: str) -> Any:
    """The object at "package.module" or "package.module:name". If that fails, `failure` heads the message."""
    # An entry point may end with its extras, in brackets.
    module, _, name = location.partition("[")[0].partition(":")
    try:
        _require_unhidden(module.strip())
        # Without the colon, a module that fails to import would be reported as a missing attribute.
        return pkgutil.resolve_name(f"{module.strip()}:{name.strip()}")
    except (Exception, SystemExit) as error:
        raise PoissonError(f"{failure}: {describe(error)}") from error


def _require_unhidden(module: str) -> None:
    """Python looks first beside the user's script, where a theories.py may lie. It is named, and not run."""
    top, *inner = module.split(".")
    if not inner or module in sys.modules:
        return
    found = getattr(sys.modules[top], "__spec__", None) if top in sys.modules else find_spec(top)
    if found is None or not found.has_location:
        return
    if found.submodule_search_locations is None:
        raise PoissonError(f"the file {found.origin} hides the installed package {top}; rename it")
    if find_spec(f"{top}.{inner[0]}") is None:
        raise ModuleNotFoundError(
            f"there is no {top}.{inner[0]} beside {found.origin}; "
            f"if that folder is your own, it hides the installed package {top}: rename it"
        )


def resolve(function: Callable[..., Any] | str) -> Callable[..., Any]:
    """A function that is given as itself, or as "package.module:function" to put off its import."""
    return pkgutil.resolve_name(function) if isinstance(function, str) else function


def describe(error: BaseException) -> str:
    return str(error) if isinstance(error, PoissonError) else f"{type(error).__name__}: {error}"
