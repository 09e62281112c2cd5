"""One system, made ready once and then sized, or solved as built, as often as is needed."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lregui.elements import Element
from lregui.elements.contract.params import FLOW
from lregui.model.network import Network, System
from lregui.model.volume_flows import check_weighed
from lregui.solvers.review import mark_trapped, review, say_levelling
from lregui.solvers.sizing.bores import Bores
from lregui.solvers.sizing.march import size
from lregui.solvers.transport import Transport

if TYPE_CHECKING:
    from lregui.solvers.flow.switching import SteadyFlow


class Prepared:
    def __init__(self, network: Network, system: System, built: bool = False) -> None:
        check_weighed(network.project, system)
        self.network, self.system = network, system
        self.transport, self.bores = Transport(system, network.project), Bores(system, built)
        self.transport.fill()
        self.built = built
        """It is solved as in flow mode."""

    def is_fixed(self) -> bool:
        """Whether, the pressures in gas-fed tanks apart, it has nothing to size. Ask before ``solve``."""
        following = {"set_pressure"} if self.system.stations[0].fluid.is_gas else set()
        return not self.bores.inherit() and all(
            set(element.lacking()) <= ({"pressure"} if element.inner else following)
            for element in self.system.elements
        )

    def can_be_sized(self) -> bool:
        """A moving part has no loss that follows from the flow alone."""
        return not any(e.links and type(e).loss is Element.loss for e in self.system.elements)

    def take_as_built(self) -> None:
        self.built = True
        for element in self.system.elements:
            element.mode = FLOW

    def hardware(self) -> SteadyFlow:
        """Its equations as built, yet to be solved."""
        from lregui.solvers.flow.switching import SteadyFlow, check_hardware

        check_hardware(self.system, self.bores)
        self.flow = SteadyFlow(self.system, self.transport)
        return self.flow

    def solve(self) -> None:
        if self.built:
            self.hardware().solve()
            self.flow.store()
        else:
            size(self.system, self.transport, self.bores)

    def review(self) -> None:
        review(self.network, self.system, self.transport, self.bores)
        if self.built:
            say_levelling(self.network, self.flow.equations.places.yielding)
            for valves, stations in self.flow.islands.trapped:
                mark_trapped(self.network, valves, stations)
