"""The routing relaxation by column generation: paths are added when they pay, and rows once they are violated."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from sinrgui.model import Floats, Ints, Monitor, SolverError
from sinrgui.model.interference_measure import Hops
from sinrgui.model.units import number_text
from sinrgui.solvers.graphs.paths import Path
from sinrgui.solvers.kesselheim.master_program import Master
from sinrgui.solvers.kesselheim.pricing import Pricer, Prices
from sinrgui.solvers.linear_programs.interior_point import least_maximum

_GAP = 1e-8  # z* is found to this relative accuracy, or to that of HiGHS
_NEW_PAIRS = 10  # violated rows resemble each other, so a few settle many
_IDLE_PATHS = 2  # unused paths that are kept, per request
_DENSE_FROM = 100_000  # paths × pairs from which an interior point is found faster than a vertex
_CENTRAL_PAIRS, _CENTRAL_PATHS = 150, 6  # there: rows added at once, and paths kept per request
_CENTRAL_GAP, _MOST_ROUNDS = 1e-6, 300
_SLACK_PAIR = 0.95  # a row with less than this part of z is taken out


def least_congestion(
    edges: Hops, weights: Floats, requests: Mapping[Path, int], monitor: Monitor
) -> tuple[float, list[dict[Path, float]]]:
    """z*, and for each request the amounts on its paths. A request is given as a first path and its packet count."""
    return _Generation(edges, weights, requests, monitor).run()


class _Generation:
    def __init__(self, edges: Hops, weights: Floats, requests: Mapping[Path, int], monitor: Monitor) -> None:
        self._weights, self._monitor = weights, monitor
        self._paths = list(requests)  # the master's columns
        self._demands = np.array(list(requests.values()), float)
        self._pricer = Pricer(edges, self._paths, monitor)
        self._master = Master(weights, self._demands, monitor)
        self._master.add_paths(np.arange(len(requests)), self._pricer.incidence(self._paths))
        self._lower = 0.0
        self._best_prices: Prices | None = None  # those that proved the lower bound

    def run(self) -> tuple[float, list[dict[Path, float]]]:
        master, pruned_at = self._master, math.inf
        self._monitor.progress("Routing", 0)
        while True:
            loads = self._solve_for_all_pairs()
            better = self._better_paths()
            gap = 1 - self._lower / master.z
            if not better or gap <= _GAP:
                return master.z, self._flows(master.requests, master.amounts, 1e-9)
            if len(self._paths) * len(master.pairs) > _DENSE_FROM:
                return self._run_inside(master.requests, master.pairs, gap)
            self._report(master.z, gap)
            if master.z < pruned_at * (1 - 10 * _GAP):  # only after a real gain, or it could go round in circles
                pruned_at = master.z
                self._prune(loads)
            master.add_paths(np.array(list(better)), self._pricer.incidence(list(better.values())))
            self._paths += better.values()

    def _run_inside(self, requests: Ints, pairs: Ints, gap: float) -> tuple[float, list[dict[Path, float]]]:
        """Go on with interior points. Their duals are calm, so a round may add rows and paths both, and be rough."""
        for _ in range(_MOST_ROUNDS):
            order = np.argsort(requests, kind="stable")
            requests, self._paths = requests[order], [self._paths[i] for i in order.tolist()]
            incidence = self._pricer.incidence(self._paths)
            hops, usage = incidence.sum(axis=1), incidence * self._demands[requests, None]
            long = np.unique(requests[hops > self._lower])  # the other requests' hops cannot bind
            columns = np.c_[usage @ self._weights[pairs].T, (requests[:, None] == long) * hops[:, None]]
            point = least_maximum(columns, requests, gap / 10, self._monitor)
            loads, reached = self._weights @ (usage.T @ point.amounts), float((point.amounts @ columns).max())
            tolls = np.bincount(long, point.prices[len(pairs) :], len(self._demands))
            found, _ = self._priced(Prices(point.prices[: len(pairs)] @ self._weights[pairs], tolls / self._demands))
            z = max(reached, float(loads.max()))
            if 1 - self._lower / z <= _CENTRAL_GAP:
                return z, self._flows(requests, point.amounts, _CENTRAL_GAP)
            self._report(z, 1 - self._lower / z)
            gap = min(gap, max(1 - self._lower / reached, _CENTRAL_GAP))
            over = np.setdiff1d(np.flatnonzero(loads > reached * (1 - gap)), pairs)
            pairs = pairs[loads[pairs] >= reached * min(_SLACK_PAIR, 1 - 5 * gap)]
            pairs = np.append(pairs, over[np.argsort(-loads[over], kind="stable")[:_CENTRAL_PAIRS]])
            kept = np.argsort(-point.amounts, kind="stable")[: _CENTRAL_PATHS * len(self._demands)]
            kept = np.union1d(kept, np.flatnonzero(point.amounts > gap))
            known = dict(zip([self._paths[i] for i in kept.tolist()], requests[kept].tolist(), strict=True))
            known |= {path: request for request, path in enumerate(found)}
            self._paths, requests = list(known), np.array(list(known.values()))
        raise SolverError("the routing program did not settle")

    def _report(self, z: float, gap: float) -> None:
        between = f"{number_text(self._lower, 5)} and {number_text(z, 5)}"
        self._monitor.progress(f"Routing: z* lies between {between}", math.log(gap) / math.log(_GAP))

    def _solve_for_all_pairs(self) -> Floats:
        """Solve, adding rows until none is violated. Gives the weighted flow of every pair."""
        master = self._master
        while True:
            master.solve()
            loads: Floats = self._weights @ (master.usage.T @ master.amounts)
            over = np.setdiff1d(np.flatnonzero(loads > master.z * (1 + _GAP)), master.pairs)
            if not len(over):
                return loads
            master.add_pairs(over[np.argsort(-loads[over], kind="stable")[:_NEW_PAIRS]])

    def _better_paths(self) -> dict[int, Path]:
        """By request, new paths of negative reduced cost. Duals jump about, so damped ones are tried first."""
        master, known = self._master, set(self._paths)
        duals = Prices(master.pair_prices @ self._weights[master.pairs], master.hop_prices / self._demands)
        for prices in [duals.halfway_to(self._best_prices), duals] if self._best_prices else [duals]:
            found, incidence = self._priced(prices)
            paying = np.flatnonzero(self._paid(incidence, duals) < master.request_prices - 1e-9)
            if better := {request: found[request] for request in paying.tolist() if found[request] not in known}:
                return better
        return {}

    def _priced(self, prices: Prices) -> tuple[list[Path], Any]:
        """The cheapest paths. The duals of the rows that hold z sum to 1, so no flow's z is less than these pay."""
        found = self._pricer.cheapest(prices)
        incidence = self._pricer.incidence(found)
        if (bound := float(self._paid(incidence, prices).sum())) > self._lower:
            self._lower, self._best_prices = bound, prices
        return found, incidence

    def _paid(self, incidence: Any, prices: Prices) -> Floats:
        paid: Floats = self._demands * (incidence @ prices.edges + incidence.sum(axis=1) * prices.hops)
        return paid

    def _prune(self, loads: Floats) -> None:
        """Take out the dearest idle paths and the slack rows. Neither changes the basis."""
        master = self._master
        idle = np.flatnonzero(master.reduced_costs > 1e-6)
        dearest = idle[np.argsort(master.reduced_costs[idle], kind="stable")][_IDLE_PATHS * len(self._demands) :]
        master.remove(np.sort(dearest), np.flatnonzero(loads[master.pairs] < _SLACK_PAIR * master.z))
        gone = set(dearest.tolist())
        self._paths = [path for i, path in enumerate(self._paths) if i not in gone]

    def _flows(self, requests: Ints, amounts: Floats, least: float) -> list[dict[Path, float]]:
        used = np.flatnonzero(amounts > least)
        totals = np.bincount(requests[used], amounts[used])
        flows: list[dict[Path, float]] = [{} for _ in totals]
        for i in used[np.argsort(-amounts[used], kind="stable")].tolist():
            flows[requests[i]][self._paths[i]] = float(amounts[i] / totals[requests[i]])
        return flows
