"""A second opinion on a solution: plain Python on the JSON of the two files, with no code of sinrgui.

python -m tests.checker INSTANCE.sinr SOLUTION.json
"""

from tests.checker.rules import MAXIMISED, faults

__all__ = ["MAXIMISED", "faults"]
