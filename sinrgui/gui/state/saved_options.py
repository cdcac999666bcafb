"""The options that a file keeps among its settings, and how they give way to each other."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from sinrgui.gui.state import default_goals
from sinrgui.model import PROBLEMS, InputError, Instance, Options, Solution
from sinrgui.solvers import solvers

_SAVED = tuple(each.name for each in dataclasses.fields(Options) if each.compare)
#: What the window chooses for a network that is the user's own, and has no choice saved.
FOR_OWN_NETWORK = {"solver": "search"}


def choices(options: Options) -> dict[str, Any]:
    """The options by name, as a file's settings and `Editor.open` take them."""
    return {name: getattr(options, name) for name in _SAVED}


def changed_options(options: Options, **changes: Any) -> Options:
    """The options with some changed, and those given up that the new problem rules out."""
    problem = changes.get("problem", options.problem)
    if goal := isinstance(problem, str) and PROBLEMS.get(problem):
        if goal.moves_packets:
            changes["duplex"] = False
        if not goal.counts_slots or problem != options.problem:  # one problem's slots are no measure for another's
            changes["slots"] = changes.get("slots") if goal.counts_slots else None
        if not goal.has_thresholds and changes.get("powers", options.powers) == "robust":
            changes["powers"] = Options.powers
    changed = dataclasses.replace(options, **changes)
    solver = solvers().get(changed.solver)
    return changed if solver and not solver.refusal(problem) else dataclasses.replace(changed, solver="kesselheim")


def opening_options(instance: Instance, chosen: Mapping[str, Any]) -> Options:
    """What the file had chosen, as far as it makes sense, and over that what the user asks for now."""
    options = Options()
    if instance.packets and not chosen.get("duplex"):
        options = Options(problem=default_goals.for_own_packets(instance).name)
    for name in _SAVED:
        if name in instance.settings:
            try:
                options = changed_options(options, **{name: instance.settings[name]})
            except (InputError, TypeError):
                continue
    return changed_options(options, **chosen)


def options_of_stored(stored: Solution, options: Options, chosen: Mapping[str, Any]) -> Options | None:
    """The options with what a stored solution was an answer to, or None if the user now asks for something else."""
    told = ("problem", "solver", "channels", "seed", "duplex", *(("slots",) * stored.options.robust))
    own = changed_options(options, **{name: getattr(stored.options, name) for name in told})
    if stored.options.robust and not own.robust:
        own = changed_options(own, powers="robust")
    saved = choices(opening_options(stored.instance, {})) | {name: getattr(own, name) for name in told}
    return own if all(saved[name] == value for name, value in chosen.items()) else None


def ignored_settings(instance: Instance, chosen: Mapping[str, Any], options: Options) -> str:
    """What the file asks for in vain, in sentences. What gave way to the user's own choice is no news."""
    said = []
    for name in _SAVED:
        asked, used = instance.settings.get(name), getattr(options, name)
        if name not in instance.settings or name in chosen or asked == used:
            continue
        if name == "solver" and isinstance(asked, str) and asked not in solvers():
            said.append(f"The file asks for the solver “{asked[:60]}”, which is not installed, so {used} runs instead.")
        elif not chosen:
            instead = "the default" if used is None else used
            said.append(f"The file's setting {name} = {asked!r:.60} cannot be used, so it is {instead}.")
    return " ".join(said)
