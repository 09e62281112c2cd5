"""The linear system of one Newton step: scaled, and without the arrays' flows."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

import numpy as np

from lregui.elements import Element
from lregui.physics.friction_arrays import Array
from lregui.solvers.core.equations import Equations
from lregui.solvers.core.matrices import DENSE_UP_TO, Dense, Pattern, Sparse
from lregui.solvers.core.slopes import Entries, Slopes

_MOST_AMENDED = 5
"""For more rows than this, a new inverse is the cheaper."""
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
        self._pattern: Pattern | None = None

    def refresh(
        self, wide: bool = False, inertia: float = 0.0, only: Collection[Element] | None = None
    ) -> None:
        """Take the slopes at the last evaluation, of all the elements or ``only`` some, and factorise."""
        equations = self.equations
        if only is None or self.entries is None:
            self.entries = entries = self.slopes.take(wide)
        else:
            self.entries = entries = self.slopes.renew(self.entries, only, self.slopes.possible(only))[0]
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
        parts = [(equations.places.sum_rows[self._plain], equations.places.sum_columns[self._plain])]
        self._values = [equations.places.sum_factors[self._plain]]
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
        if equations.lines:
            own, other_p, other_flow = equations.lines.slopes()
            signs = equations.line_signs
            self._values[2:] = own * signs, other_p, other_flow * signs[self._other]
        rows, columns = (
            np.concatenate((entries.rows, self._rows)),
            np.concatenate((entries.columns, self._columns)),
        )
        values = np.concatenate((entries.residual - equations.alpha * entries.storage, *self._values))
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
        self._totals, self._placed = totals, (rows, columns, values * factors, factors[: len(entries.rows)])
        self.shift()

    def retake(self, elements: Collection[Element]) -> None:
        """Take anew the slopes of a few elements, with the scaling and, if it can be, the inverse kept."""
        entries = self.entries
        assert entries is not None
        before = entries.residual - self.alpha * entries.storage
        self.entries, changed = self.slopes.renew(entries, elements, self.slopes.known(elements))
        if self.entries is not entries:
            self.factorise()
            return
        if len(changed) <= _MOST_AMENDED and type(self.matrix) is Dense and self.serves():
            more = entries.residual - self.alpha * entries.storage - before
            columns, amend = entries.columns, self.matrix.amend
            if all(amend(row, columns.take(places), more.take(places)) for row, places in changed.items()):
                return
        self.shift()

    def serves(self) -> bool:
        """Whether the matrix is that of a time step near enough to the present one."""
        return 0.7 * self.alpha < self.equations.alpha < 1.45 * self.alpha

    def shift(self) -> None:
        """Follow a change of the time step, with the scaling kept."""
        assert self.entries is not None
        rows, columns, values, factors = self._placed
        self.alpha = self.equations.alpha
        values[: len(factors)] = (self.entries.residual - self.alpha * self.entries.storage) * factors
        scaling = -1 / self._totals, self.sizes[: self.core]
        if self.core <= DENSE_UP_TO:
            self.matrix: Dense | Sparse = Dense(rows, columns, values, *scaling)
            return
        if not (self._pattern and self._pattern.fits(rows, columns)):
            self._pattern = Pattern(rows, columns, self.core)
        self.matrix = self._pattern.factorise(values, *scaling)

    def influence(self, worth: Array) -> Array:
        """For each row, the most that a unit of its residual moves any unknown, times its ``worth``."""
        found = self.matrix.influence(worth[: self.core])
        return (
            np.concatenate((found, self._conductance * worth[self.core :]))
            if self.equations.losses
            else found
        )

    def step(self, residuals: Array) -> Any:
        """The change of the unknowns that would cancel them."""
        equations, core = self.equations, self.core
        if not equations.losses:
            return self.matrix.solve(residuals)
        pushed = (
            equations.places.sum_factors[self._met] * (self._conductance * residuals[core:])[self._met_flows]
        )
        change = self.matrix.solve(residuals[:core] + np.bincount(self._met_rows, pushed, core))
        more = self._conductance * (
            residuals[core:] + change[equations.places.inlets] - change[equations.places.outlets]
        )
        return np.concatenate((change, more))
