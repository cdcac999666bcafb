"""Small random networks and requests that mix every key and option, and all that must hold of their solutions."""

import json
import math
import random
import warnings

import sinrgui
from sinrgui.formats import INSTANCE_WRITERS, SOLUTION_WRITERS, read
from sinrgui.formats.solution_reading import restored_solution
from sinrgui.formats.writing import write_with_solution
from sinrgui.model import PROBLEMS, InputError, Monitor
from sinrgui.solvers import solvers
from sinrgui.solvers.robust import TooFewSlots
from tests.checker import faults

_RATES = [{"sinr_db": db, "mbps": mbps} for db, mbps in ((11, 24), (4, 6), (12, 18), (22, 54), (-3, 1))]
_RADIO = {
    "reference_loss_db": (0, 40),
    "max_power_mw": (1e-3, 0.05, 1, 100),
    "single_radio": (True,),
    "margin_db": (0.5, 6),
    "min_power_mw": (1e-4, 1e-3),
    "power_levels_dbm": ([-30], [-30, -15, 0], [0, -10, -45, -30, -20]),
    "power_per_node": (True,),
    "rates": (_RATES, _RATES[:2], _RATES[1:2]),
    "bandwidth_mhz": (0.2, 20),
    "fading_db": (0.1, 9),
}
_NODE = {"noise_mw": (0, 1e-7, 1e-5), "max_power_mw": (1e-5, 3e-3, 1), "antenna_dbi": (-3, 2, 12), "off": (True,)}
_LINK = {"beta": (0.3, 1, 8), "weight": (0.25, 3, math.pi, 1000), "demand": (2, 3), "off": (True,)}


def _give(pick, entries, values, share):
    """A share of the keys is used: each by a few of the entries, or now and then by all."""
    for key in (key for key in values if pick.random() < share):
        part = 1 if len(entries) == 1 or pick.random() < 0.08 else 0.15 if key == "off" else 0.4
        for entry in entries:
            if pick.random() < part:
                entry[key] = pick.choice(values[key])


