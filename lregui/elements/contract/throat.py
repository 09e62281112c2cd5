"""What happens where a part is narrowest: a liquid cavitates or flashes, and any fluid may choke.

A part gives the loss of its free flow and its ``Throat``. The loss is the greater of that, and of what the
throat needs: the pressure before it at which the flow just chokes, less the pressure behind it.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from lregui import units as u
from lregui.elements.contract.base import Element
from lregui.elements.contract.messages import WARNING
from lregui.elements.contract.stream import Link
from lregui.i18n import N_, Text
from lregui.physics import gas, throats
from lregui.physics.roots import root
from lregui.substances.expansion import Expansion, critical_ratio, equation_of, expansion, expansion_at, rigid
from lregui.units import Measure
from lregui.working.formula import Var, is_recording, ramp, record

_IDEAL = Var("W_t", u.VELOCITY)
_WARM = 0.97
"""From this share of its critical temperature a liquid starts to count as compressible."""
_GAS_ONSET = 0.85
"""No fluid chokes while its throat, taken as incompressible, keeps this share of the pressure."""


class Throat(NamedTuple):
    jet: float
    """The flux in the narrowest section of a liquid's jet, over that in the part's bore."""
    gas_jet: float
    """The same for a choked gas, whose jet is wider."""
    thin: float = 0.0
    """1 for a thin plate, which a liquid passes before it can boil; 0 where the jet meets a wall."""
    widens: bool = False
    """A thin plate's jet widens as the pressure behind it falls; not so with the user's own coefficient."""
    length: float = 0.0
    """Of the hole, in which a liquid has time to boil."""
    by_standard: bool = False
    """A liquid chokes at F_F times its vapour pressure, as IEC 60534 has it for valves."""
    regained: float = 0.0
    """The share of the fall to the throat that a diffuser behind it wins back."""


def compressible(link: Link) -> float:
    """0 for a liquid, 1 for a gas or a supercritical fluid, and a smooth step just below that."""
    state, critical = link.up.state, link.up.fluid.critical_temperature
    if state.k:
        return 1.0
    if not critical or (warmth := state.T / critical) <= _WARM or equation_of(link.up.fluid) is None:
        return 0.0
    return ramp(warmth, _WARM, 1.0)


def is_calm(link: Link, free: float, head: float, p_down: float) -> bool:
    """Whether the free flow's loss is all there is: the throat, with its velocity ``head``, cannot boil."""
    up = link.up
    p_up = p_down + free
    if p_up - head <= up.state.ps:
        return False
    if not (warm := compressible(link)):
        return not up.state.x
    return _held(link) and p_up - head > _onset(p_up, up.state.ps, warm)


def _held(link: Link) -> bool:
    """With constant properties a state stands for a temperature, and its pressure means nothing."""
    state = link.up.state
    return link.element.settings["properties"] == "constant" and not (state.k or state.x)


def _onset(p_up: float, ps: float, warm: float) -> float:
    return ps + warm * max(_GAS_ONSET * p_up - ps, 0.0)


def _plate(e: Expansion, behind: float) -> float:
    """Jobson's flux, for a fluid that may choke in the jet."""
    narrowest = min(max(behind, e.throat), e.p * (1 - 1e-9))
    behind = min(behind, narrowest)
    return throats.plate_flux(e.rho, e.p - behind, *e.jet(narrowest), narrowest - behind)


def _needed(e: Expansion, throat: Throat, flux: float, behind: float, onset: float, soft: float) -> float:
    """The pressure before the throat at which ``flux`` chokes it.

    It is exact where that is ``e.p``. Elsewhere it follows a liquid's square law or, as far as the fluid is
    ``soft``, a gas's straight line; and it falls to zero with the flux.
    """
    w, density = e.jet(e.throat)
    # A gas's jet is wider at the wall of a long hole. Behind a plate, Jobson's balance says how much.
    most = w * density * (1 + (1 - e.liquid) * (1 - throat.thin) * (throat.jet / throat.gas_jet - 1))
    if throat.thin:
        behind = min(behind, e.throat)
        plate = min(_plate(e, behind), w * density * throat.jet / throat.gas_jet) if throat.widens else most
        clear = e.liquid * math.sqrt(2 * e.rho * max(e.p - max(behind, e.limit), 0.0))
        if near := ramp(e.limit / e.p, 0.0, 0.1):  # A liquid so near to its limit is compressible as well.
            clear += near * min(e.liquid * math.prod(e.jet(max(e.limit, e.sonic))) - clear, 0.0)
        most += throat.thin * max(plate - most, clear - most, 0.0)
    head = min(max(most * most / (2 * e.rho), e.p - onset, 1e-12 * e.p), e.p)
    t = flux * throat.jet / max(most, math.sqrt(2 * e.rho * head))
    square = head * t * t + (e.p - head) * (t * (2 - t) if t < 1 else 1.0)
    return square + soft * min(1.4 * e.p * e.softness, 1.0) * (e.p * t - square)


