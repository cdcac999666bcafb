"""The canvas alone, full screen."""
