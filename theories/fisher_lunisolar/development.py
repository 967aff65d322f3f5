"""The name under which older pickles look for `derivation`."""

from theories.fisher_lunisolar import derivation


def __getattr__(name: str) -> object:
    return getattr(derivation, name)
