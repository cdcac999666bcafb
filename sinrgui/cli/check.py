"""`sinrgui check`."""

import argparse
from pathlib import Path

from sinrgui.cli import options
from sinrgui.cli.solution_report import report
from sinrgui.cli.terminal import say, tell_notes, watched
from sinrgui.formats import read_solution
from sinrgui.formats.loaded import naming
from sinrgui.formats.solution_reading import read_stored_solution
from sinrgui.model import PROBLEMS, InputError

EXAMPLES = """
    sinrgui check lab.sinr                      the solution that the editor saved in it
    sinrgui check lab.sinr solution.json
    sinrgui check lab.sinr schedule.csv --problem schedule --channels 4
    sinrgui check motes.txt schedule.csv --links mst --beta 10dB
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "sinrgui check INSTANCE... SOLUTION [options]\n       sinrgui check FILE.sinr [options]"
    options.add_files(parser, "*")
    text = "a solution file, or a table of link, slot, channel and, if known, power; or alone, a .sinr that keeps one"
    parser.add_argument("solution", type=Path, metavar="SOLUTION", help=text)
    parser.add_argument("--problem", choices=PROBLEMS, help="what it must solve, whatever the file says")
    parser.add_argument("--channels", type=int, metavar="K", help="how many channels it may use")
    options.add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    alone, judged = not args.files, {"problem": args.problem, "channels": args.channels}
    args.files = args.files or [args.solution]
    loaded = options.load(args)
    with watched() as monitor, naming(args.solution.name if alone else None):
        if not alone:
            solution = read_solution(args.solution, loaded.instance, monitor, **judged)
        elif loaded.stored is None:
            raise InputError("it keeps no solution. Give one after it: sinrgui check INSTANCE SOLUTION")
        else:
            solution = read_stored_solution(loaded.stored, loaded.instance, monitor, **judged)
    tell_notes(solution.notes)
    return report(solution, say)
