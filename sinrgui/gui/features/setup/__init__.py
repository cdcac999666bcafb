"""The radio and the list of layers."""
