"""Reading what defines a study. Whatever comes from a file or a caller is checked here."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from lregui import units
from lregui.elements import Output
from lregui.elements.contract.messages import WARNING, Message
from lregui.elements.contract.params import Number
from lregui.errors import InputError
from lregui.i18n import Text
from lregui.model.project import Project, checked
from lregui.model.results import Result, declared_output
from lregui.model.targets import overruled, varying
from lregui.units import Quantity

Spec = Mapping[str, Any]

MAX_POINTS = 100_000
MAX_NUMBERS = 5_000_000
"""Points times inputs and outputs."""
_MOST_DEFAULT_OUTPUTS = 12


def check_size(points: int, columns: int = 1) -> None:
    if points > MAX_POINTS:
        text = Text(
            "The study has {count} points, and the limit is {limit}. Use fewer.",
            count=points,
            limit=MAX_POINTS,
        )
        raise InputError(text)
    if points * columns > MAX_NUMBERS:
        text = Text(
            "The study would hold {count} numbers, and the limit is {limit}. Use fewer points or results.",
            count=points * columns,
            limit=MAX_NUMBERS,
        )
        raise InputError(text)


def brief(value: object) -> str:
    return str(value)[:60]


def fields(data: object, required: Iterable[str], optional: Iterable[str] = ()) -> Spec:
    """``data`` as a record with these keys and no others."""
    known = [*required, *optional]
    if not isinstance(data, Mapping):
        text = Text("“{value}” must be a record with the keys: {keys}.", value=brief(data), keys=known)
        raise InputError(text)
    for key in data:
        if key not in known:
            raise InputError(
                Text("A study has no key “{key}” here. It has: {keys}.", key=brief(key), keys=known)
            )
    for key in required:
        if key not in data:
            raise InputError(Text("The study lacks the key “{key}”.", key=key))
    return data


def listed(data: object, key: str) -> list[Any]:
    if isinstance(data, str | bytes | Mapping) or not isinstance(data, Iterable):
        raise InputError(Text("“{key}” must be a list, not “{value}”.", key=key, value=brief(data)))
    found = []
    for item in data:
        found.append(item)
        check_size(len(found))
    return found


def number(raw: object, quantity: Quantity, name: object) -> float:
    """An SI number, or text with a unit."""
    try:
        value = units.parse(raw, quantity, bare="si") if isinstance(raw, str) else raw
        if isinstance(value, Real) and not isinstance(value, bool) and abs(float(value)) < 1e100:
            return float(value)
    except InputError as error:
        raise InputError(Text("{name}: {text}", name=name, text=error.text)) from None
    except OverflowError:
        pass
    reason = Text("“{value}” is not a finite number", value=brief(raw))
    raise InputError(Text("{name}: {text}", name=name, text=reason))


def whole(raw: object, name: object, least: int) -> int:
    value = number(raw, units.COUNT, name)
    if value != math.floor(value) or value < least:
        text = Text(
            "{name}: give a whole number from {least}, not “{value}”.",
            name=name,
            least=least,
            value=brief(raw),
        )
        raise InputError(text)
    return int(value)


def numeric_input(project: Project, name: object) -> Number:
    param = project.parameter(name if isinstance(name, str) else brief(name))
    if not isinstance(param, Number):
        raise InputError(Text("{name} is not a number. Compare its choices as scenarios.", name=name))
    return param


def check_some_allowed(project: Project, name: str, values: Iterable[float]) -> None:
    """Single values beyond a parameter's limits are failed points, but a whole range is a mistake."""
    param, refusal = project.parameter(name), None
    for value in values:
        try:
            checked(name.rpartition(".")[0], param, value)
        except InputError as error:
            refusal = refusal or error
        else:
            return
    if refusal:
        raise refusal


def output(project: Project, name: object, numeric: bool = False) -> Output:
    declared = declared_output(project, name if isinstance(name, str) else brief(name))
    if numeric and declared.options:
        raise InputError(Text("{name} is a word, and this study needs a number.", name=name))
    return declared


def watched(project: Project, names: object, numeric: bool = False) -> list[str]:
    found = [names] if isinstance(names, str) else listed(() if names is None else names, "watch")
    for name in found:
        output(project, name, numeric)
    return list(dict.fromkeys(found))


def key_results(result: Result) -> list[str]:
    """What is watched when nothing is named: the headline figures, or else the flows at the line ends."""
    parts = result.project.elements
    names = [
        f"{part.id}.{o.name}"
        for part in parts
        for o in part.type.outputs
        if o.headline and not o.options and _has(result, part.id, o.name)
    ]
    for key in ("flow", "pressure"):
        if len(names) < 2:
            ends = [part for part in parts if part.type.reservoir and key in part.type.output]
            names += [f"{part.id}.{key}" for part in ends if _has(result, part.id, key)]
    return list(dict.fromkeys(names))[:_MOST_DEFAULT_OUTPUTS]


def _has(result: Result, id: str, key: str) -> bool:
    return not result.ok or result.value(f"{id}.{key}") is not None


def idle_inputs(project: Project, names: Iterable[str]) -> list[Message]:
    """A warning for each input that the project's mode does not read, or that a target overrules."""
    found = []
    for name in names:
        param, part = project.parameter(name), project.parts.get(name.rpartition(".")[0])
        values = {**project.settings, **(part.params if part else {}), "mode": project.steady_mode}
        if project.steady_mode not in param.modes or (param.why_unread and not param.applies(values)):
            found.append(Text("{name} has no effect in this mode.", name=name))
        elif varying(project, name):
            found.append(overruled(name))
    return [Message(WARNING, text) for text in found]
