import os
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication

from sinrgui import save
from sinrgui.cli import main
from sinrgui.gui.features.figures import feature
from sinrgui.gui.widgets.theme import PAPER
from sinrgui.model import Instance
from sinrgui.model.bundled import EXAMPLES
from sinrgui.model.editing import edits

NAME = "<b>&x"
TWO = Instance.from_links([(0, 0), (30, 20)], [(10, 0), (42, 20)]).replace(link_ids=(NAME, "L2"))


@pytest.fixture
def render(tmp_path):
    def run(name, *arguments, instance=TWO, status=0):
        save(instance, tmp_path / "in.sinr")
        assert main(["render", str(tmp_path / "in.sinr"), *arguments, "-o", str(tmp_path / name)]) == status
        return tmp_path / name

    return run


def has_colour(picture, colour):
    return (np.asarray(picture.convert("RGB")) == tuple(bytes.fromhex(colour[1:]))).all(axis=2).any()


def test_a_png_has_the_asked_resolution_and_the_links_in_their_channels_colours_on_white(render):
    picture = Image.open(render("a.png", "--size", "400x300", "--dpi", "288", "--channels", "2"))
    assert picture.size == (1200, 900)
    assert picture.info["dpi"] == pytest.approx((288, 288), abs=0.1)
    assert picture.convert("RGB").getpixel((1199, 899)) == (255, 255, 255)
    assert has_colour(picture, PAPER.hues[0])
    assert has_colour(picture, PAPER.hues[1])


@pytest.mark.parametrize("view", ["plane", "timeline", "powers"])
def test_an_svg_is_all_vectors_with_a_legend_and_names_stay_text(render, view):
    root = ElementTree.parse(render("a.svg", "--view", view, "--channels", "2")).getroot()
    texts = " ".join(root.itertext())
    assert NAME in texts
    assert "channel" in texts
    assert not {"image", "b"} & {element.tag.rpartition("}")[2] for element in root.iter()}


@pytest.mark.parametrize("view", ["plane", "timeline"])
def test_an_svg_is_well_formed_whatever_characters_the_names_have(render, view):
    odd = TWO.replace(link_ids=("a\x07b", "c\x1b\uffffd"), title="e\x00f")
    assert "a\ufffdb" in "".join(ElementTree.parse(render("a.svg", "--view", view, instance=odd)).getroot().itertext())


def test_only_the_heat_map_is_an_image_in_a_pdf(render):
    plain, mapped = render("a.pdf").read_bytes(), render("b.pdf", "--heatmap").read_bytes()
    assert plain.startswith(b"%PDF")
    assert (plain.count(b"/Subtype /Image"), b"/Subtype /Image" in mapped) == (0, True)


def test_a_gif_has_a_frame_for_each_slot_and_more_for_moving_packets(render):
    links = Image.open(render("a.gif", "--problem", "schedule", "--size", "300"))
    assert links.n_frames == 2
    assert links.convert("RGB").getpixel((links.width - 1, links.height - 1)) == (255, 255, 255)
    sent = edits.add_packets(TWO, [(0, 3, (0, 1, 3))])
    assert Image.open(render("b.gif", "--problem", "multihop", "--size", "300", instance=sent)).n_frames > 8


@pytest.mark.parametrize(
    ("name", "arguments", "cause"),
    [
        ("a.jpg", [], "must end in"),
        ("a.gif", [], "plays a whole schedule"),
        ("a.png", ["--slot", "2"], "slots 1 to 1"),
        ("a.png", ["--size", "big"], "--size"),
        ("a.png", ["--size", "20000", "--dpi", "9600"], "limit"),
    ],
)
def test_a_figure_that_cannot_be_drawn_is_refused_and_nothing_is_written(render, capsys, name, arguments, cause):
    assert not render(name, *arguments, status=2).exists()
    assert cause in capsys.readouterr().err


def test_render_needs_no_display_and_prints_no_warning(tmp_path):
    bare = {name: value for name, value in os.environ.items() if name not in ("DISPLAY", "QT_QPA_PLATFORM")}
    command = [
        sys.executable,
        "-m",
        "sinrgui",
        "render",
        EXAMPLES[0].with_stem("routing-round-a-crowd"),
        "--problem",
        "routing",
        "-o",
        tmp_path / "a.png",
    ]
    done = subprocess.run(command, env=bare, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert Image.open(tmp_path / "a.png").width == 1440


def test_the_dialog_exports_what_it_previews(user, tmp_path, monkeypatch):
    monkeypatch.setattr(feature, "ask_save_path", lambda *_: tmp_path / "figure.png")
    user.open(TWO)
    user.keys("Ctrl+Shift+F")
    dialog = QApplication.activeModalWidget()
    dialog.width_mm.setValue(127)
    dialog.dpi.setValue(200)
    dialog.heat_map.setChecked(True)
    user.settle()
    assert dialog.preview.pixmap().width() == 480
    dialog.save.click()
    user.settle()
    picture = Image.open(tmp_path / "figure.png")
    assert picture.width == 1000
    assert picture.convert("RGB").getpixel((5, 5)) != (255, 255, 255)


def test_the_picture_is_copied_on_white_even_from_a_dark_window(user):
    user.open(TWO)
    user.choose("appearance-dark")
    user.keys("Ctrl+Shift+C")
    user.settle()
    picture = QGuiApplication.clipboard().image()
    assert picture.width() == 2 * user.canvas.width()
    assert picture.pixelColor(picture.width() - 1, picture.height() - 1).name() == "#ffffff"
