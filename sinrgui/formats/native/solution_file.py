"""The solution file, in JSON."""

import dataclasses
import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from sinrgui.formats.loaded import naming
from sinrgui.formats.native import strict_json
from sinrgui.formats.native.strict_json import NUMBER, Entries, Json, encoded, field, number, quoted, unknown_keys
from sinrgui.model import InputError, Instance, Monitor, Options, Solution, Transmissions, verified
from sinrgui.model.interference_measure import interference_measure

FORMAT = "sinrgui-solution"
#: One function for each change of the format, oldest first.
UPGRADES: tuple[strict_json.Upgrade, ...] = (lambda document: document,)  # version 2 adds the rate problems
MEASURED_LINKS = 5_000  # W costs all pairs, so the files of larger solutions go without it
LAST_SLOT = 10**7
EDITED = "This solution was edited by hand."

_OPTIONS = {"solver": (str, "unknown"), "channels": (int, ...), "seed": (int, 0), "duplex": (bool, False)}
_CLAIMS = ("value", "optimal")
_KEYS = ("format", "version", "problem", *_OPTIONS, *_CLAIMS, "bound", "seconds", "valid", "edited", "violations")
_KEYS += ("transmissions", "unserved", "measures", "notes", "powers", "slots")
_ROW_KEYS = ("link", "packet", "sender", "receiver", "slot", "channel", "power_dbm", "reverse_power_dbm", "sinr_db")


def item_noun(options: Options) -> str:
    return options.goal.serves


def loads(text: str, name: str, instance: Instance, monitor: Monitor | None = None) -> Solution:
    """The solution in a file's text, not yet verified. What the file says of SINRs and measures is not believed."""
    monitor = monitor or Monitor()
    with naming(name):
        return from_document(strict_json.parse(text, {}, monitor), instance, monitor)


def left_out(damage: InputError) -> str:
    """The note for a damaged solution in an instance's file."""
    return f"The stored solution is damaged, and was left out: {str(damage).rstrip('.')}."


def from_document(document: Json, instance: Instance, monitor: Monitor) -> Solution:
    document = strict_json.upgraded(document, FORMAT, UPGRADES)
    given = {key: field(document, key, kind, default) for key, (kind, default) in _OPTIONS.items()}
    options = Options(problem=field(document, "problem", str), **given)
    options = _with_robustness(options, document)
    field(document, "transmissions", list)
    rows = Entries(document, "transmissions", "transmission", monitor)
    notes = [note for note in field(document, "notes", list, []) if isinstance(note, str)]
    if field(document, "edited", bool, False):
        notes.append(EDITED)
    notes += unknown_keys([document], (*_KEYS, *["shares"] * options.goal.has_shares), "in the file")
    notes += unknown_keys(rows.rows, (*_ROW_KEYS, *["mbps"] * options.goal.has_rates), "in transmissions")
    return Solution(
        instance,
        options,
        _transmissions(rows, instance, options),
        bound=_finite(document, "bound"),
        seconds=float(min(max(field(document, "seconds", NUMBER, 0), 0), 1e9)),
        notes=tuple(dict.fromkeys(notes)),
        left_out="is not in the file",
        source="file",
        claims=_claims(document),
        shares=_shares(document) if options.goal.has_shares else (),
    )


def _with_robustness(options: Options, document: Json) -> Options:
    """In other people's files these two keys may mean anything, and they change nothing that is checked."""
    if document.get("powers") == "robust":
        with suppress(InputError):
            return dataclasses.replace(options, powers="robust", slots=document.get("slots"))
    return options


def _shares(document: Json) -> tuple[float, ...]:
    shares = field(document, "shares", list)
    for slot, share in enumerate(shares, 1):
        if type(share) not in NUMBER or not abs(share) < 1e308:
            raise InputError(f"a share must be a number, not {share!r:.40}", place=f"shares, slot {slot}")
    return tuple(shares)


def _claims(document: Json) -> Json:
    claims = {"value": _finite(document, "value"), "optimal": field(document, "optimal", bool, None)}
    return {key: claim for key, claim in claims.items() if claim is not None}


def _finite(document: Json, key: str) -> float | None:
    value: float | None = field(document, key, NUMBER, None)
    if value is not None and not abs(value) < 1e308:
        raise InputError(f'"{key}" is too large')
    return value


