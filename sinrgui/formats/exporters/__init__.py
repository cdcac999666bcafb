"""Instances and solutions in other programs' formats."""
