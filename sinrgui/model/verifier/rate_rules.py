"""The rules for rates and for shares of time."""

import math
from collections.abc import Iterator

import numpy as np

from sinrgui.model.arrays import Floats
from sinrgui.model.solution import Solution
from sinrgui.model.tolerances import VALUE_TOLERANCE
from sinrgui.model.units import number_text
from sinrgui.model.verdict import Violation
from sinrgui.model.verifier.naming import place_of
from sinrgui.model.verifier.requirements import Requirements


def rate_violations(solution: Solution, rules: Requirements, threshold_db: Floats) -> Iterator[Violation]:
    """`threshold_db` is NaN where a transmission has no rate of the radio's. Its SINR is judged elsewhere."""
    if not solution.goal.has_rates:
        if solution.transmissions.mbps is not None:
            yield Violation("rate", f"the transmissions have rates, and {solution.problem} knows none")
        return
    for row in np.flatnonzero(np.isnan(threshold_db)).tolist():
        mbps = float(solution.mbps[row])
        wanted = "one of the radio's rates" if solution.instance.radio.rates else "a rate above 0"
        cause = "it has no rate" if math.isnan(mbps) else f"{number_text(mbps, 12)} Mb/s is not {wanted}"
        yield Violation("rate", f"{place_of(solution, row)}: {cause}", row)
    if solution.goal.has_shares:
        yield from _shares(solution, rules)


def _shares(solution: Solution, rules: Requirements) -> Iterator[Violation]:
    shares = solution.shares
    for slot, share in enumerate(shares, 1):
        if not share >= 0:
            yield Violation("rate", f"the share of slot {slot} must be 0 or more, not {share:g}")
    if (total := sum(shares)) > 1 + VALUE_TOLERANCE:
        yield Violation("rate", f"the shares of time add up to {number_text(total, 8)}, which is more than 1")
    for row in np.flatnonzero(solution.transmissions.slot > len(shares)).tolist():
        yield Violation("rate", f"{place_of(solution, row)}: the slot has no share of the time", row)
    for link in np.flatnonzero(rules.usable_links(solution.duplex, at_any_rate=True) & ~solution.served).tolist():
        if solution.value > 0:  # leaving a link out is allowed, at the value 0
            yield Violation("missing", f"{solution.item_ids[link]} is usable but not scheduled")
