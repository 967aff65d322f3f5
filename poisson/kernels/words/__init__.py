"""Everyday operations on keys that stay packed: in dicts for a few terms, and in machine words for more."""
