"""The tables of the development, as the command line finds them."""

from poisson.tabulation import Check, Setting, TableDefinition
from theories.planets.development.chapter import CHAPTER

_VARIABLES = ("classical", "poincare")
_MEANING = "e and sin(I/2), or Poincaré's X and Y"

_TABLES = (
    TableDefinition(
        "planets-development",
        "The planetary disturbing function, with a symbolic j",
        "theories.planets.development.tables:development_table",
        settings=[
            Setting("order", 4, "the highest degree; Le Verrier's is 7", minimum=0, maximum=10),
            Setting("variables", "classical", _MEANING, choices=_VARIABLES),
            Setting(
                "indirect",
                "none",
                "the indirect part to add",
                choices=("none", "outer", "inner", "canonical"),
            ),
        ],
        checks=[
            Check(
                "planets-development",
                "The direct part through order 4: a second-hand copy of Murray and Dermott's Appendix B, and "
                "computed values; the book was not opened",
                "theories.planets.development.checks:compare_development",
            )
        ],
    ),
    TableDefinition(
        "planets-secular",
        "The secular part of the planetary disturbing function, in two Laplace coefficients",
        "theories.planets.development.tables:secular_table",
        settings=[
            Setting("order", 4, "the highest degree", minimum=0, maximum=14),
            Setting("variables", "poincare", _MEANING, choices=_VARIABLES),
        ],
        checks=[
            Check(
                "planets-secular",
                "The secular part through degree 4: a second-hand copy of Laskar and Robutel's constants, "
                "and computed values; the paper was not opened",
                "theories.planets.development.checks:compare_secular",
            )
        ],
    ),
)

TABLES = CHAPTER.holding(_TABLES)
"""The tables that this package offers to `poisson table`: the disturbing function and its secular part."""
