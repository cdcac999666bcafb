"""Making links and packets by a rule."""