def network(seed, most_links=6):
    """The JSON of an instance. On a coarse grid, nodes coincide and stand on walls."""
    pick = random.Random(seed)
    share, side, coarse = pick.choice((0.15, 0.4, 0.7)), pick.choice((8, 40, 200)), pick.random() < 0.25

    def point():
        return [pick.randrange(4) * side / 4 if coarse else pick.uniform(0, side) for _ in "xy"]

    names = [f"n{i}" for i in range(pick.randint(2, most_links + 3))]
    nodes = [dict(zip(("id", "x", "y"), (name, *point()), strict=True)) for name in names]
    ends = [pick.sample(names, 2) for _ in range(pick.randint(0, most_links))]
    if pick.random() < 0.5:  # short links, so that several share a slot
        away = {a["id"]: {b["id"]: math.hypot(a["x"] - b["x"], a["y"] - b["y"]) for b in nodes} for a in nodes}
        ends = [(a, min((b for b in names if b != a), key=away[a].get)) for a, _ in ends]
    links = [{"id": f"L{i}", "sender": a, "receiver": b} for i, (a, b) in enumerate(ends)]
    radio = {"alpha": pick.choice((2, 3, 4.5)), "beta": pick.choice((0.5, 1, 2, 10))}
    radio["noise_mw"] = pick.choice((0, 1e-9, 1e-9, 1e-7))
    _give(pick, [radio], _RADIO, share)
    _give(pick, nodes, {**_NODE, "z": (0, 3)}, share)
    _give(pick, links, _LINK, share)
    found = {"format": "sinrgui-instance", "version": 2, "radio": radio, "nodes": nodes, "links": links}
    found["packets"] = [_packet(pick, f"P{i}", names, ends) for i in range(pick.randint(1, 1 + most_links // 3))]
    if pick.random() < share:
        found["walls"] = [
            {"id": f"W{i}", "points": [point() for _ in range(pick.randint(2, 4))], "loss_db": pick.choice((0, 3, 25))}
            for i in range(pick.randint(1, 3))
        ]
    if matrix := pick.choice((None, None, None, "distances", "gains_db")):
        low, high = (1, side) if matrix == "distances" else (-100, -40)
        found[matrix] = [
            [0 if a == b else None if pick.random() < 0.15 else pick.uniform(low, high) for b in names] for a in names
        ]
    return found


def _packet(pick, name, names, ends):
    """Mostly along links."""
    path = [pick.choice(ends)[0] if ends else names[0]]
    for _ in range(pick.choice((0, 1, 2, 2, 3, 3))):
        onward = [b for a, b in ends if a == path[-1] and b not in path]
        if choices := onward or [each for each in names if each not in path and pick.random() < 0.1]:
            path.append(pick.choice(choices))
    return {"id": name, "source": path[0], "destination": path[-1], "path": path}


def request(seed, problem):
    """Options that the problem takes."""
    pick, goal = random.Random(f"{seed} {problem}"), PROBLEMS[problem]
    return {
        "problem": problem,
        "channels": pick.choice((1, 1, 2, 3)),
        "seed": pick.randrange(9),
        "duplex": not goal.moves_packets and pick.random() < 0.3,
        "powers": pick.choice(("recursive", "minimal", "robust")[: 2 + goal.has_thresholds]),
        "slots": pick.choice((None, None, None, 2, 9)) if goal.counts_slots else None,
    }


class Mixture:
    """One network in a folder. `judges` give the faults of a solution from the JSON of both files."""

    def __init__(self, document, folder, judges=(faults,)):
        self.document, self.folder, self.judges, self.refusals = document, folder, judges, []
        (folder / "given.sinr").write_text(json.dumps(document))
        self.instance = sinrgui.load(folder / "given.sinr")

    def check_instance_files(self):
        for ending, writer in INSTANCE_WRITERS.items():
            if not writer.refusal(self.instance):
                _save(self.instance, self.folder / f"network{ending}")
        _save(sinrgui.load(self.folder / "network.sinr"), self.folder / "again.sinr")
        assert (self.folder / "again.sinr").read_text() == (self.folder / "network.sinr").read_text()

    def solve(self, solver, options):
        """A solution that every judge passes, or None after a refusal."""
        try:
            solution = sinrgui.solve(self.instance, solver=solver, **options)
        except InputError as refusal:
            self.refusals.append(str(refusal))
            return None
        except TooFewSlots as failure:
            solution = failure.shortest
            assert solution.slots > options["slots"]
        else:
            assert solution.slots <= (options["slots"] or solution.slots)
        assert solution.valid
        _save(solution, self.folder / "plan.json")
        written = json.loads((self.folder / "plan.json").read_text())
        for judge in self.judges:
            assert not (found := judge(self.document, written)), found
        return solution

    def solve_with_all(self, options):
        """No solver's value beats another's bound."""
        goal = PROBLEMS[options["problem"]]
        names = [name for name, solver in solvers().items() if solver.built_in and not solver.refusal(goal.name)]
        solutions = [solution for name in names if (solution := self.solve(name, options))]
        for one in solutions:
            for other in (other for other in solutions if other.bound is not None):
                assert not goal.breaks(one.value, other.bound), f"{one} beats the bound {other.bound} of {other}"
        return solutions

    def check_files(self, solution):
        for ending, writer in SOLUTION_WRITERS.items():
            try:
                _save(solution, path := self.folder / f"plan{ending}")
            except InputError as refusal:
                assert not writer.reads_back
                self.refusals.append(refusal.cause)
            if writer.reads_back and len(solution.transmissions):
                self._check_read(solution, sinrgui.load_solution(path, self.instance), whole=ending == ".json")
        write_with_solution(self.instance, solution, self.folder / "both.sinr")
        stored, notes = restored_solution(read([self.folder / "both.sinr"]).stored, self.instance, Monitor())
        assert (notes, stored.optimal, stored.options.robust) == ((), solution.optimal, solution.options.robust)
        self._check_read(solution, stored, whole=True)

    def _check_read(self, solution, again, whole):
        if not whole:  # a table does not name its problem
            again = again.replace(options=solution.options)
        assert sinrgui.verify(self.instance, again).ok
        assert math.isclose(again.value, solution.value, rel_tol=1e-6)

    def check_simulation(self, solution):
        """Without fading, a valid plan loses nothing."""
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            for asked in ({"shadowing": 0}, {}, {"rayleigh": True}, {"load": 0.5}):
                try:
                    delivery = sinrgui.simulate(self.instance, solution, frames=20, **asked).delivery
                except InputError as refusal:
                    self.refusals.append(str(refusal))
                    continue
                if len(solution.transmissions) and "load" not in asked:
                    assert delivery == 1 if "shadowing" in asked else 0 <= delivery <= 1


def _save(thing, path):
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        sinrgui.save(thing, path)
