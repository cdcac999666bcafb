"""Walls from a DXF drawing, or from a table of segments."""
