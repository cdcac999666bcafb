"""Making a network with a generator."""
