"""Opening a file of walls: a DXF drawing, or a table of segments."""

from dataclasses import replace
from pathlib import Path

from sinrgui.formats.importers.known_formats import UnknownFormat
from sinrgui.formats.importers.source import read_source
from sinrgui.formats.importers.walls import dxf, segment_table
from sinrgui.formats.importers.walls.drawing import Drawing
from sinrgui.formats.importers.walls.tracing import TracedWalls, WallOptions, trace
from sinrgui.formats.loaded import ReadOptions, naming
from sinrgui.model import InputError, Monitor

__all__ = ["Drawing", "TracedWalls", "WallOptions", "read_drawing", "read_walls"]

_DEFAULTS = ReadOptions()


def read_drawing(path: Path, reading: ReadOptions = _DEFAULTS, monitor: Monitor | None = None) -> Drawing:
    """`reading` is meant for the network's files, so a table heeds it only if it cannot be read without."""
    monitor = monitor or Monitor()
    source = read_source(path, monitor)
    with naming(source.name):
        if source.data.startswith(b"AC10"):
            raise InputError("this is a DWG drawing: save it as DXF")
        if dxf.matches(source.data):
            return dxf.read(source, monitor)
        try:
            return segment_table.read(source, _DEFAULTS, monitor)
        except UnknownFormat:
            raise InputError("this is neither a DXF drawing nor a table of wall segments") from None
        except InputError:
            if reading == _DEFAULTS:
                raise
        return segment_table.read(source, replace(reading, columns={}), monitor)


def read_walls(
    path: Path, options: WallOptions, reading: ReadOptions = _DEFAULTS, monitor: Monitor | None = None
) -> TracedWalls:
    drawing = read_drawing(path, reading, monitor)
    with naming(drawing.name):
        traced = trace(drawing, options, monitor or Monitor())
    doubt = [f"{traced.doubt} Set the unit with --wall-unit."] * bool(traced.doubt)
    return replace(traced, notes=tuple(f"{drawing.name}: {note}" for note in (*traced.notes, *doubt)))
