"""What every kind of element declares, and what the solvers may ask of it.

A subclass with a ``kind`` is a kind of element: its class attributes declare it, and an instance is that
element during one calculation. Its equations are in ``laws``, its choices in ``sizing``, its results here.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from lregui import units
from lregui.elements.contract.displays import Chart, Sheet
from lregui.elements.contract.laws import ACTIVE, OPEN, SHUT, Condition, Fixed, Floor, SameStatic, Supply
from lregui.elements.contract.messages import WARNING, Message
from lregui.elements.contract.params import ALL_MODES, Coefficient, Param, Rows, Value
from lregui.elements.contract.record import Record
from lregui.elements.contract.schedules import Schedule
from lregui.elements.contract.sizing import FREE, THROTTLE, Sizing
from lregui.elements.contract.stream import Link, Station
from lregui.errors import CalculationError
from lregui.i18n import N_, Text, example_text
from lregui.units import Quantity
from lregui.working.formula import USER, Curve, Var, record
from lregui.working.ranges import Range

__all__ = [
    "ACTIVE",
    "FREE",
    "OPEN",
    "SHUT",
    "THROTTLE",
    "Condition",
    "Fixed",
    "Floor",
    "SameStatic",
    "Supply",
]

FAMILIES = {
    "ends": N_("Tanks and boundaries"),
    "lines": N_("Pipework"),
    "valves": N_("Valves and fittings"),
    "engine": N_("Engine"),
    "gas_line": N_("Gas fuel line"),
    "pneumatics": N_("Pneumatics"),
    "sensors": N_("Sensors"),
}

KINDS: dict[str, type[Element]] = {}


@dataclass(frozen=True)
class Port:
    name: str
    direction: str
    """``in``, ``out`` or ``any``: the usual sense of flow, by which an unnamed port is chosen."""
    many: bool = False
    optional: bool = False
    medium: str = "fluid"
    """``fluid``, ``hot_gas`` or ``shaft``. Hot gas may go on through any part for a fluid."""
    steady: bool = True
    """False for a port of a hub ``inside`` the element, whose line is a circuit of its own."""
    still: bool = False
    """The connection lies in open space and has no bore."""

    def mates(self, other: Port) -> bool:
        return (self.medium == "shaft") == (other.medium == "shaft")


@dataclass(frozen=True)
class Output:
    name: str
    label: str
    quantity: Quantity = units.NUMBER
    options: Mapping[str, str] | None = None
    """For an output that is a word: the words and their labels."""
    on_schematic: bool = False
    headline: bool = False
    """Shown in the window's status line."""


Rerun = Callable[[Mapping[str, object]], Mapping[str, "Element"]]
"""Solves the project with some inputs changed and gives its elements by id, or raises ``LreguiError``."""


