"""Which walls lie between two nodes, in words."""

from collections import Counter

from sinrgui.model import Instance
from sinrgui.model.phrases import listed
from sinrgui.model.units import counted, number_text


def crossing_text(instance: Instance, sender: int, receiver: int) -> str:
    """Such as "crosses 2 brick walls and 1 glass wall: 16 dB". Empty if no wall takes from the gain."""
    walls = [instance.walls[at] for at in instance.space.walls_between(sender, receiver)]
    if not walls:
        return ""
    materials = Counter(wall.material for wall in sorted(walls, key=lambda wall: -wall.loss_db))
    kinds = [counted(count, _noun(material, len(materials) > 1)) for material, count in materials.items()]
    return f"crosses {listed(kinds, len(kinds))}: {number_text(sum(wall.loss_db for wall in walls), 3)} dB"


def _noun(material: str, among_others: bool) -> str:
    if not material:
        return "other wall" if among_others else "wall"
    return material if material.endswith("wall") else f"{material} wall"
