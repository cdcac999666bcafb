"""What the paper's algorithm decided, read from the trace of its run."""
