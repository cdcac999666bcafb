import base64
import io
import struct
import threading
import zlib

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QInputDialog

from sinrgui.cli import main
from sinrgui.formats import read, write_instance
from sinrgui.gui.canvas import plan_image
from sinrgui.gui.features.files.recovery import Recovery
from sinrgui.gui.features.floor_plan import picture_files
from sinrgui.gui.features.floor_plan.feature import FloorPlan
from sinrgui.gui.features.floor_plan.picture_files import read_plan
from sinrgui.model import Background, Instance, Monitor, Wall
from tests.gui.features.files.desk import will_pick
from tests.gui.user import LEFT, NONE, SHIFT

SVG = (
    '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" viewBox="0 0 200 100">{}</svg>'
)
RED, WHITE = (255, 0, 0), (255, 255, 255)


@pytest.fixture(autouse=True)
def _small_pages(monkeypatch):
    monkeypatch.setattr(plan_image, "_SVG_SIDE", 1000)
    monkeypatch.setattr(picture_files, "_PDF_SIDE", 1000)


def sheet(colour=RED):
    """200 × 100, with its top left quarter coloured."""
    image = Image.new("RGB", (200, 100), WHITE)
    image.paste(colour, (0, 0, 100, 50))
    return image


def file_of(image, kind="PNG", **options):
    data = io.BytesIO()
    image.save(data, kind, **options)
    return data.getvalue()


def plan(**placing):
    """20 m × 10 m."""
    return Background.of(file_of(sheet()), **{"metres_per_pixel": 0.1, "opacity": 1} | placing)


def drop(user, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    QApplication.sendEvent(user.window, QDragEnterEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, NONE))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, NONE))
    user.settle()


def on_plan(user, across, up):
    left, bottom, right, top = user.instance.background.bounds
    return left + across * (right - left), bottom + up * (top - bottom)


def colour_at(user, across, up):
    user.canvas.grab()  # which asks for the picture
    user.settle()
    return user.canvas.grab().toImage().pixelColor(user.pixel(on_plan(user, across, up))).getRgb()[:3]


@pytest.mark.parametrize("kind", ["png", "jpeg", "svg", "pdf"])
def test_a_dropped_plan_is_decoded_off_the_gui_thread_and_shown_upright(user, tmp_path, monkeypatch, kind):
    path, threads, ink = tmp_path / f"plan.{kind}", set(), plan_image._ink
    quarter = SVG.format('<rect width="100" height="50" fill="red"/>').encode()
    path.write_bytes(quarter if kind == "svg" else file_of(sheet(), kind))
    monkeypatch.setattr(plan_image, "_ink", lambda *given: threads.add(threading.current_thread()) or ink(*given))
    user.choose("layer-grid")
    drop(user, path)
    assert colour_at(user, 0.25, 0.75) == pytest.approx((255, 102, 102), abs=6)  # at an opacity of 0.6
    assert colour_at(user, 0.25, 0.25) == pytest.approx(WHITE, abs=6)
    user.choose("appearance-dark")
    assert max(colour_at(user, 0.75, 0.75)) < 40 < 150 < colour_at(user, 0.25, 0.75)[0]
    assert threads and threading.main_thread() not in threads


def test_a_plan_is_scaled_moved_locked_faded_saved_and_removed(user, tmp_path, monkeypatch):
    (path := tmp_path / "plan.png").write_bytes(file_of(sheet()))
    will_pick(monkeypatch, path)
    user.choose("add-floor-plan")
    user.settle()
    options, scale = user.window.feature(FloorPlan).bars
    user.click(on_plan(user, 0.1, 0.2))
    user.click(on_plan(user, 0.6, 0.2))
    user.type_into(scale.distance, "0")
    assert scale.isVisible()
    user.type_into(scale.distance, "8000 mm")
    assert user.instance.background.bounds == pytest.approx((0, 0, 16, 8), abs=0.05)
    user.drag((8, 4), (9, 3))
    assert user.instance.background.bounds == pytest.approx((1, -1, 17, 7), abs=0.08)
    options.locked.click()
    locked = user.instance
    user.drag((8, 4), (9, 3))
    assert user.instance is locked and not options.scale.isEnabled()
    options.opacity.setFocus()
    user.keys("Right", "Right")
    assert user.instance.background == locked.background.replace(opacity=0.62)
    write_instance(user.instance, tmp_path / "site.sinr")
    assert read([tmp_path / "site.sinr"]).instance.background == user.instance.background
    options.remove.click()
    assert user.instance.background is None and not options.isVisible()
    user.choose("undo")
    user.choose("undo")
    assert user.instance is locked


