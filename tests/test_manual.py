"""The commands and code that the README and the manual show are run, and their links followed."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.fixture
def shell(tmp_path):
    """Runs a script in a folder that has the examples, as a clone does."""
    shutil.copytree(ROOT / "resources", tmp_path / "resources")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, env={**os.environ, "PATH": path}, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def test_the_readme_solves_its_example(shell):
    (command,) = (block for block in blocks("README.md", "sh") if "sinrgui solve" in block)
    assert "27 of 40 links on 1 channel · optimal" in shell("bash", "-ec", command.replace(".venv/bin/", ""))


def test_the_tutorials_commands_and_code_run(shell, tmp_path):
    shell("bash", "-ec", *blocks("docs/tutorial.md", "sh"))
    assert len((tmp_path / "schedule.csv").read_text().splitlines()) == 1 + 4
    assert (tmp_path / "motes.pdf").read_bytes().startswith(b"%PDF")
    assert shell(sys.executable, "-c", *blocks("docs/tutorial.md", "python")).endswith("(optimal)\n")


def test_the_commands_for_figures_run(shell, tmp_path):
    shell("bash", "-ec", *blocks("docs/figures.md", "sh"))
    assert {path.name for path in tmp_path.glob("*.*")} == {"map.pdf", "slots.svg", "playing.gif"}


def test_the_commands_for_simulating_run(shell):
    assert '"backlog"' in shell("bash", "-ec", *blocks("docs/simulation.md", "sh"))


def test_the_command_for_a_protocols_film_runs(shell, tmp_path):
    shell("bash", "-ec", *blocks("docs/protocols.md", "sh"))
    assert (tmp_path / "rounds.gif").read_bytes().startswith(b"GIF")


def test_the_commands_and_code_for_rates_run(shell):
    assert "valid fairness" in shell("bash", "-ec", *blocks("docs/rates.md", "sh"))
    assert float(shell(sys.executable, "-c", *blocks("docs/rates.md", "python")).split()[0]) > 0


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), anchor
