"""sinrgui's own files: the instance (`.sinr`) and the solution (JSON)."""

from sinrgui.formats.native.instance_file import FORMAT, dumps, loads

__all__ = ["FORMAT", "dumps", "loads"]
