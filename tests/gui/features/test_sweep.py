import os
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from sinrgui import Instance, Radio, Transmissions, register_solver, save
from sinrgui.cli import main
from sinrgui.experiments import Band, Plan, read_rows
from sinrgui.gui.features.sweep.feature import Sweep
from sinrgui.gui.features.sweep.figure import figure_file
from sinrgui.gui.features.sweep.setting_scale import SettingScale
from tests.plugins import own_solver_table  # noqa: F401

RADIO = Radio(alpha=2, beta=1, noise_mw=1e-6, reference_loss_db=0)
ROW = Instance.from_links([[0, 0], [3, 0], [1000, 0]], [[1, 0], [4, 0], [1001, 0]], radio=RADIO)


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    """It holds row.sinr, of which the paper's algorithm serves two links on one channel and all three on two."""
    monkeypatch.chdir(tmp_path)
    save(ROW, "row.sinr")


def dialog_for(user, *solvers, seeds=2):
    user.choose("sweep")
    dialog = user.window.feature(Sweep).dialog
    assert QTest.qWaitForWindowExposed(dialog)
    for name, box in dialog.form.solvers.items():
        if box.isChecked() != (name in solvers):
            box.click()
    dialog.form.seeds.setValue(seeds)
    return dialog


def over_channels(user, *solvers, seeds=2):
    dialog = dialog_for(user, *solvers, seeds=seeds)
    dialog.form.source.setCurrentText("Files")
    assert (dialog.state.text(), dialog.start.isEnabled()) == ("Choose at least one file", False)
    dialog.form.set_paths([Path("row.sinr")])
    dialog.form.parameter.setCurrentText("Channels")
    user.type_into(dialog.form.values, "1:2")
    user.type_into(dialog.output, "out.csv")
    return dialog


def start(user, dialog):
    user.click(QPoint(9, 9), on=dialog.start)
    user.settle()


def texts(svg):
    return {each.text.strip() for each in ElementTree.parse(svg).iter("{http://www.w3.org/2000/svg}text")}


def test_a_sweep_is_plotted_its_failures_are_listed_and_its_plot_is_saved(user, monkeypatch):
    register_solver("broken", lambda *_: 1 / 0)
    dialog = over_channels(user, "kesselheim", "broken")
    assert dialog.state.text() == "1 file × 2 values × 2 solvers × 2 seeds = 8 runs"
    start(user, dialog)
    assert [(band.setting, band.mean, len(band.rows)) for band in dialog.plot.bands] == [(1, 2, 2), (2, 3, 2)]
    assert dialog.state.text().startswith("Finished 8 runs, 4 failed or invalid.")
    assert dialog.failures.topLevelItemCount() == 4
    assert "ZeroDivisionError" in dialog.failures.topLevelItem(0).text(2)
    assert dialog.height() <= 680
    assert dialog.width() <= 1280
    for name in ("plot.svg", "plot.pdf", "plot.png"):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_, name=name: (name, ""))
        dialog.save.click()
        user.settle()
    assert {"kesselheim", "broken (no result)", "Channels", "95% confidence interval"} <= texts("plot.svg")
    assert b"<image" not in Path("plot.svg").read_bytes()
    assert Path("plot.pdf").read_bytes().startswith(b"%PDF")
    assert b"/Subtype /Image" not in Path("plot.pdf").read_bytes()
    assert QImage("plot.png").pixelColor(0, 0).name() == "#ffffff"
    dialog.failures.itemActivated.emit(dialog.failures.topLevelItem(0), 0)
    user.settle()
    assert "ZeroDivisionError" in user.solving.error


