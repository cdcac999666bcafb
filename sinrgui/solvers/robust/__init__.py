"""Robust plans: the powers, or the cells and powers, that make delivery most likely under fading."""
