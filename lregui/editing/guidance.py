"""What a half-drawn system still lacks, and what comes next for one that is drawn."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lregui.editing.lines import End, Lines
from lregui.elements.contract.messages import NOTE, Message
from lregui.elements.contract.params import Value
from lregui.i18n import Text
from lregui.model.project import Project
from lregui.model.results import Result

UNFINISHED = "unfinished"
"""The code of the note that stands for the solver's complaints about a half-drawn line."""
_MOST_OPEN, _MOST_NAMED = 50, 6


class Unfinished(NamedTuple):
    ends: list[End]
    """The ports at which a line has yet to go on."""
    parts: set[str]
    """The elements of those lines."""


def unfinished(project: Project) -> Unfinished:
    """The lines that do not yet join two ends. A spare port on a line that does is a plug, and no lack."""
    lines, found = Lines(project), Unfinished([], set())
    for count, end in enumerate(lines.open_ports()):
        if count == _MOST_OPEN:
            break
        reach = lines.reach(end)
        draws = any(project.parts[id].params.get("outflow") for id in reach.parts)
        if len(reach.ends) + draws < 2:
            found.ends.append(end)
            found.parts.update(reach.parts, (id for id, _port in reach.ends))
    return found


def next_end(project: Project, ends: Sequence[End], selected: Sequence[str] = ()) -> End:
    """The open end to go on from: a selected part's, or else the newest part's."""
    age = {id: place for place, id in enumerate(project.parts)}
    return max(ends, key=lambda end: (end[0] in selected, age[end[0]]))


def advice(project: Project, end: End) -> Text:
    part, lines = project.parts[end[0]], Lines(project)
    if lines.port(end).direction == "in":
        return Text(
            "Nothing feeds “{name}” yet. Drag from its ring, or add the part before it.", name=part.title
        )
    if lines.carries_gas(end) and not any(
        e[0] != part.id and lines.is_gas_port(e) for e in lines.reach(end).ends
    ):
        return Text("The gas line ends at “{name}”. Lead it on to a tank or an outlet.", name=part.title)
    return Text("The line ends at “{name}”. Lead it on to a chamber or an outlet.", name=part.title)


def calmed(project: Project, messages: list[Message]) -> list[Message]:
    """The messages, with those that only say that a line is half-drawn replaced by what to do next."""
    if not project.elements:
        return [Message(NOTE, Text("The sheet is empty. Begin with a tank or a gas bottle."), (), UNFINISHED)]
    if all(message.level == NOTE for message in messages) or not (lack := unfinished(project)).ends:
        return messages
    lines = Lines(project)
    for id in list(lack.parts):  # A tank's gas side cannot be solved until its liquid has somewhere to go.
        if "gas" in project.parts[id].type.port and lines.is_gas_port((id, "gas")):
            reach = lines.reach((id, "gas"))
            if all(e[0] in lack.parts for e in reach.ends if lines.is_gas_port(e)):
                lack.parts.update(reach.parts, (e[0] for e in reach.ends))

    # A tank or a chamber that also has a finished line keeps the messages that are about it alone.
    busy = {
        id
        for (id, port), others in lines.beyond.items()
        if id in lack.parts and not lines.is_gas_port((id, port)) and project.parts[id].type.reservoir
        if any(other[0] not in lack.parts for other in others)
    }

    def stands(message: Message) -> bool:
        named = set(message.elements)
        if message.code == "unsolved":
            return not named <= lack.parts
        return message.level == NOTE or named <= busy or not named <= lack.parts

    ids = tuple(dict.fromkeys(id for id, _port in lack.ends))
    text = Text(
        "The drawing is unfinished, and its open lines are not calculated. Go on from: {names}.",
        names=[project.parts[id].title for id in ids[:_MOST_NAMED]],
    )
    kept = [message for message in messages if stands(message)]
    serious = [message for message in kept if message.level != NOTE]
    return [*serious, Message(NOTE, text, ids, UNFINISHED), *kept[len(serious) :]]


