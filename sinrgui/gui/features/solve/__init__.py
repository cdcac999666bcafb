"""Choosing problem, solver and options, and running the solver."""
