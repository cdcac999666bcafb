"""Protocols without a centre: each link decides from its own history, and a medium tells it whether it got through."""
