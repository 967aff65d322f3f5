"""Delaunay's chapter in the book of tables."""

from poisson.tabulation import Chapter, Section

CHAPTER = Chapter(
    "Delaunay: the literal lunar theory",
    r"C. Delaunay, \emph{Th\'eorie du mouvement de la Lune} (1860, 1867), which has not been consulted. The "
    r"rates are compared with a second-hand copy of his.",
    r"$m = n'/n$ and $\alpha = a/a'$, which counts twice in the order. $e$ and $\gamma$ are such that "
    r"$\sin l$ in longitude and $\sin F$ in latitude keep their elliptic coefficients. Each quantity is the "
    r"sum of its lines: a series, times the factor beside it.",
    further=[
        Section("delaunay-rates", "The motions of perigee and node", "In units of $n$, through order 9."),
        Section(
            "delaunay-longitude", "Longitude", "Less the mean longitude, through order 7.", is_excerpt=True
        ),
        Section("delaunay-latitude", "Latitude", "Through order 7.", is_excerpt=True),
        Section("delaunay-parallax", "Sine parallax", "$a/r$, through order 7.", is_excerpt=True),
    ],
)
