"""What each format cannot hold of an instance."""

from sinrgui.formats.geo import has_great_circles
from sinrgui.model import Instance, Radio


def has_own_matrix(instance: Instance) -> bool:
    """Whether there is a matrix that latitudes and longitudes do not stand for."""
    return instance.has_matrix and not has_great_circles(instance)


def of_workbook(instance: Instance) -> tuple[str, ...]:
    return _notes(instance, matrix=False)


def of_csv(instance: Instance) -> tuple[str, ...]:
    """One table holds either the links or the matrix."""
    if has_own_matrix(instance) and not instance.link_count:
        return _notes(instance, matrix=False)
    return of_graph(instance)


def of_graph(instance: Instance) -> tuple[str, ...]:
    return _notes(instance, matrix=has_own_matrix(instance))


def _notes(instance: Instance, *, matrix: bool) -> tuple[str, ...]:
    lost = {
        "the radio": instance.radio != Radio(),
        "the packets": bool(instance.packets),
        f"the {'gain' if instance.distances is None else 'distance'} matrix": matrix,
    }
    names = [name for name, missing in lost.items() if missing]
    if not names:
        return ()
    warning = " Without the matrix it is another network." if matrix else ""
    return (f"This format leaves out {' and '.join(names)}.{warning} A .sinr file keeps everything.",)
