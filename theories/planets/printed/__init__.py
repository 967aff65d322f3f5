"""DE421 at J2000, and values to compare with. None was read from a printed source."""
