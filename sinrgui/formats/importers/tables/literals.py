"""Matrices in the notation of programs: as NumPy prints them, as MATLAB has them typed, or under a key of JSON."""

import re
from typing import Any

from sinrgui.model import limits

_LITERAL = re.compile(
    r"\s*+(?P<lead>(?:\w+\s*=\s*)?(?:[\w.]*(?:array|matrix)\()?)\[(?P<body>[-+\d.einfa\s,;\[\]]++)"
    r"(?:dtype=[\w.]+)?\)?;?\s*",
    re.IGNORECASE,
)


def literal_rows(text: str) -> str | None:
    """The matrix as lines of numbers. None for any other text, and for JSON."""
    found = _LITERAL.fullmatch(text)
    if not found or "]" not in found["body"]:
        return None
    nested = "[" in found["body"]
    if not found["lead"] and (re.search(r"\]\s*,", found["body"]) or not re.search(r"[\d.f][\s;]+[-\d]", text)):
        return None
    rows = re.split(r"\]" if nested else r"[;\n]", found["body"])
    return "\n".join(filter(None, (" ".join(re.sub(r"[,;\[\]]", " ", row).split()) for row in rows)))


def is_rows(data: Any) -> bool:
    """Whether JSON is a list of lists."""
    rows = data if isinstance(data, list) else []
    return bool(rows) and all(isinstance(row, list) and not (row and isinstance(row[0], dict | list)) for row in rows)


def keyed_rows(data: dict[str, Any]) -> list[list[Any]]:
    """{sender: {receiver: number}} as a labelled matrix; no rows for anything else."""
    if not all(
        isinstance(row, dict) and {*map(type, row.values())} <= {int, float, type(None)} for row in data.values()
    ):
        return []
    ids = list(dict.fromkeys([*data, *(key for row in data.values() for key in row)]))
    if not any(key in data for row in data.values() for key in row):
        return []
    limits.MATRIX_NODES.check(len(ids))
    return [["", *ids], *([name, *map(data.get(name, {}).get, ids)] for name in ids)]
