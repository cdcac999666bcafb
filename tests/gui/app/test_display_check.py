import sys

import pytest

from sinrgui.cli import main
from sinrgui.gui.app import display_check

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display or Qt's libraries")


@pytest.fixture
def refusal(monkeypatch, capsys):
    """Runs the command as on X11, and gives its one message."""
    for name in ("QT_QPA_PLATFORM", "WAYLAND_DISPLAY", "DISPLAY"):
        monkeypatch.delenv(name, raising=False)

    def run(*arguments):
        assert main(arguments) == 2
        message = capsys.readouterr().err
        assert message.count("sinrgui: ") == 1
        return message

    return run


def test_without_a_display_the_message_names_the_commands_that_need_none(refusal):
    message = refusal()
    assert "DISPLAY is not set" in message
    assert "sinrgui solve" in message


def test_a_display_that_does_not_answer_is_named(refusal, monkeypatch, tmp_path):
    monkeypatch.setattr(display_check, "_load_error", lambda library: None)
    monkeypatch.setenv("DISPLAY", str(tmp_path / "no-server"))
    assert "no-server does not answer" in refusal()


def test_a_missing_library_comes_with_the_line_that_installs_it(refusal, monkeypatch):
    monkeypatch.setenv("DISPLAY", "unused")
    monkeypatch.setattr(display_check, "_load_error", lambda library: "absent" if "icccm" in library else None)
    assert refusal().endswith("sudo apt-get install libxcb-icccm4\n")


def test_bad_input_ends_the_command_before_a_window_opens(refusal, monkeypatch, tmp_path):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    (tmp_path / "empty.sinr").touch()
    assert "empty.sinr: the file is empty" in refusal(str(tmp_path / "empty.sinr"))
