"""The balance of a burning engine."""

from __future__ import annotations

from lregui import units as u
from lregui.elements.contract.displays import Axis, Sheet
from lregui.elements.engine import balance
from lregui.elements.engine.chamber import Chamber
from lregui.files.chapters import Chapter, Heading, Item
from lregui.i18n import Text, example_text
from lregui.model.results import Result
from lregui.units import Measure

_MOST = 4
_FIGURES = (
    *("thrust", "pressure", "mixture_ratio", "specific_impulse", "total_flow"),
    *("temperature", "cstar", "throat_diameter", "expansion_ratio", "engine_thrust", "engine_impulse"),
)


def chapters(result: Result) -> list[Chapter]:
    chambers = [e for e in result.network.in_flow_order() if isinstance(e, Chamber) and e.burns][:_MOST]
    chambers = [chamber for chamber in chambers if "specific_impulse" in chamber.out]
    if not chambers:
        return []
    items: list[Item] = [
        Text(
            "The propellants burn at the enthalpy with which they reach the chamber. "
            "The chamber's pressure is that at which its throat passes their flow. "
            "At the outlet of an injector the balance gives the static pressure."
        )
    ]
    if any(element.suction for element in result.network.in_flow_order()):
        text = Text(
            "That enthalpy includes the pumps' work and any heat from a jacket. "
            "On each shaft the power given equals the power taken."
        )
        items.append(text)
    conclusion: list[Text | str] = []
    for chamber in chambers:
        out, name = chamber.out, example_text(chamber.name) or chamber.id
        items += [Heading(name)] * (len(chambers) > 1)
        for shown in (_FIGURES[:5], _FIGURES[5:]):
            outputs = [chamber.output[key] for key in shown if key in out]
            columns = [Axis(Text(output.label), output.quantity) for output in outputs]
            title = Text("Performance") if shown[0] == "thrust" else Text("Gas and nozzle")
            items.append(Sheet(title, columns, [[out[output.name] for output in outputs]]))
        items += balance.sheets(chamber)
        conclusion.append(
            Text(
                "{name}: the thrust is {thrust} at {p}, with a specific impulse of {impulse}.",
                name=name,
                thrust=Measure(out["thrust"], u.THRUST),
                p=Measure(out["pressure"], u.PRESSURE),
                impulse=Measure(out["specific_impulse"], u.SPECIFIC_IMPULSE),
            )
        )
    return [Chapter(Text("Balance of the engine"), items, conclusion)]
