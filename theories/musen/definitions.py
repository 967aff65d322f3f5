"""The theory's tables, as the command line finds them."""

from poisson.orbits import OrbitTheory
from poisson.tabulation import Check, Setting, TableDefinition, Tolerance
from theories.musen.chapter import CHAPTER
from theories.musen.orbit import HIGHEST_DEGREE

HIGHEST_LITERAL_ORDER = 8

_ORBIT = (
    Setting("preset", "moon", "the orbit that supplies what is not set", choices=("moon", "lunar-satellite")),
    Setting("a0", None, "move the preset's satellite to this mean distance, in km", kind=float),
    Setting("e0", None, "the mean eccentricity", kind=float),
    Setting("I0", None, "the mean inclination to the disturbing body's orbit, in degrees", kind=float),
    Setting("e_prime", None, "the disturbing body's eccentricity", kind=float),
    Setting("n_prime", None, "its anomalistic mean motion, in units of n0", kind=float),
    Setting("y_prime", None, "the motion of its pericentre, in units of n0", kind=float),
    Setting("kappa", None, "G m' / (n0^2 a'^3)", kind=float),
    Setting("ratio", None, "a0 / a'", kind=float),
    Setting("max_degree", None, "the highest Legendre term", kind=int, minimum=2, maximum=HIGHEST_DEGREE),
    Setting("sigma", None, "the satellite's share of its own and its planet's mass", kind=float),
    Setting(
        "i_prime", None, "the tilt of the disturbing body's orbit to a fixed plane, in degrees", kind=float
    ),
    Setting("node_rate_prime", None, "the motion of its node on that plane, in units of n0", kind=float),
    Setting("cutoff", None, "the smallest term kept; 1e-13 unless the series grow too long", kind=float),
)
_MOON = Check(
    "musen-moon",
    "The main problem of ELP 2000-82 (Chapront-Touzé and Chapront 1983), since Musen prints no result",
    "theories.musen.checks:compare_with_published",
)
_EQUATIONS = Check(
    "musen-equations",
    "Musen 1963 (NASA TN D-1745), the factors M and N of (19)-(26), and the matrix after (82)",
    "theories.musen.checks:compare_with_print",
)

_TABLES = (
    TableDefinition(
        "musen-series",
        "Musen's iterated series in g, g', omega and omega'",
        "theories.musen.tables:series_table",
        settings=[*_ORBIT, Setting("smallest", 1e-8, "the smallest term listed; 0 lists all", minimum=0)],
        checks=[_MOON],
        tolerance=Tolerance(absolute=5e-9),
    ),
    TableDefinition(
        "musen-rates",
        "Musen's secular motions, constants of integration and smallest divisors",
        "theories.musen.tables:rates_table",
        settings=_ORBIT,
        checks=[_MOON],
        tolerance=Tolerance(relative=1e-8, absolute=1e-10),
    ),
    TableDefinition(
        "musen-moon",
        "The Moon's principal inequalities by Musen's method, beside those of ELP 2000-82",
        "theories.musen.tables:moon_table",
        settings=_ORBIT,
        checks=[_MOON],
        tolerance=Tolerance(relative=1e-8, absolute=5e-4),
    ),
    TableDefinition(
        "musen-literal",
        "Musen's five input series and first pass, literal in the eccentricities and the inclination",
        "theories.musen.literal_table:literal_table",
        settings=[
            Setting(
                "order", 2, "the highest degree in e0, e' and a0/a'", minimum=0, maximum=HIGHEST_LITERAL_ORDER
            ),
            Setting(
                "max_degree", 3, "the highest Legendre term", minimum=2, maximum=HIGHEST_LITERAL_ORDER + 2
            ),
        ],
        checks=[_EQUATIONS],
    ),
)
TABLES = tuple(CHAPTER.holding(_TABLES))
"""The tables that this package offers to `poisson table`: the rates and series."""

ORBIT = OrbitTheory(
    "Musen's theory of a satellite of the Moon, disturbed by the Earth",
    "theories.musen.propagator:propagate",
    settings=[Setting("cutoff", None, "the smallest coefficient kept", kind=float)],
    highest_zonal=1,
    planet="theories.musen.propagator:central_body",
    objects=["orbit"],
)
"""The theory as `poisson orbit musen` and `poisson.orbits.propagate` use it."""
