"""What makes a valid plan unfit for real radios. No Qt."""

import numpy as np

from sinrgui.model import Solution
from sinrgui.model.units import db_text

LOUDEST_DBM, FAINTEST_DBM = 36.0, -40.0  # 4 W is the most that unlicensed bands allow; no preset goes lower


def too_loud(solution: Solution) -> bool:
    radio = solution.instance.radio
    return radio.max_power_mw is None and bool((solution.transmissions.power_dbm > LOUDEST_DBM).any())


def unreal(solution: Solution) -> list[str]:
    """A sentence for each. Powers that the user has allowed in so many words get none."""
    radio, sent, said = solution.instance.radio, solution.transmissions, []
    if not radio.power_levels_dbm:
        if too_loud(solution):
            said.append(f"The plan needs powers above {db_text(LOUDEST_DBM, 'dBm')}, which such radios lack.")
        elif radio.min_power_mw is None and (sent.power_dbm < FAINTEST_DBM).any():
            said.append(f"The plan has powers below {db_text(FAINTEST_DBM, 'dBm')}, which no radio can set.")
    if solution.channels > 1 and not radio.single_radio:
        ends = np.append(sent.sender, sent.receiver) + solution.instance.node_count * np.tile(sent.slot, 2)
        if len(np.unique(ends)) < len(ends):
            said.append("Some nodes are on several channels at once, which one radio cannot do.")
    return said
