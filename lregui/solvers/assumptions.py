"""What a solution takes for granted, said only where it bears on the answer."""

from __future__ import annotations

from lregui import units
from lregui.elements.contract.messages import NOTE, WARNING
from lregui.elements.contract.params import SIMULATE
from lregui.elements.contract.stream import Station
from lregui.errors import CalculationError
from lregui.i18n import Text
from lregui.model.assumed import assumptions
from lregui.model.network import Network, System, names, place
from lregui.physics import friction
from lregui.solvers.transport import Filling, Transport
from lregui.units import Measure

_NOTABLE, _GROSS = 0.01, 0.25
_PRESSED = 3e6
"""Below this pressure no liquid within its table is compressed enough to tell."""


def tell_assumptions(network: Network, system: System, transport: Transport) -> None:
    """Of a steady solution, or of the one that a run starts from."""
    for element in system.elements:
        part = network.project.parts.get(element.id)
        if element.reservoir or (part and part.by_volume):
            for text in assumptions(element):
                network.say(text, [element], NOTE, "assumed")
    _tell_of_transition(network, system)
    for filling in transport.fillings:
        if filling.common.k and not filling.fluid.is_gas:
            text = Text(
                "The isentropic exponent is not read in the line of {name}, which is liquid.",
                name=filling.first.label,
            )
            network.say(text, [filling.first], NOTE, "unread")
        if not filling.local and filling.fluid.compressible:
            _tell_of_density(network, filling)
        elif not filling.fluid.compressible:
            _tell_of_table(network, filling)


def _tell_of_transition(network: Network, system: System) -> None:
    low, high = friction.UNCERTAIN
    doubtful = [
        element
        for element in system.elements
        if element.leads_bore
        and low < element.out.get("re", 0) < high
        and not element.given["friction_factor"]
    ]
    if not doubtful:
        return
    pressures = [station.pressure for station in system.stations]
    # Their loss may be off by half.
    least = 2 * _NOTABLE * (max(pressures) - min(pressures))
    if doubtful := [element for element in doubtful if element.links[0].loss() > least]:
        text = Text(
            "The flow in {names} is neither laminar nor fully turbulent (Re from {low} to {high}); the "
            "friction there may be off by half.",
            names=names(doubtful),
            low=Measure(low, units.NUMBER),
            high=Measure(high, units.NUMBER),
        )
        network.say(text, doubtful, NOTE, "range")


def _tell_of_density(network: Network, filling: Filling) -> None:
    """A pump says this for its own line."""
    if any(element.suction for element in filling.circuit.elements):
        return
    worst: Station = max(filling.circuit.stations, key=lambda station: station.pressure)
    state = worst.state
    flows = worst.flow or filling.first.mode == SIMULATE
    if state.k or worst.pressure < state.p + 3e5 or not flows:
        return
    try:
        excess = filling.fluid.at(worst.pressure, state.T).rho / state.rho - 1
    except CalculationError:
        return
    if excess > 2 * _NOTABLE:  # A flow goes with the root of the density.
        text = Text(
            "At {place} the liquid is {percent} % denser than the constant properties take it, for it is "
            "compressed. Set the liquid properties to real to count that.",
            place=place(worst),
            percent=Measure(100 * excess, units.NUMBER, 2),
        )
        network.say(text, [filling.first], WARNING if excess > _GROSS else NOTE, "assumption")


def _tell_of_table(network: Network, filling: Filling) -> None:
    """A table has no pressure in it, but its speed of sound shows how far the liquid would be compressed."""
    flowing = filling.first.mode == SIMULATE or any(station.flow for station in filling.circuit.stations)
    pressed = [s for s in filling.circuit.stations if s.pressure > _PRESSED and not s.state.x]
    if not (flowing and pressed):
        return
    try:
        moduli = {s: s.state.rho * filling.fluid.sound_speed(s.state) ** 2 for s in pressed}
    except CalculationError:
        return
    worst = max(pressed, key=lambda station: station.pressure / moduli[station])
    excess = worst.pressure / moduli[worst]
    pumped = any(element.suction for element in filling.circuit.elements)
    if excess > (4 if pumped else 2) * _NOTABLE:  # As a pump of a real liquid tells from 2 % of its work.
        text = Text(
            "At {place} the liquid is about {percent} % denser than its table gives, for it is compressed. "
            "That is not counted; a flow or a pump's work there is off by about half as much.",
            place=place(worst),
            percent=Measure(100 * excess, units.NUMBER, 2),
        )
        network.say(text, [filling.first], NOTE, "assumption")
