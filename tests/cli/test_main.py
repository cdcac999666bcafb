import json
import os
import shlex
import subprocess
import sys
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from types import SimpleNamespace

import pytest

from sinrgui import Instance, Radio, load, save
from sinrgui.cli import COMMANDS
from sinrgui.cli.parser import Parser
from sinrgui.formats import ReadOptions


def process(*arguments, **settings):
    return subprocess.run([sys.executable, *arguments], stderr=subprocess.PIPE, check=False, **settings)


def test_the_version_is_that_of_the_package(command):
    assert command("--version").out == f"sinrgui {version('sinrgui')}\n"


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_help_with_examples_that_parse(command, name):
    result = command(f"{name} --help")
    module, parser = import_module(f"sinrgui.cli.{name}"), Parser(name, "", "")
    module.add_arguments(parser)
    examples = [line for line in result.out.partition("examples:")[2].splitlines() if f"sinrgui {name} " in line]
    assert result.status == 0
    assert examples
    for example in examples:
        parser.read(shlex.split(example.strip().partition("   ")[0])[2:])
    assert f"\n  {name} " in command("--help").out


def test_the_editor_gets_only_the_choices_that_were_typed(command, monkeypatch):
    calls = []
    monkeypatch.setitem(sys.modules, "sinrgui.gui.app.launch", SimpleNamespace(launch=lambda *a: calls.append(a) or 0))
    line = "row.sinr --channels 1 --max-power none --links mst --separator tab --column x=2 --tx-power -5dBm"
    assert command(line).status == 0
    [(paths, read_options, (recipe, _), chosen)] = calls
    assert paths == [Path("row.sinr")]
    assert read_options == ReadOptions(separator="tab", columns={"x": "2"}, tx_power_dbm=-5)
    assert (recipe.radio, recipe.links, chosen) == ({"max_power_mw": None}, "mst", {"channels": 1})


def test_convert_joins_a_table_with_rules_and_a_radio(command):
    Path("motes.txt").write_text("a 0 0\nb 10 0\nc 25 0\n")
    result = command("convert motes.txt --links mst:c --packets collect --alpha 4 --single-radio -o lab.sinr")
    assert result.out == "lab.sinr: 3 nodes, 2 links, 2 packets\n"
    instance = load("lab.sinr")
    assert instance.radio == Radio(alpha=4, single_radio=True)
    assert sorted(zip(instance.senders, instance.receivers, strict=True)) == [(0, 1), (1, 2)]


def test_a_table_without_links_gets_a_hint(command):
    Path("motes.txt").write_text("a 0 0\nb 10 0\n")
    assert "--links nearest" in command("solve motes.txt").err


def test_an_ambiguous_table_names_the_option_that_settles_it(command):
    Path("levels.csv").write_text(",a,b\na,,-60\nb,-61,\n")
    result = command("solve levels.csv")
    assert result.status == 2
    assert "--as" in result.err
    assert command("solve levels.csv --as gains --links nearest").status == 0


def test_names_cannot_steer_the_terminal(command):
    save(Instance.from_links([[0, 0]], [[0, 0]]).replace(link_ids=["\x1b[2J"]), "odd.sinr")
    assert "\\x1b[2J has length zero" in command("solve odd.sinr --problem schedule").out


def test_an_ascii_terminal_gets_plain_signs_and_utf8_json_and_no_slow_import(command):
    save(load("row.sinr").replace(link_ids=["Tür", "b", "c"]), "row.sinr")
    script = (
        "import sys; from sinrgui.cli import main; main(['solve', 'row.sinr']); main(['solve', 'row.sinr', '--json']);"
        "slow = {'PySide6', 'scipy', 'highspy', 'openpyxl', 'distributed', 'sinrgui.formats.importers.tables'};"
        "print(*slow & set(sys.modules), file=sys.stderr)"
    )
    result = process("-c", script, stdout=subprocess.PIPE, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    summary, brace, rest = result.stdout.partition(b"{")
    assert result.stderr.strip() == b""
    assert "1 channel | smallest margin" in summary.decode("ascii")
    assert json.loads(brace + rest)["transmissions"][0]["link"] == "Tür"


def test_a_closed_pipe_ends_the_command_quietly(command):
    reading, writing = os.pipe()
    os.close(reading)
    result = process("-m", "sinrgui", "solve", "row.sinr", "--json", stdout=writing)
    os.close(writing)
    assert (result.returncode, result.stderr) == (141, b"")
