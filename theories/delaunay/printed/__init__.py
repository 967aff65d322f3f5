"""Values to compare with, each with how it was obtained. None is an input to the derivation."""
