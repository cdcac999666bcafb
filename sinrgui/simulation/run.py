"""Playing a plan for many frames."""

from numbers import Integral

import numpy as np

from sinrgui.model import Floats, InputError, Ints, Monitor, Options, Solution, verified
from sinrgui.model.limits import Limit
from sinrgui.model.progress import Progress
from sinrgui.model.units import counted
from sinrgui.simulation.air import DELIVERED, Air
from sinrgui.simulation.fading import Fading, Shadowing
from sinrgui.simulation.result import Simulation
from sinrgui.simulation.tally import Tally

DEFAULT_FRAMES = 1_000
FRAMES = Limit(1_000_000, "frames")
ATTEMPTS = Limit(1_000_000_000, "transmissions × frames")
_QUICK_ATTEMPTS, _QUICK_LISTENERS, _QUICK_PAIRS = 100_000, 2_000, 4_000_000


def check_request(frames: int, seed: int) -> None:
    """Refuse what is wrong whatever the plan."""
    if isinstance(frames, bool) or not isinstance(frames, Integral) or frames < 1:
        raise InputError(f"frames must be a whole number from 1 up, not {frames!r:.40}")
    FRAMES.check(frames)
    Options(seed=seed)


def simulate(
    solution: Solution,
    fading: Fading | None = None,
    *,
    frames: int = DEFAULT_FRAMES,
    seed: int = 0,
    monitor: Monitor | None = None,
) -> Simulation:
    """Attempt every transmission in every frame. The default fading is shadowing with the radio's `fading_db`.

    An attempt succeeds if its SINR reaches the threshold, without the margin; with duplex, in both directions.
    """
    check_request(frames, seed)
    ATTEMPTS.check(len(solution.transmissions) * int(frames))
    monitor, fading = monitor or Monitor(), fading or Shadowing(solution.instance.radio.fading_db)
    solution = verified(solution, monitor)
    notes = [*fading.notes, *_faults(solution)]
    air = Air(solution, fading, monitor)
    tally, whole = Tally(air, frames), np.zeros(len(solution.item_ids))
    for batch in air.batches(frames, np.random.default_rng(seed), monitor):
        outcomes = air.outcomes(batch)
        tally.add(outcomes)
        if solution.options.moves_packets:
            whole += _whole_journeys(solution, outcomes)
    return Simulation(
        solution,
        fading.description,
        int(frames),
        int(seed),
        tally.attempts,
        tally.successes,
        tally.culprits(),
        tally.recording,
        item_end_to_end=whole / frames if solution.options.moves_packets else None,
        notes=tuple(notes),
    )


def expected_delivery(solution: Solution, monitor: Progress | None = None) -> float:
    """Delivery under shadowing with the radio's `fading_db`, quickly and always with one seed; NaN if none is sent.

    Up to 100 transmissions, it is what `simulate` gives by default. Beyond, it plays fewer frames, and for a large
    plan it listens to a random sample of the transmissions, so that no plan is too large.
    """
    sent, monitor, random = solution.transmissions, monitor or Progress(), np.random.default_rng(0)
    if not len(sent):
        return np.nan
    count = min(len(sent), _QUICK_LISTENERS, _QUICK_PAIRS // max(map(len, sent.cells())) + 1)
    rows = None if count == len(sent) else random.choice(len(sent), count, replace=False)
    air = Air(solution, Shadowing(solution.instance.radio.fading_db), monitor, rows)
    frames = min(DEFAULT_FRAMES, _QUICK_ATTEMPTS // min(len(sent), _QUICK_LISTENERS))
    delivered = sum(int((air.outcomes(batch) == DELIVERED).sum()) for batch in air.batches(frames, random, monitor))
    return delivered / (frames * count)


def _faults(solution: Solution) -> list[str]:
    """A note on a plan that is invalid but can be played, such as one with rounded powers. Any other is refused."""
    assert solution.verdict is not None
    violations, sent = solution.verdict.violations, solution.transmissions
    powers_dbm = [sent.power_dbm, sent.reverse_power_dbm][: 1 + solution.duplex]
    powerless = any(each is None or not np.isfinite(each).all() for each in powers_dbm)
    for violation in violations:
        if violation.kind in ("node", "order") or (powerless and violation.kind == "power"):
            raise InputError(f"the solution cannot be played: {violation.message}")
    return [f"The solution is not valid: it has {counted(len(violations), 'violation')}."] if violations else []


def _whole_journeys(solution: Solution, outcomes: Ints) -> Floats:
    """For each packet, in how many of some frames all its hops succeeded; NaN if it has none."""
    items, count = solution.transmissions.item, len(solution.item_ids)
    frames, rows = np.nonzero(outcomes != DELIVERED)
    broken = np.bincount(np.unique(frames * count + items[rows]) % count, minlength=count)
    return np.where(np.bincount(items, minlength=count) > 0, len(outcomes) - broken, np.nan)
