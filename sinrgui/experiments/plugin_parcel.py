"""A plug-in packed for another process or machine, with the source of the user's own modules that it needs."""

import dis
import io
import pickle
import sys
import sysconfig
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import cloudpickle

from sinrgui.model import InputError
from sinrgui.solvers import Solver
from sinrgui.solvers.plugins import Installed, described

_EVERYWHERE = sys.stdlib_module_names | {"__main__", "sinrgui"}


@dataclass(frozen=True)
class ModuleSource:
    """A folder without `__init__.py` has no `file`, and only a package has `folders`."""

    file: str | None
    code: bytes
    folders: list[str] | None


@dataclass(frozen=True)
class Parcel(MetaPathFinder, Loader):
    """A pickle only names the functions of a module, so the parcel also serves the imports of these modules."""

    pickled: bytes
    sources: Mapping[str, ModuleSource]

    def unpack(self) -> Solver:
        """Only for a process that serves a single sweep: the modules stay imported."""
        if self not in sys.meta_path:
            sys.meta_path.insert(0, self)
        solver: Solver = pickle.loads(self.pickled)
        return solver

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if (source := self.sources.get(name)) is None:
            return None
        return spec_from_file_location(name, source.file, loader=self, submodule_search_locations=source.folders)

    def exec_module(self, module: ModuleType) -> None:
        source = self.sources[module.__name__]
        exec(compile(source.code, source.file or "", "exec", dont_inherit=True), vars(module))


class _NotingPickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Notes the modules that the pickle refers to, or whose import stands in the code that it holds."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.modules: set[str] = set()

    def reducer_override(self, thing: object) -> Any:
        if isinstance(thing, CodeType):
            self.modules.update(_imports(thing))
        elif isinstance(thing, Installed):
            self.modules.add(thing.reference.partition(":")[0].strip())
        elif isinstance(name := getattr(thing, "__name__" if isinstance(thing, ModuleType) else "__module__", 0), str):
            self.modules.add(name)
        return super().reducer_override(thing)


def pack(solver: Solver) -> Parcel:
    pickler = _NotingPickler(data := io.BytesIO())
    try:
        pickler.dump(solver)
    except Exception as error:
        raise InputError(f"{solver.name} cannot be sent to the workers: {described(error)}") from None
    return Parcel(data.getvalue(), _own_sources(pickler.modules))


def _imports(code: CodeType) -> Iterator[str]:
    """Names that the code may import, also inside functions. `from a import b` gives both `a` and `a.b`."""
    module = ""
    for step in dis.get_instructions(code):
        if step.opname == "IMPORT_NAME":
            yield (module := step.argval)
        elif step.opname == "IMPORT_FROM":
            yield f"{module}.{step.argval}".lstrip(".")
        elif isinstance(step.argval, CodeType):
            yield from _imports(step.argval)


def _lineage(name: str) -> list[str]:
    parts = name.split(".")
    return [".".join(parts[:count]) for count in range(1, len(parts) + 1)]


def _own_sources(names: set[str]) -> dict[str, ModuleSource]:
    """These modules and all that they import in turn, unless installed. A package with compiled parts cannot travel."""
    sources: dict[str, ModuleSource] = {}
    compiled, waiting = set(), list(names)
    while waiting:
        folders = None
        for name in _lineage(waiting.pop()):
            if name not in sources:
                if (spec := _own_spec(name, folders)) is None:
                    break
                if spec.origin and not spec.origin.endswith(".py"):
                    compiled.add(name.partition(".")[0])
                    break
                sources[name], imported = _read(spec)
                # A relative import may start from any package above.
                waiting += [*imported, *(f"{above}.{each}" for above in _lineage(name) for each in imported)]
            if (folders := sources[name].folders) is None:
                break
    return {name: source for name, source in sources.items() if name.partition(".")[0] not in compiled}


def _own_spec(name: str, folders: list[str] | None) -> ModuleSpec | None:
    """Where a module lies, found without running it. None if there is none, or if it is installed."""
    if name in _EVERYWHERE or name.endswith(".") or not name:
        return None
    spec = getattr(sys.modules.get(name), "__spec__", None) or PathFinder.find_spec(name.rpartition(".")[2], folders)
    if spec is None or not (spec.has_location or spec.submodule_search_locations):
        return None
    place = Path(spec.origin or next(iter(spec.submodule_search_locations or ())))
    installed = place.is_relative_to(sysconfig.get_path("stdlib")) or {"site-packages", "dist-packages"} & {
        *place.parts
    }
    return None if installed else spec


def _read(spec: ModuleSpec) -> tuple[ModuleSource, set[str]]:
    folders = None if spec.submodule_search_locations is None else list(spec.submodule_search_locations)
    try:
        code = Path(spec.origin).read_bytes() if spec.origin else b""
    except OSError as error:
        raise InputError(f"cannot be read for the workers: {error.strerror}", file=spec.origin) from None
    try:
        imported = set(_imports(compile(code, spec.origin or "", "exec", dont_inherit=True)))
    except (SyntaxError, ValueError):
        imported = set()  # a run that does import it will fail with the cause
    return ModuleSource(spec.origin, code, folders), imported
