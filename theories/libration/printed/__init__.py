"""Values to compare with. Each file says how they were obtained: none was read from a paper."""
