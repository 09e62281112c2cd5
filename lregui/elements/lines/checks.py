"""Where the laws of pipework stop holding: slow or fast flow, a dense gas, and cavitation inside a part."""

from __future__ import annotations

from typing import cast

from lregui import units as u
from lregui.elements.contract.base import Element
from lregui.elements.contract.inline import downstream_of
from lregui.elements.contract.messages import NOTE, WARNING
from lregui.elements.contract.resistance import Resistance
from lregui.elements.contract.stream import Link, Station
from lregui.i18n import Text
from lregui.physics import fittings, gas
from lregui.substances.base import Gas
from lregui.units import Measure
from lregui.working.formula import recording

_FAST = 0.3
"""Below this Mach number a gas's expansion is too slight to look into."""
_NOTABLE = 0.01
_VISCOUS = 800.0
"""Hooper's A of ξ = A/Re + ξ∞ for an elbow, the largest for plain pipework."""


class LocalLoss(Resistance):
    """A resistance whose stand-in was measured in slow, turbulent flow of one phase."""

    jet_level = WARNING
    """How a jet that may cavitate is told."""

    def widens(self) -> bool:
        """Whether the flow leaves its reference bore for a wider one, so that nothing inside is faster."""
        return False

    def tells_of_slow_flow(self) -> bool:
        return bool(self.stand_ins)

    def gas_passage(self, xi: float, flux: float, p_down: float, link: Link) -> gas.Passage:
        if not self.widens():
            return super().gas_passage(xi, flux, p_down, link)
        state = link.up.state
        return gas.widening_loss(xi, flux, p_down, state.p / state.rho, state.k)

    def report(self) -> None:
        super().report()
        if "re" not in self.out:
            return
        check_local_loss(self, self.tells_of_slow_flow())
        if "velocity" in self.out and not self.widens():
            self.check_inside()

    def check_inside(self) -> None:
        link = self.links[0]
        check_jet(self, link.up, self.out["velocity"], link.loss(), self.jet_level)


def check_local_loss(element: Element, stands_in: bool) -> None:
    if any(station.state.x for station in element.stations):
        text = Text("its law is that of one phase, taken at the density before it, but the flow boils here.")
        element.tell(text, code="range")
    if stands_in:
        check_slow_flow(element)
    if "mach" in element.out:
        fittings.SUBSONIC(element.out["mach"])
        check_fast_gas(element)


def check_slow_flow(element: Element) -> None:
    if _viscosity_matters(element):
        fittings.TURBULENT(element.out["re"])


def check_mouths(pipe: Element) -> None:
    """Say where a pipe meets a tank with no entrance between them, if that moves the flow by 2 %."""
    link = pipe.links[0]
    for station, xi in ((link.up, 0.5), (link.down, 1.0)):
        tank = station.beyond(pipe)
        if tank is None or tank.kind != "tank":
            continue
        head = link.up.state.rho * pipe.out["velocity"] ** 2 / 2
        ahead, behind = downstream_of(pipe), downstream_of(pipe, against=True)
        ends = ahead[-1].links[0].b.beyond(ahead[-1]), behind[-1].links[0].a.beyond(behind[-1])
        with recording(False):
            whole = sum(abs(other.links[0].loss()) for other in ahead + behind[1:])
        whole += head * any(end and not end.hub for end in ends)  # It leaves with the jet.
        if all(end and end.reservoir for end in ends) and xi * head > 4 * _NOTABLE * whole:
            text = Text(
                "no loss is counted where it meets {tank}. A sharp mouth would lose {loss}, beside the "
                "line's {whole}. Put an entrance there, facing away from the tank.",
                tank=tank.label,
                loss=Measure(xi * head, u.PRESSURE_DROP, 2),
                whole=Measure(whole, u.PRESSURE_DROP, 2),
            )
            pipe.tell(text, NOTE, "mouth")


