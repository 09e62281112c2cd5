"""What an element tells the equations. Flow mode and a simulation know nothing else of it.

It has one law for each link, or one boundary for each connection if the fluid ends in it, and one residual
for each unknown of its own. In time each of those residuals equals the rate of what it stores; in steady
flow the rates are zero. No residual needs a particular unit or scale.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from types import MethodType
from typing import TYPE_CHECKING, Any, NamedTuple

from lregui.elements.contract.stream import Link, Station
from lregui.errors import CalculationError
from lregui.i18n import Text
from lregui.substances import State, Substance

if TYPE_CHECKING:
    from lregui.elements.contract.base import Element

OPEN, ACTIVE, SHUT, SPENT = "open", "active", "shut", "spent"
"""An ``ACTIVE`` element holds the pressure behind it. A ``SPENT`` one ends a run."""
PRESSURE = "p"
"""A hub's own unknown of this name is the pressure of its connections, and takes its boundary's place."""


class Fixed(NamedTuple):
    """A pressure that is held."""

    station: Station
    pressure: float
    static: bool = False


class Floor(NamedTuple):
    """A pressure that sizing must at least provide. A ``weak`` one cannot set a line's pressure alone."""

    station: Station
    pressure: float
    static: bool = False
    weak: bool = False


class SameStatic(NamedTuple):
    """Two stations at one static pressure."""

    first: Station
    second: Station


Condition = Fixed | Floor | SameStatic


class Supply(NamedTuple):
    """The fluid that an element feeds into its line. ``None`` leaves a choice to the line."""

    fluid: str | None
    temperature: float | None
    phase: str | None = None
    k: float | None = None
    velocity: float | None = None
    boils: bool | None = None
    """It is on the point of boiling, so its line follows the local state whatever the settings."""


class Unknown(NamedTuple):
    """An unknown of an element's own. A run's error is measured against its value plus ``scale``."""

    name: str
    start: float
    scale: float
    branches: bool = False
    """It has several steady values. The one wanted is that which it would reach from ``start``."""


class Terms(NamedTuple):
    """A loss in a liquid as ξ = constant + viscous/Re + slenderness·λ + bend·k_Re, for use in arrays."""

    d: float
    parallel: float
    constant: float = 0.0
    viscous: float = 0.0
    slenderness: float = 0.0
    roughness: float = float("nan")
    """NaN for the smooth law."""
    bend: float = 0.0
    dip: float = 0.0
    """The terms hold while the static pressure at the outlet stays this many losses above vapour pressure."""


class Laws:
    at: dict[str, Station]
    stations: list[Station]
    links: list[Link]
    gravity: float
    v: dict[str, Any]
    x: dict[str, float]
    """The present values of its own unknowns."""

    status = OPEN
    in_time = False
    """A run is under way, as against the steady flow from which it sets out."""
    company: Sequence[Element] = ()
    """All that take part in that run."""

    # The fluid

    def loss(self, link: Link, p_down: float) -> float:
        """The loss of total pressure along the flow, given the total pressure downstream. Height is apart."""
        raise NotImplementedError

    def residual(self, link: Link) -> float:
        """Zero when the link obeys its law. It rises with the inlet's pressure and falls with the flow."""
        flow = link.flow
        if self.status == SHUT or self.is_shut():
            return -flow
        if flow >= 0:
            return link.a.pressure - link.upstream(link.b.pressure)
        return link.upstream(link.a.pressure) - link.b.pressure

    def law(self, link: Link) -> Callable[[], float]:
        """``residual`` as the equations ask it. In a run it may work out once what cannot change."""
        return MethodType(self.residual, link)

    def is_shut(self) -> bool:
        """Whether its present parameters close it."""
        return False

    def terms(self) -> Terms | None:
        """Its ``loss`` in a form that many like it can share, if it has one."""
        return None

    def conditions(self) -> Iterable[Condition]:
        """What it asks of the pressures, as things stand."""
        return ()

    def given_flows(self) -> Iterable[tuple[Station, float]]:
        """The flows that it fixes, each as a station and the flow into this element there."""
        return ()

    def draw(self) -> float:
        """The flow that leaves the schematic at a hub that holds no pressure."""
        return 0.0

    def excess(self) -> float:
        """What flows into it beyond its ``draw``."""
        me: Any = self
        return sum(station.inflow(me) for station in self.stations) - self.draw()

    def boundary(self, station: Station) -> float:
        """Zero when a connection of an end, or the first of a hub, meets its conditions or given flows."""
        me: Any = self
        for condition in self.conditions():
            if type(condition) is Fixed and (condition.station is station or me.hub):
                # What flows back out of it starts from rest.
                leaving = condition.static and station.inflow(me) > 0
                held = station.total_for(condition.pressure) if leaving else condition.pressure
                return station.pressure - held
            if type(condition) is SameStatic and station in condition:
                other = condition.first if condition.second is station else condition.second
                given = dict(self.given_flows())
                if station not in given and (other in given or station is condition.first):
                    held = other.static().p
                    return station.pressure - (station.total_for(held) if station.inflow(me) > 0 else held)
        if me.hub:
            return self.excess()
        for each, flow in self.given_flows():
            if each is station:
                return flow - station.inflow(me)
        text = Text("{name}: it needs a pressure or a flow at each inlet. Give one of them.", name=me.label)
        raise CalculationError(text, [me.id], "hardware")

    def supply(self) -> Supply | None:
        return None

    def product(self, first: bool = False) -> tuple[Substance, State]:
        """The fluid that leaves by the port that it ``makes``; with ``first``, before any flow is known."""
        raise NotImplementedError

    def content(self) -> State | None:
        """The fluid that it holds, if that and not what enters is what leaves."""
        return None

    def leaving(self, entering: State, station: Station, local: bool) -> State:
        """The fluid that leaves at ``station``. With ``local`` it follows pressure and enthalpy."""
        if not local:
            return entering
        h, last, p = entering.h, station.state, station.pressure
        if (links := self.links) and not station.z == links[0].a.z == links[0].b.z:
            h -= self.gravity * (station.z - links[0].up.z)
        if last.p == p and last.h == h:
            return last
        if entering.p == p and entering.h == h:
            return entering
        return station.fluid.equilibrium(p, h, last)

    # Its own

    def unknowns(self) -> Sequence[Unknown]:
        """Asked once its stations have a fluid, and again when it is put ``in_time``."""
        return ()

    def follow(self) -> None:
        """Update what follows from its ``x`` and from those of the ``linked``, such as its ``content``."""

    def residuals(self) -> Sequence[float]:
        """One for each unknown. They may read its stations, and the ``linked`` elements' too."""
        return ()

    def storage(self) -> Sequence[float]:
        """For each residual, the amount whose rate it equals in time; 0 where it stores nothing."""
        return [0.0] * len(self.x)

    def inside(self) -> Mapping[str, Element]:
        """Hubs within it, by the port at which each stands, such as a tank's gas. Asked once."""
        return {}

    # Switching

    def first_status(self) -> str:
        return OPEN

    def next_status(self, pressure_band: float, flow_band: float) -> str:
        """The status that the present state calls for, changed only beyond the dead bands."""
        return self.status

    def switch(self, status: str) -> None:
        """Take a new status. It may change ``x``."""
        self.status = status

    def flow_guess(self) -> float | None:
        """A flow to start from."""
        return self.v.get("flow")
