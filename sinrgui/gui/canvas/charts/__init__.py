"""The timeline and the powers, drawn on any QPainter with no window: the panels and the figures share them."""
