"""What each format cannot hold of an instance."""

import numpy as np

from sinrgui.formats.geo import has_great_circles
from sinrgui.model import Instance, Radio


def has_own_matrix(instance: Instance) -> bool:
    """Whether there is a matrix that latitudes and longitudes do not stand for."""
    return instance.has_matrix and not has_great_circles(instance)


def is_placed(instance: Instance) -> bool:
    return bool(np.isfinite(instance.positions).any())


def of_workbook(instance: Instance) -> tuple[str, ...]:
    return _notes(instance, radio=False, matrix=False, nodes=not is_placed(instance))


def of_csv(instance: Instance) -> tuple[str, ...]:
    """One table holds either the links or the matrix, and nodes' attributes only beside their positions."""
    matrix, links = has_own_matrix(instance), bool(instance.link_count)
    return _notes(instance, matrix=matrix and links, nodes=not is_placed(instance) if links else matrix)


def of_graph(instance: Instance) -> tuple[str, ...]:
    return _notes(instance, matrix=has_own_matrix(instance), nodes=False)


def _notes(instance: Instance, *, radio: bool = True, matrix: bool, nodes: bool) -> tuple[str, ...]:
    """The switches say what the format cannot hold."""
    lost = {
        "the radio": radio and instance.radio != Radio(),
        f"the nodes' {', '.join(instance.node_attributes)}": nodes and bool(instance.node_attributes),
        "the packets": bool(instance.packets),
        "the walls": bool(instance.walls),
        "the floor plan": instance.background is not None,
        f"the {'gain' if instance.distances is None else 'distance'} matrix": matrix,
    }
    names = [name for name, missing in lost.items() if missing]
    if not names:
        return ()
    vital = "matrix" if matrix else "walls" if instance.walls and not instance.has_matrix else None
    warning = f" Without the {vital} it is another network." if vital else ""
    return (f"This format leaves out {' and '.join(names)}.{warning} A .sinr file keeps everything.",)
