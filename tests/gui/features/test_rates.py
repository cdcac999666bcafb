import dataclasses

import pytest
from PIL import Image
from PySide6.QtCore import QPointF

from sinrgui.cli import main
from sinrgui.formats import write_instance
from sinrgui.gui.canvas.charts.slot_times import SlotTimes
from sinrgui.gui.canvas.rate_widths import widths
from sinrgui.gui.features.sweep.feature import Sweep
from sinrgui.gui.state.focus import Item
from sinrgui.gui.widgets.appearance import theme
from tests.analysis.test_rates import RATES, facing, plan


def said(user):
    panel = user.window.show_panel("Inspector")
    user.settle()
    return " ".join(f"{each.text} {each.value} {each.hint}" for each in panel.page.entries)


def uneven():
    """60 Mb/s for a seventh of the time, and 10 Mb/s for the rest."""
    return plan(facing(), [0, 1], [0, -30], "fairness", [1, 2])


def show(user, solution):
    user.open(solution.instance, problem=solution.problem)
    user.document.edit_solution("By hand", solution)
    user.settle()


def test_the_inspector_speaks_of_rates_and_edits_them(user):
    show(user, plan(facing(), [0, 1], [0, 0]))
    user.focus.select(links=[0])
    assert "60 Mb/s needs 5.0 dB more" in said(user) and "β" not in said(user)
    user.focus.select(links=[1])
    user.settle()
    user.type_into(user.window.show_panel("Inspector").form.powers[0], "-10")
    assert user.solution.valid and user.solution.mbps.tolist() == [60, 10]
    user.choose("take-out")
    assert user.solution.value == 60 and "it would carry 10 Mb/s and slow nobody down" in said(user)
    user.choose("put-in")
    assert user.solution.valid and user.solution.value == 70
    user.choose("fix-powers")
    assert user.solution.value == 70 and user.solution.verdict.margin_db == pytest.approx(0, abs=1e-6)


def test_after_a_move_the_last_plan_comes_first_and_then_the_best(user):
    user.open(facing(apart=1010), problem="throughput", solver="search")
    assert user.solution.value == 120
    powers_dbm, seen = user.solution.transmissions.power_dbm.tolist(), []
    user.solving.changed.connect(lambda: user.solving.current and seen.append(user.solving.current))
    user.document.edit("Move", user.instance.replace(positions=facing(apart=510).positions))
    assert user.solution.value == 120
    assert seen[0].valid and (seen[0].value, seen[0].transmissions.power_dbm.tolist()) == (60, powers_dbm)


def test_width_grows_with_the_rate_and_has_a_legend(user):
    show(user, plan(facing(), [0, 1], [0, -10]))
    assert widths(user.solution, user.solution.mbps).tolist() == [7, 2]
    keys = user.canvas.layer("transmissions").legend(user.editor.scene, theme())
    assert [key.text for key in keys][-3:] == ["10", "30", "60 Mb/s"]


def test_slots_are_as_wide_as_their_shares(user):
    show(user, uneven())
    view = user.window.show_panel("Timeline").view
    user.settle()
    first, second = (view.chart.cell_box(slot, None) for slot in (1, 2))
    assert second.width() / first.width() == pytest.approx(6)
    user.click(QPointF(second.left() + 5, 5), on=view)
    assert user.focus.slot == 2
    assert SlotTimes(user.solution).position(1) == pytest.approx(1 + (1 / 2 - 1 / 7) / (6 / 7))


def test_tabs_and_columns_come_with_the_goal(user):
    user.open(facing(), problem="schedule", powers="robust", slots=3)
    titles, tables = user.window.docks["bottom"].titles, user.window.show_panel("Tables")

    def columns():
        user.settle()
        listing = tables.model.listing
        pairs = enumerate(zip(listing.columns, listing.values, strict=True))
        return {column.title: values for number, (column, values) in pairs if not tables.view.isColumnHidden(number)}

    assert "Rates" not in titles and "Rate (Mb/s)" not in columns()
    user.solving.set_options(problem="fairness")
    assert user.solution.valid
    titles = user.window.docks["bottom"].titles
    assert "Rates" in titles and not {"Steps", "Iteration", "Robustness"} & set(titles)
    user.document.edit_solution("By hand", uneven().replace(instance=user.instance))
    assert columns()["Rate (Mb/s)"] == pytest.approx([60, 10])
    assert columns()["Share (%)"] == pytest.approx([100 / 7, 600 / 7])


