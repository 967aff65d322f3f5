"""Relations, divisors and derivatives that a ring honours (see docs/closed-form.md)."""

from poisson.declared.building import declare, frequency_divisors
from poisson.declared.data import from_data, to_data
from poisson.declared.factoring import Factored, factored
from poisson.declared.on_demand import with_divisors

__all__ = ["Factored", "declare", "factored", "frequency_divisors", "from_data", "to_data", "with_divisors"]
