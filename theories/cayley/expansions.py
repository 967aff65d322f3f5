"""The name under which older pickles look for `tables`."""

from theories.cayley import tables


def __getattr__(name: str) -> object:
    return getattr(tables, name)
