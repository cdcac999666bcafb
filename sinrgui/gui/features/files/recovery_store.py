"""The folders that hold unsaved work. A running window locks its own, so any that is not locked was left behind."""

import os
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Self

from PySide6.QtCore import QLockFile

from sinrgui.gui.features.files.recovery_snapshot import MANIFEST, SnapshotWriter, UnsavedWork
from sinrgui.gui.state.preference_store import recovery_folder


class RecoveryStore:
    """One folder. It is made, and locked, when work is first put on it."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or recovery_folder() / os.urandom(8).hex()
        self._lock = QLockFile(f"{self.folder}.lock")
        self._lock.setStaleLockTime(0)  # only the end of its process frees a lock, never its age
        self._writer = SnapshotWriter(self.folder)

    @classmethod
    def claim(cls, folder: Path) -> Self | None:
        """A store that was left behind, unless another window has taken it."""
        store = cls(folder)
        if store._lock.tryLock(0) and (folder / MANIFEST).exists():
            return store
        store.release()
        return None

    def put(self, work: UnsavedWork) -> None:
        self.folder.parent.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked() and not self._lock.tryLock(0):
            raise OSError(f"{self.folder.parent} cannot be written")
        self.folder.mkdir(mode=0o700, exist_ok=True)
        self._writer.write(work)

    def release(self) -> None:
        """Leave what is there to be recovered."""
        self._lock.unlock()

    def clear(self) -> None:
        if self._lock.isLocked():
            with suppress(OSError):
                (self.folder / MANIFEST).unlink()  # first, so that half a snapshot is never offered
            shutil.rmtree(self.folder, ignore_errors=True)
            self._writer = SnapshotWriter(self.folder)
            self.release()


def left_behind() -> dict[Path, float]:
    """The folders with work that no window has, newest first, each with the time of its last edit."""
    found = {}
    with suppress(OSError):
        for manifest in recovery_folder().glob(f"*/{MANIFEST}"):
            if store := RecoveryStore.claim(manifest.parent):
                found[store.folder] = manifest.stat().st_mtime
                store.release()
    return dict(sorted(found.items(), key=lambda item: -item[1]))
