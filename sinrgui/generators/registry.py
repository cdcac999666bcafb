"""The one table of generators."""

from collections.abc import Mapping

from sinrgui.generators import exponential, metric_spaces, office, plane
from sinrgui.generators.kind import Context, Kind, Parameter
from sinrgui.generators.rules import seeded
from sinrgui.generators.shadowing import shadowing
from sinrgui.model import InputError, Instance, Monitor, limits
from sinrgui.model.building.walls import MATERIALS, USUAL_MATERIAL

_LONGEST = 1e7  # metres


def _links(default: int, most: int = limits.LINKS.most) -> Parameter:
    return Parameter("n", "Links", int, default, "The number of links", 1, most)


def _metres(name: str, label: str, default: float, help: str) -> Parameter:
    return Parameter(name, label, float, float(default), help, 0.001, _LONGEST, "m")


def _lengths(shortest: float, longest: float) -> tuple[Parameter, Parameter]:
    return (
        _metres("min_length", "Shortest link", shortest, "The least length that is drawn for a link"),
        _metres("max_length", "Longest link", longest, "The greatest length that is drawn for a link"),
    )


def _growth(default: float) -> Parameter:
    return Parameter("growth", "Growth", float, default, "Each length over the one before it", 1.01, 1000)


_SIDE = Parameter(
    "side",
    "Side of square",
    float,
    0.0,
    "The side of the square; 0 makes it grow, at a constant density",
    0,
    _LONGEST,
    "m",
)
_REGULAR = (
    _metres("spacing", "Spacing", 40, "The distance from one sender to the next"),
    _metres("length", "Link length", 12, "The length of every link"),
)
_FIRST_LENGTH = _metres("length", "Shortest link", 1, "The length of the first link")
_DIRECTIONS = ("outward", "inward", "both")

_KINDS = (
    Kind(
        "pairs",
        "Random pairs",
        "Senders scattered over a square, each with a receiver nearby.",
        (_links(50), _SIDE, *_lengths(5, 30)),
        plane.pairs,
    ),
    Kind(
        "clusters",
        "Clusters",
        "Links crowded around a few random centres.",
        (
            _links(60),
            Parameter("clusters", "Clusters", int, 5, "The number of centres", 1, limits.LINKS.most),
            _metres("spread", "Spread", 25, "The standard deviation of a sender's offset from its centre"),
            _SIDE,
            *_lengths(4, 20),
        ),
        plane.clusters,
    ),
    Kind(
        "grid",
        "Grid",
        "Equal links on a square grid, all pointing one way.",
        (_links(36), *_REGULAR),
        plane.grid,
        random=False,
    ),
    Kind("line", "Line", "Equal links one behind the other.", (_links(10), *_REGULAR), plane.line, random=False),
    Kind(
        "chain",
        "Exponential chain",
        "Nodes on a line with growing gaps, where uniform and linear powers serve only a few links at a time.",
        (
            _links(24),
            Parameter(
                "direction", "Direction", str, "outward", "Outward is towards the longer gaps", choices=_DIRECTIONS
            ),
            _growth(2.0),
            _FIRST_LENGTH,
        ),
        exponential.chain,
        random=False,
    ),
    Kind(
        "nested",
        "Nested links",
        "Ever longer links around one centre, of which uniform and linear powers serve one, and power control many.",
        (
            _links(12),
            _growth(3.0),
            _FIRST_LENGTH,
            Parameter("turn", "Turn", float, 20.0, "The angle from link to link; 0 puts all on a line", 0, 180, "°"),
        ),
        exponential.nested,
        random=False,
    ),
    Kind(
        "mesh",
        "Random mesh",
        "A connected network of scattered nodes, with packets between random ones.",
        (
            Parameter("n", "Nodes", int, 49, "The number of nodes", 2, 25_000),
            _SIDE,
            _metres("range", "Range", 30, "Nodes within this distance are linked both ways"),
            Parameter("packet_count", "Packets", int, 10, "The number of random packets", 0, limits.PACKETS.most),
        ),
        plane.mesh,
    ),
    Kind(
        "office",
        "Office floor",
        "Nodes in rooms along corridors, with walls between them.",
        (
            Parameter("n", "Nodes", int, 60, "The number of nodes", 2, limits.WALL_NODES.most),
            Parameter("rooms", "Rooms", int, 0, "The number of rooms; 0 gives one for every five nodes", 0, 2_000),
            Parameter("room_size", "Room size", float, 6.0, "The side of a room", 1, 1000, "m"),
            Parameter("material", "Material", str, USUAL_MATERIAL, "Of the rooms' walls", choices=(*MATERIALS,)),
            Parameter(
                "topology",
                "Topology",
                str,
                "tree",
                "A tree of the strongest links to n1, or an access point in each room that sends to the other nodes",
                choices=office.TOPOLOGIES,
            ),
        ),
        office.office,
    ),
    Kind(
        "star",
        "Star metric",
        "A metric that is not fading: every distance runs through one hub.",
        (_links(16, (limits.MATRIX_NODES.most - 1) // 2), *_lengths(5, 200)),
        metric_spaces.star,
    ),
    Kind(
        "tree",
        "Tree metric",
        "A metric that is not fading: distances run along a tree, whose edges are the links.",
        (
            _links(39, limits.MATRIX_NODES.most - 1),
            Parameter("branching", "Branching", int, 3, "The number of children of a node", 2, 100),
            *_lengths(8, 30),
        ),
        metric_spaces.tree,
    ),
    Kind(
        "shadowing",
        "Log-normal shadowing",
        "The current instance as a gain matrix, with a random error on every gain.",
        (
            Parameter("sigma", "Deviation σ", float, 6.0, "The standard deviation of the error", 0, 100, "dB"),
            Parameter("symmetric", "Symmetric", bool, True, "Both directions of a pair get the same error"),
        ),
        shadowing,
        transforms=True,
    ),
)
KINDS: Mapping[str, Kind] = {kind.name: kind for kind in _KINDS}


def find_kind(generator: str) -> Kind:
    if generator not in KINDS:
        raise InputError(f"there is no generator {generator!r:.40}; choose from {', '.join(KINDS)}")
    return KINDS[generator]


def generate(
    kind: str, *, seed: int = 0, base: Instance | None = None, monitor: Monitor | None = None, **parameters: object
) -> Instance:
    """An instance of a kind in KINDS. A new one takes the radio of `base`; a kind that transforms changes `base`."""
    chosen, context = find_kind(kind), Context(seeded(seed), base or Instance(), monitor or Monitor())
    values = chosen.values(parameters)
    if chosen.transforms and not context.base.node_count:
        raise InputError(f"{kind} changes an instance, and needs one with nodes")
    made = chosen.function(context, **values)
    if chosen.transforms:
        return made
    recipe = ", ".join(f"{name} = {value}" for name, value in {**values, "seed": seed}.items())
    return made.replace(radio=context.base.radio, title=chosen.label, description=f"{chosen.description} ({recipe})")
