"""A bounded store of samples. When it is full, those go that a straight line replaces best."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from lregui.physics.friction_arrays import Array


class Samples:
    """Rows whose first column is the time. The ends and every column's extremes are always kept."""

    def __init__(self, columns: int, most: int) -> None:
        self.most = most
        self._rows = np.empty((min(most, 256), columns))
        self.count = 0

    def add(self, row: Sequence[float] | Array) -> None:
        if self.count and row[0] <= self._rows[self.count - 1, 0]:
            self.count -= 1
        elif self.count >= self.most:
            self._thin()
        if self.count == len(self._rows):
            more = min(self.count, self.most - self.count) or self.count // 4
            self._rows = np.concatenate((self._rows, np.empty((more, self._rows.shape[1]))))
        self._rows[self.count] = row
        self.count += 1

    def extend(self, rows: Array) -> None:
        end = self.count + len(rows)
        after = not self.count or rows[0, 0] > self._rows[self.count - 1, 0]
        if end > self.most or not after or not (np.diff(rows[:, 0]) > 0).all():
            for row in rows:
                self.add(row)
            return
        if end > len(self._rows):
            more = min(2 * end, self.most) - len(self._rows)
            self._rows = np.concatenate((self._rows, np.empty((more, self._rows.shape[1]))))
        self._rows[self.count : end], self.count = rows, end

    def _thin(self) -> None:
        """Drop up to a quarter, never two neighbours at once."""
        rows = self._rows[: self.count]
        time, values = rows[:, 0], rows[:, 1:]
        width = time[2:] - time[:-2]
        share = ((time[1:-1] - time[:-2]) / width)[:, None]
        span = np.ptp(values, axis=0) + 1e-6 * np.abs(values).max(axis=0) + 1e-300
        off = np.abs(values[1:-1] - values[:-2] - share * (values[2:] - values[:-2])) / span
        cost = np.full(self.count, np.inf)
        cost[1:-1] = off.max(axis=1, initial=0.0) + 0.1 * width / (time[-1] - time[0])
        cost[values.argmin(axis=0)] = cost[values.argmax(axis=0)] = np.inf
        keep, wanted = np.ones(self.count, dtype=bool), self.count // 4
        for i in np.argsort(cost)[: self.count // 2].tolist():
            if not wanted or cost[i] == np.inf:
                break
            if keep[i - 1] and keep[i + 1]:
                keep[i], wanted = False, wanted - 1
        self.count = int(keep.sum())
        self._rows[: self.count] = rows[keep]

    def columns(self) -> Array:
        return self._rows[: self.count].T.copy()
