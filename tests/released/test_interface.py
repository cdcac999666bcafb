"""What programs that were written for the first release rely on. The files beside this one were saved by it."""

import inspect
import re
import shutil
from pathlib import Path

import pytest

import sinrgui
from sinrgui import experiments
from sinrgui.cli import main
from sinrgui.gui.features.files.recovery_snapshot import read_snapshot

HERE = Path(__file__).parent
#: The arguments that may be given by position, in order, and those that may not.
CALLS = {
    "load": ("path", "links packets seed holds encoding separator decimal unit sheet columns tx_power_dbm"),
    "solve": ("instance problem solver", "channels seed time_limit powers duplex monitor"),
    "verify": ("instance solution", "monitor"),
    "save": ("thing path", ""),
    "load_solution": ("path instance", ""),
    "minimal_powers_dbm": ("instance links", ""),
    "show": ("instance solution", ""),
    "register_solver": ("name function", "description problems anytime"),
    "Radio": ("alpha beta noise_mw reference_loss_db max_power_mw single_radio", ""),
    "Instance": ("node_ids positions link_ids senders receivers packets radio distances gains_db title", "settings"),
    "Options": ("", "problem solver channels seed time_limit powers duplex"),
    "Transmissions": ("item sender receiver slot channel power_dbm reverse_power_dbm", ""),
    "Solution": ("instance options transmissions bound seconds notes", ""),
    "Monitor": ("on_progress on_solution on_bound", ""),
}
INPUT = (
    "alpha beta noise max-power reference-loss single-radio no-single-radio links packets seed as column encoding "
    "separator decimal unit sheet tx-power"
)
SOLVE = f"{INPUT} problem solver channels time-limit powers duplex"
FLAGS = {
    "": f"{SOLVE} version",
    "solve": f"{SOLVE} json output",
    "check": f"{INPUT} problem channels",
    "convert": f"{INPUT} output",
    "render": f"{SOLVE} view heatmap slot channel size dpi output",
    "sweep": f"{SOLVE} generator set vary solvers seeds workers scheduler plot output",
}


@pytest.mark.parametrize("name", CALLS)
def test_arguments_keep_their_names_and_places(name):
    placed, named = map(str.split, CALLS[name])
    parameters = inspect.signature(getattr(sinrgui, name)).parameters
    assert name in sinrgui.__all__
    assert [key for key, each in parameters.items() if each.kind < each.VAR_POSITIONAL][: len(placed)] == placed
    assert set(named) <= parameters.keys()


def test_sweeps_keep_their_names():
    assert {"Plan", "mean_bands", "rebuild", "sweep"} <= set(experiments.__all__)


def test_the_documented_attributes_exist():
    instance = sinrgui.load(HERE / "motes.sinr")
    solution = sinrgui.solve(instance)
    documented = [
        (instance, "lengths from_links replace"),
        (instance.space, "gain_db distance"),
        (solution, "value valid optimal unserved measures"),
        (solution.transmissions, "of_links"),
        (solution.verdict, "ok violations sinr_db margin_db"),
        (sinrgui.Monitor(), "stop cancel progress check improved"),
    ]
    assert [name for thing, names in documented for name in names.split() if not hasattr(thing, name)] == []
    assert type(solution.value) is int
    assert (solution.problem, solution.solver, solution.options.powers) == ("capacity", "kesselheim", "recursive")


@pytest.mark.parametrize("command", FLAGS)
def test_commands_keep_their_flags(command, capsys):
    assert main([*command.split(), "--help"]) == 0
    assert set(FLAGS[command].split()) <= set(re.findall(r"--([a-z-]+)", capsys.readouterr().out))


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_its_solutions_open(name):
    plan = sinrgui.load_solution(HERE / name, sinrgui.load(HERE / "motes.sinr"))
    assert (plan.valid, plan.problem, len(plan.transmissions)) == (True, "multihop", 8)


def test_its_instance_is_saved_again_as_it_was(tmp_path):
    sinrgui.save(sinrgui.load(HERE / "motes.sinr"), tmp_path / "again.sinr")
    assert (tmp_path / "again.sinr").read_text() == (HERE / "motes.sinr").read_text()


def test_its_unsaved_work_is_recovered(tmp_path):
    shutil.unpack_archive(HERE / "unsaved-work.zip", tmp_path)
    work = read_snapshot(tmp_path, sinrgui.Monitor())
    sinrgui.save(work.instance, tmp_path / "again.sinr")
    assert (tmp_path / "again.sinr").read_text() == (HERE / "motes.sinr").read_text()
    assert (work.name, work.solution.source, len(work.solution.transmissions)) == ("motes", "hand", 8)
    assert sinrgui.verify(work.instance, work.solution).ok
