"""Opens the sheet after an import, and offers a real radio for a plan that none could follow."""

from functools import partial

from sinrgui.formats import Loaded
from sinrgui.gui.features.plan.remarks import too_loud, unreal
from sinrgui.gui.shell.notices import Level
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.radio_choice import CHIPS, LONG_RANGE, MOTE, choose_radio, last_radio
from sinrgui.model import Solution


class Planning:
    def __init__(self, window: Window) -> None:
        self._window, self._editor, self._worker = window, window.editor, window.editor.new_worker()
        self._judged: Solution | None = None
        window.editor.requests.offer_plan.connect(self._ask)
        for signal in (window.canvas.scene_settled, window.editor.solving.worker.changed):
            signal.connect(self._remark)

    def _ask(self, loaded: Loaded) -> None:
        from sinrgui.gui.features.plan.sheet import PlanSheet

        if loaded.instance.node_count > 1:
            PlanSheet(self._window, self._worker, loaded).open()

    def _remark(self) -> None:
        solution, notices = self._editor.solving.current, self._window.notices
        if solution is self._judged or self._window.canvas.dragging or self._editor.solving.worker.busy:
            return
        self._judged = solution
        if solution is None or not (said := unreal(solution)):
            notices.hide("unreal")
            return
        last = last_radio()
        title = LONG_RANGE if too_loud(solution) else last if last in CHIPS else MOTE
        level: Level = "info" if solution.instance.description else "warning"  # what an example says comes first
        notices.show("unreal", said, level, {f"Use {title}": partial(choose_radio, self._editor, title)}, once=True)
