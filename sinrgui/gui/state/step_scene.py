"""What the canvas draws in place of the result while the paper's algorithm is stepped through."""

from dataclasses import dataclass

from sinrgui.analysis.paper.steps import Step
from sinrgui.gui.state.scene import Scene
from sinrgui.model import Solution


@dataclass(frozen=True, eq=False, kw_only=True)
class StepScene(Scene):
    """`solution` holds what has been placed so far, in the colours that it will have in the `result`."""

    result: Scene
    step: Step
    number: int
    count: int

    @property
    def current(self) -> None:
        return None

    @property
    def whole_solution(self) -> Solution | None:
        return self.result.solution

    @property
    def idle_text(self) -> str:
        return "not placed"
