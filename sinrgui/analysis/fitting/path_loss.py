"""Fitting gain = −loss at 1 m − 10 α log₁₀ d − the walls' losses + a normal error."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from sinrgui.analysis.fitting.survey import Survey, survey_of
from sinrgui.analysis.fitting.tobit import Regression, regress
from sinrgui.model import Bools, Floats, InputError, Instance, Monitor
from sinrgui.model.units import counted, db_text, metres_text

_REFERENCE, _ALPHA, _WALLS = 0, 1, 2  # columns of the design
_VAGUE = 3.0, 0.3, 2.0  # for each of these, the standard error beyond which it is of little use
_FEWEST_TO_SPARE = 8  # pairs of nodes beyond one for each figure
_ENTANGLED = 0.8  # a correlation between two estimates


@dataclass(frozen=True)
class Term:
    """A parameter of the model. One that has no standard `error` was not fitted, but kept."""

    name: str
    value: float
    error: float | None
    unit: str = " dB"

    def __str__(self) -> str:
        digits = 1 if self.unit else 2
        error = "" if self.error is None else f" ± {max(self.error, 10**-digits * bool(self.error)):.{digits}f}"
        return f"{self.value:.{digits}f}{error}{self.unit}{' (kept)' * (self.error is None)}".replace("-", "−")


@dataclass(frozen=True, eq=False)
class Fit:
    """`instance` is the fitted model, with coordinates and no matrix. `pairs` were heard, and `unheard` were not.

    `wall_loss_db` is by material, and None where the data do not tell. `standard_errors` has the same shape as the
    four figures. `doubts` say what the data cannot tell, and `notes` what was assumed or left out.
    """

    alpha: float
    reference_loss_db: float
    spread_db: float
    wall_loss_db: Mapping[str, float | None]
    standard_errors: Mapping[str, float | Mapping[str, float | None] | None]
    pairs: int
    unheard: int
    doubts: tuple[str, ...]
    notes: tuple[str, ...]
    instance: Instance = field(repr=False)
    terms: tuple[Term, ...] = field(repr=False)
    #: The pairs that were heard and, for each, the fitted gain and what the walls take from it.
    readings: Survey = field(repr=False)
    fitted_db: Floats = field(repr=False)
    walls_db: Floats = field(repr=False)

    @property
    def residuals_db(self) -> Floats:
        return self.readings.gain_db - self.fitted_db

    def pair_text(self, row: int) -> str:
        ids, pairs = self.instance.node_ids, self.readings
        off_db = float(self.residuals_db[row])
        against = f"{db_text(abs(off_db))} {'stronger' if off_db > 0 else 'weaker'} than the model"
        ends = f"{ids[pairs.senders[row]]} → {ids[pairs.receivers[row]]}"
        return f"{ends}: {db_text(pairs.gain_db[row])} over {metres_text(pairs.distance_m[row])}, {against}"


def fit(instance: Instance, *, keep: Collection[str] = (), monitor: Monitor | None = None) -> Fit:
    """`keep` may name `alpha` and `reference_loss_db`, which then stay as the radio has them."""
    monitor, notes, doubts = monitor or Monitor(), list[str](), list[str]()
    survey, radio = survey_of(instance, notes, monitor), instance.radio
    if (count := int(survey.heard.sum())) < 4:
        raise InputError(f"a fit needs at least 4 measured pairs of nodes with positions, not {count}")
    names = ["the loss at 1 m", "α", *survey.kinds]
    present_db = [np.mean([instance.walls[at].loss_db for at in walls]) for walls in survey.kinds.values()]
    values = np.array([radio.reference_loss_db, radio.alpha, *present_db])
    free = np.array(["reference_loss_db" not in keep, "alpha" not in keep, *[True] * len(survey.kinds)])

    # If no signal got through a material, its loss could be anything, and silence behind it teaches nothing.
    opaque = ~survey.crossings[survey.heard].any(axis=0)
    for kind in np.flatnonzero(opaque):
        if survey.crossings[:, kind].any():
            doubts.append(f"Nothing was heard through {names[_WALLS + kind]}, so its loss is kept, and may be too low.")
        else:
            notes.append(f"No measured path crosses {names[_WALLS + kind]}, so its loss is kept.")
    survey, free[_WALLS:] = survey[survey.crossings[:, opaque].sum(axis=1) == 0], ~opaque
    design = -np.column_stack([np.ones(len(survey.senders)), 10 * np.log10(survey.distance_m), survey.crossings])
    doubts += _hold_dependent(design[survey.heard], free, names)
    if count <= free.sum():
        raise InputError(f"{counted(count, 'measured pair')} are too few to fit {free.sum()} figures and a spread")

    while True:
        found = _regressed(survey, design, values, free, monitor)
        values[free] = found.coefficients
        if values[_WALLS:].min(initial=0) >= 0:
            break
        least = _WALLS + int(values[_WALLS:].argmin())
        doubts.append(f"The loss of {names[least]} came out as {db_text(values[least])}, and was set to 0.")
        values[least], free[least] = 0, False
    if values[_ALPHA] < 0.01:
        cause = f"the signal does not fall with distance (α would be {values[_ALPHA]:.2f})"
        raise InputError(
            f"{cause}: check that the positions belong to the nodes, and that losses are not read as gains"
        )
    *known, spread_error = np.sqrt(np.abs(np.diag(found.covariance))).tolist()
    errors = [known.pop(0) if fitted else None for fitted in free]
    doubts += _vague(found.covariance[:-1, :-1], np.flatnonzero(free).tolist(), names)
    if (different := len(np.unique(survey.pair_numbers[survey.heard]))) < free.sum() + _FEWEST_TO_SPARE:
        doubts.append(f"{counted(different, 'pair')} of nodes are too few to trust these figures, or their errors.")
    if unheard := int((~survey.heard).sum()):
        notes.append(_unheard_note(unheard, survey.floor_db, found.untried))

    (reference_db, alpha, *losses_db), heard = values.tolist(), survey.heard
    walls = [Term(*each) for each in zip(survey.kinds, losses_db, errors[_WALLS:], strict=True)]
    changed = {term.name: term.value for term in walls if term.error is not None or not term.value}
    figures = {"alpha": alpha, "reference_loss_db": reference_db, "fading_db": found.spread}
    radio = replace(radio, **{name: round(value, 4) for name, value in figures.items()})
    return Fit(
        alpha=alpha,
        reference_loss_db=reference_db,
        spread_db=found.spread,
        wall_loss_db={name: changed.get(name) for name in survey.kinds},
        standard_errors={
            "alpha": errors[_ALPHA],
            "reference_loss_db": errors[_REFERENCE],
            "spread_db": spread_error,
            "wall_loss_db": {term.name: term.error for term in walls},
        },
        pairs=count,
        unheard=unheard,
        doubts=tuple(doubts),
        notes=tuple(notes),
        instance=_with_losses(survey, changed).replace(radio=radio),
        terms=(
            Term("α", alpha, errors[_ALPHA], ""),
            Term("loss at 1 m", reference_db, errors[_REFERENCE]),
            Term("spread", found.spread, spread_error),
            *walls,
        ),
        readings=survey[heard],
        fitted_db=(design @ values + survey.antennas_db)[heard],
        walls_db=survey.crossings[heard] @ values[_WALLS:],
    )


def _regressed(survey: Survey, design: Floats, values: Floats, free: Bools, monitor: Monitor) -> Regression:
    """The two directions of a pair meet the same obstacles, so they are not two independent readings."""
    given_db, pairs = survey.antennas_db + design[:, ~free] @ values[~free], survey.pair_numbers
    return regress(design[:, free], survey.gain_db - given_db, survey.floor_db - given_db, pairs, monitor)


def _hold_dependent(design: Floats, free: Bools, names: Sequence[str]) -> list[str]:
    """Take out of `free` each column that the earlier ones explain wholly."""
    doubts = []
    for column in np.flatnonzero(free).tolist():
        earlier, own = np.flatnonzero(free[:column]), design[:, column]
        parts = np.linalg.lstsq(design[:, earlier], own)[0]
        if np.abs(own - design[:, earlier] @ parts).max() < 0.01:
            free[column] = False
            others = " and ".join(names[at] for at in earlier[np.abs(parts) > 1e-3]) or names[_REFERENCE]
            why = "All pairs are equally far apart" if column == _ALPHA else "They always occur together"
            doubts.append(
                f"The data cannot tell {names[column]} and {others} apart. {why}, so {names[column]} is kept."
            )
    return doubts


def _vague(covariance: Floats, columns: Sequence[int], names: Sequence[str]) -> list[str]:
    errors, doubts = np.sqrt(np.abs(np.diag(covariance))), {}
    for at, column in enumerate(columns):
        if errors[at] <= _VAGUE[min(column, _WALLS)]:
            continue
        correlations = np.abs(covariance[at]) / errors[at] / np.maximum(errors, 1e-12) * (np.arange(len(errors)) != at)
        if correlations.max() < _ENTANGLED:
            doubts[column, column] = f"The data say little about {names[column]}: measure more pairs."
        else:
            one, other = sorted((column, columns[int(correlations.argmax())]))
            advice = "over shorter and longer distances" if other == _ALPHA else "pairs in which they differ"
            doubts[one, other] = f"The data cannot tell {names[one]} and {names[other]} apart well: measure {advice}."
    return list(doubts.values())


def _unheard_note(count: int, floor_db: float, untried: float) -> str:
    note = f"Never heard: {counted(count, 'pair')}, taken as weaker than the weakest reading, {db_text(floor_db)}."
    missing = f" Strong pairs are missing too, so {math.ceil(100 * untried)}% of all pairs count as not measured."
    return note + missing * bool(untried)


def _with_losses(survey: Survey, losses_db: Mapping[str, float]) -> Instance:
    new_db = {at: round(loss_db, 2) for name, loss_db in losses_db.items() for at in survey.kinds[name]}
    walls = (replace(wall, loss_db=new_db.get(at, wall.loss_db)) for at, wall in enumerate(survey.site.walls))
    return survey.site.replace(walls=tuple(walls))
