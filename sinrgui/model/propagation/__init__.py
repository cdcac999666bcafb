"""How places, walls, antennas or a matrix give a gain. Nothing else turns a distance into a loss."""
