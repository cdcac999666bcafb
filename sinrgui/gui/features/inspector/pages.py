"""The inspector's page for whatever is selected: nothing, a node, a link, a packet or several things."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from sinrgui.analysis.cells import row_name, worst_first
from sinrgui.analysis.conflicts import W_HINT, weights
from sinrgui.analysis.manual_edits import fix_powers
from sinrgui.gui.features.inspector import rate_entries
from sinrgui.gui.features.inspector.link_pages import (
    absent_link_page,
    absent_packet_page,
    blocking,
    link_text,
    row_entry,
    silent_link_page,
    transmission_page,
    walls_crossed,
)
from sinrgui.gui.features.inspector.wall_page import wall_page
from sinrgui.gui.shell.explanation_page import CONTROLS, MOST_LISTED, Draft, Entry, Page, note, section
from sinrgui.gui.state.chosen_transmission import chosen_item, chosen_row, item_of, row_item, together
from sinrgui.gui.state.focus import Item, Kind, Selection
from sinrgui.model import Instance, Ints, Monitor, Solution, Violation
from sinrgui.model.summary import headline, quality
from sinrgui.model.units import counted, db_text, metres_text, number_text, seconds_text
from sinrgui.solvers.kesselheim.selection import threshold

_MEASURED_HOPS = 5_000  # W costs all pairs
_MOST_TOGETHER = 500
_KINDS: tuple[Kind, ...] = ("link", "packet", "node", "wall")
_MEASURES = {
    "D": ("D", "The most hops of any packet"),
    "z_star": ("z*", "The optimum of the routing relaxation. It bounds the slots only up to a constant."),
}


def page_for(
    instance: Instance, solution: Solution | None, selection: Selection, monitor: Monitor, draft: Draft
) -> Page:
    """`solution` may be of an earlier state of the instance; a node is shown where it is now.

    `draft` gets a page that lacks what is slow to find.
    """
    only = selection.only
    if solution is not None and not _knows(solution.instance, selection):
        solution = None
    if not len(selection):
        return _glance(solution, monitor, draft) if solution else unsolved_page(instance)
    if len(selection) == len(selection.walls):
        return wall_page(instance, solution, selection.walls, monitor)
    if only is None:
        return _several(instance, solution, selection, monitor)
    if solution is not None and (item := chosen_item(solution, selection)) is not None:
        if (row := chosen_row(solution, selection)) is not None:
            return transmission_page(solution, row, monitor)
        if solution.options.moves_packets:
            return absent_packet_page(solution, item, monitor)
        if solution.goal.has_rates:
            return silent_link_page(solution, item, monitor, draft)
        return absent_link_page(solution, item, monitor, draft)
    return {"node": _node, "link": _plain_link, "packet": _plain_packet}[only.kind](instance, solution, only.number)


def _knows(instance: Instance, selection: Selection) -> bool:
    counts = instance.node_count, instance.link_count, len(instance.packets)
    chosen = selection.nodes, selection.links, selection.packets
    return all(each.max(initial=-1) < count for each, count in zip(chosen, counts, strict=True))


def unsolved_page(instance: Instance, awaited: str = "", error: str | None = None) -> Page:
    if error:
        return Page(instance, None, "Not solved", entries=(Entry("sentence", error[:1000]),))
    if awaited:
        return Page(instance, None, f"{awaited}…", entries=(note("Every link will explain itself here."),))
    if instance.link_count or instance.packets:
        return Page(
            instance, None, "No solution yet", entries=(note("Once there is one, every link explains itself here."),)
        )
    rule = ", or Ctrl+K to connect the nodes by a rule" if instance.node_count > 1 else ""
    text = f"Press L and drag on the canvas to draw a link{rule}. Then click a link to see here why it is in or out."
    return Page(instance, None, "No links yet", entries=(note(text),))


def _glance(solution: Solution, monitor: Monitor, draft: Draft) -> Page:
    instance, verdict = solution.instance, solution.verdict
    if not solution.item_ids:
        return unsolved_page(instance)
    noun = "hop" if solution.options.moves_packets else "link"
    origin = {"solver": f"by {solution.solver} in {seconds_text(solution.seconds)}", "file": "from a file"}
    state = (
        "Optimal" if solution.optimal and solution.source == "solver" else "Valid" if solution.valid else "Not valid"
    )
    violations = () if verdict is None else verdict.violations
    broken = section(counted(len(violations), "violation"), _violations(solution, violations), len(violations))
    figures, unserved = list(_figures(solution)), _unserved(solution)

    def page(value: str, target: Item | None = None) -> Page:
        measure = Entry("fact", "W" if noun == "link" else "W of the hops", value, hint=W_HINT, target=target)
        advice = "Click a link to see why it is in or out."
        if noun == "hop" or solution.goal.has_rates:
            advice = f"Click a {noun} to see what {'disturbs it' if noun == 'hop' else 'holds it at its rate'}."
        opening = Entry("sentence", _in_words(solution)), note(advice), CONTROLS
        entries = (*opening, *broken, *section("In figures", [*figures, measure] if value else figures), *unserved)
        subtitle = origin.get(solution.source, "edited by hand")
        return Page(instance, solution, "Solution", subtitle, entries, state, "good" if solution.valid else "bad")

    if not _of_the_paper(solution):
        return page("")
    if len(solution.measured_hops) > _MEASURED_HOPS:
        return page(f"too many {noun}s")
    draft(page("…"))
    found = weights(instance, solution, monitor)
    if (worst := found.bottleneck) is None:
        return page("0")
    target = row_item(solution, worst) if solution.options.moves_packets else Item("link", worst)
    text = f"{number_text(found.measure)}, at {solution.item_ids[target.number]}"
    return page(text, target)


def _of_the_paper(solution: Solution) -> bool:
    """Whether its symbols W, τ, D and z* are of interest."""
    return solution.solver == "kesselheim" and solution.goal.has_thresholds


def _in_words(solution: Solution) -> str:
    text, bound = f"It {'carries' if solution.goal.has_rates else 'serves'} {headline(solution)}", quality(solution)
    if not solution.valid:
        return f"It claims {headline(solution)}, but breaks the rules."
    if bound == "optimal":
        return f"{text}, and no solution is better."
    checked = "rate is verified" if solution.goal.has_rates else "receiver is verified to reach β"
    return f"{text}; {bound}." if bound else f"{text}. Every {checked}."


def _figures(solution: Solution) -> Iterator[Entry]:
    verdict, powers_dbm = solution.verdict, solution.transmissions.power_dbm
    if solution.goal.has_rates:
        yield from rate_entries.figures(solution)
    elif verdict is not None and len(powers_dbm):
        sinr_db = (
            verdict.sinr_db if verdict.reverse_sinr_db is None else np.fmin(verdict.sinr_db, verdict.reverse_sinr_db)
        )
        weakest = row_item(solution, int(sinr_db.argmin()))
        text = f"{db_text(verdict.margin_db)}, at {solution.item_ids[weakest.number]}"
        yield Entry("fact", "Smallest margin", text, hint="The lowest SINR, less β", target=weakest)
    if len(finite := powers_dbm[np.isfinite(powers_dbm)]):
        low, high = db_text(finite.min(), "dBm"), db_text(finite.max(), "dBm")
        yield Entry("fact", "Powers", high if low == high else f"{low.removesuffix(' dBm')} to {high}")
    if not _of_the_paper(solution):
        return
    if solution.source == "solver" and (tau := threshold(solution.instance)):
        yield Entry("fact", "τ", f"1/{number_text(1 / tau, 4)}", hint="The load that Condition 1 lets a link bear")
    for key, (label, hint) in _MEASURES.items():
        if key in solution.cheap_measures:
            yield Entry("fact", label, number_text(solution.cheap_measures[key]), hint=hint)


def _violations(solution: Solution, violations: Sequence[Violation]) -> Iterator[Entry]:
    for violation in worst_first(violations, MOST_LISTED):
        if (row := violation.transmission) is None:
            yield Entry("sentence", violation.message, tone="bad")
        else:
            name = row_name(solution, row)
            yield Entry(
                "item", name, _cause(name, violation), "bad", hint=violation.message, target=row_item(solution, row)
            )


def _cause(name: str, violation: Violation) -> str:
    """The verifier's message less the name and the cell, so that most take one line."""
    return re.sub(r"^ (in slot -?\d+, channel -?\d+: (SINR is )?)?", "", violation.message.removeprefix(name))


