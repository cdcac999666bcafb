"""Where the bundled examples and the icon are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the folder inside the package; a checkout has it beside the package.
RESOURCES = _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent / "resources"
ICON = RESOURCES / "icon.svg"
# In the order of the gallery. The editor starts on the first.
EXAMPLES = tuple(
    RESOURCES / "examples" / f"{name}.sinr"
    for name in (
        "first-steps",
        "nested-links",
        "exponential-chain",
        "fragile-optimum",
        "paper-against-optimum",
        "more-channels",
        "walls-make-room",
        "wifi-in-rooms",
        "star-metric",
        "measured-gains",
        "collect-at-a-sink",
        "routing-round-a-crowd",
        "queues-under-load",
        "collide-and-back-off",
        "learning-to-keep-quiet",
    )
)