class LoneLine(NamedTuple):
    """A chamber's only feed line, which runs from one source."""

    source: End
    parts: list[str]
    inlet: End
    spare: End
    """The chamber's port for the other propellant."""


def lone_line(project: Project) -> LoneLine | None:
    lines = Lines(project)
    for part in project.elements:
        inlets = [(part.id, name) for name in ("fuel", "ox") if name in part.type.port]
        fed = [end for end in inlets if end in lines.beyond]
        if len(inlets) == 2 and len(fed) == 1 and (part.id, "gas") not in lines.beyond:
            reach = lines.reach(fed[0])
            if len(reach.ends) == 2 and reach.parts:
                return LoneLine(reach.ends[1], reach.parts, fed[0], inlets[inlets[0] == fed[0]])
    return None


def design_point(project: Project) -> list[str]:
    """The inputs that say what is being designed: the fluids, the flows and the chamber's duty."""
    lines, found = Lines(project), []
    for part in project.elements:
        keys = ["fluid", "thrust", "mixture_ratio", "flow"]
        feeds = any(lines.port(e).direction != "in" for e in lines.beyond if e[0] == part.id)
        if part.type.reservoir and ("fluid" not in part.params or not feeds):
            keys.insert(0, "pressure")
        found += [f"{part.id}.{key}" for key in keys if part.params.get(key) is not None]
    return sorted(found, key=lambda name: not name.endswith(".fluid"))


def _burn(project: Project, typed: Mapping[str, Value]) -> dict[str, Value]:
    """Tanks under gas are sized for a burn time, and so is a bottle that still has its first volume."""
    lines = Lines(project)
    supplies = {id for end in lines.beyond if lines.is_gas_port(end) for id, _port in lines.reach(end).ends}
    if not supplies:
        return {}
    time = typed.get("settings.burn_time", project.settings["burn_time"] or project.settings["end_time"])
    found: dict[str, Value] = {"settings.burn_time": time}
    for part in (part for part in project.elements if part.id in supplies and part.kind == "bottle"):
        volume, first = part.params["volume"], part.type.param["volume"].fresh
        found[f"{part.id}.pressure"] = part.params["pressure"]
        found[f"{part.id}.volume"] = None if time and volume == first else volume if time else volume or first
    return found


def design_values(project: Project, result: Result | None, typed: Mapping[str, Value]) -> dict[str, Value]:
    """The design point with what was typed, in that order.

    A burning chamber is sized for its thrust and mixture ratio, or for its two flows. Whichever pair was
    typed in last is completed from the result, and the other goes to auto.
    """
    values = {name: project.value(name) for name in design_point(project)} | _burn(project, typed)
    chambers = [part.id for part in project.elements if "thrust" in part.params]
    flows = [f"{part.id}.flow" for part in project.elements if part.kind == "injectors"]
    others = [name for name in values if name.endswith(".flow") and name not in flows]
    if project.settings["engine"] != "burning" or len(chambers) != 1 or len(flows) != 2 or others:
        return {**values, **typed}
    duty = [f"{chambers[0]}.thrust", f"{chambers[0]}.mixture_ratio"]
    values = {name: value for name, value in values.items() if name not in duty + flows}
    values |= {**{name: project.value(name) for name in duty + flows}, **typed}
    first = [name for name in values if name.partition(".")[0] == chambers[0]] + flows
    values = {name: values[name] for name in first} | values  # What is asked of the engine leads the form.
    if last := [name for name in duty + flows if typed.get(name) is not None]:
        given, freed = (duty, flows) if max(last, key=list(typed).index) in duty else (flows, duty)
        for name in given:
            if values[name] is None and result and isinstance(now := result.value(name), float):
                values[name] = float(f"{now:.4g}")
        values |= dict.fromkeys(freed)
    return values
