"""A project and its result as a drawing, kept up to date with the least work."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from lregui.drawing import painting
from lregui.drawing.colours import DARK, LIGHT, Legend, Theme, fluid_colour, line_colours, own_fluid
from lregui.drawing.diagram import Diagram, Key
from lregui.drawing.figures import Figure, Picture, shifted
from lregui.drawing.geometry import Box, union
from lregui.drawing.labels import Labels, Overlay, texts
from lregui.elements.contract.messages import ERROR, WARNING, Message
from lregui.i18n import N_, _
from lregui.model.project import Project
from lregui.model.results import Result

_MEDIA = {"hot_gas": N_("Hot gas"), "shaft": N_("Shaft")}
_FAULTS = {ERROR: N_("error"), WARNING: N_("warning")}
_MARGIN = 12
_MOST_BADGED = 2
"""Of a message that names more elements, only the chief one carries the full badge."""


class Dirty(NamedTuple):
    """The places that look different: in the symbols and lines, and in what is written over them."""

    drawing: list[Box]
    writing: list[Box]
    retyped: Sequence[Box] = ()
    """Rows of text that have changed where they stand."""


class Drawing:
    def __init__(self, theme: Theme = LIGHT, colour_by: str = "fluid", lettering: float = 1.0) -> None:
        self.theme = theme
        self.colour_by = colour_by
        self.diagram = Diagram()
        self.labels = Labels(self.diagram, lettering)
        self.inks: dict[Key, tuple[str, int]] = {}
        """For each line, its colour and the sense of its flow."""
        self.contents: dict[str, str] = {}
        """The colour of each part that names its own fluid."""
        self.badges: dict[str, str] = {}
        self.legend = Legend()

    @property
    def box(self) -> Box:
        return union([self.diagram.box, *(label.box for label in self.labels.all.values())])

    def arrange(self, project: Project) -> Dirty:
        """Follow the project's geometry and leave all texts and colours as they are."""
        change = self.diagram.update(project)
        return Dirty(change.boxes, self.labels.follow(change) + self.labels.lead_sensors())

    def annotate(
        self, result: Result | None, overlay: Overlay | None = None, said: Sequence[Message] = ()
    ) -> Dirty:
        """Take texts, colours and badges from the present project and a result, which may be an older one.

        With an ``overlay``, the badges are those of ``said``, the messages of the run that it shows.
        """
        diagram, theme, project = self.diagram, self.theme, self.diagram.project
        writing, retyped = self.labels.write(texts(diagram, result, overlay))
        wired = result if result is not None and same_wiring(result.project, project) else None
        colours, legend = line_colours(project, wired, self.colour_by, theme)
        sections = wired.connections if wired and overlay is None else {}
        inks, media = {}, set()
        for number, key in enumerate(diagram.keys):
            flow = sections[number].flow if number in sections else 0.0
            medium = diagram.wires[key].medium
            media.add(medium)
            inks[key] = colours.get(number, theme.faint), (flow > 0) - (flow < 0) or int(medium == "hot_gas")
        contents = {}
        for part in project.elements if self.colour_by == "fluid" else ():
            if "fluid" in part.params and (fluid := own_fluid(project, part.id)):
                contents[part.id] = fluid_colour(fluid, theme.dark)
        badges = _badges(result) if result is not None and overlay is None else _faults(said)
        drawing = []
        if inks != self.inks or contents != self.contents:
            drawing.append(diagram.box)
        writing += [
            diagram.placed[id].box.grown(10)
            for id, _level in badges.items() ^ self.badges.items()
            if id in diagram.placed
        ]
        others = tuple((_(title), medium) for medium, title in _MEDIA.items() if medium in media)
        levels = set(badges.values())
        self.legend = legend._replace(
            entries=legend.entries[:8] + others * (self.colour_by == "fluid"),
            stand_in=_("stand-in coefficient") if painting.STAND_IN in levels else "",
            faults=tuple((_(word), level) for level, word in _FAULTS.items() if level in levels),
        )
        self.inks, self.contents, self.badges = inks, contents, badges
        return Dirty(drawing, writing, retyped)

    def part_figures(self, id: str) -> tuple[Figure, ...]:
        """About the part's position."""
        diagram, placed = self.diagram, self.diagram.placed[id]
        ports = {
            key[1] if key[0] == id else key[3]: self.inks[key][0]
            for key in diagram.attached.get(id, ())
            if key in self.inks and diagram.wires[key].medium == "fluid"
        }
        colour = self.contents.get(id) or ports.get("out") or next(iter(ports.values()), self.theme.faint)
        others = tuple(item for item in ports.items() if item[1] != colour)
        return painting.symbol_figures(placed.symbol, placed.used, colour, self.theme, others)

    def wire_figures(self, key: Key) -> list[Figure]:
        colour, sense = self.inks.get(key, (self.theme.faint, 0))
        return painting.wire_figures(self.diagram.wires[key], colour, sense, self.theme)

    def picture(self, legend: bool = True, stale: bool = False) -> Picture:
        diagram, theme, box = self.diagram, self.theme, self.box
        figures = [
            figure for key in sorted(diagram.keys, key=diagram.layer) for figure in self.wire_figures(key)
        ]
        captions = []
        for id in diagram.project.parts:
            figures += (shifted(figure, *diagram.placed[id].position) for figure in self.part_figures(id))
        for label in self.labels.led.values():
            figures += painting.leader(label, theme)
        for label in self.labels.all.values():
            captions += painting.label_captions(label, theme, stale)
        for id, level in self.badges.items():
            if placed := diagram.placed.get(id):
                at = painting.badge_place(placed, level)
                figures += (shifted(f, *at) for f in painting.badge_figures(level, theme))
        keys, words, width = painting.legend_figures(self.legend, theme)
        if legend and words:
            x, y = box.left, box.bottom + _MARGIN
            figures += (shifted(figure, x, y) for figure in keys)
            captions += (word._replace(x=word.x + x, y=word.y + y) for word in words)
            box = union([box, Box(x, y, x + width, y + painting.LEGEND_HEIGHT)])
        return Picture(box.grown(_MARGIN), theme.paper, figures, captions)


