"""Talking to a terminal or a pipe: text in any encoding, a progress line, and Ctrl-C."""

import codecs
import io
import json
import re
import shutil
import signal
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from sinrgui.model import Monitor, Solution
from sinrgui.model.summary import headline

_PLAIN = {"−": "-", "–": "-", "·": "|", "×": "x", "…": "...", "∞": "inf", "→": "->", "≤": "<=", "≥": ">="}
_PLAIN |= {"α": "alpha", "β": "beta", "τ": "tau"}
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_FIRST_PROGRESS_SECONDS, _PROGRESS_SECONDS = 0.3, 0.1


def _spelled(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(_PLAIN.get(sign, ascii(sign)[1:-1]) for sign in error.object[error.start : error.end]), error.end


def prepare() -> None:
    """Spell out the signs that the terminal's encoding lacks, and stand in for a stream that is closed."""
    codecs.register_error("sinrgui-spelled", _spelled)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="sinrgui-spelled")


def _harmless(text: str) -> str:
    """Names come from files, and must not steer the terminal."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def say(text: str) -> None:
    """A line of the result, on standard output."""
    print(_harmless(text))


def say_utf8(text: str) -> None:
    """A file's text on standard output, in UTF-8 whatever the terminal's encoding."""
    if not isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.write(text)
        return
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode(errors="backslashreplace"))


def say_json(document: object) -> None:
    say_utf8(json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False) + "\n")


def tell(text: str) -> None:
    """A line about the work, on standard error."""
    with suppress(OSError):
        print(_harmless(text), file=sys.stderr, flush=True)


def tell_notes(notes: Iterable[str]) -> None:
    for note in notes:
        tell(f"note: {note}")


class _ProgressLine:
    def __init__(self) -> None:
        self._due = time.monotonic() + _FIRST_PROGRESS_SECONDS
        self._best = ""
        self._width = 0

    def progress(self, doing: str, fraction: float | None) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + _PROGRESS_SECONDS
            self._draw(doing + ("" if fraction is None else f" {fraction:.0%}") + self._best)

    def improved(self, solution: Solution) -> None:
        self._best = f" · best so far: {headline(solution)} (Ctrl-C keeps it)"

    def clear(self) -> None:
        if self._width:
            self._draw("")

    def _draw(self, text: str) -> None:
        text = _harmless(text)[: shutil.get_terminal_size().columns - 1]
        with suppress(OSError):
            print(f"\r{text:<{self._width}}\r", end="", file=sys.stderr, flush=True)
        self._width = len(text)


@contextmanager
def watched() -> Iterator[Monitor]:
    """A monitor that shows progress on a terminal. The first Ctrl-C stops its work, and the second ends the program."""
    line = _ProgressLine()
    monitor = Monitor(line.progress, line.improved) if sys.stderr.isatty() else Monitor()

    def interrupt(*_: object) -> None:
        if monitor.stopped:
            raise KeyboardInterrupt
        monitor.stop()

    in_charge = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGINT, interrupt) if in_charge else None
    try:
        yield monitor
    finally:
        if in_charge:
            signal.signal(signal.SIGINT, before or signal.SIG_DFL)
        line.clear()
