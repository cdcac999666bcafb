"""`sinrgui render`."""

import argparse
import re
from pathlib import Path

from sinrgui.cli import options
from sinrgui.cli.solution_report import report
from sinrgui.cli.terminal import say, watched
from sinrgui.gui.app.display_check import check_drawing
from sinrgui.model import InputError, Options, Solution
from sinrgui.solvers import find_solver

EXAMPLES = """
    sinrgui render lab.sinr --heatmap -o lab.pdf
    sinrgui render lab.sinr --solver search --size 500 --dpi 600 -o lab.png
    sinrgui render lab.sinr --problem schedule --channels 4 --view timeline -o slots.svg
    sinrgui render flat.sinr --radio wifi6 --problem throughput --rate-map -o rates.png
    sinrgui render motes.txt --links mst --packets collect --problem multihop -o collect.gif
"""
_EXTENSIONS = (".png", ".svg", ".pdf", ".gif")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "sinrgui render FILE... [options] -o OUT"
    options.add_files(parser)
    options.add_output(parser, _EXTENSIONS)
    add = parser.add_argument_group("the figure").add_argument
    add("--view", choices=("plane", "timeline", "powers", "rates"), default="plane", help="default plane")
    add(
        "--colour-by",
        "--color-by",
        choices=("channel", "slot", "margin", "power"),
        help="what colours stand for; default slot, or channel where the problem has one slot",
    )
    add("--heatmap", action="store_true", help="draw the SINR map of one slot and channel under the plane")
    add("--rate-map", action="store_true", help="draw the rate that a receiver would get, in place of the SINR map")
    add("--reverse", action="store_true", help="with a map and --duplex, map the reverse direction")
    add("--slot", type=int, metavar="N", help="show this slot alone")
    add("--channel", type=int, metavar="N", help="show this channel alone")
    add("--size", default="720", metavar="W[xH]", help="in pixels of 1/96 inch; default 720, as high as it needs")
    add("--dpi", type=int, help="the resolution of a PNG (default 192) or GIF (default 96)")
    options.add_solve_options(parser)
    options.add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    asked, (width, height) = options.solve_options(args), _size(args.size)
    flag = "--rate-map" if args.rate_map else "--heatmap" if args.heatmap else ""
    _check_choices(args, asked, flag)
    if args.reverse and not (flag and asked.duplex):
        raise InputError("only the map of duplex links has a reverse: add --heatmap and --duplex", place="--reverse")
    options.check_output(args.output, args.files)
    check_drawing()
    from sinrgui.analysis.maps import why_no_map
    from sinrgui.gui.canvas.image_files import start_without_display
    from sinrgui.gui.features.figures.figure import Figure
    from sinrgui.gui.features.figures.figure_files import write_figure
    from sinrgui.gui.state.editor import with_picture
    from sinrgui.gui.state.look import Look
    from sinrgui.gui.state.scene import Scene

    instance = options.load_instance(args)
    if flag and (refusal := why_no_map(instance)):
        raise InputError(refusal, place=flag)
    if args.rate_map and not (asked.goal.has_rates or instance.radio.rates):
        raise InputError("there are no rates: give --rates, --radio wifi6 or --problem throughput", place=flag)
    solution = options.solved(with_picture(instance) if args.view == "plane" else instance, asked)
    _check_cell(args, solution)
    start_without_display()
    scene = Scene(solution.instance, solution, args.slot, args.channel, look=Look(args.colour_by, reverse=args.reverse))
    figure = Figure(scene, args.view, width, height, {"rate-map" if args.rate_map else "sinr-map": bool(flag)})
    with watched() as monitor:
        write_figure(figure, args.output, args.dpi or (96 if _is_gif(args.output) else 192), monitor)
    return report(solution, say)


def _is_gif(path: Path) -> bool:
    return path.suffix.lower() == ".gif"


def _size(text: str) -> tuple[int, int | None]:
    match = re.fullmatch(r"(\d{1,6})(?:[x×](\d{1,6}))?", text.strip().lower())
    if not match or not all(200 <= int(side) <= 20_000 for side in match.groups() if side):
        raise InputError(f"{text!r} is no size such as 720 or 800x500, with sides from 200 to 20,000", place="--size")
    return int(match[1]), int(match[2]) if match[2] else None


def _check_choices(args: argparse.Namespace, asked: Options, map_flag: str) -> None:
    if args.output.suffix.lower() not in _EXTENSIONS:
        raise InputError(f"the name must end in {', '.join(_EXTENSIONS)}", file=str(args.output))
    if args.dpi is not None and not 24 <= args.dpi <= 9600:
        raise InputError("the resolution must lie between 24 and 9,600", place="--dpi")
    if args.view == "rates" and not asked.goal.has_rates:
        raise InputError(f"{asked.problem} has no rates: give --problem throughput or fairness", place="--view")
    if map_flag and args.view != "plane":
        raise InputError(f"the heat map lies under the plane, not the {args.view}", place=map_flag)
    solver = find_solver(asked.solver)
    has_rounds = solver.has_rounds or not solver.built_in  # a plug-in may be a protocol
    if _is_gif(args.output) and (
        (asked.goal.one_slot and not has_rounds) or args.view != "plane" or args.slot or args.channel
    ):
        cause = "a GIF plays a whole schedule on the plane: give --problem schedule, multihop, routing or fairness"
        raise InputError(f"{cause}, or --solver no-regret, and no --view, --slot or --channel", file=str(args.output))


def _check_cell(args: argparse.Namespace, solution: Solution) -> None:
    for name, number, most in (("slot", args.slot, solution.slots), ("channel", args.channel, solution.channels)):
        if number is not None and not 1 <= number <= most:
            raise InputError(f"the solution has {name}s 1 to {most:,}, not {number:,}", place=f"--{name}")