def test_a_click_on_a_point_opens_the_chosen_seed_with_the_options_of_its_run(user):
    dialog = dialog_for(user, "sqrt")
    user.type_into(dialog.form.values, "4,6")
    dialog.form.problem.setCurrentText("Fewest slots")
    dialog.form.channels.setValue(2)
    start(user, dialog)
    user.click(QPointF(*dialog.plot.chart.points[1]), on=dialog.plot)
    choices = [action for action in dialog.plot.menu.actions() if not action.isSeparator()]
    assert [action.text().partition("\t")[0] for action in choices] == [f"Open pairs, n = 6, seed {s}" for s in (0, 1)]
    QTest.mouseClick(
        dialog.plot.menu, Qt.MouseButton.LeftButton, pos=dialog.plot.menu.actionGeometry(choices[1]).center()
    )
    solution = user.solution
    assert (solution.problem, solution.solver, solution.channels, solution.seed) == ("schedule", "sqrt", 2, 1)
    row = next(row for row in read_rows(Path("pairs-schedule-n.csv")) if (row.setting, row.seed) == (6, 1))
    assert (user.instance.link_count, solution.value) == (6, row.value)
    before = Path("pairs-schedule-n.csv").read_bytes()
    line = "sweep --generator pairs --vary n=4,6 --problem schedule --channels 2 --solvers sqrt --seeds 2 -o"
    assert main([*line.split(), "pairs-schedule-n.csv"]) == 0
    assert Path("pairs-schedule-n.csv").read_bytes() == before  # the command line takes it for its own, finished


def test_duplex_and_powers_come_from_the_editor(user):
    dialog = over_channels(user, "kesselheim", seeds=1)
    user.solving.set_options(duplex=True, powers="minimal")
    assert dialog.form.inherited.text() == "As in the editor: minimal powers, duplex"
    start(user, dialog)
    assert (dialog.sweep.plan.options.duplex, dialog.sweep.plan.options.powers) == (True, "minimal")
    user.solving.set_options(duplex=False)
    start(user, dialog)
    assert dialog.sweep.error  # the rows of the duplex runs are not taken for these
    dialog.form.problem.setCurrentText("Route packets")
    user.solving.set_options(duplex=True)
    assert dialog.form.inherited.text().endswith("no duplex")


def test_stopping_and_closing_keep_the_finished_rows_and_resume_does_the_rest(user, qtbot, tmp_path):
    def waiting(instance, options, monitor, go=str(tmp_path / "go")):
        while options.seed and not Path(go).exists():
            time.sleep(0.01)
        return Transmissions.of_links(instance, [0], 0.0)

    register_solver("waiting", waiting)
    dialog = over_channels(user, "waiting")
    dialog.start.click()
    qtbot.waitUntil(lambda: len(dialog.plot.bands) == 2, timeout=60_000)
    assert dialog.start.text() == "Stop"
    dialog.start.click()
    user.settle()
    assert (dialog.state.text(), dialog.start.text()) == ("Stopped after 2 of 4 runs.", "Resume")
    first = Path("out.csv").read_bytes()
    dialog.start.click()
    qtbot.waitUntil(lambda: len(dialog.plot.bands) == 2)
    dialog.close()
    user.settle()
    assert Path("out.csv").read_bytes() == first
    (tmp_path / "go").touch()
    user.choose("sweep")
    start(user, dialog)
    assert Path("out.csv").read_bytes().startswith(first)
    assert [len(band.rows) for band in dialog.plot.bands] == [2, 2]


