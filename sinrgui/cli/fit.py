"""`sinrgui fit`."""

import argparse
from dataclasses import replace

from sinrgui.analysis.fitting import Fit, fit
from sinrgui.cli import options
from sinrgui.cli.terminal import say, say_json, tell, tell_notes, watched
from sinrgui.cli.wall_options import take_drawing
from sinrgui.formats import INSTANCE_WRITERS, read, write_instance
from sinrgui.formats.loaded import naming
from sinrgui.formats.writing import find_writer
from sinrgui.model.units import counted

EXAMPLES = """
    sinrgui fit positions.csv rssi.csv --tx-power 0dBm
    sinrgui fit office.sinr rssi.csv --radio cc2420 --links mst -o fitted.sinr
    sinrgui fit positions.csv rssi.csv --walls floor.dxf --alpha 2 --json
"""
_FIGURES = ("alpha", "reference_loss_db", "spread_db", "wall_loss_db")
_ABOUT_THE_MATRIX = ("Never heard: ", "Beside a matrix", "Not in the matrix", "No position to draw at")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "sinrgui fit FILE... [options] [--json] [-o OUT.sinr]"
    options.add_files(parser, text="positions (a table, or a .sinr with walls) and measurements, joined by node id")
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")
    options.add_output(parser, INSTANCE_WRITERS, required=False)
    options.add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    """The radio and the walls are set before the fit. Links and packets are made in the fitted model."""
    if args.output:
        find_writer(INSTANCE_WRITERS, args.output)
        options.check_output(args.output, args.files)
    take_drawing(args)
    options.recipe(args)
    with watched() as monitor:
        loaded = read(args.files, options.read_options(args), monitor)
        recipe = options.recipe(args, own_radio=loaded.own_radio)
        survey, notes = replace(recipe, links=None, packets=None).apply(loaded.instance, monitor)
        # The fit has its own words for these, and leaves no matrix.
        tell_notes(note for note in (*loaded.notes, *notes) if not any(words in note for words in _ABOUT_THE_MATRIX))
        with naming(", ".join(path.name for path in args.files)):
            found = fit(survey, keep=vars(args), monitor=monitor)
        tell_notes(found.notes)
        if args.output:
            fading = {"fading_db": args.fading_db} if "fading_db" in args else {}
            model, notes = replace(recipe, radio=fading, walls=None).apply(found.instance, monitor)
            tell_notes([*notes, *write_instance(model, args.output, monitor)])
    for doubt in found.doubts:
        tell(f"warning: {doubt}")
    if args.json:
        say_json(_document(found))
        return 0
    say(f"{counted(found.pairs, 'pair')} heard" + f", {found.unheard:,} not" * bool(found.unheard))
    width = max(len(term.name) for term in found.terms)
    for term in found.terms:
        say(f"{term.name:<{width}}  {term}")
    say(f"furthest from the model: {found.pair_text(int(abs(found.residuals_db).argmax()))}")
    return 0


def _document(found: Fit) -> dict[str, object]:
    names = _FIGURES if found.wall_loss_db else _FIGURES[:-1]
    return {
        **{name: getattr(found, name) for name in (*names, "pairs", "unheard")},
        "standard_errors": {name: found.standard_errors[name] for name in names},
        "notes": [*found.doubts, *found.notes],
    }
