"""The paper's algorithm, one decision at a time."""
