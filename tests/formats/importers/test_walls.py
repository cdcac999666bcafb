import warnings
from itertools import pairwise

import ezdxf
import numpy as np
import pytest

import sinrgui
from sinrgui import InputError, Monitor
from sinrgui.cli import main
from sinrgui.formats.wall_reading import read_drawing
from sinrgui.model import Cancelled
from sinrgui.model.propagation.crossings import crossed
from tests.reference import REFERENCE, needs_reference

WALL = {"layer": "A-WALL"}


@pytest.fixture
def drawing():
    return ezdxf.new(units=ezdxf.units.M)


@pytest.fixture
def load(tmp_path):
    """The instance and the notes from a drawing, or from the text of a table."""

    def loaded(content, form="asc", **options):
        path = tmp_path / ("walls.csv" if isinstance(content, str) else "floor.dxf")
        path.write_text(content, "utf-8") if isinstance(content, str) else content.saveas(path, fmt=form)
        (tmp_path / "nodes.csv").write_text("id,x,y\na,1,1\nb,2,1\n")
        with warnings.catch_warnings(record=True, action="always") as notes:
            instance = sinrgui.load(tmp_path / "nodes.csv", walls=path, **options)
        return instance, " ".join(str(note.message) for note in notes)

    return loaded


def box(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def crossings(instance, start, ends):
    points = (np.atleast_1d(each).astype(complex).view(float).reshape(-1, 2) for each in (start, ends))
    return set(crossed(*points, instance.wall_segments).sum(axis=1).tolist())


def around(centre, radius):
    return centre + radius * np.exp(1j * np.linspace(0.001, 2 * np.pi, 3_000))


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("style", ["polylines", "lines", "cavity", "rectangles", "hatch", "multiline", "old"])
def test_a_room_has_one_wall_however_it_is_drawn(drawing, load, style, form):
    space, faces = drawing.modelspace(), [box(-d, -d, 8 + d, 5 + d) for d in (0.15, -0.15, 0.05, -0.05)]
    for face in faces[: {"polylines": 2, "cavity": 4}.get(style, 0)]:
        space.add_lwpolyline(face, close=True, dxfattribs=WALL)
    for face in faces[:2] if style == "old" else ():
        space.add_polyline2d(face, close=True, dxfattribs=WALL)
    for face in faces[:2] * 2 if style == "lines" else ():
        for ends in pairwise([*face, face[0]]):
            space.add_line(*ends, dxfattribs=WALL)
    for (x1, y1), (x2, y2) in pairwise([*box(0, 0, 8, 5), (0, 0)]) if style == "rectangles" else ():
        outline = box(min(x1, x2) - 0.15, min(y1, y2) - 0.15, max(x1, x2) + 0.15, max(y1, y2) + 0.15)
        space.add_lwpolyline(outline, close=True, dxfattribs=WALL)
    if style == "hatch":
        paths = space.add_hatch(dxfattribs=WALL).paths
        for face in faces[:2]:
            paths.add_polyline_path(face)
    if style == "multiline":
        space.add_mline(box(0, 0, 8, 5), close=True, dxfattribs={**WALL, "scale_factor": 0.3, "justification": 1})
    (wall,) = load(drawing, form)[0].walls
    assert wall.closed
    assert sorted(wall.points[1:]) == sorted(box(0, 0, 8, 5))


@pytest.mark.parametrize("angle", [0, 17, 90, 133.3])
@pytest.mark.parametrize("mirror", [1, -1])
def test_blocks_are_placed_and_rooms_are_tight_at_any_angle(drawing, load, angle, mirror):
    rooms = drawing.blocks.new("rooms")
    for face in (box(-150, -150, 8150, 5150), box(150, 150, 3950, 4850), box(4050, 150, 7850, 4850)):
        rooms.add_lwpolyline(face, close=True)
    drawing.blocks.new("floor").add_blockref("rooms", (0, 0), {"xscale": 0.001 * mirror, "yscale": 0.001})
    drawing.modelspace().add_blockref("floor", (5e5, 4e6), {**WALL, "rotation": angle})
    instance = load(drawing)[0]

    def placed(points):
        return (mirror * np.real(points) + 1j * np.imag(points)) * np.exp(1j * np.radians(angle)) + 5e5 + 4e6j

    assert len(instance.wall_segments) == 5
    assert crossings(instance, placed(2 + 2j), placed(around(6 + 2.5j, 1.7))) == {1}
    assert crossings(instance, placed(2 + 2j), placed(around(2 + 2j, 50))) == {1, 2}


@pytest.mark.parametrize("radius", [1.2, 6, 40])
@pytest.mark.parametrize("style", ["circle", "arcs", "bulges", "ellipse", "polygons"])
def test_a_curved_wall_is_one_wall(drawing, load, style, radius):
    space = drawing.modelspace()
    for r, start in ((radius - 0.1, 3), (radius + 0.1, 47)):
        if style == "circle":
            space.add_circle((0, 0), r, WALL)
        for half in (start, start + 180) if style == "arcs" else ():
            space.add_arc((0, 0), r, half, half + 180, dxfattribs=WALL)
        if style == "bulges":
            space.add_lwpolyline([(r, 0, 1), (-r, 0, 1)], "xyb", close=True, dxfattribs=WALL)
        if style == "polygons":
            corners = r * np.exp(2j * np.pi * np.arange(57 + start) / (57 + start))
            space.add_lwpolyline(np.c_[corners.real, corners.imag], close=True, dxfattribs=WALL)
        if style == "ellipse":
            space.add_ellipse((0, 0), (r + 1, 0), r / (r + 1), dxfattribs=WALL)
    assert crossings(load(drawing)[0], 0.1 + 0.2j, around(0, 99)) == {1}


def test_doors_stay_open_and_their_jambs_are_no_walls(drawing, load):
    for face in (box(0, -0.1, 3, 0.1), box(3.6, -0.1, 9, 0.1), box(0, 0.9, 9, 1.1)):
        drawing.modelspace().add_lwpolyline(face, close=True, dxfattribs=WALL)
    found = {tuple(sorted(wall.points)) for wall in load(drawing)[0].walls}
    assert found == {((0, 0), (3, 0)), ((3.6, 0), (9, 0)), ((0, 1), (9, 1))}


def test_layers_and_materials_are_told_from_names_or_chosen(drawing, load):
    drawing.layers.add("old walls").freeze()
    for y, layer in enumerate(("plan$0$A-WALL", "Wände Beton", "A-WALL-PATT", "old walls", "A-GLAZ", "chairs")):
        drawing.modelspace().add_line((0, y), (9, y), {"layer": layer})

    def losses(**options):
        return {wall.points[0][1]: wall.loss_db for wall in load(drawing, **options)[0].walls}

    assert losses() == {0: 3, 1: 12}
    assert losses(wall_material="Brick", radio="wifi6") == {0: 11, 1: 11}
    assert losses(wall_layer="a-wall") == {0: 3}
    assert losses(wall_layer={"A-WALL*": "metal", "a-glaz": None}) == {0: 25, 2: 25, 4: 2}
    with pytest.raises(InputError, match=r"floor.dxf: no layer 'doors' has lines. --wall-layer can be A-GLAZ, "):
        losses(wall_layer="doors")


def test_a_wrong_unit_is_noticed_and_a_missing_one_guessed(drawing, load):
    drawing.modelspace().add_lwpolyline(box(0, 0, 20_000, 9_000), close=True)
    assert "20 km × 9 km is an odd size for a building. In millimetres" in load(drawing)[1]
    assert "odd" not in load(drawing, wall_unit="mm")[1]
    drawing.units = 0
    instance, notes = load(drawing)
    assert (instance.walls[0].length_m, "names no unit" in notes) == (58, True)


@pytest.mark.parametrize(
    "text",
    [
        "x1,y1,x2,y2,material,loss_db\n0,0,8.5,0,Brick,\n0,0,0,6,curtain,1.5\n",
        "Walls\n\nTyp;Start X (cm);Start Y (cm);End X (cm);End Y (cm);Material;Dämpfung (dB)\n"
        "a;0;0;850;0;brick;7\nb;0;0;0;600;curtain;1,5\n",
        "x0\ty0\tx1\ty1\tloss\n0\t0\t8.5\t0\t7 dB\n0\t0\t0\t6\t1.5 dB\n",
        "0 0 8.5 0 7\n0 0 0 6 1.5\n",
    ],
)
def test_a_table_gives_its_segments_as_they_are(load, text):
    found = [(wall.points, wall.loss_db) for wall in load(text)[0].walls]
    assert found == [(((0, 0), (8.5, 0)), 7), (((0, 0), (0, 6)), 1.5)]


def test_a_table_of_double_lines_is_merged(load):
    (wall,) = load("x1,y1,x2,y2\n0,0,9,0\n9,0.2,0,0.2\n", wall_material="wood")[0].walls
    assert (wall.points, wall.loss_db) == (((0, 0.1), (9, 0.1)), 4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x1,y1,x2,y2\n0,0,1,1\n0,0,far,1\n", "walls.csv: line 3: x2 must be a length, not 'far'"),
        ("x1,y1,x2,y2,loss\n0,0,1,1,-3\n", "line 2: a loss must be from 0"),
        ("id,x,y\na,0,0\n", "neither a DXF drawing nor a table"),
        ("x1,y1,x2,y2\n1,1,1,1\n", "long enough"),
        ("AC1032", "DWG"),
        ("0\nSECTION\n2\nENTITIES\n0\nLINE\n", "cut short"),
        ("0\nSECTION\n2\nENTITIES\nLINE\n8\n0\nENDSEC\n0\nEOF\n", "damaged"),
        ("0\nSECTION\n2\nENTITIES\n0\nENDSEC\n0\nEOF\n", "no lines"),
    ],
)
def test_bad_files_are_refused(load, text, cause):
    with pytest.raises(InputError, match=cause):
        load(text)


