"""Why a link is in or out, and the same for the hops of a packet."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from sinrgui.analysis.cells import cell_of, cell_text, journey, row_name
from sinrgui.analysis.crossed_walls import crossing_text
from sinrgui.analysis.insertion import Prospect, prospect
from sinrgui.analysis.newcomer import lacking, newcomer
from sinrgui.analysis.obstacles import Obstacle
from sinrgui.analysis.paper.decisions import Decision, link_decisions, row_decisions
from sinrgui.analysis.rates.holds import hold
from sinrgui.analysis.rates.trials import best_trial
from sinrgui.analysis.reception import Reception, reception
from sinrgui.analysis.swaps import Swap, best_swap
from sinrgui.gui.canvas.layers.marks import Blame, Ray
from sinrgui.gui.features.inspector import rate_entries
from sinrgui.gui.shell.explanation_page import (
    CONTROLS,
    MOST_LISTED,
    Draft,
    Entry,
    Page,
    StepOf,
    decisive,
    load_bars,
    load_rays,
    note,
    section,
    share_bar,
    share_bars,
    visible_rays,
)
from sinrgui.gui.state.chosen_transmission import row_item
from sinrgui.gui.state.focus import Item
from sinrgui.model import Instance, Monitor, Solution
from sinrgui.model.units import db_text, mbps_text, metres_text

_AROUND_BETA_DB = 20  # the bar of an SINR reaches this far to either side of β
_MOST_OBSTACLES = 4
_TRIED = "The best of some tries, over channels, rates and powers. A solver may find better."
_MINIMAL = "With this link they are a minimal set: no powers make it work, and some do once any one link leaves"


def ends_text(instance: Instance, sender: int, receiver: int) -> str:
    """'a → b · 12.4 m', or with a gain matrix the gain."""
    ends = np.array([sender]), np.array([receiver])
    size = metres_text(float(instance.space.distance(*ends)[0]))
    if not instance.space.in_metres:
        size = f"gain {db_text(float(instance.space.gain_db(*ends)[0]))}"
    return f"{instance.node_ids[sender]} → {instance.node_ids[receiver]} · {size}"


def link_text(instance: Instance, link: int) -> str:
    return ends_text(instance, int(instance.senders[link]), int(instance.receivers[link]))


def walls_crossed(instance: Instance, sender: int, receiver: int) -> list[Entry]:
    text = crossing_text(instance, sender, receiver)
    return [note(f"It {text}.")] if text else []


def transmission_page(solution: Solution, row: int, monitor: Monitor) -> Page:
    instance, sent, heard = solution.instance, solution.transmissions, reception(solution, row, monitor=monitor)
    item, sender, receiver = (int(column[row]) for column in (sent.item, sent.sender, sent.receiver))
    held = hold(solution, row, monitor) if solution.goal.has_rates and not heard.problems else None
    entries = [
        Entry("sentence", heard.sentence),
        *([Entry("sentence", held.sentence)] if held else []),
        *(Entry("sentence", each, tone="bad") for each in _other_problems(solution, row)),
        *(Entry("sentence", each, tone="bad") for each in _missing(solution, item)),
        *walls_crossed(instance, sender, receiver),
        CONTROLS,
        *rate_entries.of_transmission(solution, row, held),
        *_budget(solution, heard),
        *section(
            "What disturbs it", _disturbers(solution, heard, receiver), hint="Shares of the interference plus noise"
        ),
        *section(
            "Whom it hurts most",
            _victims(solution, heard),
            hint="Its share of each one's interference plus noise",
        ),
    ]
    if solution.duplex:
        answer = reception(solution, row, reverse=True, monitor=monitor)
        entries += section("The answer", [Entry("sentence", answer.sentence), *_disturbers(solution, answer, sender)])
    if decisions := row_decisions(solution, row):
        entries += _decided(solution, decisions[-1], row_item(solution, row))
    subtitle = ends_text(instance, sender, receiver)
    rows, packets = journey(solution, item).tolist(), solution.options.moves_packets
    if packets or len(rows) > 1:
        subtitle = f"{'hop' if packets else 'turn'} {rows.index(row) + 1} of {len(rows)} · {subtitle}"
        listed = (_hop(solution, each) for each in rows[:MOST_LISTED])
        entries += section("Its hops" if packets else "Its turns", listed, len(rows))
    rays = [Ray(each.sender, receiver, each.fraction, (each.sender, each.receiver)) for each in heard.interferers]
    blame = Blame(instance, visible_rays(rays), "share of what disturbs it", subject=(sender, receiver))
    if held:
        blame = replace(blame, blockers=_ends(solution, held.rows), blockers_text="holds it back")
    state = mbps_text(solution.mbps[row]) if held else "In"
    page = Page(instance, solution, solution.item_ids[item], subtitle, tuple(entries), state, "good", blame)
    if heard.problems:
        return replace(page, state="Violation", tone="bad")
    drowns = any(each.tone == "bad" for each in _victims(solution, heard))
    return replace(page, state="Others fail", tone="warning") if drowns else page


def absent_link_page(solution: Solution, link: int, monitor: Monitor, draft: Draft) -> Page:
    instance, name = solution.instance, solution.item_ids[link]
    decision = next(reversed(link_decisions(solution, link)), None)
    opening = decision.sentence if decision else f"{name} {solution.why_unserved(link)}."
    details = _decided(solution, decision, Item("link", link), told=True) if decision else []
    ends = int(instance.senders[link]), int(instance.receivers[link])
    rays = load_rays(instance, ends, decisive(decision)) if decision else ()
    blame = Blame(instance, rays, "share of its load", subject=ends)

    def page(truth: list[Entry], blockers: Iterable[Entry], blame: Blame) -> Page:
        lead = Entry("sentence", opening), *walls_crossed(instance, *ends), *truth, CONTROLS
        entries = (*lead, *section("In its way", blockers, hint=_MINIMAL), *details)
        state = "Off" if instance.budget.off[link] else "Left out"
        return Page(instance, solution, name, link_text(instance, link), entries, state, "muted", blame)

    draft(page([note("Looking for room…")], (), blame))
    found = prospect(solution, link, monitor)
    marked = blocking(solution, found.obstacles, "blocks it")
    blame = replace(blame, blockers=marked.blockers, blockers_text=marked.blockers_text, nodes=marked.nodes)
    truth = [] if found.sentence == opening else [_truth(found)]
    swap = best_swap(solution, link, found, monitor)
    rows = [row for each in found.obstacles[:_MOST_OBSTACLES] for row in each.rows[:MOST_LISTED]]
    blockers = (row_entry(solution, row) for row in dict.fromkeys([*rows, *(swap.rows if swap else ())]))
    if swap:
        blame = replace(blame, blockers=tuple(dict.fromkeys([*blame.blockers, *_ends(solution, swap.rows)])))
    return replace(page(truth, blockers, blame), swap=swap)


def silent_link_page(solution: Solution, link: int, monitor: Monitor, draft: Draft) -> Page:
    """A link that is out of a plan with rates."""
    instance, name, budget = solution.instance, solution.item_ids[link], solution.link_budget[[link]]
    ends = int(instance.senders[link]), int(instance.receivers[link])
    entries = [Entry("sentence", f"{name} {solution.why_unserved(link)}."), *walls_crossed(instance, *ends)]
    page = Page(instance, solution, name, link_text(instance, link), (), "Off" if budget.off[0] else "Silent")
    if not budget.usable(solution.duplex)[0]:
        return replace(page, entries=tuple(entries))
    draft(replace(page, entries=(*entries, note("Looking for room…"))))
    trial = best_trial(solution, link, monitor=monitor)
    entries += [Entry("sentence", trial.sentence, hint=_TRIED), CONTROLS, *rate_entries.of_trial(trial)]
    blockers = _ends(solution, (*trial.displaced, *list(trial.slowed)[:_MOST_OBSTACLES]))
    blame = Blame(instance, blockers=blockers, blockers_text="would pay for it", subject=ends)
    swap = Swap(solution, link, trial.cell, trial.displaced, trial.plan) if trial.displaced else None
    return replace(page, entries=tuple(entries), blame=blame, swap=swap)


def absent_packet_page(solution: Solution, packet: int, monitor: Monitor) -> Page:
    instance, name, served = solution.instance, solution.item_ids[packet], bool(solution.served[packet])
    route = " → ".join(
        instance.node_ids[end] for end in (instance.packets[packet].source, instance.packets[packet].destination)
    )
    opening = f"{name} {'is at its destination' if served else solution.why_unserved(packet)}."
    found = prospect(solution, packet, monitor)
    entries = (Entry("sentence", opening), *((_truth(found), CONTROLS) if found.fit else ()))
    return Page(instance, solution, name, route, entries, "Delivered" if served else "Unserved")


def blocking(solution: Solution, obstacles: Iterable[Obstacle], text: str) -> Blame:
    obstacles = list(obstacles)
    ends = _ends(solution, (row for each in obstacles for row in each.rows))
    nodes = tuple(each.node for each in obstacles if each.node is not None)
    return Blame(solution.instance, blockers=ends, blockers_text=text, nodes=nodes)


def _ends(solution: Solution, rows: Iterable[int]) -> tuple[tuple[int, int], ...]:
    sent = solution.transmissions
    return tuple((int(sent.sender[row]), int(sent.receiver[row])) for row in rows)


def row_entry(solution: Solution, row: int) -> Entry:
    """A transmission and its cell, to be clicked."""
    text = cell_text(solution, cell_of(solution, row))
    if solution.goal.has_rates:
        rate = mbps_text(solution.link_mbps[solution.transmissions.item[row]])
        text = f"{rate} on average" if solution.goal.has_shares else f"{rate}, {text}"
    return Entry("fact", row_name(solution, row), text, target=row_item(solution, row))


def _hop(solution: Solution, row: int) -> Entry:
    if solution.goal.has_shares:
        return rate_entries.turn(solution, row)
    nodes, sent = solution.instance.node_ids, solution.transmissions
    return replace(row_entry(solution, row), text=f"{nodes[sent.sender[row]]} → {nodes[sent.receiver[row]]}")


def _other_problems(solution: Solution, row: int) -> list[str]:
    """What the verifier objects to, apart from the SINR, which the opening sentence has told."""
    violations = () if solution.verdict is None else solution.verdict.violations
    return [f"{each.message}." for each in violations if each.transmission == row and each.kind != "sinr"]


def _missing(solution: Solution, item: int) -> list[str]:
    if (new := newcomer(solution, item)) is None or not len(lacking(solution, np.array([item]))):
        return []
    if solution.options.moves_packets:
        return [f"The hop {new.name} is missing."]
    return [f"It has {len(new.own_slots):,} of the {solution.instance.demands[item]:,} slots that it needs."]


def _budget(solution: Solution, heard: Reception) -> list[Entry]:
    needed = "what its rate needs" if solution.goal.has_rates else "β"
    beta = f"The mark is at {needed}, {db_text(float(solution.budget.threshold_db[heard.row]))}"
    reach = 0.5 + max(-0.5, min(0.5, heard.margin_db / _AROUND_BETA_DB / 2))
    title, margin = "Margin" if solution.goal.has_rates else "Margin over β", db_text(heard.margin_db)

    def level(label: str, level_dbm: float, hint: str) -> Entry:
        return Entry("fact", label, db_text(level_dbm, "dBm") if level_dbm > -np.inf else "none", hint=hint)

    return [
        Entry("heading", "At its receiver"),
        level("Signal", heard.signal_dbm, "What arrives from its own sender"),
        level("Interference", heard.interference_dbm, "What arrives from all other senders of its slot and channel"),
        level("Noise", heard.noise_dbm, "N at this receiver"),
        Entry("bar", "SINR", db_text(heard.sinr_db), "good" if heard.works else "bad", reach, 0.5, beta),
        Entry("fact", title, margin, "ink" if heard.works else "bad", hint=f"The SINR less {needed}"),
    ]


def _disturbers(solution: Solution, heard: Reception, receiver: int) -> list[Entry]:
    bars = [
        replace(bar, hint=text and f"The path from its sender {text}")
        for share, bar in zip(heard.interferers, share_bars(solution, heard.interferers, 6), strict=False)
        for text in [crossing_text(solution.instance, share.sender, receiver)]
    ]
    rest = heard.rest_fraction + sum(each.fraction for each in heard.interferers[len(bars) :])
    if rest >= 0.005:
        bars.append(share_bar("other links", rest, "idle"))
    return [*bars, share_bar("noise", heard.noise_fraction, "idle")] if heard.noise_fraction else bars


def _victims(solution: Solution, heard: Reception) -> Iterator[Entry]:
    violations = () if solution.verdict is None else solution.verdict.violations
    failing = {each.transmission for each in violations if each.kind == "sinr"}
    for share, bar in zip(heard.victims, share_bars(solution, heard.victims, 5, "accent"), strict=False):
        yield replace(bar, value=f"{bar.value}, fails", tone="bad") if share.row in failing else bar


def _decided(solution: Solution, decision: Decision, item: Item, *, told: bool = False) -> list[Entry]:
    tried = decisive(decision)
    where = f" in {cell_text(solution, tried.cell)}" if len(decision.cells) > 1 else ""
    heading, *bars = load_bars(solution, decision)
    return [
        heading,
        *([] if told else [Entry("sentence", decision.sentence)]),
        *bars,
        *section(
            f"Its load{where} comes from",
            share_bars(solution, tried.contributors, 6 if told else 3),
            hint="The shorter links that were there before it",
        ),
        Entry("item", "Show this step of the algorithm", target=StepOf(item)),
    ]


def _truth(found: Prospect) -> Entry:
    hint = "What the best powers would allow, whatever any algorithm decided"
    return Entry("sentence", f"{'There is room: ' if found.fit else ''}{found.sentence}", hint=hint)
