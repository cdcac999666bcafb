"""Power control, round by round."""
