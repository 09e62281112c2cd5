"""Typical valves: their loss when open, how their capacity follows the opening, and where they choke."""

from collections.abc import Callable
from typing import NamedTuple

from lregui.i18n import N_
from lregui.working.formula import STAND_IN, Curve, Formula, Var

OPENING, SHARE = Var("x", meaning=N_("Opening")), Var("a")
_TITLE = N_("Share of the open valve's flow coefficient")
_WEISBACH = N_("Weisbach's cock and throttle disc, as handbooks print them (from memory)")


def _rotary(opened: float, xi_at: dict[int, float]) -> Curve:
    """From ξ at so many degrees short of open."""
    rows = [
        (0.0, 0.0),
        *sorted((1 - angle / 90, (opened / xi) ** 0.5) for angle, xi in xi_at.items()),
        (1, 1),
    ]
    return Curve(_TITLE, OPENING, SHARE, *zip(*rows, strict=True), source=_WEISBACH)  # type: ignore[misc]


class Design(NamedTuple):
    title: str
    constants: tuple[float, float]
    """A and ξ∞ of the open valve."""
    share: Callable[[float], float]
    recovery: float
    """FL"""
    choking: float
    """xT"""


DESIGNS = {
    "globe": Design(
        N_("globe"),
        (1500, 4.0),
        Curve(
            _TITLE,
            OPENING,
            SHARE,
            (0, 0.25, 0.5, 0.75, 1),
            (0, 0.28, 0.5, 0.83, 1),
            source=N_("Perry's handbook, a globe valve with a plug disc (from memory)"),
        ),
        0.9,
        0.72,
    ),
    "needle": Design(
        N_("needle"),
        (1500, 6.0),
        Formula(
            _TITLE, SHARE, "1 - (1 - x)**2", N_("The ring around a cone in its seat"), STAND_IN, x=OPENING
        ),
        0.95,
        0.84,
    ),
    "ball": Design(
        N_("ball"),
        (300, 0.1),
        _rotary(0.1, {10: 0.29, 15: 0.75, 20: 1.56, 25: 3.1, 30: 5.47, 40: 17.3, 50: 52.6, 60: 206, 65: 486}),
        0.74,
        0.42,
    ),
    "butterfly": Design(
        N_("butterfly"),
        (800, 0.25),
        _rotary(
            0.25, {10: 0.52, 15: 0.9, 20: 1.54, 25: 2.51, 30: 3.91, 40: 10.8, 50: 32.6, 60: 118, 70: 751}
        ),
        0.62,
        0.35,
    ),
}
"""The constants are Hooper's, but the needle's are a guess. FL and xT are IEC 60534's typical values."""

choking_from_recovery = Formula(
    N_("Choking ratio xT"),
    Var("x_T"),
    "0.84 * FL**2",
    "",
    STAND_IN,
    FL=Var("F_L", meaning=N_("Recovery factor FL")),
)
