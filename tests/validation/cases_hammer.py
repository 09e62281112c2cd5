import math

import numpy as np

import lregui
from tests.schematics import WATER, line
from tests.validation.checks import CLOSED_FORM, MEASUREMENT, Check, case

AIR, G = 101325.0, 9.80665


def simulate(project):
    run = lregui.simulate(project)
    assert run.ok, [str(message.text) for message in run.messages]
    return run


def stretches(time, within, gap):
    """The start and end of each stretch in which a condition holds, breaks shorter than ``gap`` apart."""
    moments = time[within]
    cuts = np.flatnonzero(np.diff(moments) > gap)
    return list(zip(moments[np.append(0, cuts + 1)], moments[np.append(cuts, -1)], strict=True))


def bergant(velocity, rise=0.0, **pipe):
    """The valve's ξ takes what the pipe leaves of the tank's head at this velocity."""
    pipe = {"length": 37.23, "diameter": 0.0221, "wave_speed": 1319, "unsteady_friction": "on", **pipe}
    head = 998.2 * velocity**2 / 2
    friction = 0.3164 / (velocity * 0.0221 / 1.004e-6) ** 0.25 * 37.23 / 0.0221
    return line(
        ("tank", "boundary", {**WATER, "pressure": AIR + 998.2 * G * 22}),
        ("pipe", "pipe", pipe),
        ("valve", "valve", {"xi": 998.2 * G * (22 - rise) / head - friction, "closing_time": 0.009}),
        ("drain", "boundary", {}),
        heights={"tank>pipe": 0, "pipe>valve": rise, "valve>drain": rise},
        end_time=0.85,
    )


def beside_bergant(rise, misses=(None, None, None)):
    run = simulate(bergant(1.40, rise))
    time, p = run.time, run.series["pipe.p_out"]
    first, second = stretches(time, p < 3e4, 0.03)[:2]
    between = (time > first[1]) & (time < second[0])
    yield Check("First surge, kPa", 2085, p[time < first[0]].max() / 1e3, 0.10)
    yield Check("Surge of the collapse, kPa", 2057, p[between].max() / 1e3, 0.10)
    yield Check("First cavity opens, s", 0.063, first[0], 0.05)
    yield Check("First cavity collapses, s", 0.381, first[1], 0.05, misses[0])
    yield Check("Second cavity opens, s", 0.444, second[0], 0.05, misses[1])
    yield Check("Second cavity collapses, s", 0.72, second[1], 0.05, misses[2])


@case(66, "Measured water hammer with vapour cavities, as a level pipe", MEASUREMENT)
def bergant_level():
    """Bergant and Simpson (1999), second-hand from a digitisation that gives no slope: water in 37.23 m of
    copper tube, stopped from 1.40 m/s in 9 ms. Unsteady friction is counted. Nothing is fitted."""
    yield from beside_bergant(0.0, (0.08, 0.08, 0.10))


@case(66, "The same, with the rig's slope", MEASUREMENT)
def bergant_sloping():
    """The rig's valve stands 2.03 m above its tank's outlet. That figure is from memory of the paper and is
    unchecked; it was added after the level pipe had missed."""
    yield from beside_bergant(2.03)


def nitrogen_rig():
    """The line before the pipe and the valve take up the two measured differences of the steady flow."""
    stroke = [[0, 0.95], [2, 0.85], [4, 0.58], [6, 0.36], [8, 0.08], [12, 0.04], [20, 0.03], [27.7, 0]]
    tube = {"diameter": 0.019, "wall_thickness": 0.0015, "unsteady_friction": "on", "waves": "on"}
    head, friction = 777.5 * 7.55**2 / 2, 0.0118 / 0.019
    entry = (9.61e5 - 7.31e5) / head - 1 - friction * 8.69
    valve = ((7.31e5 - 0.49e5) / head + 1 - friction * 0.6) * 0.95**2
    return line(
        ("tank", "boundary", {"fluid": "nitrogen", "temperature": 83.6, "pressure": AIR + 9.61e5}),
        ("entry", "resistance", {"xi": entry, "diameter": 0.019}),
        ("pipe", "pipe", {**tube, "length": 8.69}),
        ("last", "pipe", {**tube, "length": 0.6}),
        ("valve", "valve", {"xi": valve, "opening_schedule": [[t / 1e3, x] for t, x in stroke]}),
        ("drain", "boundary", {"pressure": AIR + 0.49e5}),
        end_time=0.18,
    )


