"""The project file (``.lre``): UTF-8 JSON that holds the inputs and the drawing."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from lregui.elements.contract.params import AUTO, SIZE
from lregui.errors import FileError, LreguiError
from lregui.files.atomic import StrPath, write_atomic
from lregui.files.decoding import decode, guessed_code_page
from lregui.files.json_layout import OneLine, laid_out
from lregui.files.json_reading import check_finite, parsed
from lregui.files.measured import read_measured, stored, written_measured
from lregui.files.migrations import present_version, upgraded
from lregui.files.reading import MAX_BYTES, read_bytes, too_large, unreadable
from lregui.files.schema import validated
from lregui.i18n import Text, _, example_text
from lregui.model.building import make_part, make_project
from lregui.model.memory import without_collection
from lregui.model.project import Connection, Line, Note, Part, Project, Scenario, Study, Target
from lregui.model.settings import SETTINGS
from lregui.model.targets import with_targets
from lregui.model.titles import shows_ids
from lregui.substances import UserLiquid
from lregui.units import ByVolume

FORMAT = "lregui"
SUFFIX = ".lre"


def load(path: StrPath) -> Project:
    """The project in a file. ``FileError`` names the file and what is wrong with it."""
    data = read_bytes(path)
    try:
        return loads(data)
    except FileError as error:
        raise unreadable(path, error.text, error.elements) from None


def doubt_about(path: StrPath) -> Text | None:
    """What to tell whoever has opened the file, if its letters may have been misread."""
    with suppress(FileError):
        if os.path.isfile(path) and (code_page := guessed_code_page(read_bytes(path))):
            return Text(
                "The file is not in UTF-8, and was read as {code_page}. If its names look wrong, "
                "save it as UTF-8 in the editor that wrote it, and open it again.",
                code_page=code_page,
            )
    return None


def save(project: Project, path: StrPath) -> None:
    """Write the project. If that fails, the old file is intact and ``FileError`` says why."""
    write_atomic(path, dumps(project).encode("utf-8"))


@without_collection()
def loads(data: bytes | str) -> Project:
    """The project in a file's bytes or text; ``FileError`` if there is none."""
    if len(data) > MAX_BYTES:
        raise FileError(too_large())
    document = parsed(data.lstrip("\ufeff") if isinstance(data, str) else decode(data))
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise FileError(Text('This is not an lregui project: it lacks "format": "lregui".'))
    try:
        return _project(validated(upgraded(document)))
    except LreguiError as error:
        raise FileError(error.text if shows_ids() else _by_name(error, document), error.elements) from None


def _by_name(error: LreguiError, document: dict[str, Any]) -> Text | str:
    """A fault told by its element's name.

    Where the file's own wording is at fault, the id stays beside the name: it is what to search the file for.
    """
    if not isinstance(error.text, Text) or not error.elements:
        return error.text
    said, template = error.text.args, error.text.template
    names = {e["id"]: example_text(e["name"]) for e in document.get("elements", ()) if e.get("name")}
    if said.keys() >= {"owner", "label", "reason"}:
        name = _("Project") if said["owner"] == "settings" else names.get(said["owner"], said["owner"])
        return Text("{name}, “{label}”: {reason}", name=name, label=said["label"], reason=said["reason"])
    named = {
        key: Text("“{name}” (“{id}” in the file)", name=name, id=said[key])
        for key in said.keys() & {"id", "owner", "source", "target", "end"}
        if (name := names.get(str(said[key]).partition(".")[0])) and f"“{{{key}}}”" not in template
    }
    return Text(template, **{**said, **named})