def _expansion_factor(e: Expansion, throat: Throat, behind: float) -> float:
    """The flux over that of an incompressible fluid, up to choking."""
    narrowest = (behind - throat.regained * e.p) / (1 - throat.regained)
    p = min(max(narrowest, e.throat), e.p * (1 - 1e-6))
    w, density = e.jet(p)
    flux = w * density
    if throat.thin and throat.widens:
        flux += throat.thin * (_plate(e, p) - flux)
    return flux / math.sqrt(2 * e.rho * (e.p - p))


def _modelled(link: Link, free: float, flux: float, throat: Throat, behind: float) -> tuple[float, float]:
    """By the fluid's own isentrope: the factor Y on the free flow, and the pressure that the throat needs."""
    state, fluid, warm = link.up.state, link.up.fluid, compressible(link)
    if not _held(link):
        e = expansion(fluid, state, throat.length)
        soft = max(warm, ramp(e.void, 0.0, 0.1))
        factor = 1 + soft * (_expansion_factor(e, throat, behind) - 1) if soft else 1.0
        return factor, _needed(e, throat, flux, behind, state.ps + soft * e.p, soft)
    # Saturated liquid stands for the whole line. Where a warm liquid flashes, its true density counts.
    true = 0.0
    if state.p <= state.ps * (1 + 1e-9) and behind < state.ps and (eos := equation_of(fluid)):
        true = (1 - ramp(behind / state.ps, 0.7, 1.0)) * ramp(state.T / eos.Tc, 0.7, 0.8)

    def at(p: float) -> tuple[float, float]:
        e, factor = expansion_at(fluid, state, p, throat.length), 1.0
        if true:
            own = 1 + warm * (_expansion_factor(e, throat, behind) - 1) if warm else 1.0
            factor += true * (own * math.sqrt(e.rho / state.rho) - 1)
        return factor, _needed(e, throat, flux, behind, _onset(e.p, state.ps, warm), warm)

    found: list[float] = []

    def driving(p: float) -> float:
        found[:] = factor, needed = at(p)
        return max(behind + free / factor**2, needed)

    _settle(driving, behind + free, state.ps)
    return found[0], found[1]


def _settle(driving: Callable[[float], float], p: float, scale: float) -> None:
    """Call ``driving`` until it gives back the pressure that it is given; the last call is the answer."""
    before, lacked = p, 0.0
    for count in range(8):  # It changes little with the pressure, so secants soon arrive.
        lacks = driving(p) - p
        if abs(lacks) <= 1e-13 * p:
            return
        if lacks == lacked:
            break
        step = lacks * (p - before) / (lacked - lacks) if count else lacks
        before, lacked, p = p, lacks, max(p + step, 0.1 * p)
    low, high = 0.0, scale
    while (lacks := driving(high) - high) > 0:
        low, high = high, max(1.02 * high, high + lacks)
    driving(root(lambda p: driving(p) - p, low, high))


def liquid_loss(link: Link, free: float, flux: float, throat: Throat, p_down: float) -> float:
    """The loss of all but a plain gas, where ``free`` is that of a liquid and ``flux`` is in the bore.

    It leaves two outputs: ``unchoked``, the loss if nothing choked, and ``throttled``, its answer.
    """
    state, fluid, behind = link.up.state, link.up.fluid, max(p_down, 0.0)
    head, ps = throats.throat_head(throat.jet, flux, state.rho), max(state.ps, 1e-9)
    factor, source = 1.0, ""
    if throat.by_standard:
        share = compressible(link)
        if state.x:
            share = max(share, ramp(expansion(fluid, state, throat.length).void, 0.0, 0.1))
        liquid = rigid(ps, state.rho, ps * critical_ratio(fluid, ps))
        needed, source = _needed(liquid, throat, flux, behind, ps, 0.0), throats.IEC
    else:
        # A cold liquid far from boiling chokes at its vapour pressure, to within 0.3 %.
        cold = state.T / (fluid.critical_temperature or math.inf) if equation_of(fluid) else 0.0
        share = 1.0 if state.k else max(ramp(ps / (ps + head), 0.02, 0.05), ramp(cold, 0.7, 0.8))
        needed = ps + throat.thin * (min(ps, behind) - ps) + head
    if share:
        own, modelled = _modelled(link, free, flux, throat, behind)
        factor, needed = 1 + share * (own - 1), needed + share * (modelled - needed)
        source = throats.HENRY_FAUSKE if equation_of(fluid) else throats.IEC
    if factor != 1:
        record(N_("The fluid's flux over that of a liquid of this density"), throats.Y, factor)
        free = throats.expanded(free, factor)
    loss = max(free, needed - behind)
    link.element.out.update(unchoked=free, throttled=loss)
    if is_recording():
        title = N_("Pressure at which the throat chokes, for a liquid of this density")
        throats.choked_loss(free, record(title, throats.P_CHOKE, needed - head, source), head, behind)
    return loss


