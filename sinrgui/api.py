"""The functions of the Python API. Each imports what it needs when called, so that `import sinrgui` stays quick."""

import dataclasses
import warnings
from collections.abc import Iterable, Mapping
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from sinrgui.model import (
    Floats,
    InputError,
    Instance,
    Monitor,
    Options,
    Radio,
    Solution,
    Transmissions,
    Verdict,
    verifier,
)
from sinrgui.model.options import DEFAULT_FRAMES
from sinrgui.model.presets import find_preset
from sinrgui.solvers import run
from sinrgui.solvers.power import power_control

if TYPE_CHECKING:
    from sinrgui.analysis.fitting import Fit
    from sinrgui.formats import ReadOptions
    from sinrgui.formats.wall_reading import TracedWalls
    from sinrgui.simulation import Simulation

FileName = str | PathLike[str]


def load(
    path: FileName,
    *more: FileName,
    links: str | None = None,
    packets: str | None = None,
    seed: int = 0,
    radio: str | Radio | None = None,
    holds: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    unit: str | None = None,
    sheet: str | int | None = None,
    columns: Mapping[str, str | int] | None = None,
    tx_power_dbm: float | None = None,
    transpose: bool = False,
    walls: FileName | None = None,
    wall_layer: str | Iterable[str] | Mapping[str, str | None] = (),
    wall_unit: str | None = None,
    wall_material: str | None = None,
) -> Instance:
    """One instance from one or several files of any format. What was assumed or left out is given as warnings.

    The keywords are the command line's input options; `holds` is its `--as`. `radio` is the name of a preset, or a
    whole Radio. `wall_layer` is a name, several, or a mapping from names to materials.
    """
    from sinrgui.formats import Loaded, ReadOptions, read
    from sinrgui.generators.recipe import Recipe

    for text in (links, packets, holds, encoding, separator, decimal, unit):
        _require("" if text is None else text, str)
    _require(columns or {}, Mapping)
    _require(tx_power_dbm or 0, Real)
    options = ReadOptions(
        holds=holds,
        encoding=encoding,
        separator=separator,
        decimal=decimal,
        unit=unit,
        sheet=None if sheet is None else str(sheet),
        columns={role: str(name) for role, name in (columns or {}).items()},
        tx_power_dbm=tx_power_dbm,
        transpose=bool(transpose),
    )
    paths = [_path(name) for name in (path, *more)]
    if walls is None and (drawing := next((each for each in paths if each.suffix.lower() == ".dxf"), None)):
        walls, paths = drawing, [each for each in paths if each != drawing]
    traced = _traced_walls(walls, wall_layer, wall_unit, wall_material, options)
    loaded = read(paths, options) if paths else Loaded(Instance())
    if isinstance(radio, Radio):
        overrides = dataclasses.asdict(radio)
    else:
        overrides = {} if radio is None else find_preset(radio).values(with_site=not loaded.own_radio)
    instance, notes = Recipe(overrides, links=links, packets=packets, seed=seed, walls=traced).apply(loaded.instance)
    _warn([*loaded.notes, *(traced.notes if traced else ()), *notes])
    return instance


def _traced_walls(
    path: FileName | None, layer: str | Iterable[str], unit: str | None, material: str | None, reading: "ReadOptions"
) -> "TracedWalls | None":
    if path is None:
        if layer or unit or material:
            raise InputError("wall_layer, wall_unit and wall_material need walls")
        return None
    from sinrgui.formats.wall_reading import WallOptions, read_walls

    _require(layer or (), Iterable)
    names = [layer] if isinstance(layer, str) else layer or ()
    layers = {str(name): layer[name] if isinstance(layer, Mapping) else None for name in names}
    return read_walls(_path(path), WallOptions(layers=layers, unit=unit, material=material), reading)


def fit(survey: Instance | FileName, *more: FileName, monitor: Monitor | None = None, **reading: Any) -> "Fit":
    """Fit α, the loss at 1 m, the spread and each wall material's loss to measured gains between known positions.

    The survey is an instance with a gain matrix, or the files and keywords that `load` makes one of. The result's
    `instance` is the fitted model. What the data cannot tell is given as warnings.
    """
    from sinrgui.analysis import fitting

    if isinstance(survey, Instance) and (more or reading):
        raise InputError("more files and reading options go with a file, not with an instance")
    found = fitting.fit(survey if isinstance(survey, Instance) else load(survey, *more, **reading), monitor=monitor)
    _warn([*found.notes, *found.doubts])
    return found


