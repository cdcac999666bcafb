"""Figures for papers and talks, drawn by the code that draws the window, with no window."""
