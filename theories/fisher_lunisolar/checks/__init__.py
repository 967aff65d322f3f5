"""The comparison of each printed table and equation with the derivation."""
