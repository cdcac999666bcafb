"""`sinrgui [FILE...]`: the editor."""

import argparse
from difflib import get_close_matches
from pathlib import Path

from sinrgui.cli import COMMANDS, options
from sinrgui.cli.terminal import say
from sinrgui.cli.wall_options import take_drawing
from sinrgui.model import InputError

EXAMPLES = """
    sinrgui                                     start on a solved example
    sinrgui lab.sinr --problem schedule         open a file, and schedule its links
    sinrgui motes.txt --links mst               open a table of nodes, joined by a spanning tree
    sinrgui solve lab.sinr --channels 2         solve with no display
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "sinrgui [FILE ...] [options]\n       sinrgui COMMAND ..."
    options.add_files(parser, "*")
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    options.add_solve_options(parser)
    options.add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.version:
        from importlib.metadata import version

        say(f"sinrgui {version('sinrgui')}")
        return 0
    options.solve_options(args)  # bad options are refused before the window opens
    if args.links or args.wall_layers or args.wall_unit or args.wall_material:
        take_drawing(args)  # otherwise the window asks about a drawing
    recipes = options.recipe(args), options.recipe(args, own_radio=True)
    for path in args.files:
        _check_exists(path)

    from sinrgui.gui.app.launch import launch

    return launch(args.files, options.read_options(args), recipes, options.chosen(args))


def _check_exists(path: Path) -> None:
    try:
        path.stat()
    except OSError as error:
        similar = get_close_matches(str(path), COMMANDS, 1, 0.7)
        hint = f". For the command, write it first: sinrgui {similar[0]} ..." if similar else ""
        raise InputError(f"cannot be read: {error.strerror}{hint}", file=str(path)) from None
