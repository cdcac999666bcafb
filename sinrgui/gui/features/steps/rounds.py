"""One round of a protocol, as a picture and in words."""

from dataclasses import dataclass

from sinrgui.gui.state.attempt_scene import AttemptScene, round_scene
from sinrgui.model import Monitor, Solution
from sinrgui.model.units import counted
from sinrgui.solvers.protocols.history import History

INTRODUCTION = "Each link decides alone, and learns only whether it got through. Play the rounds, or click a plot."


@dataclass(frozen=True, eq=False)
class ToldRound:
    number: int
    scene: AttemptScene
    sentence: str


def tell_round(solution: Solution, history: History, number: int, monitor: Monitor) -> ToldRound:
    scene = round_scene(solution, history, number, monitor)
    tried, lost = len(scene.lost), int(scene.lost.sum())
    sentence = "Nobody sent."
    if tried:
        sentence = f"{counted(tried, 'link')} sent: {tried - lost:,} got through and {lost:,} collided."
    if scene.settled is not None:
        sentence += f" {len(scene.settled):,} of {len(history.links):,} were done before."
    return ToldRound(number, scene, sentence)
