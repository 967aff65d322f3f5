"""The paper's symbols for the series, in LaTeX."""

SERIES_HEADINGS = {
    "Delta": r"h_0/h - 1",
    "Upsilon": r"\Upsilon",
    "Psi": r"\Psi",
    "n0dz": r"n_0\,\delta z",
    "nu": r"\nu",
    "W": r"\bar W",
    **{f"lambda{k}": rf"\lambda_{k}" for k in (1, 2, 3, 4)},
}
