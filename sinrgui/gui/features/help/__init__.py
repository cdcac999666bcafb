"""The shortcut sheet and the About box."""
