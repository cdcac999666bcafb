"""The one list of features. Each is called with the window, in this order, and adds its actions, panels and layers."""

from pkgutil import resolve_name

_LISTED = (
    "drawing.feature:add_drawing",
    "walls.feature:Walls",
    "floor_plan.feature:FloorPlan",
    "wall_import.feature:WallImport",
    "solve.feature:Solve",
    "editing.undo:Undo",
    "files.feature:Files",
    "files.recovery:Recovery",
    "rules.feature:Rules",
    "plan.feature:Planning",
    "packets.feature:Packets",
    "timeline.feature:add_timeline",
    "rates.feature:add_rates",
    "editing.feature:Edit",
    "editing.clipboard:Clipboard",
    "tables.feature:Tables",
    "generate.feature:Generate",
    "compare.feature:Compare",
    "simulation.feature:add_simulation",
    "sweep.feature:Sweep",
    "fit.feature:Fitting",
    "preferences.feature:Preferences",
    "figures.feature:Figures",
    "examples.feature:Examples",
    "presentation.feature:Presentation",
    "help.feature:Help",
    "maps.feature:Maps",
    "steps.feature:add_steps",
    "inspector.feature:Inspector",
    "robustness.feature:add_robustness",
    "report.feature:add_report",
    "iteration.feature:add_iteration",
    "setup.feature:add_setup",
    "view.feature:ViewMenu",  # last, since it lists the layers of all others
)
FEATURES = tuple(resolve_name(f"sinrgui.gui.features.{entry}") for entry in _LISTED)
