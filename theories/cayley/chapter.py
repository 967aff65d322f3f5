"""Cayley's chapter in the book of tables."""

from poisson.tabulation import Chapter, Section, Table


def _through(table: Table) -> str:
    return rf"Through $e^{{{table.parameters['order']}}}$."


CHAPTER = Chapter(
    "Cayley: the functions of elliptic motion",
    "A. Cayley, ``Tables of the developments of functions in the theory of elliptic motion'', "
    r"\emph{Memoirs of the Royal Astronomical Society} \textbf{29}, 191--306 (1859). That memoir has not "
    r"been consulted: the reference and the arrangement are those of P. Musen, \emph{On a modification of "
    r"Hansen's lunar theory}, NASA Technical Note D-1745 (1963).",
    r"$e$ is the eccentricity, and $l$, $E$ and $f$ are the mean, eccentric and true anomalies. A function "
    r"is the sum of its lines: a series in $e$, times the cosine or sine of the argument beside it.",
    printed=[
        Section(
            "cayley-schemes",
            r"The two schemes that Musen prints (after his Eq.\ 9)",
            r"Multiply each line of a scheme's first block by each line of its second, and add the "
            r"arguments; the first scheme also adds $\omega \pm \omega'$. Musen's $g$ is the mean anomaly. "
            r"These lines quote the print, model-transcribed from scanned text, each with its verdict.",
        ),
    ],
    further=[
        Section("cayley-anomalies", r"$\log(r/a)$, $E - l$ and $f - l$", _through, columns=3),
        Section("cayley", r"$(r/a)^n \cos mf$ and $(r/a)^n \sin mf$", _through, columns=2),
    ],
)
