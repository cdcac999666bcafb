"""Makes the manual's pictures from the real window: `python -m tests.pictures`."""

import os
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

from sinrgui.gui.features.examples.feature import Examples
from sinrgui.model import Instance
from sinrgui.model.bundled import EXAMPLES
from tests.benchmarks.driving import editor_on, pause

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"


def film(user, path):
    """Two walls are dragged; then a click asks why a link is out."""
    frames, milliseconds = [], []

    def take(shown_ms):
        user.settle()
        pause(0.4)
        user.settle()
        picture = user.window.grab().toImage()
        frames.append(Image.frombytes("RGB", picture.size().toTuple(), bytes(picture.constBits()), "raw", "BGRX"))
        milliseconds.append(shown_ms)

    take(1500)
    for start, end in (((12, 3), (12, 11)), ((18, 3), (22, 9))):
        user.move(start)
        user.press(start)
        for place in np.linspace(start, end, 9)[1:]:
            user.move(tuple(place))
            take(140)
        user.release(end)
        take(900)
    left_out = np.flatnonzero(~user.solution.served)[0]
    user.click(
        tuple(
            user.instance.positions[[user.instance.senders[left_out], user.instance.receivers[left_out]]].mean(axis=0)
        )
    )
    take(3500)
    user.document.mark_saved(user.document.state, path)
    palette = Image.fromarray(np.vstack([frames[0], frames[-1]])).quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=4)
    first, *others = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(path, save_all=True, append_images=others, duration=milliseconds, loop=0)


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

        open_example("walls-make-room")
        film(user, PICTURES / "editor.gif")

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