def test_a_click_on_a_bar_selects_its_link(user):
    show(user, plan(facing(), [0, 1], [0, -10]))
    view = user.window.show_panel("Rates").view
    user.settle()
    x, y = view.chart.x.pixel(1.5), view.chart.y.pixel
    assert (view.chart.row_at(QPointF(x, y(9.0))), view.chart.row_at(QPointF(x, y(11.0)))) == (1, None)
    user.click(QPointF(x, y(5.0)), on=view)
    assert user.focus.selection.only == Item("link", 1, 1)


def test_the_table_of_rates_is_edited_and_undone(user):
    user.open(facing())
    form = user.window.show_panel("Radio").widget()
    assert not form.rates.isVisible()
    user.solving.set_options(problem="throughput")
    user.settle()
    user.type_into(form.rates.rows[2][1], "75")
    form.rates.rows[0][2].click()
    form.rates.add.click()
    assert user.instance.radio.rates == ((15, 30), (25, 75), (28, 90))
    user.type_into(form.rates.rows[0][1], "80")
    assert [row[1].font().strikeOut() for row in form.rates.rows] == [False, True, False]
    user.type_into(form.rates.rows[0][1], "-3")
    assert "more than 0" in form.rates.rows[0][1].rejection
    form.rates.source.activated.emit(1)
    assert user.instance.radio.rates is None and form.fields["bandwidth_mhz"].isVisible()
    for _ in range(5):
        user.choose("undo")
    assert user.instance.radio.rates == RATES


@pytest.mark.parametrize("button", ["Use Wi-Fi 6", "Limit Power to 20 dBm"])
def test_shannon_rates_without_a_limit_offer_a_way_out(user, button):
    user.open(facing(None, max_power_mw=None), problem="throughput")
    assert "power limit" in user.notice("solver") and "--" not in user.notice("solver")
    user.heed("solver", button)
    assert user.solution.valid and user.solution.value > 0


def test_a_sweep_of_rates_needs_a_radio_that_bounds_them(user):
    user.open(facing(None, max_power_mw=None), problem="throughput")
    user.choose("sweep")
    dialog = user.window.feature(Sweep).dialog
    assert not dialog.start.isEnabled() and "Radio tab" in dialog.state.text()
    user.heed("solver", "Use Wi-Fi 6")
    assert dialog.start.isEnabled()
    dialog.close()


def test_render_draws_rates(tmp_path, capsys):
    instance, file = facing(), str(tmp_path / "two.sinr")
    write_instance(instance.replace(link_attributes={"weight": [1, 3]}), tmp_path / "two.sinr")
    for options, text in ((["--view", "rates"], "Average rate"), (["--rate-map"], "Rate in slot 1")):
        assert main(["render", file, "--problem", "fairness", *options, "-o", str(tmp_path / "a.svg")]) == 0
        assert text in (tmp_path / "a.svg").read_text()
    close = dataclasses.replace(instance.radio, beta=1000)  # so that each link has a slot to itself
    write_instance(instance.replace(radio=close, link_attributes={"weight": [1, 3]}), tmp_path / "two.sinr")
    assert main(["render", file, "--problem", "fairness", "-o", str(tmp_path / "a.gif")]) == 0
    with Image.open(tmp_path / "a.gif") as film:
        lengths = [film.seek(frame) or film.info["duration"] for frame in range(2)]
    assert sorted(lengths) == [300, 900]
    assert main(["render", file, "--view", "rates", "-o", str(tmp_path / "b.svg")]) == 2
    assert "capacity has no rates" in capsys.readouterr().err
