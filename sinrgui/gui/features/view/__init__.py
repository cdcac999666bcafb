"""Zoom, layers, docks and appearance."""
