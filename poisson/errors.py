"""The errors that users can cause."""


class PoissonError(Exception):
    """The base of every error that input can cause, as opposed to a fault in the library.

    >>> try:
    ...     ps.Ring("e", order=2)("1/(1 - e)").truncate(5)
    ... except ps.PoissonError as error:
    ...     print(error)
    the series is right through degree 2, not 5
    """


class LimitError(PoissonError):
    """The work is past a documented limit, or would not fit in memory. It is a kind of `PoissonError`."""
