"""What is written on the sheet, and a place for each text that covers nothing else."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

from lregui import units
from lregui.drawing import sensors
from lregui.drawing.diagram import Change, Diagram
from lregui.drawing.figures import text_width
from lregui.drawing.geometry import Box, Index, nearest_segment, span, union
from lregui.elements import KINDS, Element, Output
from lregui.elements.contract.params import FLOW
from lregui.i18n import _, example_text
from lregui.model.assumed import assumed_state
from lregui.model.results import Result

NAME, VALUE, LETTER, NOTE = "name", "value", "letter", "note"
SIZES = {NAME: 11.0, VALUE: 12.0, LETTER: 14.0, NOTE: 11.0}
LEADING = 1.2
TICK = 7.0
"""Half the length of the stroke that marks a section."""
NEAR = 4.0
_GAPS = (NEAR, 10, 16, 22, 28, 40, 56, 76, 100, 130)
_LONGEST_NAME, _LONGEST_NOTE = 60, 5000
_SCALES = (1.0, 1.15, 1.3, 1.5, 1.75, 2.0)
_READABLE = 0.78
"""The share of its usual size at which a text is still easy to read on a laptop."""
_STILL_EVEN = 0.72
"""Down to this zoom, texts of one size read better than larger ones of several."""
_PARTNER = {"letter": "pressure", "pressure": "letter"}
_ORDER = {"note": 0, "letter": 1, "pressure": 2, "part": 3}

Rows = tuple[tuple[str, str], ...]
"""Lines of text, each with its style."""
Owner = tuple[str, Any]
"""``part`` and an id, ``letter`` or ``pressure`` and a connection's key, or ``note`` and its number."""
Overlay = Mapping[str, Sequence[str]]


class Label(NamedTuple):
    rows: Rows
    box: Box
    align: str
    target: Box | None = None
    """What it belongs to, if that is so far off that a leader is drawn."""
    scale: float = 1.0
    """Of its letters, against ``SIZES``."""


def lettering(zoom: float) -> float:
    """How much larger than usual the texts should be, to be read on a sheet that is shown so small."""
    if zoom >= _STILL_EVEN:
        return 1.0
    return next((scale for scale in _SCALES if scale * zoom >= _READABLE), _SCALES[-1])


@lru_cache(maxsize=1024)
def wrapped(text: str, width: float, style: str = NAME) -> Rows:
    rows: list[str] = []
    for paragraph in text.splitlines():
        rows.append("")
        for word in "".join(c if c.isprintable() else " " for c in paragraph).split():
            if rows[-1] and text_width(f"{rows[-1]} {word}", SIZES[style]) > width:
                rows.append("")
            rows[-1] = f"{rows[-1]} {word}".lstrip()
    return tuple((row, style) for row in rows)


def shown(output: Output, value: Any, digits: int = 3) -> str:
    if isinstance(value, str):
        return _((output.options or {}).get(value, value))
    return units.format_value(value, output.quantity, digits)


@cache
def _written(kind: str) -> list[Output]:
    return [output for output in KINDS[kind].outputs if output.on_schematic]


def texts(diagram: Diagram, result: Result | None, overlay: Overlay | None = None) -> dict[Owner, Rows]:
    """Names, values, section letters and notes. ``overlay`` gives elements' text in place of all values."""
    project = diagram.project
    found: dict[Owner, Rows] = {}
    for number, note in enumerate(project.notes):
        found["note", number] = wrapped(example_text(note.text)[:_LONGEST_NOTE], 300, NOTE) or (("…", NOTE),)
    steady = result if overlay is None else None
    for name, number in project.sections.items():
        found["letter", diagram.keys[number]] = (("".join(filter(str.isprintable, name[:20])), LETTER),)
        if steady and (section := steady.sections.get(name)):
            found["pressure", diagram.keys[number]] = (
                (units.format_value(section.p, units.PRESSURE, 3), VALUE),
            )
    for part in project.elements:
        rows: Rows = ()
        if part.name not in ("", part.type.title) or not diagram.placed[part.id].symbol.minor:
            title = part.title
            rows = wrapped(title if len(title) <= _LONGEST_NAME else title[:_LONGEST_NAME] + "…", 96)
        if overlay is not None:
            rows += tuple((text, VALUE) for text in overlay.get(part.id, ()))
        elif steady and not part.type.ports:
            rows += tuple((text, VALUE) for text in sensors.steady_lines(project, steady, part))
        elif steady and (element := steady.network.solved_element(part.id)):
            for output in _written(part.kind):
                value = element.out.get(output.name, element.v.get(output.name))
                if value is not None and not isinstance(value, tuple):
                    rows += (("Ø" * (output.quantity is units.BORE) + shown(output, value), VALUE),)
            rows += tuple((text, VALUE) for text in _setting_and_flow(element))
        if rows:
            found["part", part.id] = rows
    return found


def opening_text(opening: Any) -> str:
    return _("{share} % open").format(share=units.format_number(100 * opening, 2)) if opening else _("shut")


