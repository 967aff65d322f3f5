"""The planetary disturbing function's chapter in the book of tables."""

from poisson.tabulation import Chapter, Section

CHAPTER = Chapter(
    "The planetary disturbing function",
    "No book or paper was read for this chapter.",
    r"$\Delta$ is the distance between two planets, and a prime marks the outer one. $\alpha = a/a'$, "
    r"$s = \sin(I/2)$ and $D = d/d\alpha$. The Laplace coefficients are defined by "
    r"$(1 - 2\alpha\cos\phi + \alpha^2)^{-\sigma} = \frac12 \sum_j b_\sigma^{(j)} \cos j\phi$, "
    r"over all integers $j$.",
    further=[
        Section(
            "planets-development",
            "The direct part",
            r"$a'/\Delta$ is the sum, over all the rows and all integers $j$, of the coefficient times the "
            r"monomial times the cosine of the argument.",
        ),
        Section(
            "planets-secular",
            r"The secular part, in Poincar\'e's variables",
            r"The mean of $a'/\Delta$ over both longitudes is the sum of the coefficient times the monomial "
            r"times the cosine of the argument. Here $e = X\sqrt{1 - X^2/4}$ and $s = Y/\sqrt{1 - X^2/2}$.",
        ),
    ],
)
