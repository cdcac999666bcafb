"""What the solvers' linear programs run on."""