def _setting_and_flow(element: Element) -> Iterator[str]:
    """A source says the state that was assumed for it, and a valve that is not wide open says so.

    Where flows are found, they show at such valves and at ends.
    """
    if element.reservoir and (state := assumed_state(element)):
        yield str(state)
    opening, flow = element.out.get("opening", element.v.get("opening")), element.out.get("flow")
    flow = element.out.get("total_flow", flow)
    throttled = isinstance(opening, float) and opening < 0.995
    if throttled:
        yield opening_text(opening)
    discharges = element.reservoir and all(station.inflow(element) >= 0 for station in element.stations)
    if element.mode == FLOW and flow and (throttled or discharges):
        yield units.format_value(abs(flow), units.MASS_FLOW, 3)


def measure(rows: Rows) -> tuple[float, float]:
    width = max(text_width(text, SIZES[style], style == LETTER) for text, style in rows)
    return width, LEADING * sum(SIZES[style] for _text, style in rows)


class Labels:
    """A label keeps its place while its text fits there, so that values do not jump about as they change.

    Each is placed at its usual size, and then grows toward ``scale`` while there is room beside its owner.
    """

    def __init__(self, diagram: Diagram, scale: float = 1.0) -> None:
        self.diagram, self.scale = diagram, scale
        self.all: dict[Owner, Label] = {}
        self.index: Index[Owner] = Index()
        self.led: dict[Owner, Label] = {}
        """Those that have a leader."""
        self._wanted: Iterable[Owner] = ()
        """In the order in which a fresh sheet places them."""

    def write(self, wanted: Mapping[Owner, Rows]) -> tuple[list[Box], list[Box]]:
        """Show these texts and no others. Returns where labels came or went, and the rows that changed."""
        self._wanted = wanted
        dirty = [self._remove(owner) for owner in self.all.keys() - wanted.keys()]
        homeless, retyped = {}, list[Box]()
        for owner, rows in wanted.items():
            label = self.all.get(owner)
            if label is not None and label.rows == rows:
                continue
            if label and len(label.rows) == len(rows) and measure(rows)[0] * label.scale <= label.box.width:
                self.all[owner] = label._replace(rows=rows)
                retyped += _changed_rows(label, rows)
            else:
                homeless[owner] = rows
        return dirty + self._settle(homeless), retyped

    def follow(self, change: Change) -> list[Box]:
        """Move the labels of what has moved, and those that it now covers."""
        diagram, notes = self.diagram, self.diagram.project.notes
        owners: list[Owner] = [("part", id) for id in sorted(change.parts)]
        owners += [(role, key) for key in sorted(change.wires) for role in ("letter", "pressure")]
        owners += [owner for box in change.boxes for owner in self.index.within(box)]
        owners += [
            ("note", i)
            for i, n in enumerate(notes)
            if (old := self.all.get(("note", i))) and old.box[:2] != n.position
        ]
        homeless, dirty = {}, []
        for owner in dict.fromkeys(owners):
            if owner in self.all:
                if (
                    owner[1] in (range(len(notes)) if owner[0] == "note" else diagram.placed)
                    or owner[1] in diagram.wires
                ):
                    homeless[owner] = self.all[owner].rows
                else:
                    dirty.append(self._remove(owner))
        return dirty + self._settle(homeless)

    def rescale(self, scale: float) -> None:
        self.scale = scale
        self._settle({owner: self.all[owner].rows for owner in self._wanted if owner in self.all})

    def lead_sensors(self) -> list[Box]:
        """Keep each sensor's leader among those of the labels."""
        old = {owner: label for owner, label in self.led.items() if owner[0] == "sensor"}
        new = {
            ("sensor", id): Label((), rim, "", target) for id, rim, target in sensors.leaders(self.diagram)
        }
        self.led = {owner: label for owner, label in self.led.items() if owner not in old} | new
        return [_reach(label) for label in {*old.values()} ^ {*new.values()}]

    def _remove(self, owner: Owner) -> Box:
        self.index.drop(owner)
        self.led.pop(owner, None)
        return _reach(self.all.pop(owner))

    def _settle(self, homeless: dict[Owner, Rows]) -> list[Box]:
        dirty = [self._remove(owner) for owner in homeless if owner in self.all]
        owners = sorted(homeless, key=lambda owner: _ORDER[owner[0]])
        for owner in owners:
            self._put(owner, self._place(owner, homeless[owner]))
        growing = [owner for owner in owners if owner[0] != "note"]
        for scale in _SCALES[1 : _SCALES.index(self.scale) + 1]:  # By turns, so that neighbours grow alike.
            growing = [owner for owner in growing if self._grow(owner, scale)]
        return dirty + [_reach(self.all[owner]) for owner in owners]

    def _put(self, owner: Owner, label: Label) -> None:
        self.all[owner] = label
        self.index.put(owner, (label.box,))
        if label.target:
            self.led[owner] = label

    def _grow(self, owner: Owner, scale: float) -> bool:
        old, (target, sides) = self.all[owner], self._target(owner)
        self._remove(owner)
        top = min(self.diagram.box.top, old.box.top)
        places = _candidates(target, *_room(old.rows, scale), sides, _GAPS[: 3 if owner[0] == "part" else 4])
        if owner[0] != "part":  # Across its line, a section's value could be taken for another's.
            places = (place for place in places if place[1].overlaps(old.box))
        # A label that stood out above the drawing would make all of it smaller.
        for gap, box, align in sorted(places, key=lambda place: place[1].top < top - _GAPS[3]):
            if self._is_free(box, owner) and (gap == NEAR or not self._cut_off(box, target, owner[1])):
                self._put(owner, Label(old.rows, box, align, None, scale))
                return True
        self._put(owner, old)
        return False

    def _is_free(self, box: Box, owner: Owner) -> bool:
        # Side by side, section 6 and its 4 MPa would read as 64 MPa.
        partner = self.all.get((_PARTNER.get(owner[0], ""), owner[1]))
        if partner and partner.box.overlaps(Box(box.left - 20, box.top, box.right + 20, box.bottom)):
            return False
        wide, diagram = Box(box.left - 2, box.top, box.right + 2, box.bottom), self.diagram
        return self.index.is_free(wide) and diagram.symbols.is_free(wide) and diagram.lines.is_free(box)

    def _target(self, owner: Owner) -> tuple[Box, list[str]]:
        """What a label stands beside, and on which sides it may, the best first."""
        (role, of), diagram = owner, self.diagram
        if role == "part":
            target = diagram.placed[of].box
            sides = [diagram.placed[of].symbol.label or "above", "above", "below", "right", "left"]
            sides = sensors.clear_sides(diagram, of) or sides
        else:
            (x, y), (level, _upright) = diagram.wires[of].middle
            # On a short line the pressure is wider than the gap, and is written under the fittings.
            below = TICK + 2 if max(lane.width for lane in diagram.lines.boxes[of]) < 80 else TICK - 3
            target = span((x, y - TICK + 3), (x, y + below)) if level else span((x - TICK, y), (x + TICK, y))
            sides = ["above", "below"] if level else ["right", "left"]
            sides = sides if role == "letter" else sides[::-1]
        return target, list(dict.fromkeys(sides))

    def _place(self, owner: Owner, rows: Rows) -> Label:
        role, of = owner
        if role == "note":
            (x, y), (width, height) = self.diagram.project.notes[of].position, measure(rows)
            return Label(rows, Box(x, y, x + width, y + height), "left")
        target, sides = self._target(owner)
        first = beyond = None
        for gap, box, align in _candidates(target, *_room(rows), sides, _GAPS):
            if beyond and gap > 30:
                break
            first = first or Label(rows, box, align)
            if self._is_free(box, owner):
                if gap == NEAR or not self._cut_off(box, target, of):
                    return Label(rows, box, align, target if gap > 22 else None)
                beyond = beyond or Label(rows, box, align, target)
        assert first is not None
        return beyond or first

    def _cut_off(self, box: Box, target: Box, of: object) -> bool:
        """Whether another's line or symbol lies between a label and what it names."""
        between = span(target.centre, nearest_segment([box[:2], box[2:]], target.centre)[2])
        if of in self.diagram.placed and any(id != of for id in self.diagram.symbols.within(between)):
            return True
        return any(of not in (key, key[0], key[2]) for key in self.diagram.lines.within(between))


