"""The linear system of one Newton step: scaled, without the arrays' flows, dense while it is small."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from lregui.physics.friction_arrays import Array
from lregui.solvers.core.equations import Equations
from lregui.solvers.core.slopes import Entries, Slopes

_DENSE_UP_TO = 150
"""Below this a dense solve is the faster, and scipy need not be imported."""
_WORTH_INVERSE = 5
_LEAK = 1e-10
"""A shut valve ignores pressure, a choked gap that behind it, and a square law has no slope at rest. So
each link's slopes, though never its law, are kept this far from zero."""


class Linear:
    """Raises ``numpy.linalg.LinAlgError`` where the matrix is singular."""

    def __init__(self, equations: Equations) -> None:
        self.equations, self.slopes = equations, Slopes(equations)
        places = equations.places
        self.core = core = places.core
        links = equations.link_rows
        self._link_rows = np.array(list(links.values()), int)
        ends = [(places.pressure[k.a], places.pressure[k.b], places.flow[k.b][0]) for k in links]
        self._link_columns = np.array(ends, int).reshape(-1, 3).T
        self._link_signs = np.array([places.flow[k.b][1] * k.sign_b for k in links])
        self._plain = equations.places.sum_columns < core
        self._met = met = ~self._plain
        """The terms of the sums in which an array's flow stands."""
        self._met_rows, self._met_flows = (
            equations.places.sum_rows[met],
            equations.places.sum_columns[met] - core,
        )
        self._other = np.roll(np.arange(ends_of_lines := len(equations.line_rows)), ends_of_lines // 2)
        self.entries: Entries | None = None
        self.weights: Array = np.ones(equations.size)
        """For each row, what makes its residual a share of its largest term."""
        self.sizes: Array = np.ones(equations.size)
        self.alpha = 0.0
        self._pattern: _Pattern | None = None

    def refresh(self, wide: bool = False, inertia: float = 0.0, only: Collection[int] | None = None) -> None:
        """Take the slopes at the last evaluation, by all the unknowns or ``only`` some, and factorise."""
        equations = self.equations
        entries = self.slopes.take(wide, only)
        if only is not None and self.entries:
            kept = np.ones(equations.size, bool)
            kept[list(only)] = False
            kept = kept[self.entries.columns]
            entries = Entries(
                *(np.append(old[kept], new) for old, new in zip(self.entries, entries, strict=True))
            )
        self.entries = entries
        if wide or inertia:  # Each law becomes a line that falls with its own flow alone.
            sign, own = np.zeros(equations.size), np.full(equations.size, -1)
            sign[self._link_rows], own[self._link_rows] = self._link_signs, self._link_columns[2]
            by_flow = (sign[entries.rows] != 0) & np.isin(entries.columns, equations.flows)
            falling = -np.abs(entries.residual) * sign[entries.rows] * (entries.columns == own[entries.rows])
            entries.residual[by_flow] = falling[by_flow]
        x, pressures = equations.x, equations.x[: equations.places.pressures]
        self.sizes = np.abs(x) + equations.scale
        flows = equations.flows
        self.sizes[flows] = (
            equations.scale[flows] if wide else np.abs(x[flows]) + 1e-4 * equations.scale[flows]
        )
        self.span = float(np.ptp(pressures) + 1e-4 * np.abs(pressures).max()) or 1.0
        self.sizes[: len(pressures)] = np.minimum(self.span, np.abs(pressures) + 1e-3 * self.span)
        parts = [
            (entries.rows, entries.columns),
            (equations.places.sum_rows[self._plain], equations.places.sum_columns[self._plain]),
        ]
        self._values = [entries.residual, equations.places.sum_factors[self._plain]]
        if equations.lines:
            ends = np.array((equations.line_pressures, equations.line_flows))
            other = ends[:, self._other]
            parts += [(equations.line_rows, columns) for columns in (*ends, *other)]
            self._values += [np.ones(len(equations.line_rows))] * 4
        self._rows, self._columns = (np.concatenate(each) for each in zip(*parts, strict=True))
        if equations.losses:
            typical = equations.scale[self.core :]
            self._slope = equations.losses.loss(typical)[0] / typical if wide else equations.loss_slopes
        self.factorise(inertia)

    def factorise(self, inertia: float = 0.0) -> None:
        """With the slopes last taken. ``inertia``, in Pa per typical flow, resists every flow's change."""
        equations, core, sizes, entries = self.equations, self.core, self.sizes, self.entries
        assert entries is not None
        self.alpha = equations.alpha
        self._values[0] = entries.residual - self.alpha * entries.storage
        if equations.lines:
            own, other_p, other_flow = equations.lines.slopes()
            signs = equations.line_signs
            self._values[3:] = own * signs, other_p, other_flow * signs[self._other]
        rows, columns, values = self._rows, self._columns, np.concatenate(self._values)
        largest = np.zeros(equations.size)
        np.maximum.at(largest, rows, np.abs(values) * sizes[columns])
        (a, b, flow), own = self._link_columns, largest[self._link_rows]
        leak = _LEAK * own / self.span
        drag = _LEAK * own / equations.scale[flow] + inertia * own / self.span / equations.scale[flow]
        parts = [(rows, columns, values), (self._link_rows, a, leak), (self._link_rows, b, -leak)]
        parts.append((self._link_rows, flow, -drag * self._link_signs))
        if equations.losses:
            np.maximum.at(largest, self._met_rows, sizes[core:][self._met_flows])
            largest[core:] = np.maximum(self.span, self._slope * sizes[core:])
            floor = (_LEAK * self.span + inertia) / equations.scale[core:]
            self._conductance = 1 / (np.abs(self._slope) + floor)
            through = equations.places.sum_factors[self._met] * self._conductance[self._met_flows]
            parts.append((self._met_rows, equations.places.inlets[self._met_flows], through))
            parts.append((self._met_rows, equations.places.outlets[self._met_flows], -through))
        self.weights = 1 / np.where(largest > 0, largest, 1.0)
        rows, columns, values = (np.concatenate(each) for each in zip(*parts, strict=True))
        if not np.isfinite(values).all():
            raise np.linalg.LinAlgError
        factors = sizes[columns]
        totals = np.bincount(rows, np.abs(values) * factors, core)
        if not totals.all():
            raise np.linalg.LinAlgError
        factors /= totals[rows]
        self._matrix = rows, columns, values * factors, -1 / totals, sizes[:core]
        self._factors = factors[: len(entries.rows)]
        self.shift()

    def shift(self) -> None:
        """Follow a change of the time step, or what the slopes have learnt, with the scaling kept."""
        assert self.entries is not None
        rows, columns, values, weights, sizes = self._matrix
        self.alpha, factors = self.equations.alpha, self._factors
        values[: len(factors)] = (self.entries.residual - self.alpha * self.entries.storage) * factors
        if self.core <= _DENSE_UP_TO:
            self._solve: Callable[[Array], Array] = _Dense(rows, columns, values, weights, sizes).solve
            return
        if not (self._pattern and self._pattern.fits(rows, columns)):
            self._pattern = _Pattern(rows, columns, self.core)
        solve = self._pattern.factorise(values)
        self._solve = lambda residuals: solve(residuals * weights) * sizes

    def learn(self, step: Array, left: Array, weights: Array) -> None:
        """Bend each row's slopes, as little as may be, to foresee what a step has ``left`` (Schubert).

        Balances keep theirs, for they are what conserves mass and energy.
        """
        assert self.entries is not None
        rows, columns, residual, storage = self.entries
        felt = (step * weights * weights)[columns]
        total = np.bincount(rows, felt * step[columns], len(step))
        total[rows[storage != 0]] = 0.0
        residual += felt * (left / np.where(total > 1e-6, total, np.inf))[rows]
        self.shift()

    def step(self, residuals: Array) -> Array:
        """The change of the unknowns that would cancel them."""
        equations, core = self.equations, self.core
        if not equations.losses:
            return self._solve(residuals)
        pushed = (
            equations.places.sum_factors[self._met] * (self._conductance * residuals[core:])[self._met_flows]
        )
        change = self._solve(residuals[:core] + np.bincount(self._met_rows, pushed, core))
        more = self._conductance * (
            residuals[core:] + change[equations.places.inlets] - change[equations.places.outlets]
        )
        return np.concatenate((change, more))


class _Dense:
    """An inverse costs as much as a few solutions, and is made once those have been asked for."""

    def __init__(self, rows: Array, columns: Array, values: Array, weights: Array, sizes: Array) -> None:
        size = len(sizes)
        self._matrix: Array = np.bincount(rows * size + columns, values, size * size).reshape(size, size)
        self._weights, self._sizes, self._uses = weights, sizes, 0

    def solve(self, residuals: Array) -> Any:
        self._uses += 1
        if self._uses < _WORTH_INVERSE:
            return np.linalg.solve(self._matrix, residuals * self._weights) * self._sizes
        if self._uses == _WORTH_INVERSE:
            self._matrix = np.linalg.inv(self._matrix) * self._weights * self._sizes[:, None]
        return self._matrix.dot(residuals)


class _Pattern:
    """Where the entries of a sparse matrix stand. Its first factors find an order that later ones keep."""

    def __init__(self, rows: Array, columns: Array, size: int) -> None:
        self.rows, self.columns, self.size = rows, columns, size
        self._order: Array | None = None
        self._slots: Array | None = None

    def fits(self, rows: Array, columns: Array) -> bool:
        return np.array_equal(rows, self.rows) and np.array_equal(columns, self.columns)

    def factorise(self, values: Array) -> Any:
        from scipy.sparse import csc_array

        size, order = self.size, self._order
        if order is None:
            factors = _splu(csc_array((values, (self.rows, self.columns)), (size, size)), "MMD_AT_PLUS_A")
            self._order = factors.perm_c.astype(int)
            return factors.solve
        if self._slots is None:
            taken, self._slots = np.unique(order[self.columns] * size + order[self.rows], return_inverse=True)
            starts = np.searchsorted(taken, np.arange(size + 1) * size).astype(np.intc)
            self._matrix = csc_array(
                (np.zeros(len(taken)), (taken % size).astype(np.intc), starts), (size, size)
            )
            self._back = np.argsort(order)
        self._matrix.data = np.bincount(self._slots, values)
        solve, back = _splu(self._matrix, "NATURAL").solve, self._back
        return lambda right: solve(right[back])[order]


def _splu(matrix: Any, order: str) -> Any:
    from scipy.sparse.linalg import splu

    try:  # Supernodes and panels only slow a matrix as sparse as a network's.
        return splu(matrix, order, 1e-3, 1, 1, options={"SymmetricMode": True})
    except RuntimeError as error:
        raise np.linalg.LinAlgError from error
