"""A propagation model from measurements."""

from sinrgui.analysis.fitting.path_loss import Fit, Term, fit

__all__ = ["Fit", "Term", "fit"]
