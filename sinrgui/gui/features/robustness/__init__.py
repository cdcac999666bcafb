"""Trading slots for delivery."""
