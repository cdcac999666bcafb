"""`sinrgui solve`."""

import argparse

import numpy as np

from sinrgui.cli import options
from sinrgui.cli.solution_report import report
from sinrgui.cli.terminal import say, say_utf8, tell, tell_notes, watched
from sinrgui.formats import SOLUTION_WRITERS, write_solution
from sinrgui.formats.native import solution_file
from sinrgui.formats.writing import find_writer
from sinrgui.model import Solution
from sinrgui.model.units import db_text, number_text
from sinrgui.simulation import Shadowing, expected_delivery
from sinrgui.simulation.wording import expected_text

EXAMPLES = """
    sinrgui solve lab.sinr
    sinrgui solve lab.sinr --problem schedule --channels 4 -o schedule.csv
    sinrgui solve motes.txt --links mst --beta 10dB --noise -90dBm --json
    sinrgui solve motes.txt --links mst --packets collect --problem multihop
    sinrgui solve lab.sinr --solver search --time-limit 2
    sinrgui solve flats.sinr --radio wifi6 --problem fairness --solver search
"""
_MOST_LISTED = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "sinrgui solve FILE... [options]"
    options.add_files(parser)
    options.add_output(parser, SOLUTION_WRITERS, required=False)
    parser.add_argument("--json", action="store_true", help="print the solution file in place of the summary")
    options.add_solve_options(parser)
    options.add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    asked = options.solve_options(args)
    if args.output:
        find_writer(SOLUTION_WRITERS, args.output)
        options.check_output(args.output, args.files)
    solution = options.solved(options.load_instance(args), asked)
    with watched() as monitor:
        notes = write_solution(solution, args.output, monitor) if args.output else ()
        text = solution_file.dumps(solution, monitor) if args.json else ""
    tell_notes(notes)
    if args.json:
        say_utf8(text)
        return 0 if solution.valid else report(solution, tell)
    status = report(solution, say)
    _say_details(solution)
    return status


def _say_details(solution: Solution) -> None:
    powers_dbm = solution.transmissions.power_dbm
    if len(powers_dbm) and np.isfinite(powers_dbm).all():
        say(f"powers from {db_text(powers_dbm.min(), 'dBm')} to {db_text(powers_dbm.max(), 'dBm')}")
    if solution.goal.has_rates and solution.valid and len(powers_dbm):
        mbps = solution.link_mbps[solution.served]
        span = f"{number_text(mbps.min(), 4)} to {number_text(mbps.max(), 4)} Mb/s, {number_text(mbps.sum(), 5)} in all"
        say(f"{'average ' * solution.goal.has_shares}rates from {span}")
    if solution.options.robust and solution.valid and len(powers_dbm):
        with watched() as monitor:
            delivery = expected_delivery(solution, monitor)
        say(f"{expected_text(delivery)}, with {Shadowing(solution.instance.radio.fading_db).description}")
    if solution.goal.one_slot:
        return  # where leaving links out is the task, and no news
    unserved = np.flatnonzero(~solution.served).tolist()
    for item in unserved[:_MOST_LISTED]:
        say(f"{solution.item_ids[item]} {solution.why_unserved(item)}")
    if len(unserved) > _MOST_LISTED:
        say(f"and {len(unserved) - _MOST_LISTED:,} more are unserved; --json lists them all")
