"""The timeline, powers and rates, drawn on any QPainter with no window: the panels and the figures share them."""
