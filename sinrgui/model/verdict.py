"""What the verifier found."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from sinrgui.model.arrays import Floats

Kind = Literal["sinr", "node", "power", "grid", "link", "order", "missing", "claim", "rate"]


@dataclass(frozen=True)
class Violation:
    """One broken rule. `transmission` and `culprit` are rows of the solution's transmissions.

    The culprit is the worst interferer, or the other user of a node. `short_db` is the SINR that is missing,
    or the power that is too much.
    """

    kind: Kind
    message: str
    transmission: int | None = None
    culprit: int | None = None
    short_db: float | None = None


@dataclass(frozen=True, eq=False)
class Verdict:
    """The violations, each transmission's SINR, and the smallest margin over the threshold in either direction.

    `margins_db` has that margin for each transmission.
    """

    violations: tuple[Violation, ...]
    sinr_db: Floats
    reverse_sinr_db: Floats | None
    margin_db: float
    margins_db: Floats = field(default_factory=lambda: np.empty(0))

    @property
    def ok(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.ok
