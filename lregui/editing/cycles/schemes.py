"""The five cycles as drawings. Fuel runs along the top, oxidiser along the bottom, the drive between."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from lregui.i18n import N_
from lregui.model.building import make_part, make_project
from lregui.model.project import Line, Part, Point, Project

_TOP, _PUMPS = 110, 380
_TO_CHAMBER = 210
"""From the injectors, with room for their labels and a section between."""
_SIDES = ("fuel", "ox")
_NAMES = {
    "tank": (N_("Fuel tank"), N_("Oxidiser tank")),
    "pump": (N_("Fuel pump"), N_("Oxidiser pump")),
    "valve": (N_("Fuel valve"), N_("Oxidiser valve")),
    "injectors": (N_("Fuel injectors"), N_("Oxidiser injectors")),
    "motor": (N_("Fuel pump's motor"), N_("Oxidiser pump's motor")),
    "regulator": (N_("Fuel regulator"), N_("Oxidiser regulator")),
}


class Draft:
    """A schematic that is laid down part by part, each joined to the one before."""

    def __init__(self, middle: int, head: int) -> None:
        self.middle, self.head = middle, head
        """The level of the chamber, and where its injectors stand."""
        self.rows = {"fuel": _TOP, "ox": 2 * middle - _TOP}
        self.parts: list[Part] = []
        self.connections: list[dict[str, Any]] = []
        self.ox_end = "chamber"
        self._last: str | None = None
        self._joint: dict[str, Any] = {}
        self._sections = 0

    def put(self, id: str, kind: str, x: int, y: int, name: str = "", **pose: Any) -> None:
        own, _bar, what = id.rpartition("_")
        if not name and own in _SIDES and what in _NAMES:
            name = _NAMES[what][_SIDES.index(own)]
        self.parts.append(make_part(id, kind, name=name, position=(x, y), **pose))

    def start(self, end: str) -> Draft:
        self._last = end
        return self

    def via(self, *corners: Point) -> Draft:
        self._joint["route"] = corners
        return self

    def section(self) -> Draft:
        """Number the next connection."""
        self._sections += 1
        self._joint["section"] = str(self._sections)
        return self

    def to(self, end: str) -> Draft:
        self.connections.append({"from": self._last, "to": end, **self._joint})
        self._last, self._joint = end.partition(".")[0], {}
        return self

    def then(self, id: str, kind: str, x: int, y: int, name: str = "", **pose: Any) -> Draft:
        self.put(id, kind, x, y, name, **pose)
        return self.to(id)

    def project(self, values: Mapping[str, object]) -> Project:
        lines = (
            Line(N_("Fuel line"), "fuel_tank", "chamber"),
            Line(N_("Oxidiser line"), "ox_tank", self.ox_end),
        )
        project = make_project(self.parts, self.connections, {"engine": "burning"}, lines=lines)
        known = {*project.parts, "settings"}
        return project.with_values({k: v for k, v in values.items() if k.partition(".")[0] in known})

    # What the cycles share

    def chamber(self) -> None:
        self.put("chamber", "chamber", self.head + _TO_CHAMBER, self.middle, N_("Chamber"))

    def tank(self, side: str) -> Draft:
        y = self.rows[side]
        self.put(f"{side}_tank", "tank", 30, y - 60)
        return self.start(f"{side}_tank.out").section().then(f"{side}_suction", "pipe", 200, y)

    def pump(self, side: str) -> Draft:
        return self.tank(side).section().then(f"{side}_pump", "pump", _PUMPS, self.rows[side]).section()

    def valve(self, side: str, x: int) -> Draft:
        y = self.rows[side]
        return self.then(f"{side}_discharge", "pipe", x - 110, y).then(f"{side}_valve", "valve", x, y)

    def jacket(self) -> Draft:
        x, y = self.head + _TO_CHAMBER, self.middle - 50
        self.section().via((x + 110, _TOP), (x + 110, y))
        return self.then("jacket", "jacket", x, y, N_("Cooling jacket"), rotation=180)

    def inject(self, side: str, *corners: Point) -> None:
        x, y = self.head - 80, self.middle + (20 if side == "ox" else -20)
        self.section().via(*(corners or ((x, self.rows[side]),)), (corners[-1][0] if corners else x, y))
        self.then(f"{side}_injectors", "injectors", self.head, y).section().to(f"chamber.{side}")

    def cool_and_inject(self) -> None:
        y = max(self.middle - 170, _TOP + 50)
        self.jacket().inject("fuel", (self.head + _TO_CHAMBER - 60, y), (self.head - 80, y))

    def shafts(self) -> None:
        for side in _SIDES:
            self.start("turbine.shaft").to(f"{side}_pump.shaft")


def pressure_fed() -> Draft:
    draft = Draft(220, 600)
    draft.chamber()
    for side, y in draft.rows.items():
        draft.tank(side).then(f"{side}_filter", "filter", 290, y, N_("Filter")).section()
        draft.then(f"{side}_valve", "valve", 420, y).inject(side)
    return draft


def electric_pump() -> Draft:
    draft = Draft(270, 760)
    draft.chamber()
    draft.pump("fuel").valve("fuel", 600).cool_and_inject()
    draft.pump("ox").valve("ox", 600).inject("ox")
    for side, y in (("fuel", 210), ("ox", 330)):
        draft.put(f"{side}_motor", "motor", _PUMPS, y)
        draft.start(f"{side}_motor.shaft").to(f"{side}_pump.shaft")
    return draft


def gas_generator() -> Draft:
    draft, x = Draft(350, 1000), 600
    y = draft.middle
    draft.chamber()
    draft.put("generator", "gas_generator", x - 10, y, N_("Gas generator"), flipped=True)
    draft.pump("fuel").then("fuel_tee", "junction", x, _TOP).valve("fuel", 830).cool_and_inject()
    draft.pump("ox").then("ox_tee", "junction", x, draft.rows["ox"]).valve("ox", 830).inject("ox")
    for side, way, turn in (("fuel", -1, 90), ("ox", 1, 270)):
        draft.start(f"{side}_tee").then(f"{side}_regulator", "regulator", x, y + 170 * way, rotation=turn)
        draft.then(
            f"{side}_sprayers", "injectors", x, y + 90 * way, N_("Generator's injectors"), rotation=turn
        )
        draft.to(f"generator.{side}")
    draft.start("generator.gas").section().then("turbine", "turbine", _PUMPS, y, N_("Turbine"), flipped=True)
    draft.start("turbine.out").section().then(
        "exhaust", "exhaust", 200, y, N_("Exhaust nozzle"), flipped=True
    )
    draft.shafts()
    return draft


def staged_combustion() -> Draft:
    draft, x = Draft(350, 1000), 190
    y, low = draft.middle, draft.rows["ox"]
    draft.chamber()
    draft.put("preburner", "gas_generator", x + 10, y, N_("Preburner"))
    draft.ox_end = "preburner"
    draft.pump("fuel").then("fuel_tee", "junction", 500, _TOP)
    draft.then("ratio_regulator", "regulator", 610, _TOP, N_("Mixture ratio regulator"))
    draft.then("fuel_orifice", "orifice", 760, _TOP, N_("Calibrating orifice"))
    draft.valve("fuel", 980).cool_and_inject()
    draft.pump("ox").via((500, low), (500, low - 90)).then(
        "ox_discharge", "pipe", 440, low - 90, rotation=180
    )
    draft.then("ox_valve", "valve", 290, low - 90, flipped=True).section()
    draft.then("ox_sprayers", "injectors", x, y + 80, N_("Preburner's injectors"), rotation=270)
    draft.section().to("preburner.ox")
    draft.start("fuel_tee").via((500, _TOP + 100))
    draft.then("thrust_regulator", "regulator", 290, _TOP + 100, N_("Thrust regulator"), flipped=True)
    draft.then("fuel_sprayers", "injectors", x, y - 80, N_("Preburner's injectors"), rotation=90)
    draft.to("preburner.fuel").start("preburner.gas").section().then(
        "turbine", "turbine", _PUMPS, y, N_("Turbine")
    )
    draft.start("turbine.out").section().then("gas_duct", "pipe", 600, y, N_("Gas duct"))
    draft.then("gas_injectors", "injectors", 800, y, N_("Gas injectors")).to("chamber.gas")
    draft.shafts()
    return draft


def expander() -> Draft:
    draft = Draft(350, 900)
    y = draft.middle
    draft.chamber()
    draft.pump("fuel").then("fuel_discharge", "pipe", 640, _TOP).jacket().section()
    draft.via((draft.head + _TO_CHAMBER - 60, y - 160)).then("hot_line", "pipe", 640, y - 160, rotation=180)
    draft.via((220, y - 160)).then("split", "junction", 220, y - 80).section().via((220, y))
    draft.then("turbine", "turbine", _PUMPS, y, N_("Turbine")).start("turbine.out").section()
    draft.then("merge", "junction", 560, y).then("fuel_valve", "valve", 680, y).inject("fuel", (780, y))
    draft.start("split").then("bypass", "regulator", 480, y - 80, N_("Turbine's bypass"))
    draft.via((560, y - 80)).to("merge")
    draft.pump("ox").valve("ox", 680).inject("ox")
    draft.shafts()
    return draft


SCHEMES: dict[str, Callable[[], Draft]] = {
    scheme.__name__: scheme
    for scheme in (pressure_fed, electric_pump, gas_generator, staged_combustion, expander)
}