@pytest.mark.parametrize("ending", [b"\r", b"\r\n", b"  \n"])
def test_line_ends_and_a_senseless_curve_spoil_no_drawing(drawing, tmp_path, ending):
    drawing.modelspace().add_line((0, 0), (9, 0))
    drawing.modelspace().add_spline([(1, 1), (1, 1), (1, 1), (2, 2)])
    drawing.saveas(path := tmp_path / "floor.dxf")
    path.write_bytes(b"999\nby hand\n".replace(b"\n", ending) + ending.join(path.read_bytes().splitlines()))
    assert read_drawing(path).layers[0].ends[0].tolist() == [0, 0, 9, 0]


def test_blocks_without_end_are_refused(drawing, load):
    drawing.blocks.new("b0").add_line((0, 0), (1, 0))
    for level in range(1, 12):
        drawing.blocks.new(f"b{level}").add_blockref(f"b{level - 1}", (0, 0)).grid((3, 3), (1, 1))
    drawing.modelspace().add_blockref("b11", (0, 0))
    with pytest.raises(InputError, match="limit of 1,000,000 lines"):
        load(drawing)
    drawing.blocks["b0"].add_blockref("b11", (0, 0))
    with pytest.raises(InputError, match=r"contains itself|damaged"):
        load(drawing)