def jet_velocity(link: Link, ideal: float) -> float:
    """The ideal velocity of a fluid that expands on its way, where ``ideal`` is a liquid's."""
    if _held(link) or not (compressible(link) or link.up.state.x):
        return ideal
    e = expansion(link.up.fluid, link.up.state)
    return record(N_("Velocity of the expanded jet"), _IDEAL, e.jet(max(link.down.pressure, e.throat))[0])


def locking_loss(link: Link, recovery: float, p_down: float) -> float:
    """The least loss at which a venturi with this ``recovery`` chokes; a gas does so with some to spare."""
    state, fluid = link.up.state, link.up.fluid
    loss = max(0.0, p_down - state.ps) * (1 / recovery - 1)
    if fluid.is_gas or state.ps < 0.02 * p_down:
        return loss
    for _ in range(3):
        p = max(p_down + loss, state.ps)
        e = expansion_at(fluid, state, p) if _held(link) else expansion(fluid, state)
        loss = max(loss, (1 / recovery - 1) * (p_down - e.throat))
    return loss


def widening(link: Link, throat: Throat, mu: float, p_down: float) -> float:
    """How much wider a gas's jet behind a thin plate is than a liquid's, whose coefficient is ``mu``."""
    if not (throat.thin and throat.widens):
        return 1.0
    state = link.up.state
    p, k = max(state.p, 1.0), state.k
    behind = min(p_down, 0.9999 * p)
    w, density = gas.throat(p, behind, p / state.rho, k)
    plate = throats.plate_flux(state.rho, p - behind, w, density, max(p * gas.pi(1, k) - behind, 0.0))
    growth = min(1 + throat.thin * (plate / (w * density) - 1), max(1 / (throat.gas_jet * mu), 1.0))
    return record(N_("Widening of the jet"), throats.GROWTH, growth, throats.JOBSON)


def gas_choked(
    link: Link, free: gas.Passage, flux: float, throat: Throat, mu: float, p_down: float
) -> gas.Passage:
    """``free``, unless the gas chokes first because its jet is narrower than the coefficient ``mu`` tells."""
    if throat.gas_jet * mu <= 1 + 1e-12:
        return free
    loss = link.gap(flux * throat.gas_jet, 0.0).loss - p_down
    return gas.Passage(loss, 1.0) if loss > free.loss else free


def is_choked(element: Element) -> bool:
    """Whether the throat set the loss that ``liquid_loss`` last gave, since the outputs were cleared."""
    out = element.out
    return "throttled" in out and bool(out["throttled"] > out["unchoked"] * (1 + 1e-9))


def tell_boiling(element: Element, flashing: str = WARNING) -> None:
    """Say so if the throat holds the flow back; ``flashing`` is the level where the liquid leaves boiling."""
    link, out = element.links[0], element.out
    if "throttled" not in out or out["throttled"] <= out["unchoked"] * 1.02:
        return
    state = link.up.state
    less = Measure(100 * (1 - math.sqrt(out["unchoked"] / out["throttled"])), u.NUMBER, 2)
    if state.k or compressible(link) == 1:
        element.tell_choked()
    elif link.down.pressure < state.ps:
        text = Text(
            "the liquid flashes in it and chokes the flow, which is {less} % below a cold liquid's. "
            "A lower pressure behind it draws little more.",
            less=less,
        )
        element.tell(text, flashing, "choked")
    else:
        text = Text(
            "the liquid cavitates in it and chokes the flow, which is {less} % lower for that. "
            "Raise the pressure behind it, or share the drop between two parts.",
            less=less,
        )
        element.tell(text, code="cavitation")
