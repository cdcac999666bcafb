"""One step of the paper's algorithm, in words, bars and marks."""

from dataclasses import dataclass

import numpy as np

from sinrgui.analysis.cells import cell_text, hop_name
from sinrgui.analysis.paper.steps import Step, Steps
from sinrgui.gui.canvas.layers.marks import Blame
from sinrgui.gui.shell.explanation_page import Entry, Tone, decisive, load_bars, load_rays, section, share_bars
from sinrgui.gui.state.chosen_transmission import item_of
from sinrgui.model import Solution
from sinrgui.model.units import db_text

_MOST_BARS = 4
_HEADINGS = {
    "select": "Choosing links, from short to long",
    "power": "Setting powers, from long to short",
    "scale": "Scaling for the noise",
    "repair": "Repair",
    "minimal": "Lowering the powers",
}


@dataclass(frozen=True, eq=False)
class Told:
    """`columns` stand side by side: the words, and then one or two sets of bars."""

    number: int
    step: Step
    columns: tuple[list[Entry], ...]
    blame: Blame


def tell(solution: Solution, steps: Steps, number: int) -> Told:
    step, instance = steps[number], solution.instance
    words = [Entry("heading", _HEADINGS[step.kind]), Entry("sentence", step.sentence)]
    if step.decision is None or step.ends is None:
        return Told(number, step, (words, _powers(solution, step), []), Blame(instance))
    tried = decisive(step.decision)
    heading = f"Its load in {cell_text(solution, tried.cell)} comes from"
    shares = section(heading, share_bars(solution, tried.contributors, _MOST_BARS))
    blame = Blame(instance, load_rays(instance, step.ends, tried), "share of its load")
    return Told(number, step, (words, load_bars(solution, step.decision, _MOST_BARS), shares), blame)


def _powers(solution: Solution, step: Step) -> list[Entry]:
    """The powers of the step's cell that were set last, from long links to short."""
    if step.cell is None:
        return []
    sent = step.sent[(step.sent.slot == step.cell.slot) & (step.sent.channel == step.cell.channel)]
    rows = np.flatnonzero(np.isfinite(sent.power_dbm))[::-1]
    if not len(rows):
        return []
    low, high = sent.power_dbm[rows].min() - 10, sent.power_dbm[rows].max()
    bars = []
    for row in (rows[-_MOST_BARS:] if step.kind == "power" else rows[:_MOST_BARS]).tolist():
        item, ends = int(sent.item[row]), (int(sent.sender[row]), int(sent.receiver[row]))
        level = db_text(sent.power_dbm[row], "dB" if step.kind == "power" else "dBm")
        tone: Tone = "idle" if step.kind == "power" and row != rows[-1] else "accent"
        fraction = float((sent.power_dbm[row] - low) / (high - low))
        bars.append(
            Entry("bar", hop_name(solution, item, *ends), level, tone, fraction, target=item_of(solution, item))
        )
    some = f", {len(bars)} of {len(sent):,}" if len(bars) < len(sent) else ""
    return section(f"Powers in {cell_text(solution, step.cell)}{some}", bars)
