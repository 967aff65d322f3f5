"""Every public name of the engine and the theories, with the members of the public classes."""

import inspect
import pkgutil
from functools import cache, cached_property
from importlib import import_module

INTERNAL = ("poisson.algebra", "poisson.kernels", "poisson.storage")
# Public, though their packages do not export them.
IN_MODULES = [
    "poisson.progress.progress",
    "poisson.progress.progress_bar",
    "theories.brouwer.paper.derivation.brouwer",
    "theories.brouwer.paper.derivation.zonal",
    "theories.brouwer.high_order.secular.secular_terms",
    "theories.brouwer.high_order.periodic.periodic_terms",
    "theories.brouwer.high_order.periodic.regular_terms",
]


def packages(name):
    package = import_module(name)
    yield package
    for found in pkgutil.iter_modules(package.__path__, f"{name}."):
        if found.ispkg and found.name not in INTERNAL:
            yield from packages(found.name)


def is_ours(thing):
    return str(getattr(thing, "__module__", "")).split(".")[0] in ("poisson", "theories")


def members(cls):
    """The functions behind a class's public methods and properties, with those that it inherits from ours."""
    for name in dir(cls):
        member = inspect.getattr_static(cls, name)
        if isinstance(member, property):
            member = member.fget
        elif isinstance(member, cached_property):
            member = member.func
        member = getattr(member, "__func__", member)
        if not name.startswith("_") and callable(member) and is_ours(member):
            yield name, member


@cache
def exported():
    """What the packages export, by full name."""
    found = {
        f"{package.__name__}.{name}": getattr(package, name)
        for package in (*packages("poisson"), *packages("theories"))
        for name in getattr(package, "__all__", ())
    }
    return found | {name: pkgutil.resolve_name(name) for name in IN_MODULES}


@cache
def definitions():
    """Each public class, function, method and property once, under its shortest name."""
    names = {}
    for name, thing in sorted(exported().items(), key=lambda item: (item[0].count("."), item[0])):
        if inspect.isclass(thing) or inspect.isroutine(inspect.unwrap(thing)):
            names.setdefault(thing, name)
        if inspect.isclass(thing):
            for member_name, member in members(thing):
                names.setdefault(member, f"{name}.{member_name}")
    return {name: thing for thing, name in names.items()}
