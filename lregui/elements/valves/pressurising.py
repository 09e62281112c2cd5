"""How a regulator and a relief valve are chosen for a burn."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

from lregui import units as u
from lregui.elements.contract.base import Output
from lregui.elements.contract.burn import Reducer, Relief
from lregui.elements.contract.inline import STANDSTILL
from lregui.elements.contract.params import SIZE
from lregui.elements.contract.stream import Link
from lregui.elements.valves.fittings import Fitting
from lregui.i18n import N_, Text
from lregui.physics.hydraulics import FLOW, P_IN, P_OUT, D
from lregui.physics.roots import root
from lregui.substances import Gas
from lregui.units import Measure
from lregui.working.formula import Formula, Var, record, recording, say

NEEDED_CV = Output("needed_cv", N_("Cv needed at the end of the burn"), u.CV)
FAIL_FLOW = Output("fail_flow", N_("Flow of the regulator if it fails open"), u.MASS_FLOW)
CAPACITY = Output("capacity", N_("Flow that it can relieve"), u.MASS_FLOW)
_USUAL_OVERPRESSURE, _BUILT_UP = 0.1, 0.05
_NEEDED = Var("C_v0", u.CV, NEEDED_CV.label)
_SETTING = Var("Δp_0", u.PRESSURE_DROP, N_("Opening difference"))
_FAILED = Var("ṁ_f", u.MASS_FLOW, FAIL_FLOW.label)
_chosen_cv = Formula(N_("Flow coefficient Cv, with a margin"), Var("C_v", u.CV), "1.25 * need", need=_NEEDED)
_relief_setting = Formula(
    N_("Opening difference, with a margin over the working one"),
    _SETTING,
    "1.15 * dp",
    dp=Var("Δp_w", u.PRESSURE_DROP, N_("Working difference")),
)
_relieving = Formula(
    N_("Pressure at which it must pass that flow"),
    Var("p_r", u.PRESSURE),
    "p + dp * (1 + over + back)",
    p=P_OUT,
    dp=_SETTING,
    over=Var("a", meaning=N_("Overpressure at full lift")),
    back=Var("b", meaning=N_("Back pressure that its own flow builds up, as a share of the setting")),
)
_rated_flow = Formula(N_("Flow to relieve, with a margin"), FLOW, "1.1 * m", m=_FAILED)


@contextmanager
def _trial(link: Link) -> Iterator[None]:
    """Whatever is tried on the link's stations is put back."""
    kept = [(station, station.flow, station.pressure, station.state) for station in (link.a, link.b)]
    try:
        with recording(False):
            yield
    finally:
        for station, *values in kept:
            station.flow, station.pressure, station.state = values  # type: ignore[assignment]


def _set_flow(link: Link, flow: float) -> None:
    link.a.flow, link.b.flow = link.sign_a * flow, link.sign_b * flow


def _flow_through(link: Link, guess: float, venting: bool = False) -> float:
    """What its law passes between the present pressures; with ``venting``, into a static one."""
    behind = link.b.pressure

    def excess(log_flow: float) -> float:
        _set_flow(link, math.exp(log_flow))
        return math.log(link.upstream(link.b.total_for(behind) if venting else behind) / link.a.pressure)

    return math.exp(root(excess, math.log(guess) - 12, math.log(guess) + 12))


class _Chosen(Fitting):
    def is_automatic(self) -> bool:
        return all(self.given[name] is None for name in ("kv", "cv", "xi", "diameter"))

    def frozen(self) -> dict[str, Any]:
        return super().frozen() | ({"cv": self.v["cv"]} if self.v["cv"] != self.given["cv"] else {})

    def report(self) -> None:
        super().report()
        if self.v["cv"] is not None:  # The stand-in served only until its Cv was chosen.
            self.stand_ins -= {"xi"}


