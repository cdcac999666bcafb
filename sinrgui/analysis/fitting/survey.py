"""The pairs of a measured instance that a fit can learn from: how far apart, behind which walls, and how loud."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from sinrgui.model import Bools, Floats, InputError, Instance, Ints, Monitor, Radio
from sinrgui.model.editing import edits
from sinrgui.model.limits import Limit
from sinrgui.model.phrases import some_nodes
from sinrgui.model.propagation.wall_sweep import pair_losses_db
from sinrgui.model.stand_ins import MADE_UP, UNHEARD, has_position, unheard_gain_db
from sinrgui.model.units import counted, db_text, number_text

MOST_PAIRS = 200_000
MATERIALS = Limit(30, "wall materials in a fit")


@dataclass(frozen=True, eq=False)
class Survey:
    """`site` has the positions and walls, and no matrix. `kinds` gives the walls of each material, by index.

    The arrays have a row for each directed pair. `gain_db` is NaN for one that was never heard, and so lies below
    `floor_db`. `antennas_db` is what its nodes add to it, and `crossings` has a column for each of `kinds`.
    """

    site: Instance
    kinds: Mapping[str, list[int]]
    senders: Ints
    receivers: Ints
    distance_m: Floats
    gain_db: Floats
    antennas_db: Floats
    crossings: Floats
    floor_db: float

    @property
    def heard(self) -> Bools:
        return ~np.isnan(self.gain_db)

    @property
    def pair_numbers(self) -> Ints:
        """The same for both directions of a pair, and counted from 0."""
        low, high = np.minimum(self.senders, self.receivers), np.maximum(self.senders, self.receivers)
        return np.unique(low * self.site.node_count + high, return_inverse=True)[1]

    def __getitem__(self, rows: Bools) -> "Survey":
        names = ("senders", "receivers", "distance_m", "gain_db", "antennas_db", "crossings")
        return replace(self, **{name: getattr(self, name)[rows] for name in names})


def survey_of(instance: Instance, notes: list[str], monitor: Monitor) -> Survey:
    if instance.gains_db is None:
        raise InputError("a fit needs measurements: RSSI, gains or losses between nodes, besides their positions")
    placed = has_position(instance)
    if placed.sum() < 2:
        raise InputError("a fit needs the nodes' positions: add a table of id, x and y to the measurements")
    if not placed.all():
        notes.append(f"Left out, for want of a position: {some_nodes(instance.node_ids, np.flatnonzero(~placed))}.")
        instance = edits.delete(instance, nodes=np.flatnonzero(~placed))
    assert instance.gains_db is not None
    heard = _heard(instance, instance.gains_db, notes)
    floor_db = float(instance.gains_db.min(where=heard, initial=np.inf))
    # A node that nobody heard has probably not sent, and one that heard nobody has not listened.
    sending, listening = heard.sum(axis=1) > 0, heard.sum(axis=0) > 0
    for silent, why in ((~sending, "was heard from"), (~listening & sending, "was received by")):
        if silent.any() and heard.any():
            names = some_nodes(instance.node_ids, np.flatnonzero(silent))
            notes.append(f"Nothing {why} {names}, so those pairs count as not measured.")
    senders, receivers = _pairs(np.flatnonzero(sending), np.flatnonzero(listening), notes)

    settings = {key: value for key, value in instance.settings.items() if key not in (UNHEARD, MADE_UP)}
    site = instance.replace(gains_db=None, settings=settings)
    space = site.replace(walls=(), radio=Radio(alpha=1, reference_loss_db=0)).space
    apart = space.distance(senders, receivers) > 0
    if stacked := int((~apart & heard[senders, receivers]).sum()):
        notes.append(f"Left out, since both nodes are on one spot: {counted(stacked, 'pair')}.")
    senders, receivers = senders[apart], receivers[apart]
    distance_m, kinds = space.distance(senders, receivers), _kinds(site)
    if not np.isfinite(distance_m).all():
        raise InputError("the nodes are too far apart for a fit")
    gain_db = np.where(heard[senders, receivers], instance.gains_db[senders, receivers], np.nan)
    antennas_db = space.gain_db(senders, receivers) + 10 * np.log10(distance_m)
    crossings = np.empty((len(senders), len(kinds)))
    for column, walls in enumerate(kinds.values()):
        segments = site.wall_segments[np.isin(site.wall_segments.wall, walls)]
        counting = replace(segments, loss_db=np.ones(len(segments)))
        crossings[:, column] = pair_losses_db(site.positions[:, :2], counting, monitor)[senders, receivers]
    return Survey(site, kinds, senders, receivers, distance_m, gain_db, antennas_db, crossings, floor_db)


def _heard(instance: Instance, gains_db: Floats, notes: list[str]) -> Bools:
    """A weakest value that is far more common than the next is a stand-in, or the end of the receiver's scale."""
    heard: Bools = gains_db > unheard_gain_db(instance)
    np.fill_diagonal(heard, False)
    if (heard & (np.abs(gains_db) > 1e6)).any():
        raise InputError("some gains are beyond ±1,000,000 dB, and cannot be measurements")
    weakest_db = gains_db.min(where=heard, initial=np.inf)
    above: Bools = heard & (gains_db > weakest_db)
    heap, next_db = int(heard.sum() - above.sum()), gains_db.min(where=above, initial=np.inf)
    if above.any() and heap >= max(10, heard.sum() / 20, 4 * (above & (gains_db < next_db + 1)).sum()):
        notes.append(f"{db_text(weakest_db)} stands for {counted(heap, 'pair')}, and was taken to mean never heard.")
        return above
    return heard


def _pairs(senders: Ints, receivers: Ints, notes: list[str]) -> tuple[Ints, Ints]:
    count = len(senders) * len(receivers)
    chosen = np.arange(count) if count <= MOST_PAIRS else np.random.default_rng(0).choice(count, MOST_PAIRS, False)
    if count > MOST_PAIRS:
        notes.append(f"The fit uses a random sample of {MOST_PAIRS:,} pairs.")
    rows, columns = np.divmod(chosen, max(1, len(receivers)))
    different = senders[rows] != receivers[columns]
    return senders[rows][different], receivers[columns][different]


def _kinds(site: Instance) -> dict[str, list[int]]:
    """Walls that name no material are alike if their losses are."""
    kinds: dict[str, list[int]] = {}
    for at, wall in enumerate(site.walls):
        kinds.setdefault(wall.material or f"unnamed, {number_text(wall.loss_db, 6)} dB", []).append(at)
    MATERIALS.check(len(kinds))
    return kinds
