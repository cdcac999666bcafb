"""The options that add walls to any input."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from sinrgui.cli.terminal import tell_notes, watched
from sinrgui.formats import ReadOptions
from sinrgui.model import InputError
from sinrgui.model.building.walls import MATERIALS

if TYPE_CHECKING:
    from sinrgui.formats.wall_reading import TracedWalls


def add_wall_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("adding walls").add_argument
    add("--walls", type=Path, metavar="FILE", help="a DXF drawing, or a table of x1, y1, x2, y2")
    text = "a layer with walls, as NAME or NAME=MATERIAL; may be repeated (default: those named like walls)"
    add("--wall-layer", dest="wall_layers", action="append", metavar="NAME", help=text)
    add("--wall-unit", metavar="UNIT", help="m, cm, mm, ft or in, in place of the unit that the file names")
    add("--wall-material", metavar="NAME", help=f"for walls that name none: {', '.join(MATERIALS)}")


def take_drawing(args: argparse.Namespace) -> None:
    """A drawing among the files stands for `--walls`."""
    for path in [path for path in args.files if path.suffix.lower() == ".dxf"]:
        if args.walls is not None:
            raise InputError(f"walls are read from one file, and {args.walls} gives them already", file=str(path))
        args.walls, args.files = path, [other for other in args.files if other != path]


def traced_walls(args: argparse.Namespace, reading: ReadOptions) -> "TracedWalls | None":
    """The file is read, and its notes are printed, only the first time."""
    if args.walls is None:
        if args.wall_layers or args.wall_unit or args.wall_material:
            raise InputError("--wall-layer, --wall-unit and --wall-material need --walls FILE")
        return None
    from sinrgui.formats.wall_reading import WallOptions, read_walls

    if not hasattr(args, "traced_walls"):
        layers = {
            name: material or None for name, _, material in (each.partition("=") for each in args.wall_layers or ())
        }
        options = WallOptions(layers=layers, unit=args.wall_unit, material=args.wall_material, chip=args.preset)
        with watched() as monitor:
            args.traced_walls = read_walls(args.walls, options, reading, monitor)
        tell_notes(args.traced_walls.notes)
    traced: TracedWalls = args.traced_walls
    return traced
