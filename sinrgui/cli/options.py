"""The groups of options that commands share, and what they turn into."""

import argparse
import dataclasses
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from sinrgui.cli.parser import pair, typed
from sinrgui.cli.terminal import tell_notes, watched
from sinrgui.cli.wall_options import add_wall_options, take_drawing, traced_walls
from sinrgui.formats import Loaded, ReadOptions, read
from sinrgui.formats.atomic import check_writable
from sinrgui.formats.loaded import KINDS
from sinrgui.generators.recipe import Recipe
from sinrgui.model import PROBLEMS, InputError, Instance, Options, Radio, Solution, attributes
from sinrgui.model.options import POWERS, whole_number
from sinrgui.model.presets import PRESETS, find_preset
from sinrgui.model.quantities import POWER, SWITCH
from sinrgui.model.units import parse_number, parse_power_mw, to_db
from sinrgui.solvers import find_solver, run


def _level_dbm(text: str) -> float:
    if not parse_power_mw(text):
        raise InputError(f"{text!r} is no power at all, since a bare number is in mW: write 0dBm for 1 mW")
    return round(to_db(POWER.parse(text)), 12)


#: The attribute of the radio that each option sets.
RADIO_OPTIONS = {each.flag: each for each in attributes.RADIO.values()}


def add_files(
    parser: argparse.ArgumentParser,
    count: str = "+",
    text: str = "an instance in any format; several files are joined by node id",
) -> None:
    parser.add_argument("files", nargs=count, type=Path, metavar="FILE", help=text)


def add_input_options(parser: argparse.ArgumentParser) -> None:
    """All that `load_instance` looks at, but for the files."""
    add_recipe_options(parser)
    add_wall_options(parser)
    add = parser.add_argument_group("reading files, where they cannot speak for themselves").add_argument
    add("--as", dest="holds", choices=KINDS, help="what a table, an array or a graph's edges hold")
    add("--transpose", action="store_true", help="a matrix has its senders in columns, and its receivers in rows")
    add("--encoding", metavar="NAME", help="the text encoding, such as utf-8 or cp1252")
    add("--separator", metavar="SIGN", help="what stands between columns: comma, semicolon, tab, space or a sign")
    add("--decimal", metavar="MARK", help="the decimal mark: point or comma")
    add("--unit", help="the unit of lengths, such as m, km or ft")
    add("--sheet", metavar="NAME", help="the sheet of a workbook, or the array of an .npz or .mat file")
    text = "the header, key or number of the column with a role, such as x=Easting; may be repeated"
    add("--column", dest="columns", type=pair("x=Easting"), action="append", metavar="ROLE=NAME", help=text)
    text = "the power at which RSSI was measured: 1 (mW), or 0dBm"
    add("--tx-power", dest="tx_power_dbm", type=typed(_level_dbm), metavar="POWER", help=text)


def add_recipe_options(parser: argparse.ArgumentParser) -> None:
    """All that `recipe` looks at: the radio, the rules for links and packets, and the seed."""
    add = parser.add_argument_group("radio, in place of the instance's own").add_argument
    text = f"a real chip's powers, noise and threshold, which the options below override: {', '.join(PRESETS)}"
    add("--radio", dest="preset", type=typed(find_preset), metavar="NAME", help=text)
    for flag, each in RADIO_OPTIONS.items():
        text = each.help[0].lower() + each.help[1:] + ("; or none" if each.absent else "")
        text += ". A bare number is in mW" if each.quantity is POWER else ""
        how: dict[str, Any] = {"type": typed(each.parse), "metavar": "VALUE"}
        how = {"action": argparse.BooleanOptionalAction} if each.quantity is SWITCH else how
        add(f"--{flag}", dest=each.name, default=argparse.SUPPRESS, help=text, **how)
    add = parser.add_argument_group("making links and packets").add_argument
    add("--links", metavar="RULE", help="nearest, mst[:ROOT], range:METRES or gain:DB")
    add("--packets", metavar="RULE", help="collect[:SINK] or random:COUNT")
    add("--seed", type=int, metavar="N", help="the seed of all that is random (default 0)")


