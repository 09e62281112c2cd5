"""A pump's speed, and the outline of its impeller."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lregui import units as u
from lregui.elements.contract.base import Output
from lregui.elements.contract.params import SIZE, Integer, Number
from lregui.elements.engine.burner import BURNING, if_burning
from lregui.i18n import N_, Text
from lregui.physics.engine import turbopump as law
from lregui.physics.engine.turbine import OMEGA
from lregui.units import Measure
from lregui.working.formula import record, recording

if TYPE_CHECKING:
    from lregui.elements.engine.pump import Pump

_MARGIN, _FASTEST = 0.9, 12_000.0
"""An automatic speed is this share of what cavitation allows, and no more than small bearings stand."""
_FASTEST_TIP = 650.0

PARAMS = (
    *if_burning(
        Number(
            "design_speed",
            N_("Design speed"),
            None,
            N_("A turbine or a motor that has a design speed of its own sets it instead."),
            u.SHAFT_SPEED,
            least=1,
            most=1e5,
            auto=N_("that of its drive, or nine tenths of what cavitation allows"),
            advanced=True,
        ),
        Number(
            "gear_ratio",
            N_("Gear ratio"),
            1.0,
            N_("Its speed over that of the turbine or the motor."),
            least=0.01,
            most=100,
            advanced=True,
        ),
        Number(
            "suction_speed",
            N_("Suction specific speed"),
            3500.0,
            N_("C: up to about 1300 for a plain impeller, and 4400 behind an inducer."),
            least=100,
            most=20_000,
            advanced=True,
        ),
        Integer(
            "stages",
            N_("Number of stages"),
            1,
            N_("They share the head. It changes only the outline."),
            u.COUNT,
            least=1,
            most=20,
            advanced=True,
        ),
    ),
)
SHAFT_SPEED_OUT = Output("shaft_speed", N_("Shaft speed"), u.SHAFT_SPEED)
OUTPUTS = (
    SHAFT_SPEED_OUT,
    Output("allowed_speed", N_("Shaft speed that cavitation allows"), u.SHAFT_SPEED),
    Output("specific_speed", N_("Specific speed of a stage")),
    Output("tip_speed", N_("Tip speed of the impeller"), u.VELOCITY),
    Output("impeller_diameter", N_("Diameter of the impeller"), u.BORE),
)


def _volume(pump: Pump) -> float:
    return pump.links[0].flow / pump.count() / pump.links[0].a.state.rho


def _allowed(pump: Pump) -> float | None:
    inlet = pump.links[0].a
    npsh = (inlet.pressure - inlet.state.ps) / inlet.state.rho
    if npsh <= 0 or _volume(pump) <= 1e-12:
        return None
    return law.allowed_speed(pump.given["suction_speed"], npsh, _volume(pump))


def usual_speed(pump: Pump) -> float:
    with recording(False):
        return min(_MARGIN * (_allowed(pump) or _FASTEST), _FASTEST)


def report(pump: Pump, share: float) -> Text | None:
    """``share`` is its speed over the design speed. Returns what to say if cavitation allows less."""
    given, out, driver = pump.given, pump.out, pump.driver
    if not driver and pump.settings.get("engine") != BURNING:
        return None
    if driver and pump.mode != SIZE and (given["speed"] != 1 or given["speed_schedule"]):
        text = Text("its own speed is not read: a shaft has one speed, that of {name}.", name=driver.label)
        pump.tell(text, code="shaft")
    if allowed := _allowed(pump):
        out["allowed_speed"] = allowed
    if driver:
        design = driver.design_speed() * given["gear_ratio"]
    elif pump.leader:
        mates = [other for shaft in pump.drawn for other in shaft.drawn if getattr(other, "leader", None)]
        speeds = [other.given["design_speed"] for other in mates if other.given["design_speed"]]
        design = min(speeds, default=None) or pump.drawn[0].given["design_speed"]
    else:
        design = given["design_speed"] or (usual_speed(pump) if pump.mode == SIZE else None)
    if not design:
        return None
    pump.v["design_speed"] = design
    out["shaft_speed"] = speed = record(N_("Shaft speed"), OMEGA, design * share + 0.0)
    if out["head"] > 0 and _volume(pump) > 0 and share > 0.1:
        out["specific_speed"] = law.specific_speed(speed, _volume(pump), out["head"], given["stages"])
    if (rated := out["head"] if pump.mode == SIZE else given["head"]) and rated > 0:
        tip = law.tip_speed(rated, given["stages"], law.HEAD_COEFFICIENT)
        out.update(impeller_diameter=law.impeller_diameter(tip, design), tip_speed=tip * share)
    too_fast = None
    if allowed and speed > allowed * (1 + 1e-6):
        too_fast = Text(
            "it turns at {speed}, and cavitation allows {allowed}. Raise the pressure at its inlet, gear it "
            "down, or give it a better inducer.",
            speed=Measure(speed, u.SHAFT_SPEED),
            allowed=Measure(allowed, u.SHAFT_SPEED),
        )
    if "tip_speed" in out and out["tip_speed"] > _FASTEST_TIP:
        text = Text(
            "its impeller's tips run at {speed}, more than titanium stands. Add stages.",
            speed=Measure(out["tip_speed"], u.VELOCITY),
        )
        pump.tell(text)
    return too_fast