def _transmissions(rows: Entries, instance: Instance, options: Options) -> Transmissions:
    noun = item_noun(options)
    item = rows.indices(noun, instance.packet_index if options.moves_packets else instance.link_index, noun)
    ends = [rows.indices(end, instance.node_index, "node") for end in ("sender", "receiver")]
    cell = [rows.column(key, int) for key in ("slot", "channel")]
    for key, values in zip(("slot", "channel"), cell, strict=True):
        for row, value in enumerate(values):
            if abs(value) > LAST_SLOT:
                raise InputError(f'"{key}" is over the limit of {LAST_SLOT:,}', place=rows.place(row))
    item_and_place: list[Any] = [item, *ends, *cell]
    powers = ("power_dbm", "reverse_power_dbm") if options.duplex else ("power_dbm",)
    sent = Transmissions(*item_and_place, *(rows.numbers(key, required=False) for key in powers))
    return sent.replace(mbps=rows.numbers("mbps", required=False)) if options.goal.has_rates else sent


def dumps(solution: Solution, monitor: Monitor | None = None) -> str:
    """The text of a solution's file. One that the verifier rejects is marked, and lists its violations."""
    monitor = monitor or Monitor()
    solution = verified(solution, monitor)
    assert solution.verdict is not None
    proven = solution.valid and solution.source != "file"  # a file's bound is only its claim
    head = {
        "format": FORMAT,
        "version": 2 if solution.goal.has_rates else 1,  # an older release must open all that it can judge
        "problem": solution.problem,
        **{key: getattr(solution, key) for key in _OPTIONS},
        **({"powers": "robust", "slots": solution.options.slots} if solution.options.robust else {}),
        "valid": solution.valid,
        **({"edited": True} if solution.source == "hand" else {}),
        "value": solution.value,
        "bound": solution.bound if proven else None,
        "optimal": bool(proven and solution.optimal),
        "seconds": round(solution.seconds, 6),
    }
    fields: dict[str, str | Iterator[str]] = {key: encoded(value) for key, value in head.items()}
    if not solution.valid:
        fields["violations"] = (quoted(violation.message) for violation in solution.verdict.violations)
    if solution.goal.has_shares:
        fields["shares"] = f"[{', '.join(map(number, solution.shares))}]"
    fields["transmissions"] = _lines(solution)
    noun = item_noun(solution.options)
    fields["unserved"] = (
        f'{{"{noun}": {quoted(name)}, "reason": {quoted(reason)}}}' for name, reason in solution.unserved.items()
    )
    fields["measures"] = encoded(_measures(solution, monitor))
    fields["notes"] = map(quoted, solution.notes)
    return strict_json.composed(fields, monitor)


def _measures(solution: Solution, monitor: Monitor) -> Mapping[str, float | None]:
    measures = dict(solution.cheap_measures)
    if "W" not in measures and len(solution.measured_hops.lengths) <= MEASURED_LINKS:
        with np.errstate(all="ignore"):  # someone else's hops may have length zero
            measures = {"W": interference_measure(solution.instance.space, solution.measured_hops, monitor), **measures}
    return {key: np.asarray(value).item() if math.isfinite(value) else None for key, value in measures.items()}


def _lines(solution: Solution) -> Iterator[str]:
    assert solution.verdict is not None
    sent, noun = solution.transmissions, item_noun(solution.options)
    items, nodes = solution.item_ids, solution.instance.node_ids
    levels = {"power_dbm": sent.power_dbm, "reverse_power_dbm": sent.reverse_power_dbm}
    levels |= {"sinr_db": solution.verdict.sinr_db, "mbps": sent.mbps}
    given = {key: column for key, column in levels.items() if column is not None}
    columns = [sent.item, sent.sender, sent.receiver, sent.slot, sent.channel, *given.values()]
    for item, sender, receiver, slot, channel, *values in zip(*(each.tolist() for each in columns), strict=True):
        numbers = "".join([f', "{key}": {number(value)}' for key, value in zip(given, values, strict=True)])
        yield (
            f'{{"{noun}": {quoted(items[item])}, "sender": {quoted(nodes[sender])}, '
            f'"receiver": {quoted(nodes[receiver])}, "slot": {slot}, "channel": {channel}{numbers}}}'
        )
