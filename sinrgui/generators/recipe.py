"""What is done to an instance after it is read: radio overrides, then walls, links and packets."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from sinrgui.generators.rules import make_links, make_packets, split_rule
from sinrgui.model import InputError, Instance, Monitor, Radio


class WallSource(Protocol):
    def add_to(self, instance: Instance) -> tuple[Instance, tuple[str, ...]]:
        """The instance with more walls, and notes for the user."""


@dataclass(frozen=True)
class Recipe:
    """`radio` overrides fields of Radio by name. `links` and `packets` are rules, and `seed` serves `random:M`."""

    radio: Mapping[str, Any] = field(default_factory=dict)
    links: str | None = None
    packets: str | None = None
    seed: int = 0
    walls: WallSource | None = None

    def apply(self, instance: Instance, monitor: Monitor | None = None) -> tuple[Instance, tuple[str, ...]]:
        """The changed instance, and notes for the user."""
        notes: tuple[str, ...] = ()
        if self.radio:
            instance = instance.replace(radio=self._overridden(instance.radio))
        if self.walls is not None:
            instance, notes = self.walls.add_to(instance)
        if self.links is not None:
            instance, more = make_links(instance, self.links, monitor)
            notes += more
        if self.packets is not None:
            instance, more = make_packets(instance, self._with_sink(self.packets), self.seed, monitor)
            notes += more
        return instance, notes

    def _overridden(self, radio: Radio) -> Radio:
        names = [each.name for each in dataclasses.fields(Radio)]
        changes: dict[str, Any] = dict(self.radio)
        for name in changes:
            if name not in names:
                raise InputError(f"the radio has no {name!r:.40}; it has {', '.join(names)}")
        return dataclasses.replace(radio, **changes)

    def _with_sink(self, packets: str) -> str:
        """A tree leads only to its root, so that is the sink unless another is named."""
        name, root = split_rule(self.links or "")
        return f"collect:{root}" if name == "mst" and root and split_rule(packets) == ("collect", "") else packets
