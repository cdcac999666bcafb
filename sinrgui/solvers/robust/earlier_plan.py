"""Keeping a robust plan through an edit of the network, so that the picture stays calm."""

import numpy as np

from sinrgui.model import Instance, Options, Solution


class Annealed:
    """The trace of a plan whose cells were chosen for delivery, which tells it from the quick answer before it."""


def carried_over(earlier: Solution | None, instance: Instance, options: Options) -> Solution | None:
    """An annealed plan of an earlier state of the network, not yet verified, if its links and options are the same."""
    if earlier is None or not isinstance(earlier.trace, Annealed) or earlier.options != options:
        return None
    before = earlier.instance
    names = "node_ids", "link_ids", "packets"
    if before is instance or any(getattr(before, name) != getattr(instance, name) for name in names):
        return None
    if not (np.array_equal(before.senders, instance.senders) and np.array_equal(before.receivers, instance.receivers)):
        return None
    return earlier.replace(instance=instance, bound=None, known_measures={})
