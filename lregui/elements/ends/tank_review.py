"""What a tank says of its pressure, and of a finished run."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from lregui import units as u
from lregui.elements.contract.base import Output
from lregui.elements.contract.messages import NOTE, WARNING
from lregui.elements.contract.record import Record
from lregui.elements.ends import shell
from lregui.elements.lines.wall import HOOP_STRESS, YIELD_MARGIN
from lregui.i18n import N_, Text
from lregui.units import Measure
from lregui.working.formula import Var, record
from lregui.working.ranges import Range

if TYPE_CHECKING:
    from lregui.elements.ends.tank import Tank

_LIQUID_USED = Output("liquid_used", N_("Liquid used"), u.MASS)
_LIQUID_LEFT = Output("liquid_left", N_("Liquid left"), u.MASS)
_DRY_AT = Output("liquid_ends", N_("The liquid ends at"), u.TIME)
_SAG = 0.01
_QUICK = Range(
    N_("A tank under its own vapour that takes no heat from its wall"),
    N_("Length of the run"),
    high=60,
    quantity=u.TIME,
    advice=N_("In a slower draining the wall and the air warm it, and the pressure stays higher."),
)


def sum_up_liquid(record: Record, density: float) -> None:
    first, last = record["liquid"][[0, -1]] * density
    record.figure(_LIQUID_USED, first - last)
    record.figure(_LIQUID_LEFT, last)


def conclude(tank: Tank, record: Record) -> None:
    if tank.x and tank.boils:
        _conclude_boiling(tank, record)
    elif tank.x:
        if tank.stations:
            sum_up_liquid(record, tank.density)
        first, last = tank.given["volume"] - record["liquid"][[0, -1]]
        if not tank.pressurant and last > 1.1 * first and tank.given["pressure"] > 1.1 * u.ATMOSPHERE:
            text = Text(
                "with no gas line its pressure is held, as by an ideal regulator. For a blowdown, "
                "pressurise it by the gas sealed in it."
            )
            record.say(None, text, NOTE, "assumption")
        gone = record["liquid"] <= 1e-6 * tank.given["volume"]
        if tank.outlasted and gone.any():
            text = Text(
                "it has run empty. Its line passes nothing from here on, while the other tanks go on; "
                "the gas that would blow through is left out."
            )
            record.say(gone.argmax(), text, WARNING, "empty")
    elif tank.boils:
        text = Text("with no volume it keeps its pressure; a real one cools as it drains. Give a volume.")
        record.say(None, text, NOTE)
    least = tank.given["min_pressure"]
    if (low := record["p"] < least * (1 - _SAG)).any():
        text = Text(
            "its pressure has fallen below its stability pressure, {least}.",
            least=Measure(least, u.PRESSURE),
        )
        record.say(low.argmax(), text)
    if found := shell.strength(tank, float(record["p"].max())):
        record.figure(HOOP_STRESS, found[0])
        record.figure(YIELD_MARGIN, found[1])
        if found[2]:
            record.say(record["p"].argmax(), found[2], code="strength")


def _conclude_boiling(tank: Tank, record: Record) -> None:
    mass, liquid = record["mass"], record["liquid"]
    gone = liquid <= 1e-6 * tank.given["volume"]
    last = int(gone.argmax()) if gone.any() else len(mass) - 1
    record.figure(_LIQUID_USED, mass[0] - mass[last])
    record.figure(_LIQUID_LEFT, liquid[-1] * tank.contents.phases.rho_liquid)
    if gone.any():
        record.figure(_DRY_AT, record.time[last])
        record.say(last, Text("its liquid is used up, and vapour flows from here on."), NOTE, "dry")
    text = Text(
        "its liquid and vapour are in equilibrium and take no heat. Boiling lags in a real tank: in a "
        "measured draining of 5 s, the pressure was up to an eighth lower."
    )
    record.say(None, text, NOTE)
    if _QUICK.excess(time := float(record.time[last])) and record["T"][0] - record["T"][last] > 1:
        record.say(None, _QUICK.miss(time), code="range")


def tell_pressure(tank: Tank) -> None:
    """What sets it, and whether that is in order."""
    gas, p, least = tank.pressurant, tank.v["pressure"], tank.given["min_pressure"]
    shown = Measure(p, u.PRESSURE)
    if tank.boils:
        cause = _report_vapour(tank)
    elif gas and not gas.held and not math.isclose(p, gas.start()[0] or 0.0, rel_tol=1e-7):
        cause = "gas"
    elif tank.given["pressure"] is not None:
        cause = "given"
    elif tank.governing is tank:
        cause = "stability"
    else:
        cause = "cavitation" if tank.governing is not None and tank.governing.suction else "line"
    tank.out["governed_by"] = cause
    given = tank.given["pressure"]
    if cause == "gas" and given and abs(p / given - 1) > _SAG:
        text = Text(
            "its gas line holds it at {p}. The pressure given to it, {given}, is only that at the start "
            "of a run.",
            p=shown,
            given=Measure(given, u.PRESSURE),
        )
        tank.tell(text)
    elif cause == "given" and gas and not gas.supplied():
        text = Text("no open line supplies its gas, so this is the first moment of a blowdown.")
        tank.tell(text, NOTE)
    elif cause not in ("given", "gas", "vapour"):
        options = tank.output["governed_by"].options or {}
        tank.tell(Text("its pressure, {p}, is set by {cause}.", p=shown, cause=Text(options[cause])), NOTE)
    if cause == "line" and (pump := tank.downstream(lambda element: element.suction)):
        text = Text(
            "it must make up what {pump} does not give, whose head is fixed or held down by a "
            "bypass. Set the head, or the bypass's valve or orifice, to auto.",
            pump=pump.label,
        )
        tank.tell(text)
    if p < least * (1 - 1e-9):
        text = Text(
            "its pressure, {p}, is below its stability pressure, {least}. "
            "Raise it, and let an automatic orifice take up the excess.",
            p=shown,
            least=Measure(least, u.PRESSURE),
        )
        tank.tell(text)


def _report_vapour(tank: Tank) -> str:
    contents = tank.contents
    record(N_("Vapour pressure"), Var("p_s", u.PRESSURE), contents.first.p, contents.fluid.source)
    if not contents.charge:
        return "vapour"
    text = Text(
        "its vapour gives {vapour}; the other {charge} is taken as a charge of inert gas, which "
        "expands as the tank drains.",
        vapour=Measure(contents.first.p, u.PRESSURE),
        charge=Measure(contents.charge, u.PRESSURE_DROP),
    )
    tank.tell(text, NOTE)
    return "given"
