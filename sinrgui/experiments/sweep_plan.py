"""What a sweep consists of, and the instance and options behind each of its runs."""

import dataclasses
import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

from sinrgui.experiments.swept_parameters import RUNS, find_swept
from sinrgui.formats import Loaded, ReadOptions, read
from sinrgui.formats.importers.source import read_source
from sinrgui.generators import find_kind, generate
from sinrgui.generators.recipe import Recipe
from sinrgui.model import InputError, Instance, Monitor, Options, attributes
from sinrgui.solvers import find_solver

FINGERPRINT_LENGTH = 12
# The fields that the fingerprints of the first release hold. This list never grows.
_FIRST_FIELDS = {
    *("radio", "links", "packets", "seed"),
    *("alpha", "beta", "noise_mw", "reference_loss_db", "max_power_mw", "single_radio"),
    *("problem", "solver", "channels", "time_limit", "powers", "duplex", "start"),
    *("holds", "encoding", "separator", "decimal", "unit", "sheet", "columns", "tx_power_dbm"),
}


@dataclass(frozen=True)
class Run:
    """`source` names a file or the generator, and `setting` is the value of the swept parameter."""

    source: str
    setting: float | None
    solver: str
    seed: int


@dataclass(frozen=True)
class Job:
    """All that a run needs, so that a worker on another machine reads no file."""

    base: Instance
    generator: str | None
    generator_parameters: Mapping[str, Any]
    recipe: Recipe
    options: Options

    def instance(self, monitor: Monitor | None = None) -> Instance:
        made = self.base
        if self.generator is not None:
            tuned = Recipe(radio=self.recipe.radio).apply(made)[0]  # a generator may bake the radio into gains
            seed = self.options.seed
            made = generate(self.generator, seed=seed, base=tuned, monitor=monitor, **self.generator_parameters)
        return self.recipe.apply(made, monitor)[0]


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A generator, or files that are an instance each, × `settings` of one `parameter` × `solvers` × `seeds`.

    A generator that transforms, such as shadowing, is applied to each file. A run's seed serves the generator, the
    packet rule and the solver; the solver and the seeds in `options` and `recipe` are not used. `site` holds
    fields of the radio for instances that name none.
    """

    generator: str | None = None
    generator_parameters: Mapping[str, Any] = field(default_factory=dict)
    files: tuple[Path, ...] = ()
    read_options: ReadOptions = field(default_factory=ReadOptions)
    recipe: Recipe = field(default_factory=Recipe)
    site: Mapping[str, float] = field(default_factory=dict)
    options: Options = field(default_factory=Options)
    parameter: str | None = None
    settings: tuple[float, ...] = ()
    solvers: tuple[str, ...] = ("kesselheim",)
    seeds: tuple[int, ...] = (0,)

    def __post_init__(self) -> None:
        for name, kind in (("files", Path), ("settings", float), ("solvers", str), ("seeds", int)):
            object.__setattr__(self, name, tuple(dict.fromkeys(map(kind, getattr(self, name)))))
        self._check_sources()
        if (self.parameter is None) == bool(self.settings):
            raise InputError("a parameter to vary and its values must be given together")
        if self.parameter is not None:
            find_swept(self.parameter, self.generator)
        if not self.solvers or not self.seeds:
            raise InputError("a sweep needs at least one solver and one seed")
        RUNS.check(len(self.sources) * len(self.settings or [None]) * len(self.solvers) * len(self.seeds))
        for solver in self.solvers:
            if refusal := find_solver(solver).refusal(self.options.problem):
                raise InputError(refusal)
        for setting in self.settings or (None,):
            job = self._job(Run("", setting, self.solvers[0], min(self.seeds)), Instance())
            Recipe(radio=job.recipe.radio).apply(job.base)

    def _check_sources(self) -> None:
        transforms = self.generator is not None and find_kind(self.generator).transforms
        if self.generator is None and self.generator_parameters:
            raise InputError(f"there is no generator to take {', '.join(self.generator_parameters)}")
        if not self.files and (self.generator is None or transforms):
            raise InputError(f"{self.generator} needs files" if transforms else "a sweep needs a generator or files")
        if self.files and self.generator is not None and not transforms:
            raise InputError(f"a sweep runs on files or on {self.generator}, not on both")

    @cached_property
    def sources(self) -> tuple[str, ...]:
        """Files go by their names where these differ, so that a sweep can be resumed from another folder."""
        names = tuple(path.name for path in self.files)
        return (names if len(set(names)) == len(names) else tuple(map(str, self.files))) or (str(self.generator),)

    def runs(self) -> list[Run]:
        """Seed by seed, so that a sweep that is stopped early has covered every setting."""
        return [
            Run(source, setting, solver, seed)
            for seed, source, setting, solver in product(
                self.seeds, self.sources, self.settings or [None], self.solvers
            )
        ]

    @cached_property
    def _loaded(self) -> dict[str, Loaded]:
        return {}

    def _load(self, source: str, monitor: Monitor | None) -> Loaded:
        if source not in self._loaded:
            self._loaded[source] = read([self.files[self.sources.index(source)]], self.read_options, monitor)
        return self._loaded[source]

    def read_files(self, monitor: Monitor | None = None) -> tuple[str, ...]:
        """Read the files, unless that has been done. Returns the readers' notes."""
        sources = self.sources if self.files else ()
        return tuple(f"{source}: {note}" for source in sources for note in self._load(source, monitor).notes)

    def job(self, run: Run, monitor: Monitor | None = None) -> Job:
        if run.source not in self.sources:
            raise InputError(f"{run.source!r:.60} is not part of this sweep")
        loaded = self._load(run.source, monitor) if self.files else Loaded(Instance())
        return self._job(run, loaded.instance, loaded.own_radio)

    def _job(self, run: Run, base: Instance, own_radio: bool = False) -> Job:
        own: dict[str, Any] = dict(self.generator_parameters)
        radio: dict[str, Any] = {**({} if own_radio else self.site), **self.recipe.radio}
        asked: dict[str, Any] = {"solver": run.solver, "seed": run.seed, "start": None}
        if self.parameter is not None and run.setting is not None:
            swept = find_swept(self.parameter, self.generator)
            whole = swept.whole and float(run.setting).is_integer()
            varied = {"generator": own, "radio": radio, "options": asked}[swept.owner]
            varied[self.parameter] = int(run.setting) if whole else run.setting
        return Job(
            base,
            self.generator,
            {} if self.generator is None else find_kind(self.generator).values(own),
            dataclasses.replace(self.recipe, radio=radio, seed=run.seed),
            dataclasses.replace(self.options, **asked),
        )

    @cached_property
    def fingerprint(self) -> str:
        """Stands for all that decides a result and is not in its row. More settings, solvers or seeds keep it."""
        job = self._job(Run("", None, "", 0), Instance())
        facts = [self.generator, job.generator_parameters, self.parameter]
        recipe = dataclasses.replace(job.recipe, radio=_stated_radio(job.recipe.radio, self.parameter))
        facts += [_stated(each) for each in (recipe, job.options, self.read_options)]
        contents = {
            source: hashlib.sha256(read_source(path).data).hexdigest()
            for source, path in zip(self.sources, self.files, strict=False)
        }
        text = json.dumps([facts, contents], sort_keys=True, default=str)
        # The letter keeps it text in a spreadsheet.
        return f"p{hashlib.sha256(text.encode()).hexdigest()}"[:FINGERPRINT_LENGTH]


def _stated(options: Any) -> dict[str, Any]:
    """The fields of a dataclass. A later one counts only where it is used, so that older CSVs can be resumed."""
    values, defaults = dataclasses.asdict(options), dataclasses.asdict(type(options)())
    return {name: value for name, value in values.items() if name in _FIRST_FIELDS or value != defaults[name]}


def _stated_radio(overrides: Mapping[str, Any], varied: str | None) -> Mapping[str, Any]:
    """The same for a whole radio, which the dialog gives."""
    whole = {*overrides, varied} >= attributes.RADIO.keys()
    unused = {name for name, each in attributes.RADIO.items() if whole and overrides.get(name) == each.default}
    return {name: value for name, value in overrides.items() if name in _FIRST_FIELDS or name not in unused}


def rebuild(plan: Plan, run: Run, monitor: Monitor | None = None) -> tuple[Instance, Options]:
    """The instance and the options behind a run, such as `row.run`."""
    job = plan.job(run, monitor)
    return job.instance(monitor), job.options
