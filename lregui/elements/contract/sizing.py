"""What size mode may ask of an element, beyond its laws."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from lregui.elements.contract.laws import Floor, Laws
from lregui.elements.contract.params import Param
from lregui.elements.contract.stream import Link, Station

if TYPE_CHECKING:
    from lregui.elements.contract.base import Element

FREE, THROTTLE = "free", "throttle"


class FlowTie(NamedTuple):
    """A sum that sizing must meet. A term is the flow into an element at a station, times a factor."""

    terms: Sequence[tuple[Element, Station, float]]
    total: float = 0.0
    spare: int = 0
    """Above 0, it holds only if the flows are still open after all ties of a lower number."""


class OpenValue(NamedTuple):
    """A number of an element's own that sizing varies until the element's ``miss`` is zero."""

    start: float
    low: float
    high: float


class Sizing(Laws):
    given: Mapping[str, Any]
    param: ClassVar[dict[str, Param]]
    hardware: ClassVar[Sequence[str]] = ()
    bores: ClassVar[Mapping[str, str]] = {}
    """For each port that has a bore, the parameter that holds it."""
    leads_bore: ClassVar[bool] = False
    """It sets its line's bore, where a fitting takes it."""
    needs_bore: ClassVar[bool] = True
    flow_follows_state: ClassVar[bool] = False
    """A flow that it gives depends on the fluid's properties."""
    leads_flow = False
    """A spare tie of its own was needed."""

    def count(self) -> int:
        """How many identical ones stand in parallel."""
        return int(self.v.get("parallel", 1))

    def passages(self, bore: str) -> int:
        """How many channels of that bore share the flow."""
        return self.count()

    def margin(self) -> float:
        """The excess over vapour pressure that it asks of its line."""
        return 0.0

    def feels_pressure(self, link: Link) -> bool:
        """Whether ``loss`` depends on ``p_down``, as it does in a gas."""
        return bool(link.a.state.k)

    def velocity_after(self, station: Station, recommended: float) -> float:
        """The velocity for which the line that leaves at ``station`` is sized."""
        return recommended

    def flow_ties(self) -> Iterable[FlowTie]:
        """What it asks of the flows, beyond ``given_flows``."""
        return ()

    def revise(self) -> float:
        """Bring what it asks into line with the last march. Returns the relative change."""
        return 0.0

    def design_guess(self) -> float:
        """The greatest flow that it knows of before any is solved."""
        return float(self.given.get("flow") or 0.0)

    def open_value(self) -> OpenValue | None:
        """Asked after a march. It is how lines that share a shaft are balanced."""
        return None

    def try_value(self, value: float) -> None:
        raise NotImplementedError

    def miss(self) -> float:
        """As a share, after a march with the value tried."""
        raise NotImplementedError

    def unclosed(self) -> Exception:
        """Why the miss remains, at the nearest point that was found."""
        raise NotImplementedError

    def size(self) -> None:
        """Choose the dimensions that follow from the flow, before any pressure is known."""

    def freedom(self, link: Link) -> str | None:
        """``FREE`` if sizing may choose any loss, ``THROTTLE`` if any from ``loss`` upward, else None."""
        return None

    def take_up(self, link: Link) -> None:
        """Choose the automatic parameter so that ``loss`` equals ``link.loss()``."""
        raise NotImplementedError

    def settle(self, floors: list[tuple[Element, Floor]], governing: Element) -> None:
        """Learn which demands were weighed for the pressure of its line, and whose set it."""

    def frozen(self) -> dict[str, Any]:
        """The changes that make the sized element fixed hardware."""
        return {
            name: self.v[name]
            for name, param in self.param.items()
            if self.given[name] is None
            and self.v[name] is not None
            and (param.hardware or name in self.bores.values())
        }

    def lacking(self) -> list[str]:
        """The parameters that flow mode needs and that are still auto."""
        return [name for name in self.hardware if self.v[name] is None] if self.hardware else []
