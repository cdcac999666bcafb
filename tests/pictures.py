"""Makes the manual's pictures from the real window: `python -m tests.pictures`."""

import os
import tempfile
from pathlib import Path

from sinrgui.gui.features.examples.feature import Examples
from sinrgui.model import Instance
from sinrgui.model.bundled import EXAMPLES
from tests.benchmarks.driving import editor_on, pause

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"


def main():
    PICTURES.mkdir(exist_ok=True)
    with editor_on(Instance()) as user:

        def open_example(name):
            user.window.feature(Examples).open(next(path for path in EXAMPLES if path.stem == name))
            user.settle()

        def take(name):
            user.settle()
            pause(1.5)  # for the sharp map, and the offer of a better solution
            user.settle()
            user.window.grab().save(str(PICTURES / f"{name}.png"))

        open_example("paper-against-optimum")
        user.solving.set_options(solver="exact")
        user.canvas.switch_layer("sinr-map", True)
        left_out = (~user.solution.served).nonzero()[0]
        user.focus.select(links=left_out[:1])
        take("editor")

        user.canvas.switch_layer("sinr-map", False)
        open_example("first-steps")
        user.focus.select(links=[6])
        take("why")

        user.solving.set_options(solver="search", channels=1)
        user.canvas.switch_layer("sinr-map", True)
        user.focus.select()
        user.window.show_panel("Powers")
        take("map")

        user.canvas.switch_layer("sinr-map", False)
        user.choose("appearance-dark")
        open_example("collect-at-a-sink")
        user.window.show_panel("Timeline")
        user.focus.set_cell(9)
        take("packets")


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as home:
        os.environ["SINRGUI_HOME"] = home
        main()
