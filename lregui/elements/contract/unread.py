"""The inputs that hold a value which the calculation does not read, and why."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import Any

from lregui.elements.contract.base import KINDS, Element
from lregui.elements.contract.params import Param
from lregui.elements.contract.schedules import Schedule
from lregui.i18n import Text


@cache
def _candidates(kind: str, mode: str) -> list[tuple[str, Any, Param]]:
    params = KINDS[kind].params if kind else ()  # An inner hub has no kind.
    return [(param.name, param.default, param) for param in params if param.when or mode not in param.modes]


@cache
def schedules_of(kind: str) -> list[Schedule]:
    return [param for param in KINDS[kind].params if isinstance(param, Schedule)]


def unread(
    kind: type[Element], values: Mapping[str, Any], settings: Mapping[str, Any], mode: str
) -> dict[str, Text]:
    """Of the values that are not defaults, those that ``mode`` does not read, each with a reason."""
    found = {}
    every: dict[str, Any] = {}
    for name, default, param in _candidates(kind.kind, mode):
        if (value := values[name]) is not default and value != default:
            if mode not in param.modes:
                found[name] = (
                    Text(param.why_unread) if param.why_unread else Text("this mode does not use it")
                )
            elif not param.applies(every := every or {**settings, **values, "mode": mode}):
                found[name] = _reason(kind, param, every)
    return found


def _reason(kind: type[Element], param: Param, values: Mapping[str, Any]) -> Text:
    if param.applies({**values, "engine": "burning"}):
        return Text("the engine is held; set it to “burning” in the settings")
    if param.why_unread:
        return Text(param.why_unread)
    for other in kind.params:
        if other.auto and other is not param and param.applies({**values, other.name: None}):
            return Text("“{other}” is given and takes its place", other=Text(other.label))
    return Text("it does not apply with the other choices")