def _room(rows: Rows, scale: float = 1.0) -> tuple[float, float]:
    width, height = measure(rows)
    # Room for one more digit spares most values a move when they change.
    return scale * (width + 2 * (rows[-1][1] == VALUE)), scale * height


def _changed_rows(label: Label, rows: Rows) -> Iterator[Box]:
    left, top, right, _bottom = label.box
    for old, new in zip(label.rows, rows, strict=True):
        bottom = top + LEADING * SIZES[new[1]] * label.scale
        if old != new:
            yield Box(left, top, right, bottom)
        top = bottom


def _reach(label: Label) -> Box:
    return union([label.box, label.target or label.box])


def _candidates(
    target: Box, width: float, height: float, sides: Iterable[str], gaps: Iterable[float]
) -> Iterator[tuple[float, Box, str]]:
    """Places around ``target``, the best first."""
    cx, cy = target.centre
    for gap in gaps:
        for slides in ((0,), (0.25, -0.25, 0.5, -0.5), (1, -1)):
            for side in sides:
                for slide in slides:
                    if side in ("above", "below"):
                        x = cx - width / 2 + slide * width * 0.5 + 8 * int(slide)
                        y = target.top - gap - height if side == "above" else target.bottom + gap
                        align = {1: "left", -1: "right"}.get(int(slide), "center")
                    else:
                        x = target.right + gap if side == "right" else target.left - gap - width
                        y = cy - height / 2 + slide * height * 0.5 + 5 * int(slide)
                        align = "left" if side == "right" else "right"
                    yield gap, Box(x, y, x + width, y + height), align
