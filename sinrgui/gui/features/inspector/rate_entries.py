"""The inspector's lines about rates and shares of time."""

from collections.abc import Iterator

import numpy as np

from sinrgui.analysis.cells import cell_of, cell_text, row_name, share_text
from sinrgui.analysis.rates.holds import Hold
from sinrgui.analysis.rates.trials import RateTrial
from sinrgui.gui.shell.explanation_page import MOST_LISTED, Entry, section
from sinrgui.gui.state.chosen_transmission import row_item
from sinrgui.gui.state.focus import Item
from sinrgui.model import Ints, Solution
from sinrgui.model.units import db_text, gap_text, mbps_text, number_text


def of_transmission(solution: Solution, row: int, held: Hold | None) -> list[Entry]:
    if held is None:
        return []
    curve, link, mbps = solution.instance.radio.rate_curve, solution.transmissions.item[row], solution.mbps[row]
    entries = []
    if not curve.shannon:
        hint = f"Of the radio's fastest rate, {mbps_text(curve.mbps[-1])}"
        entries.append(Entry("bar", "Now", mbps_text(mbps), "good", float(mbps / curve.mbps[-1]), hint=hint))
    if held.faster and held.lacking_db:
        hint = f"It needs an SINR of {db_text(held.faster.sinr_db + curve.margin_db)}"
        entries.append(Entry("fact", f"For {mbps_text(held.faster.mbps)}", f"+{gap_text(held.lacking_db)}", hint=hint))
    if solution.goal.has_shares:
        hint = "Over all its slots: each rate × the slot's share of the time"
        entries.append(Entry("fact", "This slot lasts", f"{share_text(solution.airtime[row])} of the time"))
        entries.append(Entry("fact", "On average", mbps_text(solution.link_mbps[link]), hint=hint))
    return section("Its rate", entries)


def turn(solution: Solution, row: int) -> Entry:
    where = cell_text(solution, cell_of(solution, row)).replace(", channel", " · ch")
    text = f"{mbps_text(solution.mbps[row])} for {share_text(solution.airtime[row])}"
    return Entry("fact", where, text, target=row_item(solution, row))


def of_trial(trial: RateTrial) -> list[Entry]:
    solution, kept = trial.before, dict.fromkeys(trial.displaced, 0.0) | trial.slowed

    def loss(row: int) -> Entry:
        text = f"{number_text(np.nan_to_num(solution.mbps[row]), 4)} → {mbps_text(kept[row])}"
        return Entry("fact", row_name(solution, row), text, target=row_item(solution, row))

    return section("Who would pay for it", map(loss, list(kept)[:MOST_LISTED]), len(kept))


def of_links(solution: Solution, links: Ints) -> list[Entry]:
    together = Entry("fact", "Together they carry", mbps_text(float(solution.link_mbps[links].sum())))
    return [together] if len(links) > 1 else []


def figures(solution: Solution) -> Iterator[Entry]:
    links, mbps = np.flatnonzero(solution.served), solution.link_mbps
    if not len(links):
        return
    if solution.goal.has_shares or solution.weighted:
        yield Entry("fact", "All links", mbps_text(float(mbps.sum()), 5), hint="The sum of their rates, unweighted")
    ends = {"Slowest": links[mbps[links].argmin()], "Fastest": links[mbps[links].argmax()]}
    for label, link in ends.items() if len({mbps_text(mbps[link]) for link in ends.values()}) > 1 else ():
        text = f"{mbps_text(mbps[link])}, at {solution.item_ids[link]}"
        yield Entry("fact", label, text, hint="Of the links that send", target=Item("link", int(link)))
