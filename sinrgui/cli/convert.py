"""`sinrgui convert`."""

import argparse
from pathlib import Path

from sinrgui.cli import options
from sinrgui.cli.terminal import say, tell_notes, watched
from sinrgui.formats import INSTANCE_WRITERS, write_instance
from sinrgui.formats.writing import find_writer
from sinrgui.model import Instance
from sinrgui.model.units import counted

EXAMPLES = """
    sinrgui convert motes.txt --links mst -o lab.sinr
    sinrgui convert nodes.csv links.csv --alpha 4 -o plant.sinr
    sinrgui convert lab.sinr -o lab.graphml
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "sinrgui convert FILE... [options] -o OUT"
    options.add_files(parser)
    options.add_output(parser, INSTANCE_WRITERS)
    options.add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    find_writer(INSTANCE_WRITERS, args.output)
    options.check_output(args.output, args.files)
    loaded = options.load(args)
    if loaded.stored is not None:
        tell_notes(["The stored solution is not copied: only the editor saves one."])
    save_instance(loaded.instance, args.output)
    return 0


def save_instance(instance: Instance, path: Path) -> None:
    """Write an instance, and say what was written."""
    with watched() as monitor:
        notes = write_instance(instance, path, monitor)
    tell_notes(notes)
    counts = [counted(instance.node_count, "node"), counted(instance.link_count, "link")]
    counts += [
        counted(len(some), noun) for some, noun in ((instance.packets, "packet"), (instance.walls, "wall")) if some
    ]
    say(f"{path}: {', '.join(counts)}")