def same_wiring(a: Project, b: Project) -> bool:
    """Whether a connection's number means the same in both."""
    return a.connections is b.connections or (
        len(a.connections) == len(b.connections)
        and all(
            (c.source, c.source_port, c.target) == (d.source, d.source_port, d.target)
            for c, d in zip(a.connections, b.connections, strict=True)
        )
    )


def _badges(result: Result) -> dict[str, str]:
    badges = {e.id: painting.STAND_IN for e in result.network.elements.values() if e.solved and e.stand_ins}
    return badges | _faults(result.messages)


def _faults(messages: Sequence[Message]) -> dict[str, str]:
    badges: dict[str, str] = {}
    faults = [m for level in (WARNING, ERROR) for m in messages if m.level == level]
    faults = [message for message in faults if message.code != painting.STAND_IN]
    for message in faults:
        badges.update(dict.fromkeys(message.elements, painting.INVOLVED + message.level))
    for message in faults:
        chief = message.elements[: 1 if len(message.elements) > _MOST_BADGED else None]
        badges.update(dict.fromkeys(chief, message.level))
    return badges


def picture(
    project: Project,
    result: Result | None = None,
    *,
    dark: bool = False,
    colour_by: str = "fluid",
    overlay: Overlay | None = None,
    said: Sequence[Message] = (),
    legend: bool = True,
    moment: str = "",
) -> Picture:
    """The whole sheet, in the present language and units. ``colour_by`` is a key of ``colours.COLOUR_BY``."""
    drawing = Drawing(DARK if dark else LIGHT, colour_by)
    drawing.arrange(project)
    drawing.annotate(result, overlay, said)
    drawing.legend = drawing.legend._replace(moment=moment)
    return drawing.picture(legend)
