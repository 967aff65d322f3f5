"""The table of Jupiter and Saturn, as the command line finds it."""

from poisson.tabulation import Chapter, Check, Section, Setting, TableDefinition, Tolerance

_CHAPTER = Chapter(
    "Jupiter and Saturn",
    "A secular theory of the two planets alone, from their DE421 states at J2000, with nothing fitted. "
    "The values beside it come from a numerical integration, and none from a printed source.",
    r"$g_5$ and $g_6$ are the frequencies of the perihelia, $s_6$ that of the nodes, and $\nu = 5n' - 2n$.",
    printed=[],
    further=[
        Section("jupiter-saturn", "Frequencies and the great inequality", "In arcseconds and Julian years.")
    ],
)
_TABLE = TableDefinition(
    "jupiter-saturn",
    "The secular frequencies of Jupiter and Saturn, and their great inequality",
    "theories.planets.tables:jupiter_saturn_table",
    settings=[
        Setting("mass_order", 2, "the highest power of the masses", minimum=1, maximum=3),
        Setting("order", 7, "the highest degree in e and sin(I/2)", minimum=3, maximum=12),
    ],
    checks=[
        Check(
            "jupiter-saturn",
            "A numerical integration of the two planets over 2.1 Myr; no value is from a printed source",
            "theories.planets.checks:compare_with_integration",
        )
    ],
    tolerance=Tolerance(relative=1e-4, absolute=1e-4),
)
TABLES = tuple(_CHAPTER.holding([_TABLE]))
"""The tables that this package offers to `poisson table`: the frequencies of Jupiter and Saturn."""
