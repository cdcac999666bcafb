"""A schedule or a protocol playing, as a GIF."""

import io
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from PIL import Image
from PySide6.QtGui import QImage

from sinrgui.gui.canvas.charts.slot_times import SlotTimes
from sinrgui.gui.canvas.colouring import colour_scale
from sinrgui.gui.canvas.image_files import ImagePage, image
from sinrgui.gui.canvas.layers.packets import PacketsLayer
from sinrgui.gui.features.figures.figure import Figure, Plane
from sinrgui.gui.features.figures.round_pages import round_pages
from sinrgui.gui.widgets.theme import PAPER, blend
from sinrgui.model import InputError, Monitor
from sinrgui.model.limits import Limit
from sinrgui.solvers.protocols.history import history_of

_SLOTS = Limit(1_000, "slots in a GIF")
_PIXELS = Limit(1_000_000_000, "pixels in all the frames of a GIF")
_USUAL_FRAMES, _MOST_FRAMES_PER_SLOT = 300, 8
_LAST_FRAME_MS = 1500


def gif(figure: Figure, dpi: float, monitor: Monitor) -> bytes:
    """A frame for each round of a protocol, or each slot; while a schedule is short, several in which packets move."""
    solution = figure.scene.solution
    if solution is not None and (history := history_of(solution)):
        _SLOTS.check(len(history))
        pages = map(round_pages(figure, solution, history, monitor), range(len(history)))
        return _encoded(
            pages, _lasting(len(history), _slot_ms(len(history))), [PAPER.accent, PAPER.warning], dpi, monitor
        )
    if solution is None or not solution.slots or solution.goal.one_slot:
        raise InputError("a GIF shows a protocol or a schedule playing: solve schedule, multihop, routing or fairness")
    _SLOTS.check(solution.slots)
    steps = max(1, min(_MOST_FRAMES_PER_SLOT, _USUAL_FRAMES // solution.slots)) if solution.options.moves_packets else 1
    moments = [(slot, (step + 0.5) / steps) for slot in range(1, solution.slots + 1) for step in range(steps)]
    moments += [(solution.slots, 1.0)] * solution.options.moves_packets
    first = replace(figure.scene, slot=1, channel=None)
    plane = Plane(replace(figure, scene=first, view="plane", extra_layers=()), monitor)
    packets = next(layer for layer in plane.layers if isinstance(layer, PacketsLayer))

    def slot_pages() -> Iterator[ImagePage]:
        for slot, phase in moments:
            packets.phase = phase
            yield plane.page(replace(first, slot=slot))

    inks = [hue.name() for hue in colour_scale(PAPER, first)]
    durations = _lasting(len(moments), max(40, _slot_ms(solution.slots) // steps))
    if not (times := SlotTimes(solution)).even:
        lengths = np.diff(times.times(np.arange(solution.slots + 1.0)))
        durations = [max(20, round(length * _slot_ms(solution.slots))) for length in lengths.tolist()]
    return _encoded(slot_pages(), durations, inks, dpi, monitor)


def _lasting(frames: int, frame_ms: int) -> list[int]:
    return [frame_ms] * (frames - 1) + [_LAST_FRAME_MS]


def _slot_ms(slots: int) -> int:
    return min(600, max(150, 20_000 // slots))


def _encoded(pages: Iterator[ImagePage], durations: list[int], inks: list[str], dpi: float, monitor: Monitor) -> bytes:
    frames: list[Image.Image] = []
    count = len(durations)
    for page in pages:
        monitor.progress("Drawing frames", len(frames) / count)
        drawn = _rgb(image(page, dpi))
        _PIXELS.check(drawn.width * drawn.height * count)
        palette = frames[0] if frames else _palette(drawn, inks)
        frames.append(drawn.quantize(palette=palette, dither=Image.Dither.NONE))

    def following() -> Iterator[Image.Image]:
        for done, frame in enumerate(frames[1:]):
            monitor.progress("Writing frames", done / len(frames))
            yield frame

    file = io.BytesIO()
    frames[0].save(file, "GIF", save_all=True, append_images=following(), duration=durations, loop=0, optimize=False)
    return file.getvalue()


def _rgb(drawn: QImage) -> Image.Image:
    rgb = drawn.convertToFormat(QImage.Format.Format_RGB888)
    return Image.frombytes("RGB", (rgb.width(), rgb.height()), bytes(rgb.constBits()), "raw", "RGB", rgb.bytesPerLine())


def _palette(first: Image.Image, inks: list[str]) -> Image.Image:
    """The first frame's colours and the theme's. With one palette for all frames, the file holds only what changes."""
    seen = first.quantize(96, Image.Quantize.MAXCOVERAGE).getpalette() or []
    inks = [*inks, PAPER.ink, PAPER.good, PAPER.bad]
    tints = [blend(PAPER.paper, ink, share) for ink in inks for share in (0.2, 0.4, 0.6, 0.8, 1)]
    colours = [*zip(seen[::3], seen[1::3], seen[2::3], strict=True), *((c.red(), c.green(), c.blue()) for c in tints)]
    palette = Image.new("P", (1, 1))
    # Pillow looks colours up coarsely, and would take a near white for the white ground.
    palette.putpalette([255] * 3 + [part for colour in colours if min(colour) < 246 for part in colour])
    return palette
