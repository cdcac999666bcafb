"""The goals that the window chooses for the user. No other part of it names a problem."""

from sinrgui.model import Instance, Problem
from sinrgui.model.problems import CAPACITY, FAIRNESS, MULTIHOP, SCHEDULE, THROUGHPUT, packet_problem

FOR_DRAWN_LINKS = CAPACITY
#: Where each link is there to be used: in an imported network, or once links have demands.
FOR_NEEDED_LINKS = SCHEDULE
FOR_NEW_PACKETS = MULTIHOP
#: What the sheet after an import offers. Whether packets are to be routed follows from the file.
AFTER_IMPORT = (CAPACITY, SCHEDULE, MULTIHOP, THROUGHPUT, FAIRNESS)


def for_own_packets(instance: Instance, *, new_links: bool = False) -> Problem:
    """Packets keep the paths that they came with, unless the links under them are replaced."""
    return packet_problem(chooses_paths=new_links or not any(packet.path for packet in instance.packets))
