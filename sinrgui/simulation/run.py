"""Playing a plan for many frames."""

import math
from numbers import Real

import numpy as np

from sinrgui.model import Floats, InputError, Ints, Monitor, Solution, verified
from sinrgui.model.limits import Limit
from sinrgui.model.options import DEFAULT_FRAMES, whole_number
from sinrgui.model.progress import Progress
from sinrgui.model.units import counted
from sinrgui.simulation.air import DELIVERED, Air
from sinrgui.simulation.fading import Fading, Shadowing
from sinrgui.simulation.queues import Queues
from sinrgui.simulation.result import Simulation, Traffic
from sinrgui.simulation.tally import Tally

FRAMES = Limit(1_000_000, "frames")
ATTEMPTS = Limit(1_000_000_000, "transmissions × frames")
MOST_LOAD = 1_000
LOADED = Limit(20_000, "flows or transmissions under a load")
LOADED_STEPS = Limit(100_000_000, "arrivals, or transmissions × frames, under a load")
_QUICK_ATTEMPTS, _QUICK_LISTENERS, _QUICK_PAIRS = 100_000, 2_000, 4_000_000


def check_request(frames: int, seed: int, load: float | None) -> None:
    """Refuse what is wrong whatever the plan."""
    FRAMES.check(whole_number("frames", frames, 1))
    whole_number("seed", seed, 0)
    if load is not None and (isinstance(load, bool) or not (isinstance(load, Real) and 0 <= load <= MOST_LOAD)):
        raise InputError(f"the load must be from 0 to the limit of {MOST_LOAD:,} packets per frame, not {load!r:.40}")


def simulate(
    solution: Solution,
    fading: Fading | None = None,
    *,
    frames: int = DEFAULT_FRAMES,
    seed: int = 0,
    load: float | None = None,
    monitor: Monitor | None = None,
) -> Simulation:
    """Repeat a plan, frame after frame. The default fading is shadowing with the radio's `fading_db`.

    An attempt succeeds if its SINR reaches the threshold, without the margin; with duplex, in both directions.
    Without a `load`, every transmission is attempted in every frame; with one, those whose queue has a packet.
    """
    check_request(frames, seed, load)
    frames, seed = int(frames), int(seed)
    _check_size(solution, frames, load)
    if load is not None and solution.goal.has_rates:
        raise InputError(f"a load counts one packet to a slot, and in {solution.problem} slots carry unequal amounts")
    monitor, fading = monitor or Monitor(), fading or Shadowing(solution.instance.radio.fading_db)
    solution = verified(solution, monitor)
    notes = [*fading.notes, *_faults(solution)]
    if solution.goal.has_rates:
        notes.append("Each transmission keeps its planned rate, and fails when its SINR falls short of that rate's.")
    air = Air(solution, fading, monitor)
    tally = Tally(air, frames)
    queues = None if load is None else Queues(solution, float(load), seed, len(tally.recording))
    whole = np.zeros(len(solution.item_ids)) if solution.options.moves_packets and queues is None else None
    for batch in air.batches(frames, np.random.default_rng(seed), monitor):
        outcomes = air.outcomes(batch) if queues is None else queues.play(air, batch, monitor)
        tally.add(outcomes)
        if whole is not None:
            whole += _whole_journeys(solution, outcomes)
    if queues and (stuck := int((~solution.served[queues.layout.items]).sum())):
        unserved = counted(stuck, solution.goal.serves)
        notes.append(f"The plan leaves out {unserved}, whose traffic only adds to the backlog.")
    return Simulation(
        solution,
        fading.description,
        frames,
        seed,
        tally.attempts,
        tally.successes,
        tally.culprits(),
        tally.recording,
        item_end_to_end=None if whole is None else whole / frames,
        traffic=None if queues is None else _traffic(queues),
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


def _check_size(solution: Solution, frames: int, load: float | None) -> None:
    count = len(solution.transmissions)
    ATTEMPTS.check(count * frames)
    if load is not None:
        flows = len(solution.item_ids)
        LOADED.check(max(count, flows))
        LOADED_STEPS.check(max(count, math.ceil(load * flows)) * frames)


def _traffic(queues: Queues) -> Traffic:
    return Traffic(
        queues.load,
        queues.arrived / queues.frame,
        queues.delivered / queues.frame,
        queues.mean_latency_slots,
        queues.latency_slots_below(0.95),
        queues.layout,
        np.array(queues.waiting, np.intp),
        queues.recording,
    )


def _faults(solution: Solution) -> list[str]:
    """A note on a plan that is invalid but can be played, such as one with rounded powers. Any other is refused."""
    assert solution.verdict is not None
    violations, powerless = solution.verdict.violations, not np.isfinite(solution.powers_dbm).all()
    for violation in violations:
        if violation.kind in ("node", "link", "order", "rate") or (powerless and violation.kind == "power"):
            raise InputError(f"the solution cannot be played: {violation.message}")
    return [f"The solution is not valid: it has {counted(len(violations), 'violation')}."] if violations else []


def _whole_journeys(solution: Solution, outcomes: Ints) -> Floats:
    """For each packet, in how many of some frames all its hops succeeded; NaN if it has none."""
    items, count = solution.transmissions.item, len(solution.item_ids)
    frames, rows = np.nonzero(outcomes != DELIVERED)
    broken = np.bincount(np.unique(frames * count + items[rows]) % count, minlength=count)
    return np.where(np.bincount(items, minlength=count) > 0, len(outcomes) - broken, np.nan)
