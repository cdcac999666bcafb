"""The risk of a plan, written out plainly."""

import json

import numpy as np
from scipy.stats import norm

from sinrgui.formats import native
from sinrgui.formats.native import solution_file
from tests.checker import faults
from tests.networks import sinr


def margins_db(instance, links, powers_dbm):
    """Of links in one cell."""
    ratios = sinr(instance, instance.senders[links], instance.receivers[links], powers_dbm)
    return 10 * np.log10(ratios / instance.radio.beta)


def risk_of(margins, instance):
    return -norm.logcdf(np.asarray(margins) / instance.radio.fading_db).sum()


def risk(solution):
    verdict, thresholds_db = solution.verdict, solution.budget.threshold_db
    ways = [each for each in (verdict.sinr_db, verdict.reverse_sinr_db) if each is not None]
    return risk_of(np.array(ways) - thresholds_db, solution.instance)


def cells(solution):
    sent = solution.transmissions
    return np.c_[sent.item, sent.slot, sent.channel].tolist()


def second_opinion(solution):
    return faults(json.loads(native.dumps(solution.instance)), json.loads(solution_file.dumps(solution)))
