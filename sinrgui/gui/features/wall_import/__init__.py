"""Taking walls from a drawing or a table."""
