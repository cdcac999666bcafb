"""The routing relaxation by column generation: paths are added when they pay, and rows once they are violated."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from sinrgui.model import Floats, Monitor
from sinrgui.model.measure import Hops
from sinrgui.model.units import number_text
from sinrgui.solvers.kesselheim.master_program import Master
from sinrgui.solvers.kesselheim.pricing import Pricer, Prices
from sinrgui.solvers.paths import Path

_GAP = 1e-8  # z* is found to this relative accuracy, or to that of HiGHS
_NEW_PAIRS = 10  # violated rows resemble each other, so a few settle many
_IDLE_PATHS = 2  # unused paths that are kept, per request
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
                return master.z, self._flows()
            between = f"{number_text(self._lower, 5)} and {number_text(master.z, 5)}"
            self._monitor.progress(f"Routing: z* lies between {between}", math.log(gap) / math.log(_GAP))
            if master.z < pruned_at * (1 - 10 * _GAP):  # only after a real gain, or it could go round in circles
                pruned_at = master.z
                self._prune(loads)
            master.add_paths(np.array(list(better)), self._pricer.incidence(list(better.values())))
            self._paths += better.values()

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
            found = self._pricer.cheapest(prices)
            incidence = self._pricer.incidence(found)
            # The duals of the rows that hold z sum to 1, so every flow's z is at least what the cheapest one pays.
            bound = float(self._paid(incidence, prices).sum())
            if bound > self._lower:
                self._lower, self._best_prices = bound, prices
            paying = np.flatnonzero(self._paid(incidence, duals) < master.request_prices - 1e-9)
            if better := {request: found[request] for request in paying.tolist() if found[request] not in known}:
                return better
        return {}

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

    def _flows(self) -> list[dict[Path, float]]:
        requests, amounts = self._master.requests, self._master.amounts
        used = np.flatnonzero(amounts > 1e-9)
        totals = np.bincount(requests[used], amounts[used])
        flows: list[dict[Path, float]] = [{} for _ in totals]
        for i in used[np.argsort(-amounts[used], kind="stable")].tolist():
            flows[requests[i]][self._paths[i]] = float(amounts[i] / totals[requests[i]])
        return flows
