"""Drawing walls, and choosing what they are made of."""
