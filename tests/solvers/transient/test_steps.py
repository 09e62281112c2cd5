"""The parts of a time step: the formula, the kept slopes, and the elements that are asked again."""

import math

import numpy as np
import pytest

from lregui.solvers.core import linear, matrices
from lregui.solvers.transient.bdf import History
from lregui.solvers.transient.running import Run
from tests.schematics import WATER, build, line
from tests.validation.cases_transient import example


def decay_step(order, step):
    """The error of one step of y' = −y from an exact past of uneven steps, and the estimate of it."""
    times = np.cumsum([0, 1.2, 0.9, 1.1, 1, 0.8]) * step
    history = History(0.0, np.ones(1), 5)
    for time in times[1:]:
        history.add(time, history.misses(time, np.exp([-time])))
    time = times[-1] + step
    _predicted, alpha, beta = history.formula(time, order)
    value = -beta / (alpha + 1)
    estimate = history.misses(time, value)[order + 1] * history.error_factors(time)[order]
    return abs(value[0] - math.exp(-time)), abs(estimate[0])


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_a_steps_error_has_its_order_and_is_foreseen(order):
    (coarse, foreseen), (fine, _) = decay_step(order, 0.02), decay_step(order, 0.01)
    assert math.log2(coarse / fine) == pytest.approx(order + 1, abs=0.2)
    assert coarse <= foreseen <= 2 * coarse


def system(size, seed):
    rng = np.random.default_rng(seed)
    rows, columns = (np.append(np.arange(size), rng.integers(0, size, 3 * size)) for _ in range(2))
    values = np.append(np.full(size, 4.0), rng.uniform(-1, 1, 3 * size))
    weights, sizes = -rng.uniform(0.1, 10, size), rng.uniform(0.1, 10, size)
    whole = np.zeros((size, size))
    np.add.at(whole, (rows, columns), values / -weights[rows] / sizes[columns])
    return (rows, columns, values, weights, sizes), whole, rng


def test_an_amended_inverse_solves_the_amended_matrix():
    parts, whole, rng = system(12, 1)
    matrix, columns, more, right = (
        matrices.Dense(*parts),
        np.array([2, 5, 7]),
        rng.normal(size=3),
        np.ones(12),
    )
    assert matrix.amend(5, columns, more)
    whole[5, columns] += more
    assert matrix.solve(right) == pytest.approx(np.linalg.solve(whole, -right))
    assert not matrix.amend(5, np.arange(12), -whole[5])


def test_a_sparse_matrix_solves_as_a_dense_one_and_estimates_its_influence():
    (rows, columns, *scaled), whole, rng = system(100, 2)
    worth, pattern = rng.uniform(0.1, 10, 100), matrices.Pattern(rows, columns, 100)
    exact = np.abs(np.linalg.inv(whole) * worth[:, None]).max(axis=0)
    assert matrices.Dense(rows, columns, *scaled).influence(worth) == pytest.approx(exact)
    for _with_and_without_a_known_order in range(2):
        matrix = pattern.factorise(*scaled)
        assert matrix.solve(worth) == pytest.approx(np.linalg.solve(whole, -worth))
        assert np.all(np.abs(np.log(matrix.influence(worth) / exact)) < math.log(4))


def under_way(name, time):
    run = Run(example(name))
    next(None for _ in run.stepper.moments() if run.stepper.time > time)
    return run.model.equations, run.stepper.corrector.linear


@pytest.mark.parametrize(("name", "time"), [("engine_start", 0.07), ("burn", 5)])
def test_an_element_asked_alone_answers_as_among_all(name, time):
    equations, _linear = under_way(name, time)
    solved = equations.x
    moved = solved * (1 + 1e-3 * np.random.default_rng(0).normal(size=len(solved)))
    equations.x = moved
    whole = equations.residuals()
    for element, block in equations.blocks.items():
        equations.x = solved
        equations.residuals()
        equations.x = moved
        alone = equations.residuals([element])
        assert alone[block.rows] == pytest.approx(whole[block.rows], rel=1e-6, abs=1e-9), element.id
        assert not np.delete(alone, block.rows).any()


def test_slopes_retaken_one_element_at_a_time_give_the_step_of_new_ones():
    equations, kept = under_way("engine_start", 0.07)
    equations.residuals()
    kept.refresh(only=list(equations.blocks))
    equations.x = equations.x * (1 + 0.003 * np.random.default_rng(0).normal(size=equations.size))
    residuals, fresh = equations.residuals(), linear.Linear(equations)
    fresh.refresh()
    wanted = fresh.step(residuals) / fresh.sizes
    assert kept.step(residuals) / fresh.sizes != pytest.approx(wanted, abs=1e-4)
    for element in equations.blocks:
        kept.retake([element])
    assert kept.step(residuals) / fresh.sizes == pytest.approx(wanted, abs=1e-5)


def test_a_run_too_large_for_a_dense_matrix_follows_the_closed_form():
    """Sixty bottles on one manifold empty through a choked hole as one does: along the isentrope."""
    count, volume, k, gas, hole = 60, 1e-3, 1.4, 296.8 * 300, math.pi / 4 * 0.004**2
    bottle = {"fluid": "nitrogen", "pressure": 5e6, "temperature": 300, "heat_transfer": "none"}
    parts = {f"b{i}": ("bottle", {**bottle, "volume": volume}) for i in range(count)}
    parts |= {f"r{i}": ("resistance", {"xi": 1, "diameter": 0.004}) for i in range(count)}
    parts |= {
        "manifold": ("junction", {}),
        "hole": ("orifice", {"diameter": 0.004, "discharge_coefficient": 1}),
        "air": ("boundary", {"pressure": 1e5}),
    }
    chains = [f"b{i} r{i} manifold" for i in range(count)]
    run = Run(build(parts, *chains, "manifold hole air", mode="simulate", gas_model="ideal", end_time=10), 20)
    assert run.model.equations.size > matrices.DENSE_UP_TO
    pace = hole / (count * volume) * math.sqrt(k * gas) * (2 / (k + 1)) ** 3
    assert run.finish().series["b7.p"][-1] == pytest.approx(5e6 * (1 + 0.2 * pace * 10) ** -7, rel=1e-3)


def test_a_tank_drains_through_a_line_in_arrays_as_torricelli_says():
    """The flow falls to a fifth, so the arrays' slopes must be taken anew along the way."""
    count, bore, section = 16, 0.02, 0.05
    tank = {**WATER, "pressure": 1e5, "volume": 0.1, "depth": 1}
    losses = [(f"r{i}", "resistance", {"xi": 1, "diameter": bore}) for i in range(count)]
    ends = ("tank", "tank", {**tank, "ullage": 0.5}), ("drain", "boundary", {"pressure": 1e5})
    pace = math.pi / 4 * bore**2 / section * math.sqrt(2 * 9.80665 / count) / 2
    run = Run(
        line(
            ends[0],
            *losses,
            ends[1],
            heights={"tank>r0": 1, "r0>r1": 0},
            mode="simulate",
            end_time=0.8 / pace,
        )
    )
    assert run.model.equations.losses
    simulation = run.finish()
    assert simulation.series["tank.level"] == pytest.approx((1 - pace * simulation.time) ** 2, rel=1e-3)
    assert run.model.equations.evaluations < 3 * len(simulation.time)
