"""HiGHS, set up for programs that grow and are solved again. It is slow to import, so import this module late."""

import highspy

PRIMAL, DUAL = 4, 1  # values of the option simplex_strategy


def warm_highs(**options: float) -> highspy.Highs:
    """Quiet, and without presolve, so that it keeps its basis as rows and columns are added."""
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "presolve": "off", **options}.items():
        highs.setOptionValue(option, value)
    return highs
