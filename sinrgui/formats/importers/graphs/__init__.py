"""Formats that describe nodes and edges: one module each."""