def test_what_was_traced_at_a_wrong_scale_can_be_scaled_along(user):
    traced = Instance.from_links([(2, 2)], [(4, 2)]).replace(
        walls=[Wall("w", ((10, 0), (10, 5)), 3)], background=plan()
    )
    user.open(traced)
    user.drag((1, 1), (5, 3), SHIFT)
    assert user.instance is traced and len(user.focus.selection.nodes) == 2
    options, scale = user.window.feature(FloorPlan).bars
    options.scale.click()
    user.drag((0, 0), (10, 0))
    scale.with_all.click()
    user.type_into(scale.distance, "20")
    assert np.array(user.instance.walls[0].points) == pytest.approx(np.array([(20, 0), (20, 10)]), abs=0.15)
    assert user.instance.positions == pytest.approx(2 * traced.positions, abs=0.15)


def test_of_several_pages_the_user_picks_one(user, tmp_path):
    (path := tmp_path / "floors.pdf").write_bytes(file_of(sheet(), "PDF", save_all=True, append_images=[sheet("blue")]))
    drop(user, path)
    dialog = user.window.findChild(QInputDialog)
    dialog.setIntValue(2)
    dialog.accept()
    user.settle()
    assert colour_at(user, 0.25, 0.75) == pytest.approx((102, 102, 255), abs=12)


def huge_png():
    """Only its header is that of 10,000 × 10,000 pixels, so it could not be decoded at all."""
    data = file_of(sheet())
    header = b"IHDR" + struct.pack(">II", 10_000, 10_000) + data[24:29]
    return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]


def test_a_bad_plan_is_refused_by_name_and_changes_nothing(user, tmp_path):
    scan = file_of(sheet(), "PDF").replace(b"/Width 200", b"/Width 9999").replace(b"/Height 100", b"/Height 9999")
    for name, data, cause in (
        ("huge.png", huge_png(), "over the limit of 50,000,000 pixels"),
        ("huge.pdf", scan, "over the limit of 50,000,000 pixels"),
        ("long.png", bytes(32_000_001), "32 MB"),
        ("cut.png", file_of(sheet())[:90], "damaged"),
        ("cut.pdf", b"%PDF-1.4\n1 0 obj", "damaged"),
        ("words.jpg", b"not a picture", "not a picture"),
    ):
        (tmp_path / name).write_bytes(data)
        drop(user, tmp_path / name)
        assert name in user.notice("error") and cause in user.notice("error")
    assert not user.document.history.can_undo()


def test_an_svg_that_takes_for_ever_is_stopped_or_given_up(user, tmp_path, monkeypatch):
    copies = "".join(f'<g id="g{i + 1}">' + f'<use xlink:href="#g{i}"/>' * 10 + "</g>" for i in range(12))
    (path := tmp_path / "copies.svg").write_text(SVG.format(f'<rect id="g0" width="5" height="5"/>{copies}'))
    user.window.feature(FloorPlan).add(path)
    user.qtbot.wait(200)
    user.choose("stop")
    user.settle(20)
    monkeypatch.setattr(plan_image, "_SVG_SECONDS", 0.2)
    drop(user, path)
    assert "more than 0.2 s" in user.notice("error") and user.instance.background is None


def drawn(path):
    return plan_image.decoded(read_plan(path)[0], False, Monitor()).levels[0]


