"""The propellant tank."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property

from lregui.elements.contract.base import Condition, Element, Fixed, Floor, Port, Supply
from lregui.elements.contract.burn import Stock
from lregui.elements.contract.laws import OPEN, SPENT, Unknown
from lregui.elements.contract.params import FLOW, SIMULATE
from lregui.elements.contract.record import Record
from lregui.elements.contract.stream import Station
from lregui.elements.ends import shell, tank_review
from lregui.elements.ends.boundaries import Source
from lregui.elements.ends.pressurant import Pressurant
from lregui.elements.ends.tank_params import OUTPUTS, PARAMS, SEALED, SELF, SERIES
from lregui.elements.ends.tank_sizing import fill, weigh
from lregui.elements.ends.vapour import Contents, Vapour, boiling_temperature
from lregui.i18n import N_, Text
from lregui.physics.fittings import area
from lregui.physics.tanks import stout_bore
from lregui.substances import State

EMPTY, DRY = "empty", "dry"
"""An ``EMPTY`` tank gives nothing more, and a ``DRY`` one its vapour."""
_SEEP = 1e-9
"""In volumes a second for a doubled pressure: it gives the line of an empty tank a pressure."""


class Tank(Source, Stock):
    kind = "tank"
    title = N_("Tank")
    help = N_(
        "A propellant tank. Its connection stands for the liquid's surface, where the velocity is zero."
    )
    ports = (Port("out", "any", many=True, still=True), Port("gas", "in", optional=True, steady=False))
    params = PARAMS
    outputs = OUTPUTS
    series = SERIES
    governing: Element | None = None
    _burn: tuple[float, float] | None = None
    outlasted = False
    """It has run empty while others went on."""
    _moment: object = None
    """The unknowns for which its contents were last found."""

    @cached_property
    def boils(self) -> bool:
        """It stands under its own vapour."""
        return bool(self.given["pressurisation"] == SELF)

    @cached_property
    def contents(self) -> Contents:
        if not self.stations:
            raise self.fault(Text("only its gas port is connected. Connect its other ports."))
        return Contents(self)

    def inside(self) -> Mapping[str, Element]:
        if self.boils:
            return {"gas": Vapour(self)} if "gas" in self.at else {}
        if "gas" not in self.at and (self.given["pressurisation"] != SEALED or not self.stations):
            return {}
        gas = Pressurant(self)
        gas.sealed_gas = self.given["gas"]
        return {"gas": gas}

    @cached_property
    def pressurant(self) -> Pressurant | None:
        gas = self.inner.get("gas")
        return gas if isinstance(gas, Pressurant) else None

    def supply(self) -> Supply:
        supply = super().supply()
        if not self.boils:
            return supply
        temperature = supply.temperature or (self.given["pressure"] and boiling_temperature(self.given))
        return supply._replace(temperature=temperature, phase="liquid", boils=True)

    def content(self) -> State | None:
        return self.contents.leaving if self.boils else None

    def conditions(self) -> Iterable[Condition]:
        given = self.given
        if self.boils:
            vapour = self.contents.pressure  # It says so if the outlet is not connected.
            yield Fixed(self.stations[0], vapour)
        elif not self.stations:  # Its outlet is plugged, and only its gas is calculated.
            return
        elif (p := self.pressurant.over_liquid() if self.pressurant else given["pressure"]) is not None:
            yield Fixed(self.stations[0], p)
        elif given["min_pressure"]:
            yield Floor(self.stations[0], given["min_pressure"], weak=True)

    def boundary(self, station: Station) -> float:
        above = super().boundary(station)
        if self.status != EMPTY:
            return above
        return _SEEP * self.given["volume"] * above / max(station.pressure - above, 1.0) + self.volume_flow()

    def lacking(self) -> list[str]:
        supplied = self.pressurant and self.mode == FLOW and not self.pressurant.held
        unsized = self.mode == SIMULATE and self.settings["burn_time"] and self.given["volume"] is None
        return ([] if self.boils or supplied else super().lacking()) + ["volume"] * bool(unsized)

    def frozen(self) -> dict[str, object]:
        volume = {"volume": self.v["volume"]} if self.v["volume"] != self.given["volume"] else {}
        return volume if self.boils else super().frozen() | volume

    def volume_flow(self) -> float:
        """Of the liquid that leaves."""
        return -sum(station.inflow(self) / station.state.rho for station in self.stations)

    # In time the unknown is the room above the liquid; under its own vapour, its density and energy.

    def unknowns(self) -> Sequence[Unknown]:
        volume = self.given["volume"]
        if not self.in_time or volume is None or (self.stations and self.stations[0].fluid.is_gas):
            return ()
        room = volume * self.given["ullage"]
        depth = self._first_depth(volume - room)
        self._rise = depth / (volume - room)
        if self.stations:
            self._bottom, self.density = self.stations[0].z - depth, self.stations[0].state.rho
        if not self.boils:
            return (Unknown("room", room, room),)
        start = self.contents.start
        self._datum = 1e6 - self.contents.fluid.energy(start)
        return Unknown("density", start.rho, 0.1 * start.rho), Unknown("energy", 1e6, 0.0)

    def _first_depth(self, liquid: float) -> float:
        if self.given["depth"] is not None:
            return float(self.given["depth"])
        if self.given["diameter"]:
            return liquid / area(self.given["diameter"])
        mouth = self.stations[0].beyond(self) if self.stations else None
        if mouth is None or mouth.carries_waves:
            return stout_bore(liquid)
        return self.stations[0].z - min(station.z for station in mouth.stations) or stout_bore(liquid)

    def _room(self) -> float:
        return float(self.contents.void * self.given["volume"] if self.boils else self.x["room"])

    def follow(self) -> None:
        if not self.x:
            return
        if self.boils and (moment := (self.x["density"], self.x["energy"], self.status)) != self._moment:
            self.contents.follow(moment[0], moment[1] - self._datum)
            self._moment = moment
        for station in self.stations:
            station.z = self._bottom + self._rise * (self.given["volume"] - self._room())

    def residuals(self) -> Sequence[float]:
        if not self.boils:
            return (self.volume_flow(),)
        contents, mass, energy = self.contents, 0.0, 0.0
        for station in self.stations:
            mass += (flow := station.inflow(self))
            energy += flow * (station.state.h if flow > 0 else contents.enthalpy)
        if isinstance(top := self.inner.get("gas"), Vapour):
            mass -= top.outflow()
            energy -= top.outflow() * (contents.enthalpy if contents.dry else contents.phases.h_vapour)
        return mass, energy + self._datum * mass

    def storage(self) -> Sequence[float]:
        if not self.boils:
            return (self.x["room"],)
        mass = self.x["density"] * self.given["volume"]
        return mass, mass * self.x["energy"]

    def next_status(self, pressure_band: float, flow_band: float) -> str:
        if not self.x or self.status in (DRY, SPENT):
            return self.status
        if self.status == EMPTY:
            if super().boundary(self.stations[0]) > 0.01 * self.stations[0].pressure:
                return OPEN
            return EMPTY if self._others_deliver() else SPENT
        room = self._room()
        if room < 0:
            return SPENT
        if room <= self.given["volume"] or self.volume_flow() < 0:
            return OPEN
        return DRY if self.boils else EMPTY if self._others_deliver() and not self._must_stop() else SPENT

    def _others_deliver(self) -> bool:
        return any(
            isinstance(other, Tank) and other is not self and other.x and other.status in (OPEN, DRY)
            for other in self.company
        )

    def _must_stop(self) -> Element | None:
        """What it feeds that cannot go on without liquid."""
        return self.downstream(lambda e: e.suction or any(flow for _station, flow in e.given_flows()))

    def switch(self, status: str) -> None:
        before, self.status = self.status, status
        if (
            before == EMPTY
            and status == SPENT
            and not any(e.status == SPENT for e in self.company if e is not self)
        ):
            self.tell(Text("it has run empty, and the run ends."))
        if not self.x or status in (OPEN, before) or before == EMPTY:
            return
        if status == DRY:
            self.contents.dry = self.x["density"]
            self.follow()
            return
        empty = self._room() > 0
        if not self.boils:
            self.x["room"] = self.given["volume"] if empty else 0.0
        if status == EMPTY:
            self.outlasted = True
            return
        if empty and self._others_deliver() and (stop := self._must_stop()):
            text = Text("it has run empty, and the run ends, since {name} cannot run dry.", name=stop.label)
        else:
            text = Text("it has run empty, and the run ends." if empty else "it is full, and the run ends.")
        self.tell(text)

    def readings(self) -> Mapping[str, float]:
        if not self.x:
            return {}
        liquid = max(self.given["volume"] - self._room(), 0.0)
        found = {"liquid": liquid, "level": self._rise * liquid}
        if self.boils:
            mass = self.x["density"] * self.given["volume"]
            found.update(p=self.contents.pressure, T=self.contents.state.T, mass=mass)
        return found

    def conclude(self, record: Record) -> None:
        tank_review.conclude(self, record)

    # Sizing and results

    def settle(self, floors: list[tuple[Element, Floor]], governing: Element) -> None:
        self.governing = governing
        self.decisions["pressure"] = lambda: weigh(self, [pair for pair in floors if pair[0] is not self])

    def sag(self) -> float:
        if self.pressurant and not self.pressurant.supplied():  # A blowdown.
            return float(1 - self.given["ullage"])
        return 1 - self.contents.last_pressure() / self.contents.pressure if self.boils else 0.0

    def stock(self, time: float, allowance: float) -> None:
        self._burn = time, allowance
        self._fill()

    def _fill(self) -> Text | None:
        return fill(self, *self._burn, self.contents if self.boils else None) if self._burn else None

    def downstream(self, wanted: Callable[[Element], bool]) -> Element | None:
        reached: list[Element] = [self]
        seen = set(reached)
        for element in reached:
            if wanted(element):
                return element
            for station in element.stations:
                beyond = station.beyond(element)
                if beyond is not None and beyond not in seen and station.inflow(element) < 0:
                    seen.add(beyond)
                    reached.append(beyond)
        return None

    def report(self) -> None:
        if self.in_time or not self.stations:
            return
        super().report()
        gas = self.pressurant
        if gas and not gas.held:
            self.v["pressure"] = self.out["pressure"] = gas.pressure
            gas.tell_spare()
        if short := self._fill():
            self.tell(short, code="spent")
        if gas:
            gas.report_burn()
        if found := shell.strength(self, self.v["pressure"]):
            self.out.update(hoop_stress=found[0], yield_margin=found[1])
            if found[2]:
                self.tell(found[2], code="strength")
        tank_review.tell_pressure(self)
