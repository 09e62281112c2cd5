"""The steps that belong to a line and to no one element."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from lregui import units as u
from lregui.elements import Element
from lregui.files.report.order.items import Approximations, Entry, Item, Value
from lregui.i18n import N_, Text
from lregui.model.worked import rounds_at, tabulated
from lregui.physics import hydraulics as h
from lregui.physics.injector import BORE
from lregui.physics.sources import MANUAL, equation
from lregui.working.formula import Formula, Step, Var, recording

LOSSES = Var("ΣΔp", u.PRESSURE_DROP)

pressure_after = Formula(
    h.P_OUT.meaning,
    h.P_OUT,
    "p - dp + rho * g * (z1 - z2)",
    equation("2.1"),
    p=h.P_IN,
    dp=h.DP,
    rho=h.RHO,
    g=h.G,
    z1=h.Z_IN,
    z2=h.Z_OUT,
)
_PUMPED = {"rho": h.RHO, "H": Var("H", u.HEAD, N_("Pump head")), "g": h.G, "z1": h.Z_IN, "z2": h.Z_OUT}
after_pump = Formula(
    h.P_OUT.meaning, h.P_OUT, "p + rho * (H - g * (z2 - z1))", equation("2.17"), p=h.P_IN, **_PUMPED
)
before_pump = Formula(
    h.P_IN.meaning, h.P_IN, "p - rho * (H - g * (z2 - z1))", equation("2.17"), p=h.P_OUT, **_PUMPED
)

_RATIO = Var("π_T", meaning=N_("Pressure ratio of the turbine"))
after_turbine = Formula(h.P_OUT.meaning, h.P_OUT, "p / r", p=h.P_IN, r=_RATIO)
before_turbine = Formula(h.P_IN.meaning, h.P_IN, "p * r", p=h.P_OUT, r=_RATIO)
face_pressure = Formula(
    N_("Pressure at the injector face"),
    h.P,
    "p * k",
    p=Var("p_c", u.PRESSURE, N_("Chamber pressure")),
    k=Var("k_f", meaning=N_("Pressure at the injector face over the chamber's")),
)

tube_area = Formula(
    N_("Flow area of the injectors' tubes"),
    h.AREA,
    "n * pi * d**2 / (4 * F)",
    n=Var("n", u.COUNT),
    d=BORE,
    F=Var("F̄"),
)
_SHARED = {"m": Var("ṁ", u.MASS_FLOW), "K": Var("K_m", meaning=N_("Mixture ratio"))}
fuel_share = Formula(N_("Fuel flow"), Var("ṁ_fuel", u.MASS_FLOW), "m / (1 + K)", **_SHARED)  # type: ignore[arg-type]
ox_share = Formula(N_("Oxidiser flow"), Var("ṁ_ox", u.MASS_FLOW), "K * m / (1 + K)", **_SHARED)  # type: ignore[arg-type]
_AGREEMENT = 0.02
_discrepancy = Formula(
    N_("Discrepancy between the approximations"),
    Var("δ_μ"),
    "abs(b / a - 1)",
    a=Var("μ_1", meaning=N_("Discharge coefficient of the one before")),
    b=Var("μ_2", meaning=N_("Discharge coefficient of this approximation")),
)


class Sum(Formula):
    """Plain addition, which needs no number and no legend."""


@cache
def _sum(result: Var, signs: tuple[str, ...]) -> Sum:
    expression = " ".join(f"{sign} x{i}" for i, sign in enumerate(signs)).removeprefix("+ ")
    return Sum("", result, expression, **{f"x{i}": result for i in range(len(signs))})  # type: ignore[arg-type]


def summed(title: Text, result: Var, terms: Sequence[float]) -> Step:
    formula = _sum(result, tuple("-" if term < 0 else "+" for term in terms))
    return replace(step_of(formula, *map(abs, terms)), title=title)


def step_of(formula: Formula, *inputs: float) -> Step:
    with recording() as steps:
        formula(*inputs)
    return steps[0]


def with_approximations(entries: list[Entry], owner: Element) -> list[Item]:
    """Approximations are worked until two agree as the manual asks; the rest go to a table."""
    # The element's own summary of that check would repeat it.
    entries = [
        e
        for e in entries
        if not (e.step.var and e.step.var.symbol in ("δ_μ", "i") and e.step.source == MANUAL)
    ]
    steps, made, i = [entry.step for entry in entries], list[Item](), 0
    while i < len(entries):
        rounds = rounds_at(steps, i)
        if not rounds:
            made.append(entries[i])
        else:
            made += _worked_rounds(rounds, owner)
        i += sum(map(len, rounds)) or 1
    return made


def _worked_rounds(rounds: list[Sequence[Step]], owner: Element) -> list[Item]:
    if [step.value for step in rounds[0]] == [step.value for step in rounds[-1]]:
        return [Entry(step, owner) for step in rounds[0][1:]]  # Constant coefficients need no approximations.
    made: list[Item] = []
    before = None
    for count, steps in enumerate(rounds[:4]):
        places = [
            i
            for i, s in enumerate(steps)
            if s.var and s.var.symbol[:1] == "μ" and not s.var.quantity.si_unit()
        ]
        if count and not places:
            break
        cut = places[-1] + 1 if places else len(steps)
        made += [Entry(step, owner, kept=True) for step in steps[:cut]]
        now = steps[cut - 1].value if places else None
        if before and now:
            check = step_of(_discrepancy, before, now)
            made.append(Entry(check, owner, {"μ_1": f"μ_{count}", "μ_2": f"μ_{count + 1}"}, True))
            share = u.format_number(100 * (check.value or 0.0), 2)
            if (check.value or 0.0) < _AGREEMENT:
                made.append(Text("The discrepancy, {share} %, is within the permitted 2 %.", share=share))
                break
            made.append(Text("The discrepancy exceeds the permitted 2 %, so we go on with the new value."))
        made += [Entry(step, owner, kept=True) for step in steps[cut:]]
        before = now
    final = {step.var: step.value for step in rounds[-1] if step.var and step.value is not None}
    return [*made, Approximations(owner, tabulated(rounds), [Value(*pair) for pair in final.items()])]
