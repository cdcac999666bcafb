"""How places, antennas or a matrix give a gain. Nothing outside this package turns a distance into a loss."""
