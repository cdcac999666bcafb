"""Keeping the layout and switches between runs."""
