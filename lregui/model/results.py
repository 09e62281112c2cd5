"""The answer of a steady calculation. Views of it are made when first asked for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, Protocol

from lregui.elements import KINDS, Element, Output
from lregui.elements.contract.displays import Chart, Sheet
from lregui.elements.contract.messages import ERROR, LEVELS, Message
from lregui.elements.contract.params import Param, Value
from lregui.errors import InputError
from lregui.i18n import Text
from lregui.model import profiles
from lregui.model.memory import without_collection
from lregui.model.network import Network
from lregui.model.profiles import Profile
from lregui.model.project import HEIGHT, Project, suggestion
from lregui.model.sections import FIELDS, Section, section_at
from lregui.working.formula import Step

if TYPE_CHECKING:
    from lregui.model.targets import Held


class Solver(Protocol):
    """How a result solves its project again, for the plots that need it."""

    def system_curve(self, element: Element, flows: list[float]) -> list[float]: ...

    def rerun(self, changes: Mapping[str, object]) -> Mapping[str, Element]: ...

    def network(self) -> Network: ...


@dataclass(frozen=True)
class ElementResult:
    id: str
    values: dict[str, Any]
    """The outputs that apply, by name: numbers in SI, or words."""
    chosen: dict[str, Value]
    """What was taken for each parameter left on auto."""
    stand_ins: tuple[str, ...]
    """The coefficients for which a stand-in was used."""


class Result:
    """What ``solve`` returns. Parts that could not be solved are absent, and a message says why."""

    held: tuple[Held, ...] = ()
    """How each target in force fared."""
    slopes: tuple[tuple[float, ...], ...] | None = None
    """Of the targets' results by their inputs: a later solution sets out with them."""

    def __init__(self, project: Project, network: Network, solver: Solver) -> None:
        self.project = project
        self._network, self._turn, self._sound = network, network.taken, bool(network.pending)
        self._solver = solver
        self._elements: dict[str, ElementResult] = {}
        self._surveyed: dict[str, list[Chart | Sheet]] = {}

    @cached_property
    def network(self) -> Network:
        """With every element reported. A large one that a later solution has taken over is solved anew."""
        with self._network.lock:
            if self._network.taken != self._turn:
                self._network = self._solver.network()
                self._turn = self._network.taken
            self._network.finish()
        return self._network

    def _unreported(self) -> bool:
        """Ask under the network's lock."""
        return bool(self._network.pending) and self._network.taken == self._turn

    @cached_property
    def messages(self) -> list[Message]:
        """Errors, then warnings, then notes."""
        return sorted(self.network.messages, key=lambda message: LEVELS.index(message.level))

    def add_messages(self, messages: Sequence[Message]) -> None:
        self.messages = sorted([*self.messages, *messages], key=lambda message: LEVELS.index(message.level))

    def redraw(self, project: Project) -> None:
        """Take a project that solves the same. The inputs that targets vary get the values found."""
        found = {held.target.input: held.value for held in self.held if held.value is not None}
        self.project = project.with_values(found) if found else project

    @property
    def ok(self) -> bool:
        """A network is left unreported only if it has no error."""
        if self._sound and "messages" not in vars(self):
            return True
        return all(message.level != ERROR for message in self.messages)

    @cached_property
    def connections(self) -> dict[int, Section]:
        """The state at every solved connection, by its place in the project."""
        gravity = self.project.settings["acceleration"]
        return {s.index: section_at(s, gravity) for s in self.network.stations if s.solved and s.index >= 0}

    @cached_property
    def sections(self) -> dict[str, Section]:
        """The named sections."""
        return {
            name: self.connections[i] for name, i in self.project.sections.items() if i in self.connections
        }

    @cached_property
    def _trapped(self) -> dict[str, dict[str, float | None]]:
        """What is known of the named sections that are shut in: not their pressure."""
        return {
            s.name: dict.fromkeys(FIELDS) | {"z": s.z, "flow": 0.0, "w": 0.0, "d": s.d}
            for s in self.network.stations
            if s.trapped and s.index >= 0 and s.name
        }

    @cached_property
    def elements(self) -> dict[str, ElementResult]:
        """The solved elements, in flow order."""
        return {element.id: _element_result(element) for element in self.network.in_flow_order()}

    def element(self, id: str) -> ElementResult | None:
        """One of them, without the cost of the rest."""
        if id not in self._elements and (element := self.network.solved_element(id)):
            self._elements[id] = _element_result(element)
        return self._elements.get(id)

    @cached_property
    def lines(self) -> list[Profile]:
        """The project's lines, or else the main path from each source. The first is Table 2."""
        return profiles.of_lines(self.project, self.network, self.connections)

    def profile(self, start: str, end: str) -> Profile | None:
        """The path between two elements, if one was solved."""
        return profiles.between(self.network, self.connections, start, end)

    def output(self, name: str) -> Output:
        """The declaration behind ``ID.OUTPUT`` or ``SECTION.FIELD``."""
        return declared_output(self.project, name)

    def value(self, name: str) -> Any:
        """``ID.OUTPUT`` or ``SECTION.FIELD``; None if that part was not solved."""
        self.output(name)
        owner, _dot, key = name.rpartition(".")
        if key in FIELDS and owner in self.project.sections:
            section = self.sections.get(owner)
            return getattr(section, key) if section else self._trapped.get(owner, {}).get(key)
        with self._network.lock:
            if self._unreported() and (alone := self._network.report_alone(owner)):
                return alone.out.get(key, alone.v.get(key))
        element = self.network.solved_element(owner)
        return element.out.get(key, element.v.get(key)) if element else None

    def chosen(self, owner: str, param: Param) -> Value:
        """What was taken for an element's parameter, or a section's height, that is left on auto."""
        if param is HEIGHT:
            return self.sections[owner].z if owner in self.sections else None
        return element.chosen.get(param.name) if (element := self.element(owner)) else None

    def taken(self, name: str) -> float | None:
        """The number that an input has now: as given, or as the solver chose it or read it from a table."""
        value: Any = self.project.value(name)
        owner, _dot, key = name.rpartition(".")
        if not isinstance(value, int | float):
            if key == "z" and owner in self.sections:
                value = self.sections[owner].z
            elif element := self.element(owner):
                value = element.chosen.get(key, element.values.get(key))
        return float(value) if isinstance(value, int | float) else None

    def headlines(self) -> list[tuple[str, Output, Any]]:
        """The few figures that sum the design up, each with its element's id."""
        leading = [element for element in self.network.in_flow_order() if _headlines(element.kind)]
        return [
            (element.id, output, element.out[output.name])
            for element in sorted(leading, key=lambda element: -element.foremost)
            for output in _headlines(element.kind)
            if output.name in element.out
        ]

    def charts(self, id: str) -> list[Chart]:
        """An element's own plots."""
        element = self.network.solved_element(id)
        if element is None:
            return []
        own = element.charts(lambda flows: self._solver.system_curve(element, flows))
        return own + [item for item in self._surveys(element) if isinstance(item, Chart)]

    def sheets(self, id: str) -> list[Sheet]:
        """An element's own tables."""
        element = self.network.solved_element(id)
        if element is None:
            return []
        return element.sheets() + [item for item in self._surveys(element) if isinstance(item, Sheet)]

    def _surveys(self, element: Element) -> list[Chart | Sheet]:
        if element.id not in self._surveyed:
            self._surveyed[element.id] = element.surveys(self._solver.rerun)
        return self._surveyed[element.id]

    def steps(self, id: str) -> Sequence[Step]:
        """An element's worked calculation."""
        from lregui.model import explaining

        element = self.network.solved_element(id)
        return explaining.element_steps(element) if element else ()

    def section_steps(self, connection: int) -> Sequence[Step]:
        """How the values at a connection follow from its total pressure."""
        from lregui.model import explaining

        if connection not in self.connections:
            return ()
        return explaining.station_steps(
            self.network.station(connection), self.project.settings["acceleration"]
        )

    def made_network(self) -> Network | None:
        """The solved network, if it costs nothing to ask: a later solution can set out from it."""
        return None if self._sound and "network" not in vars(self) else self.network

    def _element_values(self) -> dict[str, dict[str, Any]]:
        return {element.id: _outputs(element) for element in self.network.in_flow_order()}

    @without_collection()
    def to_dict(self) -> dict[str, Any]:
        """What ``--json`` prints."""
        return {
            "ok": self.ok,
            "sections": {name: {key: getattr(s, key) for key in FIELDS} for name, s in self.sections.items()}
            | self._trapped,
            "elements": self._element_values(),
            **({"targets": [_held(held) for held in self.held]} if self.held else {}),
            "messages": [message.to_dict() for message in self.messages],
        }


