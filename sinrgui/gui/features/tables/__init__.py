"""Nodes, links, packets and the matrix as tables."""
