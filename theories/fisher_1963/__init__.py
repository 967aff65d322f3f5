"""Fisher (1963): the modified Hansen theory, and its agreement with Brouwer's.

See docs/theories/fisher-1963.md.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from poisson.support import lazy_names
from theories.fisher_1963.definitions import ORBIT, TABLES

if TYPE_CHECKING:
    from theories.fisher_1963.comparison import Correspondence
    from theories.fisher_1963.derivation import derive
    from theories.fisher_1963.satellite import Satellite

__all__ = ["ORBIT", "TABLES", "Correspondence", "Satellite", "derive"]

_MODULES = {"Correspondence": "comparison", "Satellite": "satellite", "derive": "derivation"}

# The derivation loads on first use, so that listing the tables stays quick.
__getattr__, __dir__ = lazy_names(__name__, _MODULES)