def load_solution(path: FileName, instance: Instance) -> Solution:
    """Anyone's solution for an instance, from a solution file or a table. It is verified, and may be invalid."""
    from sinrgui.formats import read_solution

    _require(instance, Instance)
    return read_solution(_path(path), instance)


def save(thing: Instance | Solution, path: FileName) -> None:
    """Write an instance or a solution, in the format of the extension. What that cannot hold is given as warnings."""
    from sinrgui.formats import write_instance, write_solution

    _require(thing, Instance, Solution)
    _warn(write_instance(thing, _path(path)) if isinstance(thing, Instance) else write_solution(thing, _path(path)))


def solve(
    instance: Instance,
    problem: str = Options.problem,
    solver: str = "kesselheim",
    *,
    channels: int = 1,
    seed: int = 0,
    time_limit: float | None = None,
    powers: str = "recursive",
    duplex: bool = False,
    slots: int | None = None,
    monitor: Monitor | None = None,
) -> Solution:
    """Solve `capacity`, `schedule`, `multihop`, `routing`, `throughput` or `fairness`, and verify the result.

    A built-in solver's result is always valid. A registered solver's may not be: see `valid` and `verdict`.
    `powers="robust"` makes delivery most likely in the solver's cells, and `slots` in any cells of so many slots;
    if no solution is that short, SolverError is raised.
    """
    _require(instance, Instance)
    options = Options(
        problem=problem,
        solver=solver,
        channels=channels,
        seed=seed,
        time_limit=time_limit,
        powers=powers,
        duplex=duplex,
        slots=slots,
    )
    return run(instance, options, monitor)


def verify(instance: Instance, solution: Solution, *, monitor: Monitor | None = None) -> Verdict:
    """Check a solution against an instance, which need not be the one that it was computed on: ids connect them."""
    _require(instance, Instance)
    _require(solution, Solution)
    return verifier.verify(instance, solution, monitor=monitor)


def simulate(
    instance: Instance,
    solution: Solution,
    *,
    shadowing: float | None = None,
    rayleigh: bool = False,
    trace: FileName | None = None,
    load: float | None = None,
    frames: int = DEFAULT_FRAMES,
    seed: int = 0,
    monitor: Monitor | None = None,
) -> "Simulation":
    """Play a solution on an instance, under `shadowing` of so many dB, Rayleigh fading, or the readings of a trace.

    The default is shadowing with the radio's `fading_db`. With `load`, each link or packet is a flow that gets so many
    packets per frame on average. What was assumed is given as warnings.
    """
    from sinrgui import simulation
    from sinrgui.formats import read_trace
    from sinrgui.simulation.run import check_request

    _require(instance, Instance)
    _require(solution, Solution)
    _require(rayleigh, bool)
    if (shadowing is not None) + rayleigh + (trace is not None) > 1:
        raise InputError("choose one of shadowing, rayleigh and trace")
    check_request(frames, seed, load)
    fading: simulation.Fading | None = simulation.Rayleigh() if rayleigh else None
    if shadowing is not None:
        fading = simulation.Shadowing(shadowing)
    if trace is not None:
        fading = simulation.Replay(read_trace(_path(trace), monitor=monitor), instance, monitor)
    found = simulation.simulate(
        verifier.rebound(solution, instance), fading, frames=frames, seed=seed, load=load, monitor=monitor
    )
    _warn(found.notes)
    return found


def minimal_powers_dbm(instance: Instance, links: ArrayLike) -> Floats | None:
    """The least powers at which some links, given by index, work in one cell; None if no powers will do."""
    _require(instance, Instance)
    cell = instance.budget[Transmissions.of_links(instance, links, np.nan).item]
    return power_control.minimal_powers_dbm(cell) if cell.usable().all() else None


def show(instance: Instance | None = None, solution: Solution | None = None) -> None:
    """Open the editor on an instance, and on a solution of it."""
    if instance is not None:
        _require(instance, Instance)
    if solution is not None:
        _require(solution, Solution)

    from sinrgui.gui.app.launch import show

    show(instance, solution)


def _require(thing: object, *kinds: type) -> None:
    if not isinstance(thing, kinds):
        wanted = " or ".join(kind.__name__ for kind in kinds)
        raise InputError(f"expected {wanted}, not {type(thing).__name__}")


def _path(name: FileName) -> Path:
    _require(name, str, PathLike)
    return Path(name)


def _warn(notes: Iterable[str]) -> None:
    for note in notes:
        warnings.warn(note, stacklevel=3)
