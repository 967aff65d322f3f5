"""The name under which older pickles look for `derivation`."""

from theories.musen import derivation


def __getattr__(name: str) -> object:
    return getattr(derivation, name)