def _project(document: dict[str, Any]) -> Project:
    def records(key: str) -> list[dict[str, Any]]:
        return list(document.get(key, ()))

    for record in records("scenarios") + records("studies"):
        check_finite(record, record["name"])
    liquids = tuple(UserLiquid(**liquid) for liquid in records("liquids"))
    names: set[str] = set()
    for liquid in liquids:
        if liquid.name in names:
            raise FileError(Text("Two liquids are named “{name}”. Rename one.", name=liquid.name))
        names.add(liquid.name)
    project = make_project(
        [
            make_part(**e | {"rotation": e.get("rotation", 0) % 360}, liquids=liquids)
            for e in records("elements")
        ],
        [c | {"route": tuple(c.get("route", ()))} for c in records("connections")],
        document.get("settings"),
        title=document.get("title", ""),
        description=document.get("description", ""),
        title_page=document.get("title_page", {}),
        lines=tuple(Line(line.get("name", ""), line["from"], line["to"]) for line in records("lines")),
        notes=tuple(Note(**note) for note in records("notes")),
        liquids=liquids,
        **read_measured(document),
        scenarios=tuple(
            Scenario(s["name"], {name: stored(value) for name, value in s.get("values", {}).items()})
            for s in records("scenarios")
        ),
        studies=tuple(Study(s["name"], s["kind"], s.get("spec", {})) for s in records("studies")),
    )
    if project.settings["mode"] == SIZE:
        project = project.with_values({"settings.mode": SIZE})  # A frozen file whose mode was edited by hand.
    targets = [
        Target(t["hold"], t["at"], t["vary"], t.get("from"), t.get("to"), t.get("mode"))
        for t in records("targets")
    ]
    try:
        return with_targets(project, targets) if targets else project
    except LreguiError as error:
        raise FileError(Text("Targets: {text}", text=error.text), error.elements) from None


def dumps(project: Project) -> str:
    """The file's text. It holds every value, and so does not depend on a release's defaults."""
    document = {
        "format": FORMAT,
        "version": present_version(),
        **_filled(title=project.title, description=project.description, title_page=dict(project.title_page)),
        "settings": _values(project.settings, SETTINGS),
        **_filled(liquids=[_liquid(liquid) for liquid in project.liquids]),
        "elements": [_element(part) for part in project.elements],
        "connections": [_connection(connection) for connection in project.connections],
        **_filled(
            lines=[OneLine({"name": x.name, "from": x.start, "to": x.end}) for x in project.lines],
            notes=[{"text": note.text, "position": note.position} for note in project.notes],
            scenarios=[{"name": s.name, "values": _values(s.values, s.values)} for s in project.scenarios],
            studies=[{"name": s.name, "kind": s.kind, "spec": s.spec} for s in project.studies],
            targets=[_target(target) for target in project.targets],
        ),
    }
    return laid_out(document | written_measured(project)) + "\n"


def _filled(**fields: Any) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value}


def _values(values: Mapping[str, Any], order: Iterable[str]) -> dict[str, Any]:
    return {key: _written(values[key]) for key in order}


def _written(value: Any) -> Any:
    return AUTO if value is None else value.stored if isinstance(value, ByVolume) else value


def _element(part: Part) -> dict[str, Any]:
    return {
        "id": part.id,
        "kind": part.kind,
        **_filled(name=part.name, position=part.position, rotation=part.rotation % 360, flipped=part.flipped),
        "params": _values(part.params, part.type.param),
        **_filled(frozen={key: [*map(_written, pair)] for key, pair in part.frozen.items()}),
    }


def _target(t: Target) -> OneLine:
    fields = {"hold": t.output, "at": t.value, "vary": t.input, "from": t.low, "to": t.high, "mode": t.mode}
    return OneLine({key: value for key, value in fields.items() if value is not None})


def _connection(c: Connection) -> OneLine:
    return OneLine(
        {"from": f"{c.source}.{c.source_port}", "to": f"{c.target}.{c.target_port}"}
        | _filled(section=c.section)
        | ({} if c.z is None else {"z": c.z})
        | _filled(route=c.route)
    )


def _liquid(liquid: UserLiquid) -> dict[str, Any]:
    constants = {key: getattr(liquid, key) for key, _label, _quantity in liquid.CONSTANTS}
    return {
        "name": liquid.name,
        **_filled(source=liquid.source, role=liquid.role, formula=liquid.formula),
        **{key: value for key, value in constants.items() if value is not None},
        "rows": liquid.rows,
    }
