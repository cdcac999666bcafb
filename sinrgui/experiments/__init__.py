"""Sweeps: instances × values of one parameter × solvers × seeds."""

from sinrgui.experiments.confidence_bands import Band, mean_bands
from sinrgui.experiments.results_csv import Row, read_rows
from sinrgui.experiments.runner import sweep
from sinrgui.experiments.sweep_plan import Plan, Run, rebuild
from sinrgui.experiments.swept_parameters import parse_settings, sweepable

__all__ = ["Band", "Plan", "Row", "Run", "mean_bands", "parse_settings", "read_rows", "rebuild", "sweep", "sweepable"]
