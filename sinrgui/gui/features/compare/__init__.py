"""Solvers side by side on the open network, and one solver's progress over time."""