def test_commands_add_walls_before_links_and_only_once(drawing, tmp_path, capsys):
    drawing.modelspace().add_line((1, -1), (1, 4), WALL)
    drawing.saveas(floor := tmp_path / "floor.dxf")
    (nodes := tmp_path / "nodes.csv").write_text("id,x,y\na,0,0\nb,2,0\nc,0,5\n")
    first, second = (str(tmp_path / name) for name in ("1.sinr", "2.sinr"))
    words = ["--walls", str(floor), "--wall-layer", "A-WALL=metal", "--links", "nearest", "-o", first]
    assert main(["convert", str(nodes), *words]) == 0
    assert sinrgui.load(first).receivers[0] == 2
    assert main(["convert", first, str(floor), "-o", second]) == 0
    assert sinrgui.load(second).walls == sinrgui.load(first).walls
    assert main(["solve", first, "--wall-unit", "mm"]) == 2
    assert "need --walls" in capsys.readouterr().err


@needs_reference
def test_a_real_house():
    path = REFERENCE / "sites" / "house.dxf"
    with pytest.warns(match="in inches, they span 20.2 m × 14.3 m"), pytest.warns(match="drywall"):
        house = sinrgui.load(path, wall_unit="in", wall_layer="A-WALL")
    lines = read_drawing(path).find("A-WALL")[0].ends * 0.0254
    drawn_m = np.hypot(*(lines[:, :2] - lines[:, 2:]).T).sum()
    assert sum(wall.length_m for wall in house.walls) == pytest.approx(drawn_m / 2, rel=0.1)
    (monitor := Monitor()).cancel()
    with pytest.raises(Cancelled):
        read_drawing(path, monitor=monitor)
