"""A solution in one line, as the window and the command line say it."""

from sinrgui.model.solution import Solution
from sinrgui.model.units import counted, db_text, seconds_text, value_text


def headline(solution: Solution) -> str:
    """'31 of 50 links on 2 channels', '53 packets in 61 slots on 1 channel', '464.3 Mb/s from 4 of 16 links …'."""
    served, total = int(solution.served.sum()), len(solution.served)
    text = counted(total, solution.goal.serves)
    if served < total or solution.goal.one_slot:
        text = f"{served:,} of {text}"
    if solution.goal.has_shares:
        each = "per unit of weight for" if solution.weighted else "for" if total == 1 else "each for"
        text = f"{solution.goal.amount(solution.value)} {each} {text}"
    elif solution.goal.has_rates:
        text = f"{solution.goal.amount(solution.value)}{', weighted,' if solution.weighted else ''} from {text}"
    elif solution.weighted:
        text += f", of weight {value_text(solution.value)},"
    if not solution.goal.one_slot:
        text += f" in {counted(solution.slots, 'slot')}"
    return f"{text} on {counted(solution.channels, 'channel')}{', duplex' if solution.duplex else ''}"


def quality(solution: Solution) -> str:
    """'optimal', the gap to the bound, or nothing where no bound is proven."""
    bound = solution.bound
    if bound is None or not solution.valid:
        return ""
    if solution.source == "file":
        return f"the file claims a bound of {value_text(bound)}"
    if solution.optimal:
        return "optimal"
    if solution.value <= (solution.options.slots or 0):  # the spare slots were asked for, and are no shortcoming
        return solution.goal.bound_text(bound)
    gap = abs(bound - solution.value) / max(bound, solution.value)
    percent = f"{gap:.0%}" if gap > 0.005 else "< 1%"
    return f"{solution.goal.bound_text(bound, weighted=solution.weighted)} (gap {percent})"


def summary(solution: Solution) -> str:
    parts = [headline(solution), quality(solution)]
    if solution.verdict is None:
        parts.append("not verified")
    elif not solution.verdict.ok:
        parts.append(f"not valid: {counted(len(solution.verdict.violations), 'violation')}")
    elif len(solution.transmissions):
        parts.append(f"smallest margin {db_text(solution.verdict.margin_db)}")
    parts.append(
        {"solver": seconds_text(solution.seconds), "file": "from a file", "hand": "edited by hand"}[solution.source]
    )
    return " · ".join(part for part in parts if part)
