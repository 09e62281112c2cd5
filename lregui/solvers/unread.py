"""Naming the inputs that a calculation passes over, where that could mislead."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from lregui import units
from lregui.elements import Element
from lregui.elements.contract.messages import NOTE, WARNING
from lregui.elements.contract.params import SIMULATE, SIZE, Number, Param, Value
from lregui.elements.contract.unread import schedules_of, unread
from lregui.i18n import Text
from lregui.model.network import Network
from lregui.units import Measure

_FAR = 1.5
"""A result that is this many times off an overridden input of the same name is a warning."""
_STEADY, _IN_TIME = 0.01, 0.05
"""A result that comes within this share of an unread input does not contradict it."""
_MOST_LISTED = 3

Nearest = Callable[[Element, str, float], float | None]
"""Of an element's result of this name, the value that is nearest to the one given."""


class _Input(NamedTuple):
    element: Element
    name: str
    value: Any
    reason: Text
    found: float | None = None
    """The result that contradicts it."""

    @property
    def param(self) -> Any:
        return self.element.param[self.name]


def tell_unread(network: Network, elements: Iterable[Element]) -> None:
    """Of a steady solution."""

    def solved(element: Element, name: str, value: float) -> float | None:
        found = element.out.get(name, element.v[name] if element.v[name] != value else None)
        return found if isinstance(found, float) else None

    _tell(network, elements, solved, _STEADY)


def tell_unread_in_time(network: Network, elements: Iterable[Element], series: Mapping[str, Any]) -> None:
    """Of a run, which contradicts a value only if it never comes near it."""

    def nearest(element: Element, name: str, value: float) -> float | None:
        values = series.get(f"{element.id}.{'p' if name == 'pressure' else name}")
        return None if values is None else float(min(max(value, values.min()), values.max()))

    _tell(network, elements, nearest, _IN_TIME)


def _tell(network: Network, elements: Iterable[Element], nearest: Nearest, near: float) -> None:
    design: list[_Input] = []
    for element in elements:
        if element.id not in network.project.parts:
            continue
        alike: dict[object, list[_Input]] = {}
        for each in _misleading(network, element, nearest, near):
            if each.found is not None and _is_design(network, each):
                design.append(each)
            else:
                alike.setdefault(each.name if each.found is not None else str(each.reason), []).append(each)
        for inputs in alike.values():
            first = inputs[0]
            far = first.found and not first.value / _FAR < first.found < first.value * _FAR
            _say(network, _sentence(inputs), [element], WARNING if far else NOTE)
    if design:
        design.sort(key=lambda each: -each.element.foremost)
        text = _sentence(design) if len(design) == 1 else _off_design(design)
        _say(network, text, list(dict.fromkeys(each.element for each in design)), NOTE)


def _misleading(network: Network, element: Element, nearest: Nearest, near: float) -> Iterator[_Input]:
    """What is overridden or contradicted, or would set the operating point in another mode."""
    values: Mapping[str, Any] = network.project.parts[element.id].params
    mode = element.mode
    previewed = network.project.settings["mode"] == SIMULATE and mode != SIMULATE
    for name, reason in unread(type(element), values, element.settings, mode).items():
        param, value = element.param[name], values[name]
        if previewed and SIMULATE in param.modes and mode not in param.modes:
            continue
        twin = name in element.output and element.output[name].label == param.label
        if twin and isinstance(param, Number) and isinstance(value, int | float):
            found = nearest(element, name, value)
            if found is not None:
                if abs(found - value) > near * abs(value):
                    yield _Input(element, name, value, reason, found)
                continue
        if mode in param.modes or param.why_unread:
            yield _Input(element, name, value, reason)
    for table in () if previewed or not element.kind else schedules_of(element.kind):
        if (rows := values[table.name]) and (steady := values[table.drives]) is not None:
            taken = [row[1] for row in rows]
            if (1 - near) * min(taken) <= steady <= (1 + near) * max(taken):
                continue
            if mode != SIMULATE:
                reason = Text(
                    "only a simulation follows it, and here “{what}” is {value}",
                    what=Text(element.param[table.drives].label),
                    value=_Shown(type(element), table.drives, steady),
                )
                yield _Input(element, table.name, None, reason)
            elif steady != element.param[table.drives].default:
                reason = Text("“{other}” is given and takes its place", other=Text(table.label))
                yield _Input(element, table.drives, steady, reason)


def _is_design(network: Network, each: _Input) -> bool:
    """Whether the value is that of the design point, from which built hardware is free to depart."""
    element, param = each.element, each.param
    if element.mode == SIZE or SIZE not in param.modes:
        return False
    sizing = {**element.settings, **network.project.parts[element.id].params, "mode": SIZE}
    meant = element.mode not in param.modes or param.why_unread or network.project.frozen
    return bool(meant) and param.applies(sizing)


def _sentence(inputs: list[_Input]) -> Text:
    element, name, value, reason, found = inputs[0]
    param: Param = element.param[name]
    if len(inputs) > 1:
        labels = [Text("“{what}”", what=Text(each.param.label)) for each in inputs[:_MOST_LISTED]]
        text = Text("{inputs} are not read: {reason}.", inputs=_and_more(labels, len(inputs)), reason=reason)
    elif value is None:
        text = Text("its “{what}” is not read: {reason}.", what=Text(param.label), reason=reason)
    else:
        text = Text(
            "its “{what}”, {value}, is not read: {reason}.",
            what=Text(param.label),
            value=_Shown(type(element), name, value),
            reason=reason,
        )
    if found is not None:
        text = Text(
            "{text} The result is {found}.", text=text, found=Measure(found, inputs[0].param.quantity)
        )
    return Text("{name}: {text}", name=element.label, text=text)


def _off_design(inputs: list[_Input]) -> Text:
    listed, named = [], None
    for each in inputs[:_MOST_LISTED]:
        quantity: units.Quantity = each.param.quantity
        text = Text(
            "“{what}” {value} → {found}",
            what=Text(each.param.label),
            value=Measure(each.value, quantity),
            found=Measure(each.found or 0.0, quantity),
        )
        listed.append(
            text if each.element is named else Text("{name}: {text}", name=each.element.label, text=text)
        )
        named = each.element
    return Text(
        "Off design, the values for sizing are not read. {inputs}.", inputs=_and_more(listed, len(inputs))
    )


def _and_more(listed: list[Text], count: int) -> list[Text]:
    if count > len(listed):
        listed[-1] = Text("{name} and {count} more", name=listed[-1], count=count - len(listed))
    return listed


def _say(network: Network, text: Text, elements: list[Element], level: str) -> None:
    # A held chamber stands in each line that ends in it.
    said = (m for m in network.messages if m.code == "unread")
    if not (elements[0].reservoir and any(str(m.text) == str(text) for m in said)):
        network.say(text, elements, level, "unread")


class _Shown:
    """A parameter's value, put into words only when shown. Studies pickle it, which a ``Param`` resists."""

    def __init__(self, kind: type[Element], name: str, value: Value) -> None:
        self.kind, self.name, self.value = kind, name, value

    def __str__(self) -> str:
        return self.kind.param[self.name].show(self.value)