def test_an_svg_shows_a_picture_that_it_holds_and_none_from_outside(qapp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (secret := tmp_path / "secret.png").write_bytes(file_of(sheet()))

    def image(address, name="xlink:href"):
        return f'<image width="200" height="100" {name}="{address}"/>'

    def held(kind, data):
        return image(f"data:image/{kind};base64,{base64.b64encode(data).decode()}")

    (path := tmp_path / "plan.svg").write_text(SVG.format(held("png", secret.read_bytes())))
    assert drawn(path).pixelColor(100, 100).getRgb() == (*RED, 255) and not read_plan(path)[1]
    outside = [image(secret), image(secret.as_uri(), "href"), image("secret.png")]
    outside += [held(kind, SVG.format(image(secret)).encode()) for kind in ("svg+xml", "png")]
    path.write_text(SVG.format("".join(outside)))
    assert drawn(path).pixelColor(100, 100).alpha() == 0 and "not loaded" in read_plan(path)[1]
    unchecked = Background(path.read_bytes(), "svg", 200, 100)
    assert plan_image.decoded(unchecked, False, Monitor()).levels[0].pixelColor(100, 100).alpha(), "Qt would load it"


def test_a_photo_is_turned_upright_and_odd_pngs_keep_their_ink(qapp, tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    (path := tmp_path / "plan").write_bytes(file_of(sheet(), "JPEG", exif=exif))
    assert (read_plan(path)[0].columns, drawn(path).width(), drawn(path).pixelColor(90, 10).alpha() > 240) == (
        100,
        100,
        True,
    )
    grey = Image.fromarray(np.array([[0, 32896, 65535]], np.uint16))
    clear = Image.frombytes("LA", (3, 1), bytes([0, 255, 0, 127, 0, 0]))
    on_black = Image.frombytes("L", (10, 1), bytes([255, 127, *[0] * 8]))
    for image in (grey, clear, on_black):
        path.write_bytes(file_of(image))
        assert [drawn(path).pixelColor(x, 0).alpha() for x in range(3)] == pytest.approx([255, 127, 0], abs=1)


def test_walls_and_the_plan_are_recovered(new_user):
    first, second = new_user(), new_user()
    site = Instance(walls=[Wall("w", ((0, 0), (0.1, 5)), 3, "odd")], background=plan(x=2, locked=True))
    first.document.edit("Trace", site)
    first.window.feature(Recovery).interrupt()
    assert second.window.feature(Recovery).offer()
    second.heed("recovery", "Recover")
    second.settle()
    assert (second.instance.walls, second.instance.background) == (site.walls, site.background)


@pytest.mark.parametrize("kind", ["png", "svg", "pdf"])
def test_a_figure_shows_the_plan_and_the_walls_over_a_map(qapp, tmp_path, kind):
    metal = Wall("w", ((25, 0), (25, 10)), 25, "metal")
    write_instance(
        Instance.from_links([(12, 2)], [(14, 2)]).replace(walls=[metal], background=plan()), tmp_path / "a.sinr"
    )
    assert main(["render", str(tmp_path / "a.sinr"), "--heatmap", "-o", str(tmp_path / f"a.{kind}")]) == 0
    shown = read_plan(tmp_path / f"a.{kind}")[0]
    pixels = np.array(
        plan_image._from_svg(shown, Monitor()) if kind == "svg" else plan_image._from_raster(shown.data), int
    )
    red, blue = (np.argwhere(np.abs(pixels - colour).max(axis=2) < 6)[:, 1] for colour in (RED, (0x27, 0x40, 0x7A)))
    assert (red.max() - red.min()) / (np.median(blue) - red.min()) == pytest.approx(10 / 25, abs=0.01)
    assert (pixels[len(pixels) // 3, red.max() + 50] != WHITE).any(), "the map shows through the plan's paper"


def test_millimetres_typed_as_metres_are_put_right_in_one_click(user):
    user.open(Instance().replace(walls=[Wall("w", ((10, 0), (10, 5)), 3)], background=plan()))
    options, scale = user.window.feature(FloorPlan).bars
    options.scale.click()
    user.drag((0, 0), (10, 0))
    scale.with_all.click()
    user.type_into(scale.distance, "20000")
    user.heed("floor-plan-scale", "I Meant Millimetres")
    assert user.instance.background.metres_per_pixel == pytest.approx(0.2, rel=0.01)
    assert user.instance.walls[0].length_m == pytest.approx(10, rel=0.01)
    assert "floor-plan-scale" not in user.window.notices.shown
