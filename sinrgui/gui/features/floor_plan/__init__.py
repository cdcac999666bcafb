"""A picture under the network, to trace walls from."""
