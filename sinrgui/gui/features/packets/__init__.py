"""Commands and notices for a solution that moves packets."""
