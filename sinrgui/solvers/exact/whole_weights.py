"""Weights as whole numbers of a unit, so that the proofs add and compare them without rounding."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

import numpy as np

from sinrgui.model import Floats, Ints

_DECIMALS = 6
_FINEST = 1 << 34  # units in the largest weight; rounding 2,000 links up then adds 10⁻⁷ of it at most


@dataclass(frozen=True, eq=False)
class WholeWeights:
    """A link weighs `counts` units at most. All together, they weigh at most `excess` units less than that."""

    counts: Ints
    unit: Fraction
    excess: int

    @classmethod
    def of(cls, weights: Floats) -> Self:
        """The unit is the weights' greatest common divisor if they have few decimals. Each weight is 0 or more."""
        heaviest = float(weights.max(initial=0)) or 1.0
        for scale in (10**decimals for decimals in range(_DECIMALS + 1) if heaviest * 10**decimals < _FINEST):
            whole = np.rint(weights * scale)
            if np.allclose(whole, weights * scale, rtol=1e-14, atol=0):
                divisor = int(np.gcd.reduce(whole.astype(np.intp))) or 1
                return cls(whole.astype(np.intp) // divisor, Fraction(divisor, scale), 0)
        return cls(np.ceil(weights / heaviest * _FINEST).astype(np.intp), Fraction(heaviest) / _FINEST, len(weights))

    def in_units(self, bound: float) -> int:
        """A bound on the weight of any links, as a bound on their counts."""
        return math.floor(Fraction(bound * (1 + 1e-13)) / self.unit) + self.excess

    def in_weight(self, bound: int) -> float:
        return float(bound * self.unit)