def test_closing_the_window_in_mid_sweep_ends_the_worker_process(user, qtbot, tmp_path):
    def stuck(instance, options, monitor, folder=str(tmp_path)):
        Path(folder, f"{os.getpid()}.pid").touch()
        time.sleep(100)

    register_solver("stuck", stuck)
    over_channels(user, "stuck", seeds=1).start.click()
    qtbot.waitUntil(lambda: any(tmp_path.glob("*.pid")), timeout=60_000)
    user.window.close()
    assert read_rows(Path("out.csv")) == []
    if os.name == "posix":
        with pytest.raises(ProcessLookupError):
            os.kill(int(next(tmp_path.glob("*.pid")).stem), 0)


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    quiet = {"dashboard_address": None, "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}
    size = {"n_workers": 1, "threads_per_worker": 1, "processes": False}
    with distributed.LocalCluster(host="127.0.0.1", protocol="tcp", **size, **quiet) as started:
        with distributed.Client(started, set_as_default=False) as client:
            client.submit(int).result()  # Dask starts its threads on first use, and they are no leak of the window
        yield started


def test_with_a_scheduler_the_runs_are_done_on_its_cluster(cluster, user):
    before = cluster.scheduler.n_tasks
    dialog = over_channels(user, "kesselheim", seeds=1)
    user.type_into(dialog.scheduler, cluster.scheduler_address)
    start(user, dialog)
    assert [band.mean for band in dialog.plot.bands] == [2, 3]
    assert cluster.scheduler.n_tasks == before + 2


def test_bad_input_is_explained_and_another_file_is_left_alone(user):
    dialog = over_channels(user, "kesselheim")
    user.type_into(dialog.form.values, "1,two")
    assert ("'two' is not a number" in dialog.state.text(), dialog.start.isEnabled()) == (True, False)
    user.type_into(dialog.form.values, "1.5")
    start(user, dialog)
    assert "whole number" in dialog.state.text()
    assert not Path("out.csv").exists()
    user.type_into(dialog.form.values, "1")
    Path("out.csv").write_text("my,notes\n")
    start(user, dialog)
    assert "not the CSV of a sweep" in dialog.state.text()
    assert Path("out.csv").read_text() == "my,notes\n"
    dialog.form.problem.setCurrentText("Route packets")
    assert not dialog.form.solvers["sqrt"].isEnabled()


@pytest.mark.parametrize(
    ("parameter", "settings", "title", "places"),
    [
        ("n", (10, 20, 30), "Links", (10, 20, 30)),
        ("n", (10, 100, 1000), "Links (logarithmic)", (10, 20, 30)),
        ("beta", (1, 10, 100), "Threshold β (dB)", (0, 10, 20)),
        ("noise_mw", (1e-9, 1e-8), "Noise N (dBm)", (-90, -80)),
        ("noise_mw", (0, 1e-9), "Noise N (mW)", (0, 1e-9)),
    ],
)
def test_values_that_grow_by_factors_get_a_logarithmic_axis(parameter, settings, title, places):
    scale = SettingScale(Plan(generator="pairs", parameter=parameter, settings=settings))
    assert scale.title == title
    assert [scale.place("", setting) for setting in settings] == pytest.approx(places)
    assert scale.span[1] - scale.span[0] == pytest.approx(1.08 * (places[-1] - places[0]))


def test_the_command_line_writes_the_plot_with_no_display(capsys):
    line = ["sweep", "row.sinr", "--vary", "channels=1:2", "-o", "out.csv", "--plot"]
    assert main([*line, "plot.gif"]) == 2
    assert ("must end in .pdf" in capsys.readouterr().err, Path("out.csv").exists()) == (True, False)
    bare = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and "QT_QPA" not in name}
    subprocess.run([sys.executable, "-m", "sinrgui", *line, "plot.svg"], env=bare, check=True, capture_output=True)
    assert {"kesselheim", "Channels", "Links served, mean", "1", "2", "3"} <= texts("plot.svg")


def test_a_name_in_the_plot_stays_text_and_markers_are_shapes(qapp):
    plan = Plan(generator="pairs")
    object.__setattr__(plan, "solvers", ("<b>a</b> & b",))  # an installed plug-in's name is not checked
    Path("plot.svg").write_bytes(figure_file(plan, [Band(plan.solvers[0], None, 3, 2, 4, ())], ".svg"))
    assert (
        Path("plot.svg").read_text("utf-8").count("&lt;b&gt;a&lt;/b&gt; &amp; b") == 2
    )  # under the axis, and as a key
    assert b"<image" not in Path("plot.svg").read_bytes()
