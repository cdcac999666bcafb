"""Families of instances, and rules that make links and packets."""

from sinrgui.generators.kind import Kind, Parameter
from sinrgui.generators.registry import KINDS, find_kind, generate

__all__ = ["KINDS", "Kind", "Parameter", "find_kind", "generate"]
