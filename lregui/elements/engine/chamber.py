"""The thrust chamber: a pressure that is held, or a flame behind a throat."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from lregui import units as u
from lregui.elements.contract.base import Condition, Element, Fixed, Port
from lregui.elements.contract.displays import Chart, Sheet
from lregui.elements.contract.laws import Unknown
from lregui.elements.contract.messages import NOTE
from lregui.elements.contract.params import SIZE
from lregui.elements.contract.record import Record
from lregui.elements.contract.sizing import FlowTie
from lregui.elements.contract.stream import Station
from lregui.elements.engine import balance
from lregui.elements.engine import chamber_results as results
from lregui.elements.engine import nozzle_params as declared
from lregui.elements.engine.burner import DUST, NEEDS_BOTH, PROPELLANTS, Burner
from lregui.elements.engine.nozzle import VACUUM, report_nozzle, throat_for, usual_expansion
from lregui.i18n import N_, Text
from lregui.physics.engine import chamber, cooling
from lregui.units import Measure
from lregui.working.formula import record, recording

if TYPE_CHECKING:
    from lregui.substances.combustion import Exhaust, Flame, Stream

_USUAL_IMPULSE, _USUAL_CSTAR = 3000.0, 1700.0
_DRIBBLE = 0.01
"""Below this share of the design pressure, a ratio of the flows means nothing."""
_EMPTYING = 1 / 700
"""Seconds per metre of L*: the time constant of a chamber that holds no flame."""


class Design(NamedTuple):
    """What a jacket's heat is scaled from."""

    flow: float
    temperature: float
    group: float


def group_of(flame: Flame) -> float:
    return float(cooling.property_group.plain(flame.products.viscosity, flame.products.cp, flame.prandtl))


