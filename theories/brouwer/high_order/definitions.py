"""The tables of the high orders."""

from poisson.tabulation import Setting, TableDefinition
from theories.brouwer.chapter import CHAPTER
from theories.brouwer.high_order.capacity import HIGHEST_PERIODIC_ORDER, HIGHEST_SECULAR_ORDER

_TABLES = [
    TableDefinition(
        "brouwer-secular",
        "The J2 secular Hamiltonian F** at high order, in closed form",
        "theories.brouwer.high_order.tables:secular_table",
        settings=[Setting("order", 4, "the highest power of J2", minimum=1, maximum=HIGHEST_SECULAR_ORDER)],
    ),
    TableDefinition(
        "brouwer-periodic",
        "The J2 periodic terms of the polar-nodal variables at high order, in closed form",
        "theories.brouwer.high_order.tables:periodic_table",
        settings=[Setting("order", 2, "the highest power of J2", minimum=1, maximum=HIGHEST_PERIODIC_ORDER)],
    ),
]
TABLES = CHAPTER.holding(_TABLES)
"""The tables that this package offers to `poisson table`: secular and periodic terms to any order."""
