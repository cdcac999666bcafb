"""Drawing links, nodes and packets with the mouse."""
