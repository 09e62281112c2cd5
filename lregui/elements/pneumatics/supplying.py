"""How a bottle is sized for a burn."""

from __future__ import annotations

from typing import Any

from lregui import units as u
from lregui.elements.contract.base import Output
from lregui.elements.contract.burn import Body, Supplier, Surroundings
from lregui.elements.contract.params import SIMULATE, SIZE
from lregui.elements.contract.space import Space
from lregui.elements.contract.time_params import number
from lregui.i18n import N_, Text
from lregui.substances import State
from lregui.units import Measure
from lregui.working.formula import Formula, Var, record, say

END_PRESSURE = number(
    "end_pressure",
    N_("Pressure at the end"),
    None,
    N_("What is to be left in it at the end of the burn."),
    u.PRESSURE,
    auto=N_("twice that behind its regulators"),
    modes=(SIZE,),
    advanced=True,
)
OUTPUTS = (
    Output("needed_volume", N_("Volume that the burn needs"), u.VOLUME),
    Output("gas_used", N_("Gas used"), u.MASS),
    Output("gas_mass", N_("Gas at the start"), u.MASS),
    Output("end_pressure", N_("Pressure at the end"), u.PRESSURE),
    Output("end_temperature", N_("Gas temperature at the end"), u.TEMPERATURE),
)
_FIRST = Var("ρ_0", u.DENSITY, N_("Density of the gas at the start"))
_LAST = Var("ρ_1", u.DENSITY, N_("Density of the gas at the end"))
_USED, _VOLUME = Var("m", u.MASS, N_("Gas that the tanks take")), Var("V", u.VOLUME, N_("Volume"))
_volume = Formula(
    N_("Volume that the burn needs"), _VOLUME, "m / (first - last)", m=_USED, first=_FIRST, last=_LAST
)
_charge = Formula(N_("Gas at the start"), Var("m_0", u.MASS), "rho * V", rho=_FIRST, V=_VOLUME)


class Supplying(Space, Supplier):
    _burn: tuple[float, State, float] | None = None

    def start(self) -> tuple[float | None, float | None]:
        if self.at_end and self._burn:
            return self._burn[1].p, self._burn[1].T
        return self.given["pressure"], self.given["temperature"]

    def first_state(self) -> State:
        return self.gas.at(self.given["pressure"], self._temperature())

    def last_pressure(self, regulated: float) -> float:
        first, given = self.given["pressure"], self.given["end_pressure"]
        if given and not regulated < given < first:
            text = Text(
                "its pressure at the end must lie between that behind its regulators, {low}, and that at "
                "the start, {high}.",
                low=Measure(regulated, u.PRESSURE),
                high=Measure(first, u.PRESSURE),
            )
            raise self.fault(text)
        return float(given or min(2 * regulated, (first + regulated) / 2))

    def around(self, volume: float, count: int) -> Surroundings:
        self.v["volume"] = volume / count
        wall, self.v["volume"] = self.wall(), self.given["volume"]
        if wall is None:
            return Surroundings()
        T = self._temperature()
        capacity = count * wall.field.capacity(T, self.settings["burn_time"]) if wall.field else None
        return Body(self.gas, T, count * wall.area, wall.coefficient, capacity, wall.height, self.gravity)

    def hold(self, used: float, last: State, time: float) -> None:
        self._burn = used, last, time

    def lacking(self) -> list[str]:
        return ["volume"] if self.mode == SIMULATE and self.v["volume"] is None else []

    def frozen(self) -> dict[str, Any]:
        return {"volume": self.v["volume"]} if self.v["volume"] != self.given["volume"] else {}

    def report_burn(self) -> None:
        if not self._burn:
            return
        (used, last, time), first, out = self._burn, self.first_state(), self.out
        say(N_("At the end of the burn"))
        out["gas_used"] = record(_USED.meaning, _USED, used)
        self.v["end_pressure"] = record(N_("Pressure at the end"), Var("p_1", u.PRESSURE), last.p)
        title = N_("Temperature, from the energy balance of the gas and the wall over the burn")
        out["end_temperature"] = record(title, Var("T_1", u.TEMPERATURE), last.T)
        record(_LAST.meaning, _LAST, last.rho, self.gas.source)
        out["needed_volume"] = needed = _volume(used, first.rho, last.rho)
        self.v["volume"] = self.given["volume"] or needed
        out["gas_mass"] = _charge(first.rho, self.v["volume"])
        if self.v["volume"] < needed * (1 - 1e-3):
            text = Text(
                "a burn of {time} needs {needed} of it to end at {p}, and it has {volume}. Enlarge it, or "
                "set its volume to auto.",
                time=Measure(time, u.TIME),
                needed=Measure(needed, u.VOLUME, 3),
                p=Measure(last.p, u.PRESSURE, 3),
                volume=Measure(self.v["volume"], u.VOLUME),
            )
            self.tell(text, code="spent")
