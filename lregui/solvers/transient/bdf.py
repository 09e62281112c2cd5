"""Backward differentiation formulas of varying step and order, on divided differences."""

from __future__ import annotations

import numpy as np

from lregui.physics.friction_arrays import Array

_KAPPA = 0.0, -0.185, -1 / 9, -0.0823, -0.0415, 0.0
"""By order, the share of the prediction's miss that goes into the rate. It makes a step about a quarter
longer for the same error: Shampine and Reichelt's numerical differentiation formulas (from memory)."""
_EARLIER = [np.tri(count + 1, count, -1) for count in range(len(_KAPPA) + 1)]


class History:
    """The last few moments of a vector, newest first, as the coefficients of Newton's polynomial."""

    def __init__(self, time: float, values: Array, most_order: int) -> None:
        self.times = [time]
        self.table: Array = values[None, :]
        self._kept = most_order + 1

    def _products(self, time: float) -> list[float]:
        """Π(t − tᵢ) over the first 0, 1, … moments."""
        products = [product := 1.0]
        for before in self.times:
            products.append(product := product * (time - before))
        return products

    def at(self, time: float, order: int) -> Array:
        table = self.table[: order + 1]
        return np.dot(self._products(time)[: len(table)], table)  # type: ignore[no-any-return]

    def formula(self, time: float, order: int) -> tuple[Array, float, Array]:
        """The prediction for ``time``, and α and β of the rate there, which is α·value + β."""
        table = self.table[: order + 1]
        products, sums = self._products(time)[: len(table)], [total := 0.0]
        for before in self.times[:order]:
            sums.append(total := total + 1.0 / (time - before))
        alpha = total * (1.0 - _KAPPA[order]) if len(table) > order else total
        rates = [product * (sums[k] - alpha) for k, product in enumerate(products)]
        found = np.array(products + rates).reshape(2, -1).dot(table)
        return found[0], alpha, found[1]

    def misses(self, time: float, values: Array) -> Array:
        """Row k is how far the polynomial through the last k moments falls from the new values."""
        self._next = np.array(self._products(time))
        return values - (_EARLIER[len(self.times)] * self._next[:-1]).dot(self.table)  # type: ignore[no-any-return]

    def error_factors(self, time: float) -> list[float]:
        """For each order, what turns the next row of the misses into the error of a step."""
        factors, total = [], 0.0
        for kappa, before in zip(_KAPPA, self.times, strict=False):
            factors.append(abs(kappa + 1.0 / (total * (time - before))) if total else 0.0)
            total += 1.0 / (time - before)
        return factors

    def add(self, time: float, misses: Array) -> None:
        self.table = (misses / self._next[:, None])[: self._kept]
        self.times = [time, *self.times[: self._kept - 1]]
