"""The wall of a pipe: the tube as it is bought, its strength, and its give under a pressure wave."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from lregui import units as u
from lregui.elements.contract.base import Output
from lregui.elements.contract.messages import NOTE
from lregui.elements.contract.params import Choice, Liquids, Number, Param, Value
from lregui.elements.contract.resistance import Resistance
from lregui.errors import CalculationError
from lregui.i18n import N_, Text
from lregui.physics import materials
from lregui.physics.piping import tubes
from lregui.substances import State
from lregui.units import Measure
from lregui.working.formula import STAND_IN, record

RIGID, HOSE, CORRUGATED = "tube", "hose", "corrugated_hose"
_USUAL_MATERIAL = "stainless_steel"


@dataclass(frozen=True)
class TubeSize(Param):
    """A tube's name in a catalogue, kept as it was typed."""

    def _read(self, value: object, liquids: Liquids, bare: str) -> Value:
        name = " ".join(str(value).split())
        tubes.parse(name)
        return name


def _is_tube(values: Mapping[str, Any]) -> bool:
    return bool(values["construction"] == RIGID)


def _takes_wall(values: Mapping[str, Any]) -> bool:
    return values["tube"] is None or tubes.parse(values["tube"]).usual_wall


def _advanced(name: str, label: str, help: str, quantity: u.Quantity, auto: str, **rest: Any) -> Number:
    return Number(name, label, None, help, quantity, auto=auto, advanced=True, **rest)


SAFETY_FACTOR = Number(
    "safety_factor",
    N_("Least safety factor on yield"),
    1.5,
    N_("Below it there is a warning. Take it from the code that you build to."),
    least=1,
    most=100,
    advanced=True,
)
HOOP_STRESS = Output("hoop_stress", N_("Hoop stress"), u.PRESSURE_DROP)
YIELD_MARGIN = Output("yield_margin", N_("Safety factor on yield"))
"""A tank's wall has these three as well."""

PARAMS = (
    TubeSize(
        "tube",
        N_("Tube size"),
        None,
        N_("Outer diameter by wall, as 12x1 or 1/2 x 0.035 in, or a size such as AN-8. It gives the bore."),
        auto=N_("none, or one of the project's series"),
        advanced=True,
    ),
    _advanced(
        "wall_thickness",
        N_("Wall thickness"),
        N_("With it the wall's stress is checked, and its give slows the pressure waves."),
        u.BORE,
        N_("that of the tube size; without one the wall is rigid and unchecked"),
        least=1e-6,
        most=1,
        when=_takes_wall,
    ),
    Choice(
        "wall_material",
        N_("Wall material"),
        None,
        N_("It gives the wall's modulus and strength."),
        materials.TITLES,
        auto=N_("stainless steel"),
        advanced=True,
        when=_is_tube,
    ),
    _advanced(
        "yield_strength",
        N_("Yield strength"),
        N_("For another grade or temper, or a welded wall."),
        u.PRESSURE_DROP,
        N_("that of the material"),
        above=0,
        most=1e10,
        when=_is_tube,
    ),
    replace(SAFETY_FACTOR, when=_is_tube),
    _advanced(
        "rated_pressure",
        N_("Rated pressure"),
        N_("The maker's working pressure. Above it there is a warning."),
        u.PRESSURE_DROP,
        N_("not checked"),
        above=0,
        most=1e10,
    ),
    Choice(
        "construction",
        N_("Construction"),
        RIGID,
        N_("A hose slows pressure waves, and corrugations multiply the friction."),
        {RIGID: N_("rigid tube"), HOSE: N_("flexible hose"), CORRUGATED: N_("corrugated metal hose")},
        advanced=True,
    ),
    _advanced(
        "pitch",
        N_("Pitch of the corrugations"),
        N_("From crest to crest. The bore is that inside the crests."),
        u.BORE,
        N_("a sixth of the bore"),
        least=1e-5,
        most=1,
        when=lambda values: values["construction"] == CORRUGATED and values["friction_factor"] is None,
    ),
)
OUTPUTS = (
    Output("tube", N_("Tube size")),
    Output("wall_thickness", N_("Wall thickness"), u.BORE),
    Output("wall_material", N_("Wall material"), options=materials.TITLES),
    HOOP_STRESS,
    YIELD_MARGIN,
    Output("wave_speed", N_("Wave speed"), u.VELOCITY),
)


