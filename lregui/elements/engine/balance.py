"""An engine's balance: its stations, its power and its energy, as tables."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from lregui import units as u
from lregui.elements.contract.base import Element
from lregui.elements.contract.displays import Axis, Sheet
from lregui.elements.contract.stream import Station
from lregui.elements.engine.around import engine_of
from lregui.elements.engine.nozzle import ExhaustNozzle
from lregui.elements.engine.shaft import Driver, Motor
from lregui.errors import LreguiError
from lregui.i18n import Text, example_text

if TYPE_CHECKING:
    from lregui.elements.engine.chamber import Chamber


class Energy(NamedTuple):
    """Powers that cross the engine's bounds, with enthalpy counted from the elements at 298.15 K."""

    propellants: float
    motors: float
    chamber: float
    exhaust: float
    other_loads: float

    @property
    def remainder(self) -> float:
        """Heat from outside, height and overboard flows; or a pump's work that constant properties drop."""
        return self.propellants + self.motors - self.chamber - self.exhaust - self.other_loads


def parts_of(chamber: Chamber) -> list[Element]:
    return [element for element in engine_of(chamber) if element.solved]


def energy(chamber: Chamber) -> Energy | None:
    """None where a composition is not known, or a part of the cycle is only drawn."""
    parts = parts_of(chamber)
    if len(chamber.burners) > 1 or sum(part.kind == chamber.kind for part in parts) > 1:
        return None

    def carried(station: Station, element: Element) -> float:
        stream = chamber.stream(station, flow := station.inflow(element))
        return flow * stream.fluid.absolute_enthalpy(stream.state)

    burnt = {fluid for fluid, _share in chamber.flame().parts}
    sources = [
        (s, e) for e in parts if e.supply() for s in e.stations if s.fluid in burnt or not s.fluid.is_gas
    ]
    try:
        brought = -sum(carried(*source) for source in sources)
    except LreguiError:
        return None
    drives = [part for part in parts if isinstance(part, Driver) and part.joins]
    return Energy(
        brought,
        sum(drive.out["power"] for drive in drives if isinstance(drive, Motor)),
        chamber.flow() * chamber.flame().h,
        sum(carried(part.stations[0], part) for part in parts if isinstance(part, ExhaustNozzle)),
        sum(drive.given["extra_power"] * abs(drive.speed) ** 3 for drive in drives),
    )


def _name(element: Element) -> Text | str:
    """With its id, for a name need not be unique."""
    return Text("{what} ({how})", what=example_text(element.name) or Text(element.title), how=element.id)


def _stations(chamber: Chamber, order: list[Element]) -> Sheet:
    rows = []
    for element in order:
        ways: list[tuple[Station | None, Station | None]] = [(link.a, link.b) for link in element.links]
        if element.reservoir and element.stations:
            out = element.at.get(element.makes) or (element.stations[0] if element.supply() else None)
            ways = [(None, out) if out else (element.stations[0], None)]
        for inlet, outlet in ways:
            station = outlet or inlet
            assert station is not None
            if element is chamber:
                values = [chamber.out.get(name) for name in ("total_flow", "pressure", "temperature")]
                products = Text("Combustion products")
                rows.append([_name(element), products, values[0], values[1], None, values[2], None])
                continue
            pressures = [each and each.pressure for each in (inlet, outlet)]
            temperatures = [each and each.state.T for each in (inlet, outlet)]
            rows.append([_name(element), station.fluid.title, abs(station.flow), *pressures, *temperatures])
    columns = (
        Axis(Text("Element")),
        Axis(Text("Fluid")),
        Axis(Text("Mass flow"), u.MASS_FLOW),
        Axis(Text("Total pressure at the inlet"), u.PRESSURE),
        Axis(Text("Total pressure at the outlet"), u.PRESSURE),
        Axis(Text("Temperature at the inlet"), u.TEMPERATURE),
        Axis(Text("Outlet temperature"), u.TEMPERATURE),
    )
    return Sheet(Text("Balance of flows and pressures"), columns, rows)


def _power(parts: list[Element]) -> list[Sheet]:
    rows: list[list[float | Text | str | None]] = []
    for drive in (part for part in parts if isinstance(part, Driver) and part.joins):
        for element in (drive, *drive.pumps):
            out = element.out
            power = [out["power"], None] if element is drive else [None, out["power"]]
            wheel = out.get("impeller_diameter", element.v.get("mean_diameter"))
            rim = out.get("tip_speed", out.get("blade_speed"))
            efficiency = out.get("efficiency", element.given["efficiency"])
            rows.append([_name(element), *power, efficiency, out.get("shaft_speed"), wheel, rim])
        if extra := drive.given["extra_power"]:
            rows.append([Text("Other loads"), None, extra * abs(drive.speed) ** 3, None, None, None, None])
    columns = (
        Axis(Text("Element")),
        Axis(Text("Power given"), u.POWER),
        Axis(Text("Power taken"), u.POWER),
        Axis(Text("Efficiency"), u.FRACTION),
        Axis(Text("Shaft speed"), u.SHAFT_SPEED),
        Axis(Text("Diameter of the wheel"), u.BORE),
        Axis(Text("Speed of the rim"), u.VELOCITY),
    )
    return [Sheet(Text("Balance of power"), columns, rows)] if rows else []


def _energy(chamber: Chamber) -> list[Sheet]:
    found = energy(chamber)
    if found is None:
        return []
    titles = (
        Text("Brought by the propellants"),
        Text("Brought by the motors"),
        Text("Leaves through the chamber's throat"),
        Text("Leaves with the turbine's exhaust"),
        Text("Other loads"),
    )
    rows: list[list[Text | float]] = [
        [title, value] for title, value in zip(titles, found, strict=True) if value
    ]
    small = abs(found.remainder) < 1e-7 * max(map(abs, found))
    rows.append(
        [Text("Remainder: heat from outside, height, overboard flows"), 0.0 if small else found.remainder]
    )
    columns = Axis(Text("Enthalpy, from the elements at 298.15 K")), Axis(Text("Power"), u.POWER)
    return [Sheet(Text("Balance of energy"), columns, rows)]


def sheets(chamber: Chamber) -> list[Sheet]:
    parts = parts_of(chamber)
    return [_stations(chamber, _in_flow_order(parts)), *_power(parts), *_energy(chamber)]


def _in_flow_order(parts: list[Element]) -> list[Element]:
    """Each line as far as it goes before another must join it."""
    done: dict[Element, None] = {}
    waiting = [part for part in parts if part.supply()][::-1]
    while waiting:
        element = waiting.pop()
        feeding = (s.a for s in element.stations if s.b is element and s.flow)
        if element not in done and (element.supply() or all(other in done for other in feeding)):
            done[element] = None
            onward = sorted((s for s in element.stations if s.a is element), key=lambda s: -abs(s.flow))
            waiting += [station.b for station in onward if station.b is not None]
    return [element for element in dict.fromkeys([*done, *parts]) if element.solved]