class Chamber(Burner):
    kind = "chamber"
    title = N_("Combustion chamber")
    help = N_(
        "Holds a static pressure or, if the engine burns, gives thrust at the pressure that its throat "
        "sets. Its mixture ratio counts the gas that a gas generator sends to it."
    )
    ports = (*PROPELLANTS, Port("gas", "in", many=True, optional=True, medium="hot_gas"))
    params = declared.CHAMBER
    outputs = declared.CHAMBER_OUTPUTS
    series = declared.CHAMBER_SERIES

    def __init__(self, id: str, name: str, given: Mapping[str, Any], settings: Mapping[str, Any]) -> None:
        super().__init__(id, name, given, settings)
        self.couples = self.joins = self.burns
        self.foremost = 2 * self.burns
        self.jackets: list[Any] = []
        self._sized_pressure: float = given["pressure"]
        self._sized_flow = (given["thrust"] or 0.0) / _USUAL_IMPULSE
        if given["throat_diameter"] and not given["thrust"]:
            self._sized_flow = given["pressure"] * _area(given["throat_diameter"]) / _USUAL_CSTAR

    @cached_property
    def burners(self) -> list[Burner]:
        """Itself, and the gas generators whose gas is only drawn on its way here."""
        reached: list[Element] = [self]
        for element in reached:
            if not element.suction and element not in self.jackets:
                reached += [other for other in element.drawn if other not in reached]
        return [element for element in reached if isinstance(element, Burner)]

    def meet(self, everyone: Collection[Element]) -> None:
        for burner in self.burners[1:] if self.burns else ():
            self.drawn, burner.drawn = (*self.drawn, burner), (*burner.drawn, self)

    @cached_property
    def feeds(self) -> list[tuple[Burner, Station]]:
        return [(burner, station) for burner in self.burners for station in burner.inlets]

    @property
    def pressure(self) -> float:
        return self.x.get("pressure", self._sized_pressure)

    @property
    def ambient(self) -> float:
        return max(float(self.given["ambient_pressure"]), VACUUM)

    def flow(self) -> float:
        return sum(station.inflow(burner) for burner, station in self.feeds)

    def streams(self) -> list[Stream]:
        return [burner.stream(station, station.inflow(burner)) for burner, station in self.feeds]

    def flame(self) -> Flame:
        with recording(False):
            heat = sum(jacket.taken() for jacket in self.jackets)
        return self.burn(self.streams(), max(self.pressure, VACUUM), heat, self.lit)

    def expansion(self, flame: Flame) -> float:
        if self.mode != SIZE and not self.given["expansion_ratio"] and self._nominal:
            flame = self._nominal
        p = flame.p if self.mode == SIZE else self.given["pressure"]
        return self.given["expansion_ratio"] or usual_expansion(flame, p, self.given["ambient_pressure"])

    def throat(self, flame: Flame) -> float:
        return self.given["throat_diameter"] or throat_for(self, flame, flame.flow, self.ambient)

    def exhaust(self, flame: Flame) -> Exhaust:
        self.v["expansion_ratio"] = ratio = self.expansion(flame)
        with recording(False):
            return flame.exhaust(ratio, self.given["ambient_pressure"], self.given["nozzle_efficiency"])

    def conditions(self) -> Iterable[Condition]:
        p = self.pressure * self.given["face_ratio"] if self.burns else self.given["pressure"]
        return [Fixed(station, p, static=True) for station in self.stations]

    # Sizing

    def flow_ties(self) -> Iterable[FlowTie]:
        if not self.burns:
            return
        shares = [(burner, station, burner.shares(station)) for burner, station in self.feeds]
        if ratio := self.given["mixture_ratio"]:
            if not (any(s[0] for *_feed, s in shares) and any(s[1] for *_feed, s in shares)):
                self.flame()
                raise self.fault(NEEDS_BOTH)
            yield FlowTie([(burner, station, ox - ratio * fuel) for burner, station, (fuel, ox) in shares])
        if self._sized_flow:
            every = [(burner, station, 1.0) for burner, station in self.feeds]
            yield FlowTie(every, self._sized_flow, 0 if self.given["thrust"] else 1)

    def design_guess(self) -> float:
        return self._sized_flow

    def revise(self) -> float:
        thrust, d = self.given["thrust"], self.given["throat_diameter"]
        if not self.burns or not (thrust or d) or self.flow() <= 0:
            return 0.0
        flame, flow, p = self.flame(), self._sized_flow, self._sized_pressure
        if thrust or self.leads_flow:
            throat_for(self, flame, flame.flow, self.ambient)  # It refuses a pressure that is too low.
        if thrust:
            self._check_burning(flame)
            self._sized_flow = self._flow_for_thrust(self.exhaust(flame))
        elif self.leads_flow:
            self._sized_flow = _area(d) * flame.flux(self.ambient)
        if d and (thrust or not self.leads_flow):
            self._sized_pressure = flame.pressure(
                (self._sized_flow if thrust else self.flow()) / _area(d), self.ambient
            )
        return max(abs(self._sized_flow / flow - 1), abs(self._sized_pressure / p - 1))

    def _flow_for_thrust(self, exhaust: Exhaust) -> float:
        return float(self.given["thrust"] / max(exhaust.specific_impulse, 1.0))

    def _must_burn(self) -> bool:
        return self.mode == SIZE and self.given["mixture_ratio"] is not None

    def _check_burning(self, flame: Flame) -> None:
        if self._must_burn() and not flame.burnt:
            self.report_flame(flame, (), True)

    def frozen(self) -> dict[str, Any]:
        if not self.burns or not (flame := self.flame()).flow:
            return {}
        kept = dict(zip(Design._fields, (flame.flow, flame.temperature, group_of(flame)), strict=True))
        changes = {**super().frozen(), **{f"design_{name}": value for name, value in kept.items()}}
        return changes | ({"pressure": self.pressure} if self.pressure != self.given["pressure"] else {})

    # Built

    @cached_property
    def _nominal(self) -> Flame | None:
        """Its flame at the design point, from the thrust or from the flows that its lines keep."""
        given, feeds = self.given, self.feeds
        if any(station.fluid.made for _burner, station in feeds):
            return None
        if all(burner.design_flows for burner in self.burners):
            return self.burn([b.stream(s, b.design_flows[s]) for b, s in feeds], given["pressure"])
        ratio = given["mixture_ratio"]
        if not given["thrust"] or len(feeds) != (2 if ratio else 1):
            return None
        shares = [(ratio if b.shares(s)[1] else 1.0) / (1 + ratio) if ratio else 1.0 for b, s in feeds]
        unit = [burner.stream(station, share) for (burner, station), share in zip(feeds, shares, strict=True)]
        flame, ambient = self.burn(unit, given["pressure"]), given["ambient_pressure"]
        expansion = given["expansion_ratio"] or usual_expansion(flame, flame.p, ambient)
        flow = self._flow_for_thrust(flame.exhaust(expansion, ambient, given["nozzle_efficiency"]))
        return self.burn([each._replace(flow=each.flow * flow) for each in unit], given["pressure"])

    @cached_property
    def design(self) -> Design | None:
        kept = [self.given[f"design_{name}"] for name in Design._fields]
        if None not in kept:
            return Design(*kept)
        flame = self._nominal
        return Design(flame.flow, flame.temperature, group_of(flame)) if flame else None

    def design_flow(self) -> float | None:
        """Known to a held chamber too."""
        if all(burner.design_flows for burner in self.burners):
            return sum(sum(burner.design_flows.values()) for burner in self.burners)
        return self.given["design_flow"]  # type: ignore[no-any-return]

    def lacking(self) -> list[str]:
        liquids = self.at.get("fuel"), self.at.get("ox")
        gas_fed = self.burns and any(station not in liquids for station in self.stations)
        return ["throat_diameter"] if gas_fed and self.given["throat_diameter"] is None else []

    def unknowns(self) -> Sequence[Unknown]:
        self.design_flow()  # Found before a run puts volumes into the lines.
        if not self.burns:
            return ()
        _ = self._nominal, self.design
        if not self.v["throat_diameter"]:
            self.v["throat_diameter"] = self.given["throat_diameter"] or self._throat_of_design()
        if not self.v["throat_diameter"]:
            return ()
        p = self.given["pressure"]
        self.dust = DUST * p * _area(self.v["throat_diameter"]) / _USUAL_CSTAR
        return (Unknown("pressure", p, max(self.ambient, 0.05 * p)),)

    def _throat_of_design(self) -> float | None:
        """With no design known, it is that of the steady flow at the given pressure."""
        flame = self._nominal or (self.flame() if self.in_time else None)
        if flame and flame.flow:
            return throat_for(self, flame, flame.flow, self.ambient)
        if self.in_time:
            raise self.fault(
                Text("nothing tells its throat. Give the throat's diameter, or the design flows.")
            )
        return None

    def _filling_time(self, flame: Flame) -> float:
        """Vρ/ṁ of its gas. Unburnt liquid does not fill it."""
        jet: Any = flame.jets[0][1]
        hot = flame.burnt and flame.burnt * jet.cstar / jet.gas.RT
        return float(self.given["characteristic_length"] * (hot + (1 - flame.burnt) * _EMPTYING))

    def residuals(self) -> Sequence[float]:
        flame = self.flame()
        steady = flame.pressure(self.flow() / _area(self.v["throat_diameter"]), self.ambient)
        return ((steady - self.pressure) / (self._filling_time(flame) if self.in_time else _EMPTYING),)

    def storage(self) -> Sequence[float]:
        return (self.pressure,)

    # Results

    def report(self) -> None:
        super().report()
        if not self.burns:
            return
        self.out.clear()
        flame, flow = self.flame(), self.flow()
        fuel, oxidiser = self._fed()
        self.tell_ratio(fuel, oxidiser)
        self.out.update(pressure=self.pressure, total_flow=flow, fuel_flow=fuel, ox_flow=oxidiser)
        exhaust = self.exhaust(flame)
        self.report_flame(flame, flame.remarks(exhaust), self._must_burn())
        if flow > 0:
            flame.show()
            self.out.update(cstar=flame.cstar, temperature=flame.temperature)
            self._report_throat(flame, flow, exhaust)
            if not (flame.burnt or self.in_time):
                results.tell_flashing(self)
        elif not self.in_time:
            self.tell(Text("nothing flows into it, so it is at the ambient pressure."), NOTE, "flame")
        report_nozzle(self, flow, exhaust)

    def _fed(self) -> tuple[float, float]:
        each = [burner.propellants({station: station.inflow(burner)}) for burner, station in self.feeds]
        return sum(fuel for fuel, _ox in each), sum(ox for _fuel, ox in each)

    def _report_throat(self, flame: Flame, flow: float, exhaust: Exhaust) -> None:
        given = self.given
        if self.mode == SIZE and given["thrust"]:
            record(N_("Specific impulse"), chamber.IMPULSE, exhaust.specific_impulse)
            chamber.flow_for_thrust(given["thrust"], exhaust.specific_impulse)
        if not self.x and not given["throat_diameter"]:
            self.v["throat_diameter"] = throat_for(self, flame, flow, self.ambient)
            if self.mode != SIZE:
                text = Text(
                    "with no throat and no design flow, it keeps the given pressure, and the throat is found "
                    "to suit. Give the throat's diameter for a pressure that follows the flow."
                )
                self.tell(text, code="flame")
            return
        self.v["throat_diameter"] = d = given["throat_diameter"] or self.v["throat_diameter"]
        built = self.mode != SIZE and given["throat_diameter"]
        if built and not given["expansion_ratio"] and not self.in_time:
            text = Text(
                "its expansion ratio is taken as {ratio}, which suits {p}. Nothing else follows from that "
                "given pressure.",
                ratio=Measure(self.v["expansion_ratio"], u.NUMBER, 3),
                p=Measure(given["pressure"], u.PRESSURE),
            )
            self.tell(text, NOTE, "assumed")
        if exhaust.choked and not self.in_time:
            chamber.pressure(flow, flame.cstar, chamber.throat_area(d))
        if self.mode == SIZE and abs(self.pressure / given["pressure"] - 1) > 1e-3:
            text = Text(
                "its throat is given, so its pressure follows from the flow: {p} in place of {given}. "
                "Set the throat to auto to keep the pressure.",
                p=Measure(self.pressure, u.PRESSURE),
                given=Measure(given["pressure"], u.PRESSURE),
            )
            self.tell(text)
        elif not given["throat_diameter"] and self._nominal:
            text = Text(
                "its throat is taken as {d}, which passes the design flow, {flow}, at {p}.",
                d=Measure(d, u.BORE),
                flow=Measure(self._nominal.flow, u.MASS_FLOW),
                p=Measure(given["pressure"], u.PRESSURE),
            )
            self.tell(text, NOTE, "assumed")

    def summarise(self) -> None:
        self.out["flow"] = sum(s.inflow(self) for s in self.stations if s.solved and not s.fluid.made)
        if self.burns:
            results.add_exhausts(self)
            return
        fuel, oxidiser = map(sum, zip(*(burner.propellants() for burner in self.burners), strict=True))
        self.tell_ratio(fuel, oxidiser)
        built = self.mode != SIZE and all(station.solved for _burner, station in self.feeds)
        if built and (text := results.off_design(self, fuel + oxidiser, self.design_flow())):
            self.tell(text, code=results.WOULD_NOT_HOLD)
        elif built and (text := results.near_design(fuel + oxidiser, self.design_flow())):
            self.tell(text, NOTE, "assumption")

    def readings(self) -> Mapping[str, float]:
        if not self.burns:
            return {}
        flame, flow, (fuel, oxidiser) = self.flame(), self.flow(), self._fed()
        area = _area(self.v["throat_diameter"])
        leaving, exhaust = area * flame.flux(self.ambient), self.exhaust(flame)
        lit = flame.burnt > 0 and self.pressure - self.ambient > _DRIBBLE * self.given["pressure"]
        # What is left when the feed has stopped is gas, whatever the last drops were.
        thrust = exhaust.thrust_coefficient * flame.p * area if leaving else 0.0
        return {
            "thrust": thrust,
            "p": self.pressure,
            "fuel_flow": fuel,
            "ox_flow": oxidiser,
            "mixture_ratio": oxidiser / fuel if lit and fuel > 0 and oxidiser > 0 else 0.0,
            "total_flow": flow,
            "specific_impulse": exhaust.specific_impulse if flame.flow else 0.0,
            "cstar": flame.cstar if flame.flow else 0.0,
            "temperature": flame.temperature,
            "throat_diameter": self.v["throat_diameter"],
            "burnt": flame.burnt,
            "stiffness": min(self.softest()[0], 10.0),
            "flowing_ratio": exhaust.flowing_ratio if lit else 0.0,
        }

    def conclude(self, record: Record) -> None:
        results.conclude(self, record)

    def charts(self, system: Callable[[list[float]], list[float]]) -> list[Chart]:
        return results.impulse_chart(self) if self.burns else []

    def sheets(self) -> list[Sheet]:
        return balance.sheets(self) if self.burns else []


def _area(d: float) -> float:
    return float(chamber.throat_area.plain(d))
