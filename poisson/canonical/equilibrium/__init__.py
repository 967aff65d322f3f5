"""Normal forms at an equilibrium (see docs/equilibria.md). `poisson.canonical` exports the public names."""
