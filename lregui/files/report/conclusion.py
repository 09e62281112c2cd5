"""The remarks that the calculation gave, and the conclusion."""

from __future__ import annotations

import re
from collections.abc import Iterator

from lregui import units
from lregui.elements import Element
from lregui.elements.contract.messages import NOTE, Message
from lregui.elements.contract.params import SIZE
from lregui.files import summaries
from lregui.files.report.note import Note, measured
from lregui.files.report.order import route, sizes
from lregui.files.report.word.markup import content
from lregui.i18n import Text, _
from lregui.model.worked import lowered

_MOST_MESSAGES, _MOST_TOLD = 100, 12
_SENTENCES = re.compile(r"(?<=[.!?]) (?=[A-ZА-ЯЁ])")
_ADVICE = re.compile(
    r"(?:(?:To|Чтобы) [^,]+, )?(?i:add|check|choose|connect|enter|give|let|lower|make|open|put|raise|reduce|"
    r"remove|replace|set|shorten|state|switch|take|try|turn|use|widen|[а-яё]+(?:ите|йте|ьте)(?:сь)?)\b"
)
"""How a sentence begins that tells the program's user what to do."""


def _is_told_elsewhere(message: Message) -> bool:
    inner = message.text.args.get("text") if isinstance(message.text, Text) else None
    return message.code == "stand-in" or (isinstance(inner, Text) and "is set by {cause}" in inner.template)


def remarks(note: Note) -> None:
    """Every warning and note, without its advice: the reader of the note does not run the program."""
    said = [message for message in note.result.messages if not _is_told_elsewhere(message)]
    if said:
        note.paper.heading(_("Remarks on the calculation"), 2)
    for message in said[:_MOST_MESSAGES]:
        first, *rest = _SENTENCES.split(note.words(message.text))
        level = "" if message.level == NOTE else _(summaries.LEVEL_NAMES[message.level]) + "."
        note.say(level, first, *(sentence for sentence in rest if not _ADVICE.match(sentence)))
    note.cut_short(_MOST_MESSAGES, said)


def conclusion(note: Note) -> None:
    note.paper.unnumbered(_("Conclusion"))
    if note.course:
        note.say(
            Text(
                "The fuel and oxidiser lines have been calculated, and the total head and its parts plotted "
                "along them. The main results are as follows."
            )
        )
    else:
        note.say(Text("The main results of the calculation are as follows."))
    engine = [text for text in note.conclusions if isinstance(text, Text) and "thrust" in text.args]
    rest = [text for text in note.conclusions if text not in engine]
    for text in [*engine, *_bores(note), *_supplies(note), *_others(note), *_pumps(note), *rest]:
        note.paper.item(*note.parts(text))
    if count := sum(message.level != NOTE for message in note.result.messages):
        note.say(
            Text("These results hold subject to the warnings given above ({count} in all).", count=count)
        )


def _bores(note: Note) -> Iterator[Text]:
    for circuit in route.circuits(note.result)[:4] if note.project.steady_mode == SIZE else ():
        found = []
        for d in list(dict.fromkeys(s.d for s in circuit.stations if s.d))[:_MOST_TOLD]:
            alike = [s for s in circuit.stations if s.d == d]
            around = [e for s in alike for e in (s.a, s.b) if e is not None]
            owner = next((e for e in around if any(e.v.get(n) == d for n in e.bores.values())), around[0])
            where = sizes.where(alike, owner, note.names)
            found.append(Text("{what} {value}", what=measured(d, units.BORE), value=where))
        if found:
            fluid = lowered(str(circuit.stations[0].fluid.title))
            yield Text("The bores taken ({fluid}) are {values}.", fluid=fluid, values=found)


def _supplies(note: Note) -> Iterator[Text]:
    for id, element in list(note.result.elements.items()):
        solved, values = note.result.network.elements[id], element.values
        if solved.supply() is not None and values.get("flow", 0) > 0 and "pressure" in values:
            cause, more = values.get("governed_by", "given"), list[Text]()
            if cause != "given":
                cause = summaries.word(solved.output["governed_by"], cause)
                more.append(Text(" It is set by {cause}.", cause=cause))
            if volume := values.get("needed_volume"):
                more.append(
                    Text(" The burn needs a volume of {value}.", value=measured(volume, units.VOLUME))
                )
            yield Text(
                "{name}: the pressure is {pressure} at a flow of {flow}.{cause}",
                name=note.names[id],
                pressure=measured(values["pressure"], units.PRESSURE),
                flow=measured(values["flow"], units.MASS_FLOW),
                cause=content(*(part for text in more for part in note.parts(text))),
            )


def _others(note: Note) -> Iterator[Text]:
    """What each element shows of itself on the schematic, unless it is an input or is told apart."""
    count, told = 0, [text.args.get("name") for text in note.conclusions if isinstance(text, Text)]
    for id, element in note.result.elements.items():
        solved = note.result.network.elements[id]
        if solved.suction or solved.leads_bore or solved.supply() is not None or not solved.stations:
            continue
        if note.names[id] in told:
            continue
        values = [
            Text("{what} {value}", what=_before_a_value(output.label), value=measured(value, output.quantity))
            for name, value in element.values.items()
            if ((output := solved.output[name]).on_schematic or output.headline) and isinstance(value, float)
            if solved.given.get(name) is None
        ]
        if values and (count := count + 1) <= _MOST_TOLD:
            yield Text("{name}: {values}.", name=note.names[id], values=values)


def _before_a_value(label: str) -> str:
    """One that ends in a symbol needs a sign."""
    return re.sub(r"(?<= [A-Zα-ω])$", " =", lowered(_(label)))


def pumps_of(note: Note) -> list[Element]:
    return [e for e in note.result.network.in_flow_order() if e.suction and "power" in e.out]


def _pumps(note: Note) -> Iterator[Text]:
    pumps = pumps_of(note)
    for pump in pumps[:_MOST_TOLD]:
        yield Text(
            "{name} raises the static pressure from {inlet} to {outlet}. "
            "Its head is {head}, and its shaft power {power}.",
            name=note.names[pump.id],
            inlet=measured(pump.links[0].a.static().p, units.PRESSURE),
            outlet=measured(pump.links[0].b.static().p, units.PRESSURE),
            head=measured(pump.out["head"], units.HEAD),
            power=measured(pump.out["power"], units.POWER),
        )
    if len(pumps) > 1:
        power = measured(sum(pump.out["power"] for pump in pumps), units.POWER)
        yield Text("The pumps need {power} in all to drive them.", power=power)
    if pumps and note.result.ok and all(message.code != "cavitation" for message in note.result.messages):
        yield Text("The condition for pumping without cavitation is met.")
