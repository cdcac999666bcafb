"""The sweep dialog, and the plot of a sweep, which needs no window."""
