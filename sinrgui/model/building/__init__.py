"""The building around a network: its walls, and the floor plan."""
