"""Linear regression in which some values are known only to lie below a floor (Tobin, Econometrica 26, 1958).

A value may also be missing for no such reason, as when a pair was never tried. Where the data plainly need it, the
likelihood has a share q of those: a missing value has probability q + (1 − q) · Φ((floor − mean) / σ).
"""

import math
from dataclasses import dataclass

import numpy as np

from sinrgui.model import Floats, Ints, Monitor

LEAST_SPREAD = 0.01
_PLAINLY = 6.0  # the gain in log-likelihood that q must bring; chance gives as much once in 4,000
_LOG_ROOT_TAU = math.log(math.tau) / 2


@dataclass(frozen=True, eq=False)
class Regression:
    """`covariance` is that of the coefficients and, last, the spread. `untried` is q."""

    coefficients: Floats
    spread: float
    covariance: Floats
    untried: float = 0.0


class _Likelihood:
    """Of the coefficients, log σ and, if there is one more parameter, the logit of q."""

    def __init__(self, design: Floats, values: Floats, floors: Floats, monitor: Monitor) -> None:
        self._design, self._missing, self._monitor = design, np.isnan(values), monitor
        self._targets = np.where(self._missing, floors, values)

    def terms(self, parameters: Floats) -> tuple[float, Floats]:
        """The log-likelihood, and each row's part of its gradient."""
        from scipy.special import log_ndtr

        self._monitor.progress("Fitting")
        count, missing = self._design.shape[1], self._missing
        log_spread, logit = parameters[count], parameters[count + 1] if len(parameters) > count + 1 else -np.inf
        log_untried, log_tried = -np.logaddexp(0, -logit), -np.logaddexp(0, logit)
        z = (self._targets - self._design @ parameters[:count]) / math.exp(log_spread)
        log_density = log_tried - z * z / 2 - _LOG_ROOT_TAU
        logs, by_z, by_logit = log_density - log_spread, -z, np.full(len(z), -math.exp(log_untried))
        logs[missing] = np.logaddexp(log_untried, log_tried + log_ndtr(z[missing]))
        by_z[missing] = np.exp(log_density[missing] - logs[missing])
        by_logit[missing] += np.exp(log_untried - logs[missing])
        scores = [self._design * (-by_z / math.exp(log_spread))[:, None], -by_z * z - ~missing, by_logit]
        return float(logs.sum()), np.column_stack(scores[: len(parameters) - count + 1])

    def best(self, start: Floats) -> tuple[float, Floats]:
        from scipy.optimize import minimize

        def cost(parameters: Floats) -> tuple[float, Floats]:
            total, scores = self.terms(parameters)
            return -total / len(scores), -scores.mean(axis=0)

        bounds = [*[(-1e6, 1e6)] * self._design.shape[1], (-2, 12), (-15, 10)][: len(start)]
        options = {"ftol": 1e-14, "gtol": 1e-9, "maxiter": 500}
        found = minimize(cost, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)  # type: ignore[call-overload]
        return -found.fun * len(self._design), found.x

    def covariance(self, parameters: Floats, clusters: Ints) -> Floats:
        """Rows of one cluster may share their error, which the sandwich estimate allows for.

        That estimate is too small where there are few rows, so no variance is let below that of independent rows.
        """
        steps = 1e-5 * np.eye(len(parameters))
        slopes = [self.terms(parameters - step)[1].sum(0) - self.terms(parameters + step)[1].sum(0) for step in steps]
        plain = np.linalg.pinv((np.array(slopes) + np.array(slopes).T) / 4e-5, hermitian=True)
        summed = np.array([np.bincount(clusters, score) for score in self.terms(parameters)[1].T])
        sandwich: Floats = plain @ summed @ summed.T @ plain
        return sandwich if np.trace(sandwich) > np.trace(plain) else plain


def regress(design: Floats, values: Floats, floors: Floats, clusters: Ints, monitor: Monitor) -> Regression:
    """`values` is NaN where it is missing. The other rows of `design` must have full rank, and a row to spare."""
    known, count = ~np.isnan(values), design.shape[1]
    rows = int(known.sum())
    ordinary = np.linalg.lstsq(design[known], values[known])[0].astype(float)
    scale = math.sqrt(np.mean((values - design @ ordinary)[known] ** 2))
    whitening = np.linalg.inv(np.linalg.qr(design[known], mode="r")) * math.sqrt(rows)
    if scale < LEAST_SPREAD:
        return Regression(ordinary, LEAST_SPREAD, np.zeros((count + 1, count + 1)))
    # About the least-squares solution and in its units, all parameters are of one size and nearly independent.
    values, floors = ((each - design @ ordinary) / scale for each in (values, floors))
    likelihood, best = _Likelihood(design @ whitening, values, floors, monitor), np.zeros(count + 1)
    if not known.all():
        (plain, best), (mixed, wider) = likelihood.best(best), likelihood.best(np.append(best, -1.0))
        best = wider if mixed > plain + _PLAINLY else best
    unbiased = math.sqrt(rows / (rows - count))
    spread, back = scale * math.exp(best[count]) * unbiased, np.zeros((count + 1, len(best)))
    back[:count, :count], back[count, count] = scale * whitening * unbiased, spread
    untried = 1 / (1 + math.exp(-best[-1])) if len(best) > count + 1 else 0.0
    covariance = back @ likelihood.covariance(best, clusters) @ back.T
    return Regression(ordinary + scale * whitening @ best[:count], spread, covariance, untried)