def _unserved(solution: Solution) -> list[Entry]:
    """Those with a reason of their own come first. The usual reason is said once for all the others."""
    items = np.flatnonzero(~solution.served)
    own, usual = [], []
    for item in items[:MOST_LISTED].tolist():
        why, name, target = solution.why_unserved(item), solution.item_ids[item], item_of(solution, item)
        if why == solution.left_out and not solution.options.moves_packets:
            usual.append(Entry("item", name, link_text(solution.instance, item), target=target))
        else:
            own.append(Entry("item", name, why, target=target))
    subject = "Each of these" if usual[1:] else "This one"
    said = [note(f"{subject} {solution.left_out}.")] if usual and solution.source != "hand" else []
    word = "silent" if solution.goal.has_rates else "left out" if solution.goal.one_slot else "unserved"
    return section(f"{len(items):,} {word}", [*own, *said, *usual], len(items) + len(said))


def _links(instance: Instance, solution: Solution | None, heading: str, links: Ints) -> list[Entry]:
    """Links, each with its cell or the word that it is out."""

    def entry(link: int) -> Entry:
        if solution is None or solution.options.moves_packets or link >= len(solution.served):
            return Entry("fact", instance.link_ids[link], link_text(instance, link), target=Item("link", link))
        if solution.served[link]:
            return row_entry(solution, int((solution.transmissions.item == link).argmax()))
        word = "silent" if solution.goal.has_rates else "left out"
        return Entry("fact", instance.link_ids[link], word, "muted", target=Item("link", link))

    return section(heading, map(entry, links[:MOST_LISTED].tolist()), len(links))


