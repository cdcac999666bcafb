"""Proven bounds that any solver can afford. The thorough ones are in `exact`."""
