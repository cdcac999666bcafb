"""The benchmark. Each part prints Markdown; without a part, it is `speed`."""

import argparse
import os
import sys
import tempfile

from tests.benchmarks import results
from tests.benchmarks.measuring import machine, print_table


def speed(args):
    from tests.benchmarks import buildings, core, simulation, wall_drags, window

    measures = {
        each.__name__: [each] for each in (*core.MEASURES, *window.MEASURES, *simulation.MEASURES, *core.EXTRAS)
    }
    measures |= {"core": core.MEASURES, "window": window.MEASURES, "simulation": simulation.MEASURES}
    measures |= {"buildings": buildings.MEASURES, "walls": wall_drags.MEASURES}
    if not set(args.only) <= measures.keys():
        sys.exit(f"--only takes {', '.join(measures)}")
    print(f"Qt platform: {os.environ.get('QT_QPA_PLATFORM', 'that of the display')}\n")
    print_table((figure for name in args.only for measure in measures[name] for figure in measure()), args.budgets)


def limits(args):
    from tests.benchmarks.limits import main

    return main()


def soak(args):
    from tests.benchmarks.soak import main

    return main(args.minutes, args.seed)


def robust(args):
    from tests.benchmarks.robust import main

    return main(args.seeds)


def rates(args):
    from tests.benchmarks.rates import main

    return main(args.only, args.cases)


def parsed(words):
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parts = parser.add_subparsers()

    def part(name, run, help):
        added = parts.add_parser(name, help=help)
        added.set_defaults(run=run)
        return added

    add = part("speed", speed, "times and memory of solvers, files and the window").add_argument
    add("--only", nargs="+", default=["core", "window", "simulation"], metavar="NAME", help="or single measures")
    add("--budgets", action="store_true", help="show every figure's budget, not only those that are exceeded")
    part("limits", limits, "input at each limit and one over")
    add = part("soak", soak, "random use of the window").add_argument
    add("--minutes", type=float, default=10)
    add("--seed", type=int, default=0)
    add = part("robust", robust, "delivery and times of robust plans").add_argument
    add("--seeds", type=int, default=5)
    add = part("rates", rates, "throughput and fairness against published values").add_argument
    add("--only", nargs="+", metavar="NAME", help="best_known, peer, sum_rate or first_answer")
    add(
        "--cases", type=int, default=50, metavar="N", help="how many of the 50 published channels to solve at each size"
    )
    results.add_arguments(part("results", results.on_generated, "all solvers on generated instances"))
    results.add_arguments(part("reference", results.on_reference, "the same on the instances of SINRGUI_REFERENCE"))
    named = words and (words[0] in ("-h", "--help") or not words[0].startswith("-"))
    return parser.parse_args(words if named else ["speed", *words])


if __name__ == "__main__":
    args = parsed(sys.argv[1:])
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys():
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    print(f"{machine()}\n")
    with tempfile.TemporaryDirectory() as home:
        os.environ["SINRGUI_HOME"] = home  # default preferences, and no trace in the user's own
        status = args.run(args)
    sys.exit(status)
