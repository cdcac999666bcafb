"""Dragging in a building: 200 links, 300 wall segments and a floor plan, in the real window."""

import io
import time

import numpy as np
from PIL import Image
from PySide6.QtCore import QPoint

from sinrgui.generators import generate
from sinrgui.model import Background, Radio
from sinrgui.model.building.walls import MATERIALS
from sinrgui.model.editing import item_edits, wall_edits
from tests.benchmarks.driving import Paints, editor_on, idle, longest_stall, wait_until
from tests.benchmarks.measuring import Figure, duration, timed

LINKS, SEGMENTS, SENDERS, MOVES = 200, 300, 20, 60


def scan(columns, rows):
    data = io.BytesIO()
    Image.effect_noise((columns // 8, rows // 8), 12).point(lambda v: v + 115).resize((columns, rows)).save(
        data, "JPEG"
    )
    return Background.of(data.getvalue(), locked=True)


def building(degrees=0):
    """An office in all materials, over a plan of 3,000 × 2,000 pixels."""
    office = generate("office", n=LINKS + 1, rooms=150)
    assert office.link_count == LINKS and len(office.wall_segments) >= SEGMENTS
    for at, material in enumerate(MATERIALS):
        office = wall_edits.set_material(office, range(1 + at, len(office.walls), len(MATERIALS)), material)
    office = item_edits.turned(office, np.arange(office.node_count), degrees, walls=range(len(office.walls)))
    corners = office.wall_segments.ends.reshape(-1, 2)
    (x, y), width = corners.min(axis=0), np.ptp(corners[:, 0])
    return office.replace(background=scan(3000, 2000).replace(x=x, y=y, metres_per_pixel=width / 3000))


def _grip(user, kind):
    """A pixel at which a press takes a node, or a whole wall."""
    if kind == "node":
        return user.pixel(user.instance.positions[0])
    ends = user.instance.wall_segments.ends[::-1]
    middles = (user.pixel((each[:2] + each[2:]) / 2) for each in ends[np.hypot(*(ends[:, :2] - ends[:, 2:]).T) > 4])
    return next(pixel for pixel in middles if user.canvas.item_at(pixel.toPointF()).kind == "wall")


def _moves(user, kind, count):
    """Gives the time at which each move of one drag began, once it is made."""
    start = _grip(user, kind)
    user.press(start)
    for step in range(count):
        before, began = user.instance, time.perf_counter()
        user.move(start + QPoint(12 + step % 5, 12 + step % 7) * (-1) ** step)
        assert (user.instance.walls is not before.walls) == (kind == "wall") and user.instance is not before
        yield began
    user.release(start)


def _figure(what, taken, most):
    median, slow = np.percentile(taken, [50, 95])
    return Figure(what, f"{duration(median)} median, {duration(slow)} at 95%", duration(most), slow <= most)


def wall_drags():
    for kind, degrees in (("node", 0), ("wall", 0), ("wall", 20)):
        with editor_on(building(degrees), problem="schedule") as user:
            paints, taken = Paints(user.canvas, lambda: user.canvas.scene.current), []
            for began in _moves(user, kind, MOVES):
                wait_until(lambda paints=paints, user=user: paints.painted and paints.painted.instance is user.instance)
                taken.append(time.perf_counter() - began)
        what = (
            f"Drag a {kind} to new schedule on screen, {LINKS} links, {SEGMENTS} {'slanted ' * bool(degrees)}segments"
        )
        yield _figure(what, taken, 0.05)


def wall_maps():
    for kind in ("node", "wall"):
        with editor_on(building().replace(radio=Radio(beta=150)), problem="capacity") as user:  # so that 20 links fit
            user.choose("layer-sinr-map")
            layer, coarse, sharp = user.canvas.layer("sinr-map"), [], []
            paints, senders = Paints(user.canvas, lambda layer=layer: layer.result), user.solution.value
            assert senders >= SENDERS

            def shown(columns, paints=paints, user=user):
                chart = paints.painted
                return chart and chart.solution.instance is user.instance and chart.grid.columns > columns

            for began in _moves(user, kind, MOVES // 4):
                wait_until(lambda: shown(0))
                coarse.append(time.perf_counter() - began)
                wait_until(lambda user=user: shown(user.canvas.width() / 2))
                sharp.append(time.perf_counter() - began)
        yield _figure(f"Drag a {kind} to coarse map on screen, {senders} senders, {SEGMENTS} segments", coarse, 0.05)
        yield _figure(f"Drag a {kind} to sharp map on screen", sharp, 1)


def floor_plan():
    largest = building().replace(background=scan(8000, 6248).replace(metres_per_pixel=0.01))
    with editor_on(building()) as user:
        user.document.edit("Add floor plan", largest)
        start = time.perf_counter()
        stall = longest_stall(user.canvas.repaint, idle(user))
        yield timed("Decode a floor plan of 50 million pixels", time.perf_counter() - start - 0.5)
        yield timed("Longest stall meanwhile", stall, 0.1)


MEASURES = (wall_drags, wall_maps, floor_plan)
