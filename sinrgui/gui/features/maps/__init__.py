"""Heat maps and conflicts on the canvas."""
