"""Reading the rate of each link."""
