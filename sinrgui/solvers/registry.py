"""The one table of solvers, which the window, the command line and sweeps all read."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module

from sinrgui.model import PROBLEMS, InputError, Instance, Monitor, Options, Solution
from sinrgui.model.phrases import listed
from sinrgui.model.problems import CAPACITY, LINK_PROBLEMS, SCHEDULE, THRESHOLD_PROBLEMS
from sinrgui.solvers.plugins import Guarded, Installed, PluginFunction, entry_points

SolveFunction = Callable[[Instance, Options, Monitor], Solution]


@dataclass(frozen=True)
class Solver:
    """`anytime` solvers report better solutions as they go, and heed a time limit.

    `heeds` names the attributes of format version 2 that a plug-in takes into account. Built-in solvers heed all.
    """

    name: str
    description: str
    function: SolveFunction
    problems: tuple[str, ...] = THRESHOLD_PROBLEMS
    anytime: bool = False
    built_in: bool = True
    heeds: tuple[str, ...] = ()
    has_rounds: bool = False  # it is a protocol, which can be watched

    def proves_bounds_on(self, instance: Instance) -> bool:
        """A bound holds for the problem that its solver knew, which an attribute that it ignores may have changed."""
        return self.built_in or all(version == 1 or key in self.heeds for key, version in instance.keys_in_use.items())

    def refusal(self, problem: str) -> str | None:
        """Why this solver cannot be used for a problem, or None if it can."""
        if problem in self.problems:
            return None
        return f"{self.name} solves {listed(self.problems, len(PROBLEMS))}, not {problem}"

    def prepare(self, problem: str = Options.problem) -> None:
        """Import a built-in solver now, so that the import does not count as its running time."""
        if isinstance(self.function, _Deferred):
            self.function.load(problem)


@dataclass(frozen=True)
class _Deferred:
    """A solver that is imported on first use, so that a start does not wait for SciPy and HiGHS.

    For the rate problems, `rates` names its own function in `solvers.rates`. Without one, its sets are given rates.
    """

    module: str
    function: str
    rates: str = ""

    def load(self, problem: str) -> SolveFunction:
        own: SolveFunction = getattr(import_module(f"sinrgui.solvers.{self.module}"), self.function)
        if not PROBLEMS[problem].has_rates:
            return own
        rates = import_module("sinrgui.solvers.rates")
        loaded: SolveFunction = getattr(rates, self.rates) if self.rates else partial(rates.rated, own)
        return loaded

    def __call__(self, instance: Instance, options: Options, monitor: Monitor) -> Solution:
        return self.load(options.problem)(instance, options, monitor)


_BUILT_IN = (
    Solver(
        "kesselheim",
        "The paper's algorithm: instant and cautious, with a proven guarantee",
        _Deferred("kesselheim", "solve"),
        tuple(PROBLEMS),
    ),
    Solver(
        "search",
        "Local search with exact power control: close to the optimum",
        _Deferred("search", "solve", rates="search"),
        tuple(PROBLEMS),
        anytime=True,
    ),
    Solver(
        "exact",
        "Proves the optimum of a small instance, or gives a bound",
        _Deferred("exact", "solve", rates="exact"),
        tuple(PROBLEMS),
        anytime=True,
    ),
    Solver("uniform", "Baseline: every sender has the same power", _Deferred("baselines", "uniform"), LINK_PROBLEMS),
    Solver("linear", "Baseline: power grows as length^α", _Deferred("baselines", "linear"), LINK_PROBLEMS),
    Solver("sqrt", "Baseline: power grows as length^(α/2)", _Deferred("baselines", "square_root"), LINK_PROBLEMS),
    Solver(
        "length-classes",
        "Baseline: each slot and channel holds links of similar length, at one power",
        _Deferred("baselines", "length_classes"),
        LINK_PROBLEMS,
    ),
    Solver(
        "contention",
        "No centre: links send at random, and back off until they get through",
        _Deferred("protocols.contention", "solve"),
        (SCHEDULE.name,),
        has_rounds=True,
    ),
    Solver(
        "no-regret",
        "No centre: each link learns whether sending pays",
        _Deferred("protocols.no_regret", "solve"),
        (CAPACITY.name,),
        has_rounds=True,
    ),
)
_table = {solver.name: solver for solver in _BUILT_IN}


def solvers() -> Mapping[str, Solver]:
    """The built-in solvers, then those that were registered or installed."""
    _add_installed()
    return _table


def find_solver(name: str) -> Solver:
    if name not in _table and name not in solvers():
        raise InputError(f"there is no solver {name!r}; choose from {', '.join(solvers())}")
    return _table[name]


def register_solver(
    name: str,
    function: PluginFunction,
    *,
    description: str = "",
    problems: Iterable[str] = THRESHOLD_PROBLEMS,
    anytime: bool = False,
    heeds: Iterable[str] = (),
) -> None:
    """Offer `function(instance, options, monitor)` wherever a solver is chosen. It returns Transmissions or a Solution.

    Registering a name again replaces the earlier function. An `anytime` solver heeds `options.time_limit`.
    It is offered for the rate problems only if `problems` names them.
    Its bound is dropped on an instance that uses an attribute of format version 2 which `heeds` does not name.
    """
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w.+-]*( [\w.+-]+)*", name):
        raise InputError(f"a solver's name consists of letters, digits, spaces and . + - _, unlike {name!r:.40}")
    if not callable(function):
        raise InputError(f"the solver {name} must be a function, not {type(function).__name__}")
    problems = (problems,) if isinstance(problems, str) else tuple(problems)
    if not problems or not set(problems) <= PROBLEMS.keys():
        raise InputError(f"problems must be among {', '.join(PROBLEMS)}, not {problems!r:.60}")
    heeds = (heeds,) if isinstance(heeds, str) else tuple(heeds)
    description = description or (function.__doc__ or "Your own solver").strip().partition("\n")[0]
    add_solver(Solver(name, description, Guarded(name, function), problems, anytime, built_in=False, heeds=heeds))


def add_solver(solver: Solver) -> None:
    if solver.name in _table and _table[solver.name].built_in:
        raise InputError(f"{solver.name} is a built-in solver; choose another name")
    _table[solver.name] = solver


@cache
def _add_installed() -> None:
    for point in entry_points():
        function = Guarded(point.name, Installed(point.name, point.value))
        _table.setdefault(point.name, Solver(point.name, f"Installed: {point.value}", function, built_in=False))
