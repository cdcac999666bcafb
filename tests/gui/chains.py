"""Small networks whose schedules can be worked out by hand."""

from sinrgui.model import Instance
from sinrgui.model.editing import edits


def chain(nodes=4, *, linked=True):
    """Nodes n1, n2, … 10 m apart on a line, with a link from each to the next."""
    instance = edits.add_nodes(Instance(), [(10 * i, 0) for i in range(nodes)])
    return edits.add_links(instance, range(nodes - 1), range(1, nodes)) if linked else instance


def relay():
    """One packet over three hops, which takes three slots."""
    return edits.add_packets(chain(), [(0, 3, (0, 1, 2, 3))])


def star():
    """Three links into one node, so that no two share a cell."""
    return edits.add_links(edits.add_nodes(Instance(), [(0, 0), (10, 0), (0, 12), (-14, 0)]), [1, 2, 3], [0, 0, 0])
