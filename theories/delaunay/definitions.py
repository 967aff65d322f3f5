"""The theory's tables, as the command line finds them."""

from poisson.tabulation import Check, Setting, TableDefinition
from theories.delaunay.chapter import CHAPTER

_SETTINGS = (
    Setting("order", 7, "the order of the coordinates; the rates go two further", minimum=1),
    Setting("parameter", "m", "expand in m = n'/n, or in Hill's m/(1 - m)", choices=("m", "hill")),
)
_PUBLISHED = Check(
    "delaunay-published",
    "Delaunay 1872, the motions of perigee and node, model-transcribed from public notes on their reprint by "
    "Valsecchi, Perozzi, Roy and Steves 1993; Hill's corrections and ten terms in longitude, as recalled",
    "theories.delaunay.checks:compare_with_published",
)

_TABLES = (
    TableDefinition(
        "delaunay-longitude",
        "The Moon's longitude in Delaunay's literal theory",
        "theories.delaunay.tables:longitude_table",
        settings=_SETTINGS,
        checks=[_PUBLISHED],
    ),
    TableDefinition(
        "delaunay-latitude",
        "The Moon's latitude in Delaunay's literal theory",
        "theories.delaunay.tables:latitude_table",
        settings=_SETTINGS,
    ),
    TableDefinition(
        "delaunay-parallax",
        "The Moon's sine parallax in Delaunay's literal theory",
        "theories.delaunay.tables:parallax_table",
        settings=_SETTINGS,
    ),
    TableDefinition(
        "delaunay-rates",
        "The motions of the Moon's perigee and node in Delaunay's literal theory",
        "theories.delaunay.tables:rates_table",
        settings=_SETTINGS,
        checks=[_PUBLISHED],
    ),
)
TABLES = tuple(CHAPTER.holding(_TABLES))
"""The tables that this package offers to `poisson table`: the three coordinates and the two rates."""
