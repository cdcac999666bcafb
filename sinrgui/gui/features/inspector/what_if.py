"""Editing the solution by hand, and saying so."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np

from sinrgui.analysis import manual_edits
from sinrgui.analysis.cells import Cell, row_name
from sinrgui.analysis.newcomer import lacking
from sinrgui.analysis.rates.rerating import rerated
from sinrgui.analysis.swaps import Swap
from sinrgui.gui.canvas.layers.marks import BlameLayer
from sinrgui.gui.features.inspector.link_pages import blocking
from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.chosen_transmission import chosen_row
from sinrgui.model import InputError, Ints, Monitor, Solution
from sinrgui.model.units import counted

T = TypeVar("T")
_ORIGINS = {"file": "This solution comes from a file.", "hand": "This solution was edited by hand."}


class WhatIf:
    def __init__(self, window: Window) -> None:
        self._window, self._editor, self._document = window, window.editor, window.editor.document
        self._worker = window.editor.new_worker("Editing the solution")
        self._drag: tuple[object, Solution | None, int | None] | None = None  # its gesture, and where it began
        self._said: str | None = ""
        self.impossible = BlameLayer("impossible")
        window.canvas.add_layer(self.impossible)
        action = partial(Action, menu="Solve")
        window.action_table.add(
            action(
                "put-in",
                "Put &In",
                order=200,
                run=self.put_in,
                shortcuts=("I",),
                icon="plus-circle-outline",
                tip="Add the selected links, or the hop that a packet lacks, with powers that work if there are any",
                enabled=partial(self._any, self.absent_items),
            ),
            action(
                "take-out",
                "Take O&ut",
                order=201,
                run=self.take_out,
                shortcuts=("O",),
                icon="minus-circle-outline",
                tip="Take the selected links, packets or hop out of the solution",
                enabled=partial(self._any, self.present_rows),
            ),
            action(
                "fix-powers",
                "&Fix Powers",
                order=202,
                run=self.fix_powers,
                shortcuts=("Shift+F",),
                icon="auto-fix",
                tip="Give every slot and channel its minimal powers, or show the links that make this impossible",
                enabled=partial(self._any, self.fixable_rows),
            ),
            action(
                "back-to-solver",
                "&Back to the Solver's Solution",
                order=203,
                run=self.back_to_solver,
                enabled=lambda: self._document.override is not None,
            ),
        )
        self._document.changed.connect(self._edited)
        self._document.replaced.connect(self._start_over)
        self._editor.solving.options_changed.connect(self._unmark)

    def absent_items(self, solution: Solution) -> Ints:
        """The selected links or packets that lack a transmission."""
        items = self._editor.focus.selection.of(solution.goal.serves)
        return lacking(solution, items[items < len(solution.item_ids)])

    def present_rows(self, solution: Solution) -> Ints:
        """The transmission that is singled out, or else all those of the selected links or packets."""
        selection = self._editor.focus.selection
        if selection.row is not None and selection.row == chosen_row(solution, selection):
            return np.array([selection.row])
        items = selection.of(solution.goal.serves)
        return np.flatnonzero(np.isin(solution.transmissions.item, items)) if len(items) else items

    def fixable_rows(self, solution: Solution) -> Ints:
        """By Shannon's formula, any power is the least that carries the rate that it gives."""
        settled = solution.goal.has_rates and solution.instance.radio.rate_curve.shannon and solution.valid
        return np.arange(0 if settled else len(solution.transmissions))

    def put_in(self) -> None:
        """Into the cell that is shown, if that is a single one, and else into the best."""
        scene = self._editor.scene
        if (solution := scene.current) is None or not len(items := self.absent_items(solution)):
            return
        slot = 1 if solution.goal.one_slot else scene.slot
        channel = 1 if solution.channels == 1 else scene.channel
        cell = Cell(slot, channel) if slot and channel else None
        text = f"Put in {'a hop of ' * solution.options.moves_packets}{_named(solution, items)}"
        self._submit(solution, partial(_put_in, solution, items, cell), partial(self._document.edit_solution, text))

    def swap(self, swap: Swap) -> None:
        if swap.solution is self._editor.scene.current:
            text = f"Swap {swap.solution.item_ids[swap.link]} with {swap.names}"
            self._submit(swap.solution, swap.made, partial(self._document.edit_solution, text))

    def take_out(self) -> None:
        if (solution := self._editor.scene.current) is not None and len(rows := self.present_rows(solution)):
            items = np.unique(solution.transmissions.item[rows])
            name = row_name(solution, int(rows[0])) if len(rows) == 1 else _named(solution, items)
            self._document.edit_solution(f"Take out {name}", manual_edits.take_out(solution, rows))

    def move(self, cell: Cell) -> None:
        solution, row = self._chosen()
        if solution is not None and row is not None:
            self._edit(f"Move {row_name(solution, row)}", partial(manual_edits.move, solution, row, cell))

    def set_power(self, power_dbm: float, *, reverse: bool = False, nudge: bool = False) -> None:
        """A drag is one undo step, and so are nudges of one power that follow each other."""
        solution, row = self._chosen()
        gesture, solution, row = self._drag or ((self, row, reverse) if nudge else None, solution, row)
        if solution is not None and row is not None and solution.instance is self._document.instance:
            change = partial(manual_edits.set_power, solution, row, power_dbm, reverse=reverse)
            self._edit(f"Set the power of {row_name(solution, row)}", change, gesture)

    def begin_drag(self) -> None:
        self._drag = object(), *self._chosen()

    def abandon_drag(self) -> None:
        if self._drag:
            self._document.abandon(self._drag[0])
            self._drag = None, None, None

    def end_drag(self) -> None:
        self._drag = None

    def fix_powers(self) -> None:
        if (solution := self._editor.scene.current) is not None:
            self._submit(solution, partial(manual_edits.fix_powers, solution), partial(self._fixed, solution))

    def back_to_solver(self) -> None:
        self._document.edit_solution("Back to the solver's solution", None)
        if self._editor.solving.current is None and not self._editor.solving.live:
            self._editor.solving.solve()

    def _any(self, of: Callable[[Solution], Ints]) -> bool:
        solution = self._editor.scene.current
        return solution is not None and len(of(solution)) > 0

    def _chosen(self) -> tuple[Solution | None, int | None]:
        solution = self._editor.scene.current
        return solution, None if solution is None else chosen_row(solution, self._editor.focus.selection)

    def _edit(self, text: str, change: Callable[[], Solution], gesture: object = None) -> None:
        try:
            self._document.edit_solution(text, change(), gesture=gesture)
        except InputError as error:
            self._editor.failed.emit(error)

    def _submit(self, solution: Solution, work: Callable[[Monitor], T], done: Callable[[T], None]) -> None:
        state = self._document.state

        def arrived(result: T) -> None:
            if self._document.state is state and self._editor.solving.options.problem == solution.problem:
                done(result)
            else:
                self._window.status.flash("The solution changed in the meantime, so it was not edited")

        self._worker.submit(work, arrived)

    def _fixed(self, before: Solution, fixed: manual_edits.Fixed) -> None:
        old, new = before.transmissions, fixed.solution.transmissions
        columns = [(old.power_dbm, new.power_dbm), (old.reverse_power_dbm, new.reverse_power_dbm)]
        if any(a is not None and b is not None and not np.array_equal(a, b, equal_nan=True) for a, b in columns):
            self._document.edit_solution("Fix powers", fixed.solution)
        if not fixed.obstacles:
            self._window.status.flash(fixed.sentence)
            return
        self._window.notices.show("impossible", fixed.sentence, "warning")
        self.impossible.blame = blame = blocking(before, fixed.obstacles, "cannot be together")
        self._editor.focus.reveal_requested.emit(np.array(blame.blockers, np.intp).ravel())
        self._window.canvas.update()

    def _unmark(self) -> None:
        self.impossible.blame = None
        self._window.notices.hide("impossible")

    def _start_over(self) -> None:
        self._worker.cancel()
        self._said = None  # the notices were cleared

    def _edited(self) -> None:
        self._unmark()
        shown = self._document.override
        text = (
            "" if shown is None else f"{_ORIGINS.get(shown.source, 'This solution comes from Python.')} Live is paused."
        )
        if text != self._said:
            self._said = text
            self._window.notices.show("hand", text, "info", {"Back to the Solver's Solution": self.back_to_solver})


def _named(solution: Solution, items: Ints) -> str:
    return solution.item_ids[items[0]] if len(items) == 1 else counted(len(items), solution.goal.serves)


def _put_in(solution: Solution, items: Ints, cell: Cell | None, monitor: Monitor) -> Solution:
    for done, item in enumerate(items.tolist()):
        monitor.progress("Putting in", done / len(items))
        solution = manual_edits.put_in(solution, item, cell, monitor)
        solution = rerated(solution, monitor) if solution.goal.has_rates else solution
    return solution
