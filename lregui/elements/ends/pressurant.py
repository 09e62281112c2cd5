"""The gas over a tank's liquid, which cools on the wall and on the liquid."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, cast

from lregui import units as u
from lregui.elements.contract.base import Output
from lregui.elements.contract.burn import Body, Surroundings, coldest
from lregui.elements.contract.laws import Unknown
from lregui.elements.contract.messages import NOTE, WARNING
from lregui.elements.contract.record import Record
from lregui.elements.contract.space import Wall
from lregui.elements.contract.ullage import Ullage
from lregui.elements.ends.shell import Shell
from lregui.elements.ends.tank_params import CONSTANT, NATURAL
from lregui.errors import CalculationError, LreguiError
from lregui.i18n import N_, Text
from lregui.physics.tanks import stout_bore
from lregui.substances import Gas, State, substance
from lregui.units import Measure
from lregui.working.formula import Formula, Var, record, say
from lregui.working.ranges import Range

if TYPE_CHECKING:
    from lregui.elements.ends.tank import Tank

_WALLS = ("dry_wall_T", "uncovered_wall_T")
_GAS_TAKEN = Output("gas_taken", N_("Pressurant that it takes"), u.MASS)
_NOTABLE, _LARGE = 0.1, 0.25
_CHECKED = N_("Cooling of a tank's gas, as checked against measurements")
_ADVICE = N_("Leave a wider margin of gas.")
_HOTTEST = Range(_CHECKED, N_("Gas temperature"), high=400, quantity=u.TEMPERATURE, advice=_ADVICE)
_HEAVIEST = Range(
    _CHECKED,
    N_("Axial acceleration"),
    low=0.1,
    quantity=u.ACCELERATION,
    advice=N_("Only conduction is counted; the entering jet stirs the gas, and it cools faster."),
)

_taken = Formula(
    _GAS_TAKEN.label,
    Var("m_g", u.MASS),
    "last * V1 - first * V0",
    last=Var("ρ_g1", u.DENSITY, N_("Density of the gas at the end")),
    V1=Var("V_1", u.VOLUME, N_("Volume of the gas at the end")),
    first=Var("ρ_g0", u.DENSITY, N_("Density of the gas at the start")),
    V0=Var("V_0", u.VOLUME, N_("Volume of the gas at the start")),
)


class Pressurant(Ullage):
    owner: Tank
    _shell: Shell | None = None

    def volume(self) -> float:
        return self.owner.x["room"]

    def growth(self) -> float:
        return self.displaced()

    def _liquid_temperature(self) -> float:
        v = self.owner.v
        if v["temperature"] is None:  # The tank's outlet is plugged, so no line has chosen it.
            try:
                v["temperature"] = substance(v["fluid"]).usual_temperature
            except LreguiError:  # A liquid of the user's own.
                v["temperature"] = self._temperature()
        return float(v["temperature"])

    def _constant(self) -> tuple[float, float]:
        """The constant coefficient, and the mean area over the emptying."""
        given = self.owner.given
        coefficient = given["heat_coefficient"] if given["heat_transfer"] == CONSTANT else 0.0
        return coefficient, math.pi * stout_bore(self.owner.v["volume"]) ** 2

    def wall(self) -> Wall | None:
        coefficient, area = self._constant()
        return Wall(area, coefficient, temperature=self._liquid_temperature()) if coefficient else None

    def _new_shell(self, p: float) -> Shell:
        first = self.gas.at(p, self._temperature())
        return Shell(self.owner, self.gas, first, self._hottest(), self._liquid_temperature())

    def _hottest(self) -> float:
        """Of the gas that may enter."""
        return float(max([self.v["temperature"], *(station.state.T for station in self.stations)]))

    def surroundings(self) -> Surroundings:
        if self.owner.given["heat_transfer"] == NATURAL:
            return self._new_shell(self.pressure)
        coefficient, area = self._constant()
        return Body(self.gas, self._liquid_temperature(), area, coefficient)

    def report_burn(self) -> None:
        """In its tank's name."""
        if not self.spent:
            return
        (burn, last, time), tank = self.spent, self.owner
        say(N_("At the end of the burn"))
        title = N_("Gas temperature, from the heat balance of the gas, the wall and the liquid over the burn")
        tank.out["end_gas_temperature"] = record(title, Var("T_1", u.TEMPERATURE), last.T)
        tank.out["gas_mass"] = _taken(last.rho, burn.last_room, burn.first.rho, burn.room)
        for text, level in self.doubts(last, burn.last_room, time):
            tank.tell(text, level, "cooling")

    # In time

    def unknowns(self) -> Sequence[Unknown]:
        if self.in_time and any(station.fluid.is_gas for station in self.owner.stations):
            text = Text(
                "it holds a gas, so there is no liquid for another gas to drive out. Put a gas bottle in its "
                "place, or set its phase to liquid."
            )
            raise self.fault(text)
        if self.in_time and self.owner.given["volume"] is None:
            raise self.fault(Text("gas is fed to it, so it needs a volume. Give one."))
        found = super().unknowns()
        if not found or self.owner.given["heat_transfer"] != NATURAL:
            return found
        self._shell = shell = self._new_shell(self.state.p)
        self._felt: tuple[object, list[tuple[float, float]]] = (None, [])
        return (*found, *(Unknown(name, T, 3e4) for name, T in zip(_WALLS, shell.start, strict=False)))

    def _losses(self, shell: Shell) -> list[float]:
        shell.gravity = self.gravity
        state, room, walls = moment = self.state, self.volume(), [self.x[name] for name in _WALLS]
        if (moment, self.gravity) != self._felt[0]:
            self._felt = (moment, self.gravity), shell.sinks(state, room, walls)
        return [conductance * (state.T - T) for conductance, T in self._felt[1]]

    def residuals(self) -> Sequence[float]:
        mass, energy, *rest = super().residuals()
        if not self._shell:
            return mass, energy, *rest
        losses = self._losses(self._shell)
        return mass, energy - sum(losses), *rest, *losses[:2]

    def storage(self) -> Sequence[float]:
        walls = self._shell.heats(self.volume(), [self.x[name] for name in _WALLS]) if self._shell else ()
        return *super().storage(), *walls

    def readings(self) -> Mapping[str, float]:
        found = dict(super().readings())
        if shell := self._shell:
            found["heat"] = -sum(self._losses(shell))
            found["wall_T"] = shell.mean(self.volume(), [self.x[name] for name in _WALLS])
        return found

    def conclude(self, record: Record) -> None:
        text = Text(
            "its gas is one well-mixed volume of the pressurant alone. Evaporation, condensation, "
            "dissolving, layering and sloshing are left out."
        )
        if self._shell:
            text = Text(
                "its gas is the pressurant alone, shown at its mean temperature. Evaporation, condensation, "
                "dissolving and sloshing are left out."
            )
        record.say(None, text, NOTE)
        mass, time = record["mass"], float(record.time[-1])
        if self.stations:
            record.figure(_GAS_TAKEN, mass[-1] - mass[0])
        if mass[-1] > 1.1 * mass[0] or abs(record["p"][-1] / record["p"][0] - 1) > _NOTABLE:
            for text, level in self.doubts(self.state, self.volume(), time):
                record.say(None, text, level, "cooling")

    # What its cooling leaves in doubt

    def doubts(self, last: State, room: float, time: float) -> list[tuple[Text, str]]:
        liquid, found = self._liquid_temperature(), []
        if self.owner.given["heat_transfer"] == NATURAL:
            ranges = ((_HOTTEST, max(last.T, self._hottest())), (_HEAVIEST, self.gravity))
            if abs(last.T / liquid - 1) > _NOTABLE:
                found += [(limits.miss(value), WARNING) for limits, value in ranges if limits.excess(value)]
        elif abs(shift := self._neglected(last, room, time)) > _NOTABLE:
            text = Text(
                "its gas ends at {T} over a liquid at {liquid}. Heat exchange with the wall would change "
                "its density by {percent} % or more, and the gas needed with it. Set its heat exchange to "
                "natural convection.",
                T=Measure(last.T, u.TEMPERATURE, 3),
                liquid=Measure(liquid, u.TEMPERATURE, 3),
                percent=Measure(round(100 * shift, -1), u.NUMBER),
            )
            found.append((text, WARNING if shift > _LARGE else NOTE))
        if self._condenses(last.p, liquid):
            text = Text(
                "{gas} condenses on a liquid this cold, and dissolves in it. That is left out, so more gas "
                "is needed than is shown. Leave a wide margin, or use helium.",
                gas=self.gas.title,
            )
            found.append((text, WARNING if self.owner.given["heat_transfer"] == NATURAL else NOTE))
        return found

    def _condenses(self, p: float, liquid: float) -> bool:
        """The real gas is asked, whatever the model: an ideal one has no dew point."""
        gas, critical = self.gas, self.gas.critical_temperature
        if not critical or critical < liquid or any(s.fluid.id == gas.id for s in self.owner.stations):
            return False
        return coldest(cast(Gas, substance(gas.id, phase="gas")), p) > 1.05 * liquid

    def _neglected(self, last: State, room: float, time: float) -> float:
        """Roughly, the share by which natural convection would change the gas's density."""
        shell = self._new_shell(last.p)
        walls, (coefficient, area) = (shell.liquid, shell.liquid), self._constant()
        try:
            sinks = shell.sinks(last, room, walls)
            cp = self.gas.thermal(last).cp
        except CalculationError:
            return 0.0
        # On average the gas has been in the tank for half of the time.
        pairs = zip(sinks, shell.capacities(room, walls), strict=True)
        taken = sum(1 / (2 / (conductance * time) + 1 / c) for (conductance, _T), c in pairs if conductance)
        units = max(taken - coefficient * area * time / 2, 0.0) / (last.rho * room * cp)
        felt = sum(conductance * T for conductance, T in sinks) / sum(each for each, _T in sinks)
        cooled = last.T + (felt - last.T) * units / (1 + units)
        return last.T / max(cooled, min(last.T, shell.liquid)) - 1
