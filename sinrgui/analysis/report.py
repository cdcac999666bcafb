"""An instance in figures, and which of the paper's guarantees applies to it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from sinrgui.analysis.conflicts import W_HINT, weights
from sinrgui.analysis.metric import TRIANGLE_NODES, Breach, doubling_dimension, worst_asymmetry, worst_triangle
from sinrgui.model import PROBLEMS, Instance, Monitor
from sinrgui.model.units import counted, metres_text, number_text
from sinrgui.solvers.kesselheim.selection import threshold

MEASURED_LINKS = 20_000  # W costs all pairs, so a report leaves it out beyond this

Guarantee = Literal["fading metric", "any metric", "none"]


@dataclass(frozen=True)
class Line:
    """One line of a report. `hint` explains its label; `nodes` and `links` are what it speaks of."""

    label: str
    text: str
    hint: str = ""
    nodes: tuple[int, ...] = ()
    links: tuple[int, ...] = ()


@dataclass(frozen=True)
class Report:
    """`lines` say all of it in words. `delta` is Δ, `measure` is W, and `dimension` is an estimate."""

    lines: tuple[Line, ...]
    delta: float | None
    measure: float | None
    tau: float
    dimension: float | None
    asymmetry: Breach | None
    triangle: Breach | None
    guarantee: Guarantee


def report(instance: Instance, monitor: Monitor | None = None) -> Report:
    monitor, tau = monitor or Monitor(), threshold(instance)
    delta, length_lines = _lengths(instance)
    measure, measure_line = _measure(instance, monitor)
    dimension = doubling_dimension(instance, monitor)
    asymmetry, triangle = worst_asymmetry(instance, monitor), worst_triangle(instance, monitor)
    guarantee, words = _guarantee(instance, dimension, bool(asymmetry or triangle))
    lines = (
        *_counts(instance),
        *length_lines,
        measure_line,
        Line("τ", f"1/{number_text(1 / tau, 4)}" if tau else "0", "The load that Condition 1 lets a link bear"),
        Line(
            "Doubling dimension",
            "too few nodes to tell" if dimension is None else f"about {dimension:.1f}",
            "An estimate. Halving the radius of the balls that cover a region takes 2^dimension times as many",
        ),
        _symmetry_line(instance, asymmetry),
        _triangle_line(instance, triangle),
        Line("Guarantee", words, "How far from the optimum the paper's algorithms can be, with n links"),
    )
    return Report(lines, delta, measure, tau, dimension, asymmetry, triangle, guarantee)


def _counts(instance: Instance) -> list[Line]:
    unusable = np.flatnonzero(~instance.budget.usable()).tolist()
    links = f"{instance.link_count:,}" + (f", of which {len(unusable):,} unusable" if unusable else "")
    return [
        Line("Space", instance.space.description),
        Line("Nodes", f"{instance.node_count:,}"),
        Line("Links", links, "An unusable link fails even alone", links=tuple(unusable)),
        Line("Packets", f"{len(instance.packets):,}"),
    ]


def _lengths(instance: Instance) -> tuple[float | None, list[Line]]:
    usable, lengths = instance.usable_links(), instance.lengths
    if not len(usable):
        return None, []
    ends = int(usable[lengths[usable].argmin()]), int(usable[lengths[usable].argmax()])
    shortest, longest = (float(lengths[link]) for link in ends)
    delta = longest / shortest if shortest else np.inf
    lines = [Line("Δ", number_text(delta), "The longest usable link's length over the shortest's", links=ends)]
    if instance.space.in_metres:
        lines.insert(0, Line("Lengths", f"{metres_text(shortest)} to {metres_text(longest)}", links=ends))
    return delta, lines


def _measure(instance: Instance, monitor: Monitor) -> tuple[float | None, Line]:
    if instance.link_count > MEASURED_LINKS:
        return None, Line("W", f"not computed above {counted(MEASURED_LINKS, 'link')}", W_HINT)
    found = weights(instance, monitor=monitor)
    if found.bottleneck is None:
        return 0.0, Line("W", "0", W_HINT)
    text = f"{number_text(found.measure)}, at {instance.link_ids[found.bottleneck]}"
    return found.measure, Line("W", text, W_HINT, links=(found.bottleneck,))


def _times(ratio: float) -> str:
    if ratio == np.inf:
        return "infinitely longer than"
    return (
        f"{number_text(100 * (ratio - 1), 2)}% longer than" if ratio < 2 else f"{number_text(ratio)} times as long as"
    )


def _hint(instance: Instance, rule: str) -> str:
    return rule if instance.space.is_plain else f"{rule}, where a gain g counts as the distance g^(−1/α)"


def _symmetry_line(instance: Instance, breach: Breach | None) -> Line:
    hint = _hint(instance, "Whether d(a, b) = d(b, a)")
    if breach is None:
        return Line("Symmetry", "holds", hint)
    a, b = (instance.node_ids[node] for node in breach.nodes)
    return Line("Symmetry", f"fails: {a} → {b} is {_times(breach.ratio)} {b} → {a}", hint, breach.nodes)


def _triangle_line(instance: Instance, breach: Breach | None) -> Line:
    hint = _hint(instance, "Whether d(a, c) ≤ d(a, b) + d(b, c)")
    among = f" in a sample of {TRIANGLE_NODES:,} nodes" if _sampled(instance) else ""
    if breach is None:
        return Line("Triangle inequality", f"holds{among}", hint)
    a, b, c = (instance.node_ids[node] for node in breach.nodes)
    text = f"fails{among}: {a} → {c} is {_times(breach.ratio)} {a} → {b} → {c}"
    return Line("Triangle inequality", text, hint, breach.nodes)


def _sampled(instance: Instance) -> bool:
    return not instance.space.is_metric and instance.node_count > TRIANGLE_NODES


def _guarantee(instance: Instance, estimate: float | None, breached: bool) -> tuple[Guarantee, str]:
    nodes = instance.transceivers
    needs = ["a metric"] * breached + ["unlimited power"] * nodes.limited
    needs += ["powers of any size"] * (not nodes.continuous or nodes.power_per_node)
    if needs:
        return "none", f"None: the proofs need {' and '.join(needs)}. All is still checked, and repaired."
    alpha = instance.space.alpha
    if not instance.space.is_metric:
        why = "If the whole space is a metric" if _sampled(instance) else "As in any metric"
        likely = estimate is not None and estimate < alpha
        more = " The estimated dimension is below α, so the better bounds of a fading metric are likely." * likely
        return "any metric", f"{why}: {_factors('any metric')}.{more}"
    positions = instance.positions
    dimension = int((positions != positions[:1]).any(axis=0).sum())
    compared = f"α = {number_text(alpha)} {'exceeds' if alpha > dimension else 'does not exceed'} the dimension"
    if alpha > dimension:
        return "fading metric", f"A fading metric, as {compared} {dimension}: {_factors('fading metric')}."
    return "any metric", f"As in any metric, since {compared} {dimension}: {_factors('any metric')}."


def factors(guarantee: str) -> dict[str, str]:
    """The approximation factor for each problem, where there is a guarantee."""
    found = {name: each.guarantees[guarantee == "any metric"] for name, each in PROBLEMS.items() if each.guarantees}
    return {} if guarantee == "none" else found


def _factors(guarantee: str) -> str:
    return ", ".join(f"{name} {factor}" for name, factor in factors(guarantee).items())
