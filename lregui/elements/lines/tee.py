"""The tee, with its legs flowing either way."""

from __future__ import annotations

from lregui import units as u
from lregui.elements.contract.base import Element, Output, Port
from lregui.elements.contract.inline import BORE_OUT, FLOW_OUT, PARALLEL, RE_OUT, STANDSTILL, bore
from lregui.elements.contract.params import Coefficient, Column, Number
from lregui.elements.contract.stream import Link, Station
from lregui.elements.lines.checks import check_jet, check_local_loss
from lregui.i18n import N_, Text
from lregui.physics import fittings, gas, hydraulics
from lregui.physics.piping import tee
from lregui.working.formula import ramp, record, recording

_LEGS = ("in", "run", "branch")
_SHARE = Column(N_("Branch's share of the flow"), u.NUMBER, 0, 1)
_BLEND = 0.05
"""Up to this share of the flow, a joining leg's law is blended with the dividing one, so there is no step."""


def _xi(name: str, label: str) -> Coefficient:
    help = N_("On the velocity of the whole flow: a constant, or a table from fig. 9.")
    return Coefficient(name, label, None, help, against=_SHARE, least=-100, most=1e6)


class Tee(Element):
    kind = "tee"
    title = N_("Tee")
    family = "lines"
    help = N_("A straight run with a branch. It divides or joins, as the flows go.")
    ports = (Port("in", "in"), Port("run", "out"), Port("branch", "out"))
    paths = (("in", "run"), ("in", "branch"))
    bores = {"in": "diameter", "run": "diameter", "branch": "branch_diameter"}
    params = (
        bore(),
        bore("branch_diameter", N_("Branch bore"), N_("for the velocity at the inlet")),
        Number(
            "angle",
            N_("Angle of the branch"),
            tee.SQUARE,
            N_("The angle through which the branch's flow turns as it leaves or joins the run."),
            u.ANGLE,
            least=1,
            most=179,
            when=lambda values: values["xi_run"] is None or values["xi_branch"] is None,
            advanced=True,
        ),
        _xi("xi_run", N_("ξ of the run")),
        _xi("xi_branch", N_("ξ of the branch")),
        PARALLEL,
    )
    outputs = (
        FLOW_OUT,
        Output("branch_flow", N_("Flow into the branch"), u.MASS_FLOW),
        Output("pressure_drop", N_("Pressure drop along the run"), u.PRESSURE_DROP),
        Output("branch_pressure_drop", N_("Pressure drop through the branch"), u.PRESSURE_DROP),
        Output("velocity", N_("Velocity"), u.VELOCITY),
        RE_OUT,
        Output("mach", N_("Mach number")),
        Output("xi_run", N_("ξ of the run")),
        Output("xi_branch", N_("ξ of the branch")),
        BORE_OUT,
        Output("branch_diameter", N_("Branch bore"), u.BORE),
    )

    def velocity_after(self, station: Station, recommended: float) -> float:
        inlet = self.at["in"]
        if station is not self.at["branch"] or inlet.inflow(self) <= 0:
            return recommended
        return hydraulics.velocity(abs(inlet.flow) / self.count(), inlet.state.rho, self.v["diameter"])

    def feels_pressure(self, link: Link) -> bool:
        return bool(link.b.state.k) and link.flow > 0

    def loss(self, link: Link, p_down: float) -> float:
        below = self._pressures()
        fall = below["in"] - below[link.port]
        if link.flow < 0:
            return -fall
        # A leg that chokes holds its critical pressure; the rest is lost behind it.
        return fall + max(0.0, self._critical(link.port) - p_down) if link.b.state.k else fall

    def _critical(self, leg: str) -> float:
        """The total pressure at which a gas chokes in a leg."""
        station = self.at[leg]
        flux, state = abs(station.flow) / self.count() / fittings.area(self.v[self.bores[leg]]), station.state
        return gas.critical_pressure.plain(flux, state.p / state.rho, state.k)

    def _pressures(self) -> dict[str, float]:
        """The total pressure at each leg, from an arbitrary datum."""
        inflows = {leg: self.at[leg].inflow(self) for leg in _LEGS}
        least, _middle, common = sorted(_LEGS, key=lambda leg: abs(inflows[leg]))
        feeding = max(_LEGS, key=lambda leg: inflows[leg])
        if inflows[feeding] <= STANDSTILL:  # It stands still, but for rounding.
            return dict.fromkeys(_LEGS, 0.0)
        if inflows[least] <= 0:
            return self._regime(feeding, inflows, True)
        joining = self._regime(common, inflows, False)
        weight = ramp(inflows[least] / abs(inflows[common]), 0, _BLEND)
        if weight == 1:
            return joining
        out = dict(self.out)
        with recording(False):
            dividing = self._regime(feeding, {**inflows, least: 0.0, common: -inflows[feeding]}, True)
        self.out.update(out)
        blend = {
            leg: weight * joining[leg] + (1 - weight) * (dividing[leg] - dividing[common]) for leg in _LEGS
        }
        for leg in _LEGS if common != "branch" else ():
            if leg != common:
                name, var = ("xi_branch", tee.XI_BRANCH) if leg == "branch" else ("xi_run", tee.XI_RUN)
                title = N_("Blended with the dividing law, as one leg carries almost nothing")
                self.out[name] = record(title, var, blend[leg] / out["head"])
        return blend

    def _regime(self, common: str, inflows: dict[str, float], dividing: bool) -> dict[str, float]:
        """The same, with the whole flow in the leg ``common``."""
        station, whole = self.at[common], abs(inflows[common])
        state, d = station.state, self.v[self.bores[common]]
        flow, rho = whole / self.count(), state.rho
        if state.k:
            rho = gas.static_from_total(flow / fittings.area(d), state.p, state.p / rho, state.k)[2]
        self.out["velocity"] = w = hydraulics.velocity(flow, rho, d)
        self.out["re"] = hydraulics.reynolds(rho, w, d, state.mu)
        self.out["head"], angle = rho * w * w / 2, self.given["angle"]
        f = tee.area_ratio(self.v["branch_diameter"], self.v["diameter"])
        if common == "branch":
            law = tee.splitting_from_branch if dividing else tee.meeting_into_branch
            self.stand_ins |= {"xi_run"}
            xi = {leg: law(abs(inflows[leg]) / whole, f) for leg in ("in", "run")}
        else:
            q = tee.share(abs(inflows["branch"]), whole)
            run = (lambda: tee.dividing_run(q, f)) if dividing else (lambda: tee.joining_run(q, f, angle))
            branch = tee.dividing_branch if dividing else tee.joining_branch
            xi = {
                "run" if common == "in" else "in": self.coefficient("xi_run", tee.XI_RUN, q, run),
                "branch": self.coefficient("xi_branch", tee.XI_BRANCH, q, lambda: branch(q, f, angle)),
            }
        sign = -1 if dividing else 1
        return {common: 0.0} | {leg: sign * hydraulics.weisbach(value, rho, w) for leg, value in xi.items()}

    def report(self) -> None:
        self.out.clear()
        self._pressures()
        run, branch = self.links
        inflows = {leg: self.at[leg].inflow(self) for leg in _LEGS}
        common = max(_LEGS, key=lambda leg: abs(inflows[leg]))
        through = branch.loss()
        if common == "run":
            joining = run.drive() - branch.drive()
            through = joining if inflows["run"] < 0 else -joining
            record(self.output["branch_pressure_drop"].label, hydraulics.DP, through)
        self.out.update(
            flow=abs(inflows[common]),
            branch_flow=branch.flow + 0.0,
            pressure_drop=run.loss(),
            branch_pressure_drop=through,
        )
        if abs(inflows[common]) > STANDSTILL:
            with recording(False):
                self._check_legs(inflows, common)
            check_local_loss(self, bool(self.stand_ins))

    def _check_legs(self, inflows: dict[str, float], common: str) -> None:
        given = self.given
        own = [name for name in ("xi_run", "xi_branch") if given[name] is not None]
        if common == "branch" and (own or given["angle"] != tee.SQUARE):
            text = Text(
                "the whole flow passes its branch, so the stand-in for a square tee is used; its own "
                "coefficients and angle are not read."
            )
            self.tell(text, code="unread")
        state = self.at[common].state
        if state.k:
            shares = [self._critical(leg) / self.at[leg].pressure for leg in _LEGS]
            self.out["mach"] = gas.mach(gas.reduced_from_q(max(shares), state.k), state.k)
            if max(shares) >= 1 - 1e-9:
                self.tell_choked()
            return
        feeding = self.at[max(_LEGS, key=inflows.__getitem__)]
        leg = "branch" if inflows["branch"] < 0 else min(_LEGS, key=inflows.__getitem__)
        speed = hydraulics.velocity(-inflows[leg] / self.count(), state.rho, self.v[self.bores[leg]])
        if inflows["branch"]:
            check_jet(self, feeding, speed, feeding.pressure - self.at[leg].pressure)
