"""When the compiled kernels have become worth the wait. This decides only the time, never a result."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from poisson.support import compiling

# Work is counted in term pairs of a product in NumPy, each about a third of a microsecond.
WORTH_LOADING = 2_000_000
WORTH_COMPILING_WORDS = 15_000_000
WORTH_COMPILING = 50_000_000
LARGEST_IN_NUMPY = 8_000_000
# Less work than this never starts a compiler, whatever has gone before.
_NEVER_WAITS = 200


class Ledger:
    """Loading the kernels takes about as long as WORTH_LOADING pairs do in NumPy, and compiling them as long
    as WORTH_COMPILING. Each is put off until that much work has come by that the kernels would have done.
    """

    def __init__(self) -> None:
        self.work = 0
        self.hashed_work = 0  # that the hashing kernel, which few problems need, would have done
        self.is_paid = False  # for the kernels of large products
        self.has_words = False  # for those of everyday operations
        self._has_looked_for_words = False

    def has_paid_for_kernels(self, work: int) -> bool:
        if not self.is_paid:
            self.work += work
            if self.work >= WORTH_LOADING and (kernels := self.load("compiled.product")):
                self.is_paid = work > LARGEST_IN_NUMPY or self.work >= WORTH_COMPILING or kernels.is_cached()
        return self.is_paid

    def has_paid_for_words(self, work: int) -> bool:
        if not self.has_words:
            self.work += work
            is_due = work >= _NEVER_WAITS and (self.is_paid or self.work >= WORTH_LOADING)
            if is_due and (loops := self.load("words.loops")):
                self.has_words = (
                    self.is_paid or self.work >= WORTH_COMPILING_WORDS or self._finds_words(loops)
                )
        return self.has_words

    def load(self, name: str) -> Any:
        """A module of kernels, or None where they cannot be compiled."""
        if compiling.can_compile():
            try:
                return import_module(f"poisson.kernels.{name}")
            except Exception as error:
                compiling.give_up(error)
        self.close()
        return None

    def close(self) -> None:
        """After a `CompilationError`, all work takes the other routes."""
        self.is_paid = self.has_words = False

    def _finds_words(self, loops: Any) -> bool:
        if self._has_looked_for_words:
            return False
        self._has_looked_for_words = True
        return bool(loops.is_cached())


LEDGER = Ledger()
