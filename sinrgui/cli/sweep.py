"""`sinrgui sweep`."""

import argparse
import math
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from sinrgui.cli import FAILURE, options
from sinrgui.cli.parser import pair
from sinrgui.cli.terminal import say, tell, tell_notes, watched
from sinrgui.experiments import Plan, Row, mean_bands, parse_settings, sweep
from sinrgui.experiments.swept_parameters import RUNS
from sinrgui.generators import KINDS
from sinrgui.model import Cancelled, InputError, Options
from sinrgui.model.units import counted, number_text

EXAMPLES = """
    sinrgui sweep --generator pairs --vary n=50:200:50 --solvers kesselheim,sqrt --seeds 10 -o size.csv
    sinrgui sweep --generator clusters --set n=100 --vary beta=0dB,5dB,10dB --seeds 20 -o beta.csv --plot beta.pdf
    sinrgui sweep lab.sinr plant.sinr --problem schedule --vary channels=1:8 -o channels.csv
    sinrgui sweep --generator pairs --vary alpha=2:6:0.5 --seeds 100 --scheduler tcp://127.0.0.1:8786 -o alpha.csv
"""
_MOST_CAUSES = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "sinrgui sweep [FILE... | --generator KIND] [--vary NAME=VALUES] [options] -o OUT.csv"
    options.add_files(parser, "*", "an instance of its own, in any format")
    options.add_output(parser, [".csv; a sweep that it already holds is resumed"])
    add = parser.add_argument_group("sweeping").add_argument
    add("--generator", choices=KINDS, metavar="KIND", help=", ".join(KINDS))
    add("--set", type=pair("n=100"), action="append", metavar="NAME=VALUE", help="a parameter of the generator")
    text = "a number of the generator or the radio, channels or time-limit, with values A,B,C or FIRST:LAST[:STEP]"
    add("--vary", type=pair("n=50,100"), action="append", metavar="NAME=VALUES", help=text)
    add("--seeds", type=int, default=1, metavar="COUNT", help="how many seeds, counting from --seed (default 1)")
    add("--workers", type=int, metavar="COUNT", help="how many runs at a time (default: all cores but one)")
    add("--scheduler", metavar="ADDRESS", help="run on a Dask cluster, not on local processes")
    add("--plot", type=Path, metavar="OUT", help="also draw the means with their bands, as .png, .svg or .pdf")
    options.add_solve_options(parser, several=True)
    options.add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    plan = _plan(args)
    if args.output.suffix.lower() != ".csv":
        raise InputError("the name must end in .csv", file=str(args.output))
    options.check_output(args.output, args.files)
    if args.plot:
        _check_plot(args.plot, args.files)
    try:
        with watched() as monitor:
            tell_notes(plan.read_files(monitor))
            rows = sweep(plan, args.output, monitor, workers=args.workers, scheduler=args.scheduler)
    except Cancelled:
        tell(f"The finished runs are in {args.output}. Repeat the command to resume.")
        raise
    _say_means(plan, rows)
    _tell_failures(rows)
    statuses = Counter(row.status for row in rows)
    say(f"{args.output}: {counted(len(rows), 'run')}, {', '.join(f'{n:,} {name}' for name, n in statuses.items())}")
    if args.plot:
        _plot(plan, rows, args.plot)
    return FAILURE if statuses["failed"] == len(rows) else 0


def _check_plot(path: Path, inputs: Sequence[Path]) -> None:
    from sinrgui.gui.app.display_check import check_drawing

    check_drawing()
    from sinrgui.gui.features.sweep.figure import EXTENSIONS

    if path.suffix.lower() not in EXTENSIONS:
        raise InputError(f"the name must end in {' or '.join(EXTENSIONS)}", file=str(path))
    options.check_output(path, inputs)


def _plot(plan: Plan, rows: Sequence[Row], path: Path) -> None:
    from sinrgui.gui.features.sweep.figure import save_without_display

    if bands := mean_bands(rows):
        save_without_display(plan, bands, path)
    else:
        tell(f"{path} was not written, since no run has a valid result.")


def _field(name: str) -> str:
    """Parameters may be spelled like their options: max-power for max_power_mw."""
    return options.RADIO_OPTIONS[name].name if name in options.RADIO_OPTIONS else name.replace("-", "_")


def _plan(args: argparse.Namespace) -> Plan:
    if len(args.vary or ()) > 1:
        raise InputError("a sweep varies one parameter: give --vary once")
    RUNS.check(args.seeds)
    asked = Options(**options.chosen(args))
    parameter = _field(args.vary[0][0]) if args.vary else None
    return Plan(
        generator=args.generator,
        generator_parameters={_field(name): value for name, value in args.set or ()},
        files=tuple(args.files),
        read_options=options.read_options(args),
        recipe=options.recipe(args, own_radio=True),
        site=args.preset.site if args.preset else {},
        options=asked,
        parameter=parameter,
        settings=parse_settings(args.vary[0][1], parameter, args.generator) if parameter else (),
        solvers=tuple(name.strip() for name in args.solvers.split(",")),
        seeds=tuple(range(asked.seed, asked.seed + args.seeds)),
    )


def _say_means(plan: Plan, rows: Sequence[Row]) -> None:
    cells = {}
    for band in mean_bands(rows):
        spread = "" if math.isnan(band.high) else f" ± {number_text(band.high - band.mean, 2)}"
        cells[band.setting, band.solver] = number_text(band.mean, 4) + spread
    table = [[plan.parameter or "", *plan.solvers]]
    for setting in plan.settings or (None,):
        name = "" if setting is None else number_text(setting, 6)
        table.append([name, *(cells.get((setting, solver), "–") for solver in plan.solvers)])
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    say(f"{plan.options.goal.value_title}, mean and 95% confidence interval:")
    for line in table:
        say("   ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())


def _tell_failures(rows: Sequence[Row]) -> None:
    causes = Counter((row.solver, row.status, row.error) for row in rows if row.status != "ok")
    for (solver, status, error), count in causes.most_common(_MOST_CAUSES):
        tell(f"{counted(count, 'run')} of {solver} {status}: {error}")
