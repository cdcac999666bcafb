"""One folder for each thing that a user does. No feature imports another: they meet in `state`."""
