"""Setting powers: the least that work, fixed ones, and one for each node."""
