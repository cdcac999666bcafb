"""Edits as functions from one instance to the next."""
