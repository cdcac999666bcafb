"""The links as a graph: paths, bottlenecks, matchings and groups of neighbours."""
