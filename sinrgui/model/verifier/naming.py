"""How a violation names its transmission."""

from sinrgui.model.solution import Solution


def name_of(solution: Solution, row: int) -> str:
    return solution.item_ids[int(solution.transmissions.item[row])]


def place_of(solution: Solution, row: int) -> str:
    sent = solution.transmissions
    return f"{name_of(solution, row)} in slot {sent.slot[row]}, channel {sent.channel[row]}"
