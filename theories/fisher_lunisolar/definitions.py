"""The tables that this theory offers, and their checks against the print."""

from poisson.orbits import OrbitTheory
from poisson.tabulation import Check, Setting, TableDefinition, Tolerance
from theories.fisher_lunisolar.chapter import CHAPTER

HIGHEST_DEGREE = 8
HIGHEST_MOTION_ORDER = 8
MOST_HARMONICS = 60

_PACKAGE = "theories.fisher_lunisolar"
_PAPER = "Fisher, Analytic short period lunar and solar perturbations of artificial satellites"


def _check(name: str, part: str, function: str) -> Check:
    return Check(f"fisher-{name}", f"{_PAPER}, {part}", f"{_PACKAGE}.checks.{function}")


_DEGREE = Setting("degree", 2, "the degree of the Legendre polynomial", minimum=2, maximum=HIGHEST_DEGREE)
_EQUATIONS = _check(
    "equations", "Eqs. 3, 15, 16, 18, 21-23, 26 and 32, and Kozai's sign", "equations:compare_equations"
)

_TABLES = (
    TableDefinition(
        "fisher-table1",
        "Fisher's inclination functions of the lunisolar disturbing function, and their derivatives",
        f"{_PACKAGE}.tables:table1",
        settings=[_DEGREE],
        checks=[_check("table1", "Table 1", "literal:compare_table1")],
    ),
    TableDefinition(
        "fisher-table2",
        "Fisher's functions of the disturbing body's eccentricity",
        f"{_PACKAGE}.tables:table2",
        settings=[Setting("order", 3, "the highest power of e'", minimum=0, maximum=400), _DEGREE],
        checks=[_check("table2", "Table 2", "literal:compare_table2")],
    ),
    TableDefinition(
        "fisher-table3",
        "Fisher's functions of the obliquity and of the Moon's inclination to the ecliptic",
        f"{_PACKAGE}.tables:table3",
        checks=[_check("table3", "Table 3", "literal:compare_table3")],
    ),
    TableDefinition(
        "fisher-appendix1",
        "Fisher's numerical coefficients of the disturbing function, for the Moon or any other body",
        f"{_PACKAGE}.appendix:appendix1",
        settings=[
            Setting("obliquity", 23.444, "the obliquity of the ecliptic, in degrees", minimum=0, maximum=180),
            Setting(
                "inclination",
                5.1453964,
                "the body's inclination to the ecliptic, in degrees",
                minimum=0,
                maximum=180,
            ),
            Setting("eccentricity", 0.054900489, "the eccentricity of the body's orbit"),
            Setting(
                "truncation", "fisher", "the author's approximations, or none", choices=("fisher", "none")
            ),
            _DEGREE,
            Setting(
                "highest_p", 2, "the highest multiple of the body's node", minimum=0, maximum=MOST_HARMONICS
            ),
            Setting(
                "highest_k", 3, "the highest multiple of its mean anomaly", minimum=0, maximum=MOST_HARMONICS
            ),
        ],
        checks=[_check("appendix1", "Appendix 1", "appendix:compare_appendix1")],
        tolerance=Tolerance(relative=1e-11),
    ),
    TableDefinition(
        "fisher-determining",
        "Fisher's T0, T1 and T2 of the determining function, and their derivatives by e (Eqs. 15, 16 and 22)",
        f"{_PACKAGE}.tables:determining_table",
        checks=[_EQUATIONS],
    ),
    TableDefinition(
        "fisher-intelsat",
        "The largest lunar terms in the semi-major axis of Intelsat 3F3 (Fisher's Eq. 32)",
        f"{_PACKAGE}.intelsat:intelsat_table",
        checks=[_EQUATIONS],
        tolerance=Tolerance(relative=1e-11),
    ),
)
TABLES = tuple(CHAPTER.holding(_TABLES))
"""The tables that this package offers to `poisson table`: the paper's tables and appendix."""

ORBIT = OrbitTheory(
    "First-order perturbations by the Moon and the Sun, about a spherical planet",
    f"{_PACKAGE}.propagator:propagate",
    settings=[
        Setting("degree", 4, "the highest Legendre degree", minimum=2, maximum=HIGHEST_DEGREE),
        Setting(
            "motion_order", 4, "the order in the bodies' motion", minimum=0, maximum=HIGHEST_MOTION_ORDER
        ),
        Setting("epoch", 0.0, "the seconds from J2000 to time 0"),
    ],
    highest_zonal=1,
    objects=["bodies"],
    takes_arrays=True,
    mean_elements=f"{_PACKAGE}.propagator:mean_elements",
)
"""The theory as `poisson orbit lunisolar` and `poisson.orbits.propagate` use it."""
