"""Plans with rates: what holds a link at its rate, what a further one would cost, and rates after a hand edit."""