def check_open_end(pipe: Element) -> None:
    """Say where a boundary stands for the open air, if an outlet there would move the flow by 2 %."""
    link = pipe.links[0]
    end = link.down.beyond(pipe)
    if end is None or end.kind != "boundary" or end.given["pressure"] != u.ATMOSPHERE:
        return
    with recording(False):
        moving = link.down.static()
        row = downstream_of(pipe, against=link.flow > 0)
        whole = sum(abs(other.links[0].loss()) for other in row)
    source, head = row[-1].links[0].up.beyond(row[-1]), moving.p_total - moving.p
    if source and source.reservoir and head > 4 * _NOTABLE * whole:
        text = Text(
            "{end} holds a total pressure, so the velocity head there, {head}, counts as regained. If the "
            "pipe ends in the open air, put an outlet in its place.",
            end=end.label,
            head=Measure(head, u.PRESSURE_DROP, 2),
        )
        pipe.tell(text, NOTE, "mouth")


def _viscosity_matters(element: Element) -> bool:
    """Whether what a stand-in leaves out in slow flow could reach a hundredth of the loss of its line."""
    out = element.out
    if out["re"] >= fittings.TURBULENT.low or len(element.links) > 1 or "velocity" not in out:
        return True
    with recording(False):
        row = downstream_of(element) + downstream_of(element, against=True)[1:]
        whole = sum(abs(other.links[0].loss()) for other in row)
    doubt = (1 + _VISCOUS / out["re"]) * element.links[0].up.state.rho * out["velocity"] ** 2 / 2
    return bool(doubt > _NOTABLE * whole)


def check_jet(element: Element, before: Station, speed: float, loss: float, level: str = WARNING) -> None:
    """Warn if the jet whose spreading makes this loss, on its way to ``speed``, would cavitate."""
    with recording(False):
        fastest = fittings.jet_velocity(speed, max(loss, 0.0), before.state.rho)
    check_fastest(element, before, fastest, level)


def check_fastest(element: Element, before: Station, speed: float, level: str = WARNING) -> None:
    state = before.state
    short = state.ps - before.pressure + state.rho * speed**2 / 2
    if short <= 0:
        return
    with recording(False):
        if any(station.static().p < station.state.ps for station in element.stations):
            return  # Its whole section boils, which is told of the line.
    text = Text(
        "it may cavitate inside: where the flow is fastest, at about {speed}, the pressure would be {short} "
        "below the vapour pressure. The loss would then be greater. Widen it or raise the pressure.",
        speed=Measure(speed, u.VELOCITY, 3),
        short=Measure(short, u.PRESSURE_DROP, 3),
    )
    element.tell(text, level, "cavitation")


def check_fast_gas(element: Element) -> None:
    """The gas-dynamic functions keep k constant, which a dense gas does not; and a fast gas is cold."""
    if element.out["mach"] < _FAST:
        return
    with recording(False):
        moving = max((station.static() for station in element.stations), key=lambda static: static.w)
    fluid, rest, ratio = cast(Gas, moving.fluid), moving.at_rest, moving.p / moving.p_total
    if ratio > 0.99:
        return
    w, rho = gas.throat(rest.p, ratio * rest.p, rest.p / rest.rho, rest.k)
    excess = rho * w / fluid.mass_flux(rest, ratio * rest.p)[0] - 1
    if abs(excess) > _NOTABLE:
        text = Text(
            "the gas is dense and fast, so its isentropic exponent is not constant as the law takes it. At "
            "these pressures the flow is off by about {percent} %.",
            percent=Measure(100 * excess, u.NUMBER, 2),
        )
        element.tell(text, code="range")
    if fluid.critical_temperature and fluid.critical_temperature > rest.T * ratio**0.4:
        said = {remark.text.template for remark in fluid.remarks(rest)}
        for level, remark in fluid.remarks(rest._replace(p=moving.p, T=moving.T, rho=moving.rho)):
            if remark.template not in said:
                element.tell(Text("where it is fastest: {remark}", remark=remark), level, "range")
