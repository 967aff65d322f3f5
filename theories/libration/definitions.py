"""The theory's tables, as the command line finds them."""

from poisson.tabulation import Check, Setting, TableDefinition, Tolerance
from theories.libration.chapter import CHAPTER

# The smaller primary's share of the total mass. They are text, so that every precision reads the same number.
SUN_EARTH = "3.040423398444176e-6"
"""The mass ratio mu for the Sun and the Earth with the Moon, as text that every precision reads."""
SUN_JUPITER = "0.0009538753571"
"""The mass ratio mu for the Sun and Jupiter, as text."""
EARTH_MOON = "0.0121505856"
"""The mass ratio mu for the Earth and the Moon, as text."""

HIGHEST_DEGREE = 64
COLLINEAR = ("L1", "L2", "L3")


def _mass_ratio(default: str) -> Setting:
    return Setting("mu", default, "the smaller primary's share of the mass, as a decimal or a fraction")


def _degree(default: int) -> Setting:
    return Setting("order", default, "the highest degree", minimum=2, maximum=HIGHEST_DEGREE)


def _precision(default: int) -> Setting:
    return Setting("precision", default, "the bits of each number; 53 is a double", minimum=53, maximum=4096)


_ORBIT = (
    _mass_ratio(SUN_EARTH),
    Setting("point", "L1", "the libration point", choices=COLLINEAR),
    _degree(5),
)
_COMPUTED = Check(
    "libration-computed",
    "Values at L4 and L1 computed by separate programs; none is from a printed source",
    "theories.libration.checks:compare_with_computed",
)
_DEPRIT = Check(
    "libration-deprit",
    "Deprit and Deprit-Bartholomé 1967, the terms of fourth order at L4, as recalled and not read",
    "theories.libration.checks:compare_with_recalled",
)

_TABLES = (
    TableDefinition(
        "libration-l4",
        "Birkhoff's normal form at L4 of the planar restricted three-body problem",
        "theories.libration.tables:birkhoff_table",
        settings=[_mass_ratio(SUN_JUPITER), _degree(16), _precision(256)],
        checks=[_COMPUTED],
    ),
    TableDefinition(
        "libration-deprit",
        "Deprit's coefficients of fourth order at L4, in closed form",
        "theories.libration.tables:deprit_table",
        checks=[_DEPRIT],
    ),
    TableDefinition(
        "libration-centre-manifold",
        "The Hamiltonian on the centre manifolds of L1, L2 and L3",
        "theories.libration.tables:centre_manifold_table",
        settings=[
            _mass_ratio(SUN_EARTH),
            Setting("point", None, "one point, in place of all three", kind=str, choices=COLLINEAR),
            _degree(6),
            _precision(128),
        ],
        checks=[_COMPUTED],
    ),
    TableDefinition(
        "libration-lissajous",
        "Lindstedt's series for the Lissajous orbits about a collinear point",
        "theories.libration.tables:lissajous_table",
        settings=_ORBIT,
        checks=[_COMPUTED],
        tolerance=Tolerance(relative=1e-9, absolute=1e-12),
    ),
    TableDefinition(
        "libration-halo",
        "Lindstedt's series for the halo orbits about a collinear point",
        "theories.libration.tables:halo_table",
        settings=_ORBIT,
        tolerance=Tolerance(relative=1e-9, absolute=1e-12),
    ),
)

TABLES = CHAPTER.holding(_TABLES)
"""The tables that this package offers to `poisson table`: the normal forms and the series."""
