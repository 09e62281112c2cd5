"""A scaled matrix that is ready to solve: dense while it is small, else sparse."""

from __future__ import annotations

from typing import Any

import numpy as np

from lregui.physics.friction_arrays import Array

DENSE_UP_TO = 150
"""Below this a dense solve is the faster, and scipy need not be imported."""
_WORTH_INVERSE = 3
_PROBES = 8


def assemble(rows: Array, columns: Array, values: Array, size: int) -> Any:
    """A square matrix, in which the values at one place are summed."""
    if size <= DENSE_UP_TO:
        return np.bincount(rows * size + columns, values, size * size).reshape(size, size)
    from scipy.sparse import coo_array

    return coo_array((values, (rows, columns)), (size, size))


class Dense:
    """An inverse costs as much as a few solutions, and is made once those have been asked for."""

    def __init__(self, rows: Array, columns: Array, values: Array, weights: Array, sizes: Array) -> None:
        self._matrix: Array = assemble(rows, columns, values, len(sizes))
        self._weights, self._sizes, self._uses = weights, sizes, 0
        self._inverse: Array | None = None

    def invert(self) -> Array:
        if self._inverse is None:
            self._inverse = inverse = np.linalg.inv(self._matrix)
            inverse *= self._weights
            inverse *= self._sizes[:, None]
        return self._inverse

    def solve(self, residuals: Array) -> Any:
        if self._inverse is not None:
            return self._inverse.dot(residuals)
        self._uses += 1
        if self._uses < _WORTH_INVERSE:
            return np.linalg.solve(self._matrix, residuals * self._weights) * self._sizes
        return self.invert().dot(residuals)

    def amend(self, row: int, columns: Array, more: Array) -> bool:
        """Add to a row of the unscaled matrix (Sherman and Morrison). Says whether that was safe."""
        inverse = self.invert()
        moved = more.dot(inverse.take(columns, 0))
        if not 1e-3 < abs(left := 1.0 - moved.item(row)) < 1e3:
            return False
        inverse += inverse[:, row : row + 1].dot((moved / left)[None])
        return True

    def influence(self, worth: Array) -> Any:
        return np.maximum.reduce(abs(self.invert() * worth[:, None]))


class Sparse:
    def __init__(self, factors: Any, order: Array | None, weights: Array, sizes: Array) -> None:
        """``order`` gives the place in the ``factors`` of each row and column."""
        self._factors, self._weights, self._sizes = factors, weights, sizes
        self._order = slice(None) if order is None else order

    def _solve(self, right: Array, way: str) -> Any:
        ordered = np.empty_like(right)
        ordered[self._order] = right
        return self._factors.solve(ordered, way)[self._order]

    def solve(self, residuals: Array) -> Any:
        return self._solve(residuals * self._weights, "N") * self._sizes

    def influence(self, worth: Array) -> Any:
        """Estimated from a few sums with random signs."""
        signs = np.random.default_rng(0).choice((-1.0, 1.0), (len(worth), _PROBES))
        sums = self._solve(signs * (worth * self._sizes)[:, None], "T")
        return np.sqrt(np.square(sums).mean(axis=1)) * abs(self._weights)


class Pattern:
    """Where the entries of a sparse matrix stand. Its first factors find an order that later ones keep."""

    def __init__(self, rows: Array, columns: Array, size: int) -> None:
        self.rows, self.columns, self.size = rows, columns, size
        self._order: Array | None = None
        self._slots: Array | None = None

    def fits(self, rows: Array, columns: Array) -> bool:
        return np.array_equal(rows, self.rows) and np.array_equal(columns, self.columns)

    def factorise(self, values: Array, weights: Array, sizes: Array) -> Sparse:
        from scipy.sparse import csc_array

        size, order = self.size, self._order
        if order is None:
            factors = _splu(csc_array((values, (self.rows, self.columns)), (size, size)), "MMD_AT_PLUS_A")
            self._order = factors.perm_c.astype(int)
            return Sparse(factors, None, weights, sizes)
        if self._slots is None:
            taken, self._slots = np.unique(order[self.columns] * size + order[self.rows], return_inverse=True)
            starts = np.searchsorted(taken, np.arange(size + 1) * size).astype(np.intc)
            self._matrix = csc_array(
                (np.zeros(len(taken)), (taken % size).astype(np.intc), starts), (size, size)
            )
        self._matrix.data = np.bincount(self._slots, values)
        return Sparse(_splu(self._matrix, "NATURAL"), order, weights, sizes)


def _splu(matrix: Any, order: str) -> Any:
    from scipy.sparse.linalg import splu

    try:  # Supernodes and panels only slow a matrix as sparse as a network's.
        return splu(matrix, order, 1e-3, 1, 1, options={"SymmetricMode": True})
    except RuntimeError as error:
        raise np.linalg.LinAlgError from error
