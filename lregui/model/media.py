"""What each connection carries. A pipe's ports take any fluid, so a line is hot by what it is joined to."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from lregui.elements import KINDS, Port
from lregui.elements.contract.params import SIZE
from lregui.model.project import Part, Project


class GasLine(NamedTuple):
    """All that hangs together with a port for hot gas, up to the burners, vessels and nozzles."""

    connections: list[int]
    parts: list[Part]
    ends: list[tuple[Part, Port]]
    whole: bool
    """No way through any of its parts ends in an open port."""

    @property
    def made(self) -> bool:
        return any(port.name == part.type.makes for part, port in self.ends)

    @property
    def hot(self) -> bool:
        """Otherwise a tank or a bottle feeds it, as it does an expander's turbine."""
        return self.made or not any(part.type.hub for part, _port in self.ends)


@cache
def _ports(kind: str, medium: str) -> frozenset[str]:
    return frozenset(port.name for port in KINDS[kind].ports if port.medium == medium)


def gas_lines(project: Project) -> list[GasLine]:
    kinds = {kind for kind in {part.kind for part in project.elements} if _ports(kind, "hot_gas")}
    if not kinds:
        return []
    parts, connections = project.parts, project.connections
    starts = [part for part in project.elements if part.kind in kinds]
    joined: dict[str, list[tuple[int, str]]] = {id: [] for id in parts}
    for number, c in enumerate(connections):
        joined[c.source].append((number, c.source_port))
        joined[c.target].append((number, c.target_port))
    lines, seen = [], set[int]()
    for first in [
        n for part in starts for n, name in joined[part.id] if name in _ports(part.kind, "hot_gas")
    ]:
        if first in seen:
            continue
        numbers, passed, ends, whole = [first], dict[str, Part](), [], True
        seen.add(first)
        for number in numbers:
            c = connections[number]
            for part, name in ((parts[c.source], c.source_port), (parts[c.target], c.target_port)):
                kind = part.type
                if kind.reservoir or not kind.port[name].steady:
                    ends.append((part, kind.port[name]))
                elif part.id not in passed:
                    passed[part.id], open_ports = part, set[str]().union(*kind.paths)
                    for n, port in joined[part.id]:
                        open_ports.discard(port)
                        if n not in seen and kind.port[port].steady and kind.port[port].medium != "shaft":
                            seen.add(n)
                            numbers.append(n)
                    whole = whole and not open_ports
        lines.append(GasLine(numbers, list(passed.values()), ends, whole))
    return lines


def media(project: Project) -> dict[int, str]:
    """For the connections of those lines, ``hot_gas`` or ``fluid``."""
    return {n: "hot_gas" if line.hot else "fluid" for line in gas_lines(project) for n in line.connections}


def only_drawn(project: Project, mode: str) -> set[int]:
    """The connections of hot gas that are not calculated.

    That is all of them unless the engine burns; and then, those of a line that is unfinished, or whose
    turbine was never sized although the pumps were.
    """
    pumps = (part.params for part in project.elements if part.type.suction)
    built = mode != SIZE and all(pump["head"] or pump["head_curve"] for pump in pumps)
    drawn = set()
    for line in gas_lines(project):
        live = project.settings["engine"] == "burning" and line.made and line.whole and len(line.ends) > 1
        if line.hot and (not live or (built and any(map(_unsized, line.parts)))):
            drawn.update(line.connections)
    return drawn


def _unsized(part: Part) -> bool:
    kind = part.type
    turns = any(port.medium == "shaft" for port in kind.ports)
    return turns and all(part.params[param.name] is None for param in kind.params if param.hardware)
