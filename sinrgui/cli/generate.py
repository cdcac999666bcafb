"""`sinrgui generate`. Its options and help come from the table of generators."""

import argparse
import dataclasses
from typing import Any

from sinrgui.cli import options
from sinrgui.cli.convert import save_instance
from sinrgui.cli.terminal import tell_notes, watched
from sinrgui.formats import INSTANCE_WRITERS, Loaded, read
from sinrgui.formats.writing import find_writer
from sinrgui.generators import KINDS, Kind, Parameter, generate
from sinrgui.generators.recipe import Recipe
from sinrgui.model import InputError, Instance, Monitor

EXAMPLES = """
    sinrgui generate pairs -n 200 --seed 1 -o pairs.sinr
    sinrgui generate chain -n 60 --direction inward --alpha 4 -o chain.sinr
    sinrgui generate mesh -n 100 --packets collect -o mesh.sinr
    sinrgui generate shadowing pairs.sinr --sigma 8 -o shadowed.sinr
"""
_PARAMETERS = {each.name: each for kind in KINDS.values() for each in kind.parameters}


def _flag(name: str) -> str:
    return "-n" if name == "n" else f"--{name.replace('_', '-')}"


def _explained(parameter: Parameter) -> str:
    flag = _flag(parameter.name)
    if parameter.type is bool:
        usage, default = f"{flag}, --no-{flag[2:]}", "on" if parameter.default else "off"
    elif parameter.choices:
        usage, default = f"{flag} {'|'.join(parameter.choices)}", str(parameter.default)
    else:
        usage, default = flag, f"{parameter.default:g} {parameter.unit}".rstrip()
    return f"{usage:<20}  {parameter.help[0].lower()}{parameter.help[1:]} (default {default})"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "sinrgui generate KIND [FILE...] [-n N] [--seed N] [options] -o OUT"
    parser.add_argument("kind", choices=KINDS, metavar="KIND", help=", ".join(KINDS))
    options.add_files(parser, "*")
    options.add_output(parser, INSTANCE_WRITERS)
    for kind in KINDS.values():
        lines = [kind.description, *map(_explained, kind.parameters)]
        parser.add_argument_group(f"{kind.name} FILE..." if kind.transforms else kind.name, "\n".join(lines))
    for name, parameter in _PARAMETERS.items():  # kinds share flags, so each is declared once and explained above
        action = argparse.BooleanOptionalAction if parameter.type is bool else "store"
        parser.add_argument(_flag(name), action=action, help=argparse.SUPPRESS)
    options.add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    kind, recipe = KINDS[args.kind], options.recipe(args)
    values = _values(kind, args)
    find_writer(INSTANCE_WRITERS, args.output)
    options.check_output(args.output, args.files)
    with watched() as monitor:
        loaded = _base(kind, args, monitor)
        base = Recipe(radio=options.recipe(args, own_radio=loaded.own_radio).radio).apply(loaded.instance)[0]
        instance = generate(kind.name, seed=recipe.seed, base=base, monitor=monitor, **values)
        instance, notes = dataclasses.replace(recipe, radio={}).apply(instance, monitor)
    tell_notes([*loaded.notes, *notes])
    save_instance(instance, args.output)
    return 0


def _values(kind: Kind, args: argparse.Namespace) -> dict[str, Any]:
    own = [each.name for each in kind.parameters]
    given = {name: getattr(args, name) for name in _PARAMETERS if getattr(args, name) is not None}
    for name in given:
        if name not in own:
            raise InputError(f"{kind.name} takes {', '.join(map(_flag, own))}, but not {_flag(name)}")
    if args.packets is not None and "packet_count" in own:
        given.setdefault("packet_count", 0)  # the rule's packets stand in for the random ones
    return kind.values(given)


def _base(kind: Kind, args: argparse.Namespace, monitor: Monitor) -> Loaded:
    if not kind.transforms:
        if args.files:
            raise InputError(f"{kind.name} makes a new instance and reads no file", file=str(args.files[0]))
        return Loaded(Instance())
    if not args.files:
        raise InputError(f"{kind.name} changes an instance: sinrgui generate {kind.name} FILE -o OUT")
    return read(args.files, options.read_options(args), monitor)