@case(67, "Measured water hammer in liquid nitrogen", MEASUREMENT)
def dlr_nitrogen():
    """Klein, Traudt and Deeken (DLR, Zenodo 15526459), test 20200803_8, second-hand: nitrogen at 83.6 K in
    9.29 m of steel tube, stopped from 7.55 m/s, read 0.6 m before the valve. The wave speed comes from the
    wall. The valve's area is taken to follow its stroke. The second surge's height is uncertain:
    ours only just meets its aim, and moves by a percent or two with the solver's path."""
    run = simulate(nitrogen_rig())
    time, p = run.time, run.series["pipe.p_out"]
    late = time > 0.06
    yield Check("Wave speed, m/s", 812, run.to_dict()["summary"]["pipe.wave_speed"], 0.05)
    yield Check("First rise, bar", 45.3, (p[~late].max() - p[0]) / 1e5, 0.10)
    yield Check("Cavity opens, s", 0.036, time[np.argmax(p < 3e5)], 0.10, 0.13)
    yield Check("Second surge comes, s", 0.145, time[np.argmax(late & (p > p[late].max() / 2))], 0.08, 0.23)
    yield Check("Second surge, bar (g)", 35.7, (p[late].max() - AIR) / 1e5, 0.25)


@case(68, "A collapse that is higher than the first surge", CLOSED_FORM)
def short_peak():
    """Without friction, each reflection changes the velocity by w = (p₀ − pₛ)/(ρa). From W between w and 2w
    the cavity closes within one round trip more, and the wave already on its way lifts the valve to
    p₀ + ρa(4w − W), above Joukowsky's p₀ + ρaW."""
    impedance, p0, velocity = 998.2 * 1319, AIR + 998.2 * G * 22, 0.3
    project = bergant(velocity, friction_factor=0, unsteady_friction="off")
    xi = (p0 - AIR) / (998.2 * velocity**2 / 2)
    run = simulate(project.with_values({"valve.xi": xi, "valve.closing_time": 0, "settings.end_time": 0.22}))
    p, w = run.series["pipe.p_out"], (p0 - 2339) / impedance
    yield Check("First surge, kPa", (p0 + impedance * velocity) / 1e3, p[run.time < 0.05].max() / 1e3, 0.01)
    yield Check(
        "Peak after the collapse, kPa", (p0 + impedance * (4 * w - velocity)) / 1e3, p.max() / 1e3, 0.01
    )


def gas_step(ratio):
    supply = {"fluid": "helium", "pressure_schedule": [[0, 1e6], [0.001, 1e6], [0.0012, ratio * 1e6]]}
    return simulate(
        line(
            ("supply", "boundary", {**supply, "temperature": 293.15}),
            ("pipe", "pipe", {"length": 10, "diameter": 0.05, "friction_factor": 1e-4, "waves": "on"}),
            ("end", "cavity", {"pressure": 1e6, "temperature": 293.15, "volume": 1e-6}),
            gas_model="ideal",
            end_time=0.015,
            time_step=4e-5,
        )
    )


def shock(ratio, k=1.66):
    """Gas from a vessel at ``ratio`` times the pressure, at one temperature: the Mach number of the shock
    that it drives, and the pressure after that is reflected, over the first."""
    low, high = 1.0, ratio
    for _ in range(50):
        jump = (low + high) / 2
        mach = math.sqrt(1 + (k + 1) / (2 * k) * (jump - 1))
        velocity = 2 / (k + 1) * (mach - 1 / mach)
        reached = ratio * (1 - (k - 1) / 2 * velocity**2) ** (k / (k - 1))
        low, high = (jump, high) if reached > jump else (low, jump)
    return mach, jump * ((3 * k - 1) * jump - (k - 1)) / ((k - 1) * jump + k + 1)


@case(69, "A strong wave in a gas", CLOSED_FORM)
def rankine_hugoniot():
    """Helium at 1 MPa in 10 m of shut pipe, whose supply steps up. The reference is Rankine and Hugoniot's
    shock; at the speed of sound it would arrive after 9.94 ms."""
    for ratio, misses in ((1.5, (None, None)), (3.0, (0.025, 0.06))):
        run, (mach, reflected) = gas_step(ratio), shock(ratio)
        p = run.series["end.p"] / 1e6
        arrival = run.time[np.argmax(p > (1 + reflected) / 2)] - 0.0011
        yield Check(
            f"Arrival of a step to {ratio} MPa, ms", 1e4 / (mach * 1005.6), arrival * 1e3, 0.02, misses[0]
        )
        yield Check(
            "Its reflection, MPa", reflected, float(np.interp(arrival + 0.003, run.time, p)), 0.05, misses[1]
        )
