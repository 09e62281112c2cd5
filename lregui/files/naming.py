"""Names that tell elements apart for a reader who has the drawing, but not the ids."""

from __future__ import annotations

import re
from collections import defaultdict

from lregui.i18n import _, language
from lregui.model.project import Connection, Part, Project

_FARTHEST = 12
"""Elements that are passed in search of a named section."""
_LONGEST_MARKS = 16
_ID = re.compile(r" \(([^()]+)\)")
_PLAIN_ID = re.compile(r"[a-z_]+(\d*)")


def _in_words(part: Part) -> str:
    """As “Pipe 2” for ``pipe2``."""
    plain = None if part.name else _PLAIN_ID.fullmatch(part.id)
    return f"{_(part.type.title)} {plain[1]}".strip() if plain else part.title


class Names(dict[str, str]):
    """By id. Namesakes have the window's numbers, and the sections around them: “Bend №3 (л–м)”."""

    def __init__(self, project: Project, ids: bool = True) -> None:
        """Without ``ids``, for a reader who never sees them, an element with no name goes by its kind."""
        super().__init__()
        self.short: dict[str, str] = {}
        """Without the sections."""
        self._titles = {p.id: p.title if ids else _in_words(p) for p in project.elements}
        self._into: dict[str, list[Connection]] = defaultdict(list)
        self._out_of: dict[str, list[Connection]] = defaultdict(list)
        for connection in project.connections:
            self._into[connection.target].append(connection)
            self._out_of[connection.source].append(connection)
        alike: dict[str, list[str]] = defaultdict(list)
        for id, title in self._titles.items():
            alike[title].append(id)
        for title, namesakes in alike.items():
            for number, id in enumerate(namesakes, 1):
                place = self._place(id) if len(namesakes) > 1 else ""
                if len(namesakes) == 1:
                    self[id] = title
                elif language() != "en":
                    self[id] = f"{title} №{number}{place}"
                else:  # The English window shows ids, so there a bare number would not say where to look.
                    self[id] = f"{title} {number}{place}" if place or not ids else f"{title} ({id})"
                self.short[id] = self[id].removesuffix(place)

    def _place(self, id: str) -> str:
        before, after = self._section(id, upstream=True), self._section(id, upstream=False)
        return f" ({before}–{after})" if before and after and len(before + after) <= _LONGEST_MARKS else ""

    def _section(self, id: str, upstream: bool) -> str:
        for _step in range(_FARTHEST):
            ways = (self._into if upstream else self._out_of)[id]
            if len(ways) != 1:
                break
            if ways[0].section:
                return ways[0].section
            id = ways[0].source if upstream else ways[0].target
        return ""

    def within(self, text: object) -> str:
        """A solver's sentence, with each “Name (id)” in it replaced by the name here."""
        sentence, done, start = str(text), "", 0
        for found in _ID.finditer(sentence):
            before, id = sentence[start : found.start()], found[1]
            if id in self and before.endswith(self._titles[id]):
                done += before.removesuffix(self._titles[id]) + self[id]
                start = found.end()
        return done + sentence[start:]