class Element(Sizing):
    kind: ClassVar[str] = ""
    title: ClassVar[str]
    family: ClassVar[str]
    help: ClassVar[str]
    ports: ClassVar[tuple[Port, ...]] = ()
    params: ClassVar[tuple[Param, ...]] = ()
    outputs: ClassVar[tuple[Output, ...]] = ()
    series: ClassVar[tuple[Output, ...]] = ()
    """What ``readings`` may give. ``headline`` marks those to plot at first."""
    modes: ClassVar[tuple[str, ...]] = ALL_MODES
    paths: ClassVar[tuple[tuple[str, str], ...]] = ()
    """The ways through it, as pairs of ports. Each becomes a ``Link``."""
    hub: ClassVar[bool] = False
    """All its connections share one total pressure."""
    reservoir: ClassVar[bool] = False
    """Fluid enters or leaves the schematic here, so its flows need not balance."""
    makes: ClassVar[str] = ""
    """The port by which a fluid of its own making leaves."""
    couples = False
    """Its ports belong to different lines that must be solved together."""
    heats = False
    """It changes the fluid's state even with constant properties."""
    suction: ClassVar[bool] = False
    """It is a pump, whose inlet must be kept from cavitating."""
    uncertain: ClassVar[tuple[str, ...]] = ()
    """Coefficients that are no stand-ins on auto, but that a study of tolerances spreads as it does those."""
    carries_waves: ClassVar[bool] = False
    """It is a pipe, with the parameters of ``time_params.PIPE`` and a volume of its own."""

    param: ClassVar[dict[str, Param]]
    output: ClassVar[dict[str, Output]]
    port: ClassVar[dict[str, Port]]
    defaults: ClassVar[dict[str, Value]]
    coefficients: ClassVar[dict[str, Coefficient]]

    solved = False
    stand_ins: frozenset[str] = frozenset()
    """The parameters for which it has taken a stand-in."""
    drawn: Sequence[Element] = ()
    """Its neighbours along connections that carry no fluid."""
    joins = False
    """Those connections carry equations: all that they join are solved together."""
    foremost = 0
    """The higher, the earlier its figures stand in the status line and its series among a run's plots."""
    linked: Sequence[Element] = ()
    """All whose equations may read its own, or be read by them: so joined, within it, or around it."""
    inner: Mapping[str, Element] = {}
    """What ``inside`` gave."""

    def __init_subclass__(cls) -> None:
        cls.param = {param.name: param for param in cls.params}
        cls.output = {output.name: output for output in cls.outputs}
        cls.port = {port.name: port for port in cls.ports}
        cls.defaults = {param.name: param.default for param in cls.params}
        cls.hardware = [param.name for param in cls.params if param.hardware]
        cls.coefficients = {param.name: param for param in cls.params if isinstance(param, Coefficient)}
        if cls.__dict__.get("kind"):
            KINDS[cls.kind] = cls

    def __init__(self, id: str, name: str, given: Mapping[str, Any], settings: Mapping[str, Any]) -> None:
        self.id = id
        self.name = name
        self.given = given
        """The parameters as the user left them; ``None`` is auto."""
        self.v = dict(given)
        """The same, with what the solver has chosen filled in."""
        self.settings = settings
        self.mode: str = settings["mode"]
        self.gravity: float = settings["acceleration"]
        self.at: dict[str, Station] = {}
        """The station at each connected port; the last one, where a port takes many."""
        self.stations: list[Station] = []
        self.links: list[Link] = []
        self.x: dict[str, float] = {}
        self.out: dict[str, Any] = {}
        self.messages: Sequence[Message] = ()
        self.decisions: dict[str, Callable[[], object]] = {}
        """For each value that the solver chose, a call that makes the choice again, to show its steps."""

    @property
    def label(self) -> str:
        """The element's name in a message."""
        return f"{example_text(self.name)} ({self.id})" if self.name else self.id

    def meet(self, everyone: Collection[Element]) -> None:
        """Once all are connected: it may add to ``drawn`` those with which it works without a connection."""

    def length(self) -> float:
        """Length along the flow, for plots."""
        return 0.0

    def schedules(self) -> dict[str, Rows]:
        """The parameters that follow a table against time."""
        tables = (param for param in self.params if isinstance(param, Schedule))
        return {table.drives: rows for table in tables if (rows := self.given[table.name])}

    # Results

    def report(self) -> None:
        """Fill ``out`` and ``messages`` from the solved stations, by the law itself. May be called again."""

    def summarise(self) -> None:
        """Add the outputs that need other elements' results, once all have reported."""

    def readings(self) -> Mapping[str, float]:
        """Its own series at this moment of a run, the same ones each time. Its stations' are kept anyway."""
        return {}

    def conclude(self, record: Record) -> None:
        """Sum up a finished run."""

    def charts(self, system: Callable[[list[float]], list[float]]) -> list[Chart]:
        """Its own plots, on demand. ``system`` gives the loss that the rest would leave it at other flows."""
        return []

    def sheets(self) -> list[Sheet]:
        """Its own tables, on demand."""
        return []

    def surveys(self, rerun: Rerun) -> list[Chart | Sheet]:
        """Its plots and tables that need the project solved again with other inputs, on demand."""
        return []

    def tell(self, text: Text, level: str = WARNING, code: str = "") -> None:
        named = Text("{name}: {text}", name=self.label, text=text)
        self.messages = [*self.messages, Message(level, named, (self.id,), code)]

    def tell_choked(self) -> None:
        self.tell(Text("the flow is choked here; a lower pressure behind it draws no more."), code="choked")

    def fault(self, text: Text | str, code: str = "") -> CalculationError:
        return CalculationError(Text("{name}: {text}", name=self.label, text=text), [self.id], code)

    def coefficient(self, name: str, var: Var, x: float, stand_in: Callable[[], float]) -> float:
        """The value of a ``Coefficient``: the user's constant, their table at ``x``, or the stand-in."""
        value = self.given[name]
        if value is None:
            if name not in self.stand_ins:
                self.stand_ins |= {name}
            value = stand_in()
        elif isinstance(value, tuple):
            curve = self.curve(name, var)
            value = curve(x)
            if x and len(curve.xs) > 1:
                Range(curve.title, curve.x.symbol, curve.xs[0], curve.xs[-1], curve.x.quantity)(x)
        else:
            record(self.param[name].label, var, value, origin=USER)
        self.out[name] = value
        return float(value)

    def curve(self, name: str, var: Var) -> Curve:
        """The user's table in a parameter, as a chart."""
        param: Any = self.param[name]
        xs, ys = zip(*self.given[name], strict=True)
        first = param.columns[0]
        return Curve(param.label, Var(first.label, first.quantity), var, xs, ys, first.log, origin=USER)
