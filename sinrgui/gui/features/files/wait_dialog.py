"""Waiting for a worker while the window goes on painting."""

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QProgressDialog, QWidget

from sinrgui.gui.state.worker import Worker

_PATIENCE_MS = 300  # a dialog for a shorter wait would only flicker


def wait_for(worker: Worker, parent: QWidget) -> bool:
    """False if the user gives up waiting. The work then goes on."""
    if not worker.busy:
        return True
    loop, patience = QEventLoop(), QTimer(singleShot=True, interval=_PATIENCE_MS)
    dialog = QProgressDialog(f"{worker.title}…", "Cancel", 0, 0, parent, minimumDuration=_PATIENCE_MS)
    dialog.setWindowTitle("sinrgui")
    dialog.setWindowModality(Qt.WindowModality.WindowModal)

    def look() -> None:
        if not worker.busy:
            loop.quit()
            dialog.accept()

    worker.changed.connect(look)
    patience.timeout.connect(loop.quit)
    patience.start()
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    if worker.busy:
        dialog.exec()
    worker.changed.disconnect(look)
    dialog.reset()
    dialog.deleteLater()
    return not worker.busy