def _hops(solution: Solution, heading: str, rows: Ints) -> list[Entry]:
    rows = rows[np.argsort(solution.transmissions.slot[rows], kind="stable")]
    return section(heading, (row_entry(solution, row) for row in rows[:MOST_LISTED].tolist()), len(rows))


def _node(instance: Instance, solution: Solution | None, node: int) -> Page:
    sending, receiving = np.flatnonzero(instance.senders == node), np.flatnonzero(instance.receivers == node)
    entries = [*_links(instance, solution, "Sends on", sending), *_links(instance, solution, "Receives on", receiving)]
    if solution is not None and solution.options.moves_packets:
        sent = solution.transmissions
        sends, receives = np.flatnonzero(sent.sender == node), np.flatnonzero(sent.receiver == node)
        entries = [
            *_hops(solution, f"Sends {counted(len(sends), 'hop')}", sends),
            *_hops(solution, f"Receives {counted(len(receives), 'hop')}", receives),
            *entries,
        ]
    entries = entries or [note("It has no link. Press L and drag from it to draw one.")]
    return Page(instance, solution, instance.node_ids[node], "", tuple(entries), "Node")


def _plain_link(instance: Instance, solution: Solution | None, link: int) -> Page:
    sender, receiver, name = int(instance.senders[link]), int(instance.receivers[link]), instance.link_ids[link]
    entries = [note("There is no solution to explain it by yet.")]
    if solution is not None:
        sent = solution.transmissions
        rows = np.flatnonzero((sent.sender == sender) & (sent.receiver == receiver))
        entries = _hops(solution, f"Carries {counted(len(rows), 'hop')}", rows) or [note("No packet takes this link.")]
    entries = [*walls_crossed(instance, sender, receiver), *entries]
    if why := instance.why_unusable(sender, receiver):
        entries.insert(0, Entry("sentence", f"{name} {why}."))
    return Page(instance, solution, name, link_text(instance, link), tuple(entries), "Link")


def _plain_packet(instance: Instance, solution: Solution | None, number: int) -> Page:
    packet = instance.packets[number]
    text = "Choose a goal that moves packets to send it." if solution else "It has not been scheduled yet."
    route = f"{instance.node_ids[packet.source]} → {instance.node_ids[packet.destination]}"
    return Page(instance, solution, packet.id, route, (note(text),), "Packet")


def _several(instance: Instance, solution: Solution | None, selection: Selection, monitor: Monitor) -> Page:
    links, nodes, entries, blame = selection.links, selection.nodes, [], None
    if solution is not None and solution.goal.has_rates:
        entries += rate_entries.of_links(solution, links)
    elif 1 < len(links) <= _MOST_TOGETHER:
        tried = together(instance, links, duplex=solution is not None and solution.duplex)
        fixed, sentence = fix_powers(tried, monitor), "Yes, with the right powers."
        if fixed.obstacles:
            sentence = f"No: {fixed.obstacles[0].sentence.partition(', ')[2]}"
            blame = blocking(tried, fixed.obstacles[:1], "cannot be together")
        entries += section(f"Could these {len(links)} links share a slot and channel?", [Entry("sentence", sentence)])
    if solution is not None and len(selection.of(solution.goal.serves)):
        entries.append(CONTROLS)
    if len(nodes) == 2 and instance.space.in_metres:
        entries.append(Entry("fact", "Distance", metres_text(float(instance.space.distance(nodes[:1], nodes[1:])[0]))))
    if len(nodes) == 2:
        entries.append(Entry("fact", "Gain", db_text(float(instance.space.gain_db(nodes[:1], nodes[1:])[0]))))
        entries += walls_crossed(instance, *nodes.tolist())
    entries += _links(instance, solution, "Links", links)
    for kind, ids in zip(_KINDS[1:3], (instance.packet_ids, instance.node_ids), strict=True):
        chosen = selection.of(kind)
        named = (Entry("item", ids[i], target=Item(kind, i)) for i in chosen[:MOST_LISTED].tolist())
        entries += section(f"{kind.title()}s", named, len(chosen))
    parts = [counted(len(selection.of(kind)), kind) for kind in _KINDS if len(selection.of(kind))]
    return Page(instance, solution, f"{len(selection):,} selected", ", ".join(parts), tuple(entries), blame=blame)