class Rated(_Chosen, Reducer):
    _need: tuple[float, ...] = ()
    """The flow, the pressures around it, the temperature and the Cv at the end of the burn."""

    def rate(self) -> None:
        link, kept = self.links[0], {name: self.v[name] for name in ("kv", "cv")}
        if link.loss() <= 0:
            return
        self.v["kv"] = None
        self.choose(link, "cv", 1e5, 1e-8)
        del self.decisions["cv"]
        self._need = link.flow, link.a.pressure, link.b.pressure, link.a.state.T, self.v["cv"]
        self.v.update(kept)
        self._tell_rating()

    def _tell_rating(self) -> None:
        flow, before, behind, temperature, need = self._need
        say(N_("At the end of the burn"))
        record(N_("Mass flow at the end of the burn"), FLOW, flow)
        record(P_IN.meaning, P_IN, before)
        record(P_OUT.meaning, P_OUT, behind)
        record(N_("Gas temperature"), Var("T", u.TEMPERATURE), temperature)
        self.out[NEEDED_CV.name] = record(
            Text("{what}, found by search", what=Text(NEEDED_CV.label)), _NEEDED, need
        )
        if self.is_automatic():
            self.v["cv"] = _chosen_cv(need)

    def fail_open(self) -> None:
        with _trial(link := self.links[0]):
            self.fail_flow = _flow_through(link, link.flow)

    def report(self) -> None:
        super().report()
        if self._need:
            self._tell_rating()
        if self.fail_flow:
            say(N_("Fully open, at the start of the burn"))
            self.out[FAIL_FLOW.name] = record(FAIL_FLOW.label, _FAILED, self.fail_flow)


class Relieving(_Chosen, Relief):
    _guarded: Reducer | None = None
    _capacity = 0.0

    def choose_setting(self) -> None:
        link = self.links[0]
        if self.given["cracking_pressure"] is None and self.mode == SIZE:
            if abs(link.flow) > STANDSTILL:
                raise self.fault(Text("a flow is given for it, so it needs an opening difference. Give one."))
            self.v["cracking_pressure"] = _relief_setting(max(link.drive(), 0.0))

    def _relieving(self) -> float:
        over = self.given["overpressure"] or _USUAL_OVERPRESSURE
        return _relieving(self.links[0].b.pressure, self.v["cracking_pressure"], over, _BUILT_UP)

    def relieve(self, reducer: Reducer) -> None:
        self.choose_setting()
        self._guarded, link = reducer, self.links[0]
        with _trial(link):
            link.a.pressure = p = self._relieving()
            link.a.state = link.a.fluid.from_enthalpy(p, reducer.links[0].a.state.h, link.a.state)
            if self.is_automatic():
                _set_flow(link, _rated_flow(reducer.fail_flow))
                self._choose_size(link)
                self._capacity = link.flow
            else:
                self._capacity = _flow_through(link, reducer.fail_flow, venting=True)

    def _choose_size(self, link: Link) -> None:
        """The bore is wide enough to keep the back pressure low; the Cv is that of the seat."""
        gas, outside, step = cast(Gas, link.a.fluid), link.b.pressure, self.settings["bore_step"]
        link.b.pressure += _BUILT_UP * self.v["cracking_pressure"]
        flux = gas.mass_flux(gas.at(link.b.pressure, link.a.state.T), outside)[0]
        exact = math.sqrt(4 * link.flow / (math.pi * flux * self.count()))
        self.v["diameter"] = round(step * math.ceil(exact / step), 12)
        self.choose(link, "cv", 1e5, 1e-8)
        del self.decisions["cv"]
        self.decisions.pop("diameter", None)

    def report_relief(self) -> None:
        if not (reducer := self._guarded):
            return
        self.out[FAIL_FLOW.name] = record(FAIL_FLOW.label, _FAILED, reducer.fail_flow)
        p = self._relieving()
        if self.is_automatic():
            _rated_flow(reducer.fail_flow)
            record(N_("Bore that keeps the back pressure so low"), D, self.v["diameter"])
            found = Text("{what}, found by search", what=Text("Flow coefficient Cv"))
            record(found, Var("C_v", u.CV), self.v["cv"])
        self.out[CAPACITY.name] = record(CAPACITY.label, Var("ṁ_r", u.MASS_FLOW), self._capacity)
        if self._capacity < reducer.fail_flow:
            text = Text(
                "if {regulator} fails open it passes {flow}, and this valve relieves only {capacity} at {p}. "
                "Widen the valve or set its size to auto, or take a smaller regulator.",
                regulator=reducer.label,
                flow=Measure(reducer.fail_flow, u.MASS_FLOW, 3),
                capacity=Measure(self._capacity, u.MASS_FLOW, 3),
                p=Measure(p, u.PRESSURE),
            )
            self.tell(text, code="relief")
