"""Undo, the clipboard, and commands on the selection."""