@cache
def _headlines(kind: str) -> list[Output]:
    return [output for output in KINDS[kind].outputs if output.headline]


def _held(held: Held) -> dict[str, Any]:
    target = held.target
    asked = {"hold": target.output, "at": target.value, "vary": target.input}
    return {**asked, "met": held.met, "value": held.value, "achieved": held.achieved}


def _outputs(element: Element) -> dict[str, Any]:
    known = {**element.v, **element.out}
    return {
        name: value
        for name in element.output
        if (value := known.get(name)) is not None and type(value) is not tuple
    }


def _element_result(element: Element) -> ElementResult:
    taken = {name: element.v[name] for name, value in element.given.items() if value is None}
    chosen = {name: element.out.get(name) if value is None else value for name, value in taken.items()}
    chosen = {name: value for name, value in chosen.items() if value is not None}
    return ElementResult(element.id, _outputs(element), chosen, tuple(sorted(element.stand_ins)))


def declared_output(project: Project, name: str) -> Output:
    """The declaration of a result, known before solving."""
    owner, _dot, key = name.rpartition(".")
    if key in FIELDS and owner in project.sections:
        return FIELDS[key]
    if owner in project.parts:
        known = project.parts[owner].type.output
    elif owner in project.sections:
        known = FIELDS
    else:
        hint = suggestion(owner or key, [*project.parts, *project.sections])
        text = Text("“{name}” names no result. Write ID.OUTPUT or SECTION.FIELD.{hint}", name=name, hint=hint)
        raise InputError(text)
    if key not in known:
        text = Text(
            "{owner} has no result “{key}”. It has: {known}.", owner=owner, key=key, known=list(known)
        )
        raise InputError(text, [owner])
    return known[key]
