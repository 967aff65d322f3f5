"""The libration points' chapter in the book of tables."""

from poisson.tabulation import Chapter, Section

_FAMILY = (
    r"At L1 of the Sun and the Earth with the Moon. Each term is its value times $\alpha^i\beta^j$ and the "
    r"cosine of {argument}, or for $y$ the sine. "
)

CHAPTER = Chapter(
    "The libration points",
    "No paper was read for this chapter. "
    r"The closed form at L4 is due to Deprit and Deprit-Bartholom\'e (1967).",
    r"The circular restricted three-body problem, in the frame that turns with the primaries. $\mu$ is the "
    r"smaller one's share of the mass. Lengths are in units of the point's distance to the nearer primary.",
    further=[
        Section(
            "libration-deprit",
            "The terms of fourth order at L4, in closed form",
            r"$K = uI - vJ + k_{20}I^2 + k_{11}IJ + k_{02}J^2$. The frequencies $u > v > 0$ have "
            r"$u^2 + v^2 = 1$ and $4u^2v^2 = 27\mu(1 - \mu)$.",
            is_displayed=True,
        ),
        Section(
            "libration-l4",
            "Birkhoff's normal form at L4",
            lambda table: (
                r"$K = \sum k_{ij} I^i J^j$ in the actions of the fast and the slow oscillation, for "
                rf"$\mu$ = {table.parameters['mu']}."
            ),
        ),
        Section(
            "libration-centre-manifold",
            "The Hamiltonian on the centre manifolds",
            lambda table: (
                r"The factor of each product of powers of $q_2$, $p_2$ (in the plane) and $q_3$, $p_3$ "
                rf"(across it), for $\mu$ = {table.parameters['mu']}."
            ),
        ),
        Section(
            "libration-lissajous",
            "Lissajous orbits",
            _FAMILY.format(argument="$ku + mv$") + "The angles advance at the rates omega and nu.",
        ),
        Section(
            "libration-halo",
            "Halo orbits",
            _FAMILY.format(argument="$ku$")
            + "The angle advances at the rate omega. The orbits are where the detuning vanishes.",
        ),
    ],
)
