"""The tables of formats that can be written, and writing by a file's extension."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar

from sinrgui.formats import native
from sinrgui.formats.atomic import check_writable, write_atomically
from sinrgui.formats.exporters import contiki, graphs, network_tables, omissions, schedule
from sinrgui.formats.geo import to_lat_lon
from sinrgui.formats.loaded import naming
from sinrgui.formats.native import solution_file
from sinrgui.model import InputError, Instance, Monitor, Solution, limits, verified
from sinrgui.model.units import counted

T = TypeVar("T")


@dataclass(frozen=True)
class Writer(Generic[T]):
    """`function` gives a file's content, perhaps with notes that it found on the way.

    `notes` says what the format cannot hold of a given instance or solution. `reads_back` is whether sinrgui opens
    the file again as what it was.
    """

    label: str
    function: Callable[[T, Monitor], str | bytes | tuple[str, tuple[str, ...]]]
    notes: Callable[[T], tuple[str, ...]] = lambda _: ()
    reads_back: bool = True
    check: Callable[[T], object] = lambda _: None

    def refusal(self, thing: T) -> str:
        """Why it cannot be written in this format, as far as a quick `check` tells."""
        try:
            self.check(thing)
        except InputError as error:
            return error.cause
        return ""


INSTANCE_WRITERS: Mapping[str, Writer[Instance]] = {
    ".sinr": Writer("sinrgui instance", native.dumps),
    ".csv": Writer("Table", network_tables.as_csv, omissions.of_csv),
    ".xlsx": Writer("Excel workbook", network_tables.as_xlsx, omissions.of_workbook),
    ".graphml": Writer("GraphML", graphs.as_graphml, omissions.of_graph),
    ".json": Writer("NetworkX node-link JSON", graphs.as_node_link, omissions.of_graph),
    ".geojson": Writer("GeoJSON", graphs.as_geojson, omissions.of_graph, check=to_lat_lon),
}
SOLUTION_WRITERS: Mapping[str, Writer[Solution]] = {
    ".json": Writer("sinrgui solution", solution_file.dumps),
    ".csv": Writer("Table", schedule.as_csv),
    ".xlsx": Writer("Excel workbook", schedule.as_xlsx),
    ".h": Writer("C table for Contiki-NG", contiki.as_header, reads_back=False, check=contiki.refuse_unfit),
    ".graphml": Writer("GraphML", graphs.as_graphml, reads_back=False),
    ".node-link.json": Writer("NetworkX node-link JSON", graphs.as_node_link, reads_back=False),
    ".geojson": Writer("GeoJSON", graphs.as_geojson, reads_back=False, check=lambda plan: to_lat_lon(plan.instance)),
}


def find_writer(writers: Mapping[str, Writer[T]], path: Path) -> Writer[T]:
    """The writer for a path. An unknown extension and a path that cannot be written are refused."""
    endings = [ending for ending in writers if path.name.lower().endswith(ending) and path.suffix]
    if not endings:
        raise InputError(f"the name must end in one of {', '.join(writers)}", file=str(path))
    check_writable(path)
    return writers[max(endings, key=len)]


def write_instance(instance: Instance, path: Path, monitor: Monitor | None = None) -> tuple[str, ...]:
    """Write in the format of the path's extension. Returns notes on what that format cannot hold."""
    instance.validate()
    return _write(find_writer(INSTANCE_WRITERS, path), instance, path, monitor or Monitor())


def write_with_solution(
    instance: Instance, solution: Solution | None, path: Path, monitor: Monitor | None = None
) -> tuple[str, ...]:
    """Write a `.sinr` that keeps a solution of its network."""
    check_writable(path)
    writer = replace(INSTANCE_WRITERS[".sinr"], function=partial(native.dumps, solution=solution))
    return _write(writer, instance, path, monitor or Monitor())


def write_solution(solution: Solution, path: Path, monitor: Monitor | None = None) -> tuple[str, ...]:
    """Verify, and write in the format of the path's extension. Returns notes; one says so if it is not valid."""
    writer = find_writer(SOLUTION_WRITERS, path)
    solution = verified(solution, monitor)
    notes = _write(writer, solution, path, monitor or Monitor())
    if solution.verdict is None or solution.valid:
        return notes
    return (f"The solution has {counted(len(solution.verdict.violations), 'violation')}, as the file says.", *notes)


def _write(writer: Writer[T], thing: T, path: Path, monitor: Monitor) -> tuple[str, ...]:
    with naming(str(path)):
        content = writer.function(thing, monitor)
        content, found = content if isinstance(content, tuple) else (content, ())
        # Half a surrogate pair becomes the escape that JSON reads back.
        data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
        limits.FILE_BYTES.check(len(data))
    monitor.check()
    write_atomically(path, data)
    return (*found, *writer.notes(thing))
