"""The problems that can be posed. Other code asks what a problem is like, and never what it is called."""

from dataclasses import dataclass
from typing import Literal

from sinrgui.model.tolerances import VALUE_TOLERANCE
from sinrgui.model.units import counted, number_text, value_text


@dataclass(frozen=True)
class Problem:
    """`goal` is its name in plain words. It `serves` links or packets, and its value counts `unit`s, or is a rate.

    `guarantees` are the paper's approximation factors, in a fading metric and in any metric, where it has any.
    """

    name: str
    goal: str
    description: str
    serves: Literal["link", "packet"]
    unit: str
    guarantees: tuple[str, str] | None = None
    maximised: bool = False
    one_slot: bool = False  # it chooses whom to serve; the others must serve all that they can
    chooses_paths: bool = False
    has_thresholds: bool = True  # a transmission works or fails, so that powers can make it more likely to work
    has_weights: bool = False  # a link counts by its weight
    has_demands: bool = False  # a link is sent as often as its demand says

    @property
    def moves_packets(self) -> bool:
        return self.serves == "packet"

    @property
    def counts_slots(self) -> bool:
        return self.unit == "slot"

    @property
    def has_rates(self) -> bool:
        """Whether each transmission has a rate that its SINR must support, and β plays no part."""
        return not self.has_thresholds

    @property
    def has_shares(self) -> bool:
        """Whether each slot lasts its own share of the time."""
        return self.has_rates and not self.one_slot

    @property
    def value_title(self) -> str:
        """What the value is, for an axis or a heading: 'links served', 'Mb/s in all'."""
        if self.has_rates:
            return f"{self.unit} {'in all' if self.one_slot else 'for each link'}"
        return f"{self.unit}s {'served' if self.maximised else 'needed'}"

    def amount(self, value: float) -> str:
        """A value with its unit: '12 slots', '464.3 Mb/s'."""
        return f"{number_text(value, 5)} {self.unit}" if self.has_rates else counted(value, self.unit)

    def better(self, value: float, other: float) -> bool:
        """Whether a value is strictly better than another. Of two bounds, the better one is the looser."""
        return value > other if self.maximised else value < other

    def meets(self, value: float, other: float) -> bool:
        """Whether a value equals a bound or a claim, but for rounding. Slots are counted exactly."""
        return abs(value - other) <= (0 if self.counts_slots else VALUE_TOLERANCE * abs(value))

    def breaks(self, value: float, bound: float) -> bool:
        """Whether a value shows a bound to be false."""
        return self.better(value, bound) and not self.meets(value, bound)

    def bound_text(self, bound: float, *, weighted: bool = False) -> str:
        if self.has_rates:
            return f"at most {self.amount(bound)}"
        if weighted:
            return f"a weight of at most {value_text(bound)} fits"
        return f"at most {value_text(bound)} fit" if self.maximised else f"at least {value_text(bound)} needed"


CAPACITY = Problem(
    "capacity",
    "Most links at once",
    "Serve as many links as possible in one slot",
    serves="link",
    unit="link",
    guarantees=("O(1)", "O(log n)"),
    maximised=True,
    one_slot=True,
    has_weights=True,
)
SCHEDULE = Problem(
    "schedule",
    "Fewest slots",
    "Serve every link, in as few slots as possible",
    serves="link",
    unit="slot",
    guarantees=("O(log n)", "O(log² n)"),
    has_demands=True,
)
MULTIHOP = Problem(
    "multihop",
    "Deliver packets",
    "Deliver every packet along its fixed path, in as few slots as possible",
    serves="packet",
    unit="slot",
    guarantees=("O(log² n)", "O(log² n)"),
)
ROUTING = Problem(
    "routing",
    "Route packets",
    "Choose paths along the links, and deliver every packet in as few slots as possible",
    serves="packet",
    unit="slot",
    guarantees=("O(log² n)", "O(log³ n)"),
    chooses_paths=True,
)
THROUGHPUT = Problem(
    "throughput",
    "Most Mb/s at once",
    "Make the sum of the links' rates in one slot as large as possible",
    serves="link",
    unit="Mb/s",
    maximised=True,
    one_slot=True,
    has_thresholds=False,
    has_weights=True,
)
FAIRNESS = Problem(
    "fairness",
    "Fair rates",
    "Share out the time so that the slowest link's average rate is as high as possible",
    serves="link",
    unit="Mb/s",
    maximised=True,
    has_thresholds=False,
    has_weights=True,
)

PROBLEMS = {problem.name: problem for problem in (CAPACITY, SCHEDULE, MULTIHOP, ROUTING, THROUGHPUT, FAIRNESS)}
LINK_PROBLEMS = tuple(name for name, problem in PROBLEMS.items() if not problem.moves_packets)
THRESHOLD_PROBLEMS = tuple(name for name, problem in PROBLEMS.items() if problem.has_thresholds)


def link_problem(*, one_slot: bool, rates: bool = False) -> Problem:
    if rates:
        return THROUGHPUT if one_slot else FAIRNESS
    return CAPACITY if one_slot else SCHEDULE


def packet_problem(*, chooses_paths: bool) -> Problem:
    return ROUTING if chooses_paths else MULTIHOP
