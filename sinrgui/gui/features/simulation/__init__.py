"""A plan under fading, a trace or traffic."""