def add_solve_options(parser: argparse.ArgumentParser, *, several: bool = False) -> None:
    """All that `solve_options` looks at, but for the seed."""
    add = parser.add_argument_group("solving").add_argument
    add("--problem", choices=PROBLEMS, help=f"default {Options.problem}")
    text = "kesselheim (the default), search, exact, uniform, linear, sqrt, length-classes, or a plug-in"
    if several:
        add("--solvers", "--solver", default="kesselheim", metavar="A,B", help=f"any of {text}")
    else:
        add("--solver", metavar="NAME", help=text)
    add("--channels", type=int, metavar="K", help="default 1")
    add("--time-limit", type=typed(parse_number), metavar="SECONDS", help="for search and exact")
    text = "the paper's powers (the default), the least that work, or those that make delivery most likely"
    add("--powers", choices=POWERS, help=text)
    text = "use up to N slots, with the slots, channels and powers that make delivery most likely"
    add("--slots", type=int, metavar="N", help=text)
    add("--duplex", action="store_true", default=None, help="every link must also work in reverse")


def add_output(parser: argparse.ArgumentParser, extensions: Iterable[str], *, required: bool = True) -> None:
    text = f"the file to write: {', '.join(extensions)}"
    parser.add_argument("-o", "--output", type=Path, required=required, metavar="OUT", help=text)


def _given(args: argparse.Namespace, kind: Any) -> dict[str, Any]:
    return {each.name: getattr(args, each.name) for each in dataclasses.fields(kind) if hasattr(args, each.name)}


def read_options(args: argparse.Namespace) -> ReadOptions:
    given = _given(args, ReadOptions)
    given["columns"] = dict(args.columns or ())
    return ReadOptions(**given)


def recipe(args: argparse.Namespace, *, own_radio: bool = False) -> Recipe:
    """With `own_radio`, the instance names a radio, whose α and loss at 1 m a preset leaves alone."""
    radio = (args.preset.values(with_site=not own_radio) if args.preset else {}) | _given(args, Radio)
    Radio(**radio)  # a bad value is refused before any file is read
    seed = whole_number("seed", args.seed or 0, 0)
    return Recipe(radio, args.links, args.packets, seed, traced_walls(args, read_options(args)))


def chosen(args: argparse.Namespace) -> dict[str, Any]:
    """The fields of Options that the user gave."""
    if args.problem and PROBLEMS[args.problem].has_rates and args.powers == "recursive":
        raise InputError(f"recursive powers do not apply to {args.problem}, where powers are chosen for their rates")
    return {name: value for name, value in _given(args, Options).items() if value is not None}


def solve_options(args: argparse.Namespace) -> Options:
    options = Options(**chosen(args))
    if refusal := find_solver(options.solver).refusal(options.problem):
        raise InputError(refusal)
    return options


def check_output(path: Path, inputs: Sequence[Path]) -> None:
    """Refuse, before the work, an output that cannot be written or that would destroy an input."""
    check_writable(path)
    if path.is_file() and any(each.is_file() and path.samefile(each) for each in inputs):
        raise InputError("this is also an input, and would be overwritten: choose another name", file=str(path))


def load_instance(args: argparse.Namespace) -> Instance:
    return load(args).instance


def load(args: argparse.Namespace) -> Loaded:
    """Read the files, apply the radio and the rules, and print the notes."""
    take_drawing(args)
    recipe(args)
    with watched() as monitor:
        loaded = read(args.files, read_options(args), monitor) if args.files else Loaded(Instance())
        instance, notes = recipe(args, own_radio=loaded.own_radio).apply(loaded.instance, monitor)
    tell_notes([*loaded.notes, *notes])
    if not instance.link_count and not instance.packets and instance.node_count and args.links is None:
        rule = loaded.suggested_links or "nearest"
        tell_notes([f"There are nodes but no links. Make some with --links, such as --links {rule}."])
    return dataclasses.replace(loaded, instance=instance)


def solved(instance: Instance, options: Options) -> Solution:
    """Solve with progress, and print the notes. Ctrl-C keeps the best solution so far."""
    with watched() as monitor:
        solution = run(instance, options, monitor)
    tell_notes(solution.notes)
    return solution