class Walled(Resistance):
    """A pipe with the parameters above. A tube's size counts as its bore and wall being given."""

    def __init__(self, id: str, name: str, given: Mapping[str, Any], settings: Mapping[str, Any]) -> None:
        if given["tube"]:
            tube = tubes.parse(given["tube"])
            if tube.usual_wall and given["wall_thickness"]:
                tube = tube._replace(wall=given["wall_thickness"])
            given = {**given, "diameter": tube.bore, "wall_thickness": tube.wall}
        super().__init__(id, name, given, settings)

    def reference_bore(self) -> float:
        if self.v["diameter"] <= 0:
            raise self.fault(Text("its wall fills the tube. Check the unit of the wall thickness."))
        return float(self.v["diameter"])

    def _stock(self) -> tuple[str, tubes.Tube] | None:
        """The size of the project's series to which its automatic bore has snapped."""
        series, d = self.settings["bore_series"], self.v["diameter"]
        if series not in tubes.SERIES or self.given["diameter"] or not d:
            return None
        found = tubes.nearest(series, d, self.given["wall_thickness"])
        return found if found and found[1].bore == d else None

    def wall(self) -> float | None:
        """Its thickness, if that is known."""
        stock = self._stock()
        return stock[1].wall if stock else self.given["wall_thickness"]

    def _material(self) -> materials.Material:
        self.v["wall_material"] = name = self.given["wall_material"] or _USUAL_MATERIAL
        return materials.MATERIALS[name]

    def frozen(self) -> dict[str, Any]:
        stock = self._stock()
        return {"tube": stock[0], "wall_thickness": None} if stock else super().frozen()

    def wave_speed(self, state: State) -> float:
        """The given one, or the speed of sound less the wall's give."""
        if self.given["wave_speed"]:
            return float(self.given["wave_speed"])
        sound, wall = self.at["in"].fluid.sound_speed(state), self.wall()
        if not _is_tube(self.given):
            self.stand_ins |= {"wave_speed"}
            stiffness = record(N_("Stiffness of a hose"), tubes.STIFFNESS, tubes.HOSE_STIFFNESS, "", STAND_IN)
        elif wall:
            material = self._material()
            stiffness = tubes.wall_stiffness(material.modulus, wall, self.v["diameter"], material.poisson)
        else:
            return sound
        return tubes.wave_speed(sound, state.rho, stiffness)

    def check_wall(self, highest: float) -> None:
        """Report the wall under its highest pressure, which in a simulation is the peak of the surge."""
        wall, rated, shown = self.wall(), self.given["rated_pressure"], Measure(highest, u.PRESSURE)
        if rated and highest > rated:
            text = Text(
                "its pressure, {p}, is above its rating, {rated}.",
                p=shown,
                rated=Measure(rated, u.PRESSURE_DROP),
            )
            self.tell(text, code="strength")
        if not (wall and _is_tube(self.given) and highest > 0):
            return
        material = self._material()
        self.v["yield_strength"] = strength = self.given["yield_strength"] or material.yield_strength
        self.out["hoop_stress"] = stress = tubes.hoop_stress(highest, self.v["diameter"], wall)
        self.out["yield_margin"] = margin = tubes.yield_margin(strength, stress)
        if margin < self.given["safety_factor"]:
            text = Text(
                "at {p} the hoop stress in its wall is {stress}, and {material} yields at {strength}: a "
                "safety factor of {margin}, where {least} is asked. Thicken the wall.",
                p=shown,
                stress=Measure(stress, u.PRESSURE_DROP, 3),
                material=Text(material.title),
                strength=Measure(strength, u.PRESSURE_DROP, 3),
                margin=Measure(margin, u.NUMBER, 3),
                least=Measure(self.given["safety_factor"], u.NUMBER),
            )
            self.tell(text, code="strength")
        if self.given["yield_strength"] is None:
            for station in self.stations:
                material.service(station.state.T)

    def report_wall(self) -> None:
        given, state = self.given, self.links[0].up.state
        self.reference_bore()
        if stock := self._stock():
            self.v.update(tube=stock[0], wall_thickness=stock[1].wall)
        if given["tube"] and tubes.parse(given["tube"])[1:] == (given["wall_thickness"], True):
            text = Text(
                "an AN size fixes only the outer diameter; the usual wall, {wall}, is taken.",
                wall=Measure(given["wall_thickness"], u.BORE),
            )
            self.tell(text, NOTE, "assumption")
        self.check_wall(max(station.pressure for station in self.stations))
        if not self.wall() and _is_tube(given):
            if given["wall_material"] or given["yield_strength"]:
                text = Text("its wall's material is not read without a wall thickness or a tube size.")
                self.tell(text, NOTE, "unread")
        elif not state.x and _is_tube(given):
            with suppress(CalculationError):  # A liquid of the user's may lack a speed of sound.
                self.out["wave_speed"] = self.wave_speed(state)
