"""What is asked of a solver."""

import math
from dataclasses import dataclass, field, replace
from numbers import Integral, Real
from typing import Any

from sinrgui.model import limits
from sinrgui.model.errors import InputError
from sinrgui.model.problems import CAPACITY, LINK_PROBLEMS, PROBLEMS, Problem

DEFAULT_FRAMES = 1_000  # of a simulation
POWERS = ("recursive", "minimal", "robust")
_INSTANT_SECONDS, _ENDLESS_SECONDS = 1e-18, 1e18  # a time limit is kept where arithmetic on it stays in range


def whole_number(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number from {least} up, not {value!r:.40}")
    return int(value)


@dataclass(frozen=True, kw_only=True)
class Options:
    """`powers` chooses between the paper's powers and the least that work, for solvers that offer both.

    After any solver, `powers="robust"` keeps the cells and makes delivery most likely. `slots` chooses the cells as
    well, in up to so many slots, whatever `powers` is.

    `start` is an earlier Solution, perhaps of an earlier state of the instance, that a solver may begin from.
    """

    problem: str = CAPACITY.name
    solver: str = "kesselheim"
    channels: int = 1
    seed: int = 0
    time_limit: float | None = None
    powers: str = "recursive"
    duplex: bool = False
    start: Any = field(default=None, compare=False, repr=False)
    slots: int | None = None

    def __post_init__(self) -> None:
        for name, choices in (("problem", tuple(PROBLEMS)), ("powers", POWERS)):
            if getattr(self, name) not in choices:
                raise InputError(f"{name} must be one of {', '.join(choices)}, not {getattr(self, name)!r:.40}")
        for name, least in (("channels", 1), ("seed", 0), ("slots", 1)):
            if name != "slots" or self.slots is not None:
                object.__setattr__(self, name, whole_number(name, getattr(self, name), least))
        limits.CHANNELS.check(self.channels)
        if (seconds := self.time_limit) is not None:
            if isinstance(seconds, bool) or not (isinstance(seconds, Real) and 0 < seconds < math.inf):
                raise InputError(f"the time limit must be more than 0 seconds, not {seconds!r:.40}")
            object.__setattr__(self, "time_limit", max(float(min(seconds, _ENDLESS_SECONDS)), _INSTANT_SECONDS))
        if not isinstance(self.solver, str):
            raise InputError(f"solver must be a name, not {self.solver!r:.40}")
        if not isinstance(self.duplex, bool):
            raise InputError(f"duplex must be true or false, not {self.duplex!r:.40}")
        if self.duplex and self.moves_packets:
            raise InputError(f"duplex applies to {', '.join(LINK_PROBLEMS)}, not to {self.problem}")
        if self.slots is not None and not self.goal.counts_slots:
            others = ", ".join(name for name, problem in PROBLEMS.items() if problem.counts_slots)
            raise InputError(f"a number of slots applies to {others}, not to {self.problem}")
        if self.robust and not self.goal.has_thresholds:
            raise InputError(f"robust powers do not apply to {self.problem}, where powers are chosen for their rates")

    @property
    def robust(self) -> bool:
        """Whether the solver's solution is made robust afterwards."""
        return self.powers == "robust" or self.slots is not None

    def plain(self) -> "Options":
        """What the solver itself is asked."""
        return replace(self, slots=None, powers=Options.powers if self.powers == "robust" else self.powers)

    @property
    def goal(self) -> Problem:
        """What is known of the problem that is asked."""
        return PROBLEMS[self.problem]

    @property
    def moves_packets(self) -> bool:
        return self.goal.moves_packets
