"""What a reader calls an element. Ids are English words, so only an English reader is shown them."""

from __future__ import annotations

import re
from collections import defaultdict

from lregui.i18n import Text, _, catalogue, language
from lregui.model.project import Project

_ID = re.compile(r" \(([^()\s]+)\)|(?<![\w.=-])([a-z][a-z0-9_]*(?:\.[a-z]\w*)?)(?![\w=])")
"""In brackets after a name, or bare; with a parameter or without."""
_last: tuple[object, str, dict[str, str]] = None, "", {}


def shows_ids() -> bool:
    return language() == "en"


def distinct_title(project: Project, id: str) -> str:
    """An element's title. Namesakes are told apart by their ids, or else by numbers."""
    return distinct_titles(project)[id]


def distinct_titles(project: Project) -> dict[str, str]:
    """Every element's ``distinct_title``. The last answer is kept, for a long list asks many times."""
    global _last
    elements, spoken, titles = _last
    if elements is not project.elements or spoken != language():
        namesakes, titles = defaultdict(list), {}
        for part in project.elements:
            namesakes[part.title].append(part.id)
        for title, ids in namesakes.items():
            for number, id in enumerate(ids, 1):
                mark = f" ({id})" if shows_ids() else f" №{number}"
                titles[id] = title if len(ids) == 1 or title == id else title + mark
        _last = project.elements, language(), titles
    return titles


def worded(text: object, project: Project) -> str:
    """A solver's sentence with its elements named in the present language, whichever it was made in."""
    sentence, done, start = str(text), "", 0
    for found in _ID.finditer(sentence):
        before, bracketed = sentence[start : found.start()], found[1] is not None
        id, _dot, key = (found[1] or found[2]).partition(".")
        if (part := project.parts.get(id)) is None:
            continue
        known = (part.name, part.title, catalogue("ru", "examples*").get(part.name, ""))
        name = next((name for name in known if name and before.endswith(name)), "")
        arrowed = before.endswith("→ ") or sentence.startswith(" →", found.end())
        if bracketed and name and not key and name != id:
            new = f"{part.title} ({id})" if shows_ids() else distinct_title(project, id)
            before = before.removesuffix(name)
        elif shows_ids() or (part.name and not key and not arrowed) or before.endswith(("«", "“")):
            continue
        else:
            new, declared = distinct_title(project, id), part.type.param.get(key) or part.type.output.get(key)
            if key and declared is None:
                continue
            if declared and not (bracketed and before.endswith(_(declared.label))):
                new = f"«{new}: {_(declared.label)}»"
            new = f" ({new})" if bracketed else new
        done, start = done + before + new, found.end()
        if key and declared and sentence.startswith(label := f" ({_(declared.label)})", start):
            start += len(label)  # The new name holds it already.
    return done + sentence[start:]


class Worded(Text):
    """A text that is ``worded`` whenever it is shown."""

    __slots__ = ("project",)

    def __init__(self, text: Text | str, project: Project) -> None:
        super().__init__("", text=text)
        self.project = project

    def __str__(self) -> str:
        return worded(self.args["text"], self.project)
