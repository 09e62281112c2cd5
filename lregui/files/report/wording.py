"""The words with which a step is introduced."""

from __future__ import annotations

import re

from lregui.files.report.order import laws
from lregui.files.report.order.items import Entry
from lregui.i18n import N_, Text, _
from lregui.model import explaining
from lregui.model.worked import lowered
from lregui.physics import friction, hydraulics
from lregui.working.formula import Formula, Step

_LEGS = {"ξ_run": N_("Loss coefficient of the run"), "ξ_branch": N_("Loss coefficient of the branch")}
_ENTRANCE = "Sharp entrance"
_REGIMES = {
    friction.laminar: (0, 2300, "Re < 2300", N_("Friction factor of laminar flow")),
    friction.blasius: (2300, 1e5, "2300 < Re < 10⁵", N_("Friction factor after Blasius")),
    friction.konakov: (1e5, float("inf"), "Re > 10⁵", N_("Friction factor after Konakov")),
}
_BERNOULLI = N_("The {what} follows from Bernoulli's equation")
_NAMED: dict[Formula | None, str] = {
    hydraulics.weisbach: N_("The {what} is given by Weisbach's formula"),
    hydraulics.pressure_before: _BERNOULLI,
    laws.pressure_after: _BERNOULLI,
    explaining.loss_left: _BERNOULLI,
}
_QUOTED = re.compile(r"«[^»]*»|“[^”]*”")


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def subject(entry: Entry, title: str) -> str:
    """What a step finds, given its title in words. “Bend: radius factor” needs no “Bend” under its name."""
    step = entry.step
    symbol = step.var.symbol if step.var else ""
    if step.formula in _REGIMES:
        return _(_REGIMES[step.formula][3])
    if symbol in _LEGS:
        return _(_LEGS[symbol])
    if step.title == _ENTRANCE:
        return _("Loss coefficient of a sharp entrance")
    if symbol and symbol != "NPSH":  # That one is a noun as well.
        title = title.removesuffix(f" {symbol}")
    if symbol == "ξ" and isinstance(step.title, str) and "oefficient" not in step.title:
        return _("Loss coefficient ({what})").format(what=lowered(title))
    rest = title.removeprefix(_(entry.owner.title) + ": ") if entry.owner else title
    return capital(rest) if rest != title else title


def has_clause(title: str) -> bool:
    """Whether a verb after it would seem to belong to its last words."""
    return bool(re.search(r"[,:(]|^(The|То|At) ", _QUOTED.sub("", title)))


def defining(step: Step, title: str) -> str:
    """Before a formula that is given for the first time."""
    template = _NAMED.get(step.formula, N_("The {what} is given by"))
    return title if has_clause(title) else capital(_(template).format(what=lowered(title)))


def reasoned(step: Step, sentence: str) -> str:
    """With the reason for which this law of friction was chosen."""
    if step.formula not in _REGIMES:
        return sentence
    low, high, condition, _title = _REGIMES[step.formula]
    text = Text(
        "Since {condition}, {what}", condition=condition.replace(" ", "\u00a0"), what=lowered(sentence)
    )
    return str(text) if low < step.inputs[0] < high else sentence
