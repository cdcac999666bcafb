"""From the parts that files give to one instance."""
