"""Loss coefficients of a tee, all on the velocity in the leg that carries the whole flow.

``q`` is the branch's share of that flow and ``f`` the branch's area over the run's. They can be negative.
``angle`` is that through which the branch's flow turns, in degrees.
"""

from lregui import units as u
from lregui.i18n import N_
from lregui.physics.sources import CRANE, GAS_LINE, IDELCHIK, equation
from lregui.working.formula import STAND_IN, Curve, Formula, Var, ramp

Q, F = Var("q", meaning=N_("Share of the whole flow")), Var("f")
XI_RUN, XI_BRANCH = Var("ξ_run"), Var("ξ_branch")
ANGLE = Var("α", u.ANGLE, N_("Angle of the branch"))
SQUARE = 90.0
_BAND = 0.01
"""Half the width over which the small steps between the handbook's rules are smoothed."""

share = Formula(
    N_("Branch's share of the flow"),
    Q,
    "b / m",
    b=Var("ṁ_branch", u.MASS_FLOW, N_("Flow in the branch")),
    m=Var("ṁ", u.MASS_FLOW, N_("Mass flow")),
)
area_ratio = Formula(
    N_("Branch's area over the run's"),
    F,
    "(b / d)**2",
    b=Var("d_branch", u.BORE, N_("Branch bore")),
    d=Var("d", u.BORE, N_("Bore")),
)
_A = Var(
    "A′",
    meaning=N_(
        "Correction factor. For f ≤ 0.35 it is 1.1 − 0.7q up to q = 0.4, and then 0.85. "
        "For a larger f it is 1 − 0.6q up to q = 0.6, and then 0.6"
    ),
)
_TAU = Var(
    "τ",
    meaning=N_(
        "Correction factor. For f ≤ 0.4 it is 0.4. "
        "For a larger f it is 2(2q − 1) up to q = 0.5, and then 0.3(2q − 1)"
    ),
)
_branch = Formula(
    N_("Dividing tee, branch (stands in for fig. 9)"),
    XI_BRANCH,
    "A * (1 + (q / f)**2)",
    IDELCHIK,
    STAND_IN,
    A=_A,
    q=Q,
    f=F,
)
_slanted_branch = Formula(
    N_("Dividing tee, slanted branch"),
    XI_BRANCH,
    "A * (1 + (q / f)**2 - 2 * q / f * cos(a * pi / 180))",
    CRANE,
    STAND_IN,
    A=_A,
    q=Q,
    f=F,
    a=ANGLE,
).valid("a", 30, SQUARE)
_run = Formula(
    N_("Dividing tee, run (stands in for fig. 9)"), XI_RUN, "t * q**2", IDELCHIK, STAND_IN, t=_TAU, q=Q
)
_PUSH = Var("F_α")
_push = Curve(
    N_("Joining tee: push of a slanted branch"),
    ANGLE,
    _PUSH,
    (0, 30, 45, 60, 90, 120, 135, 150, 180),
    (2, 1.74, 1.41, 1, 0, -1, -1.41, -1.74, -2),
    source=CRANE,
).valid(30, SQUARE)
_joining_run = Formula(N_("Joining tee, run"), XI_RUN, "1.55 * q - q**2", IDELCHIK, STAND_IN, q=Q)
_slanted_joining_run = Formula(
    N_("Joining tee, run beside a slanted branch"),
    XI_RUN,
    "2 * q - q**2 - F * q**2 / f - 0.45 * q * s",
    CRANE,
    STAND_IN,
    q=Q,
    F=_PUSH,
    f=F,
    s=Var("s", meaning=N_("Weight of the rule for 90°: 0 up to 60°")),
)
_joining_branch = Formula(
    N_("Joining tee, branch"),
    XI_BRANCH,
    "A * (1 + (q / f)**2 - 2 * (1 - q)**2 - F * q**2 / f)",
    IDELCHIK,
    STAND_IN,
    A=Var("A", meaning=N_("For f ≤ 0.35: 1; else 0.9(1 − q) to q = 0.4, then 0.55")),
    q=Q,
    f=F,
    F=_PUSH._replace(meaning=N_("Push of a slanted branch; 0 at 90°")),
)
splitting_from_branch = Formula(
    N_("Tee fed through its branch"),
    XI_RUN,
    "1 + 0.3 * (q * f)**2",
    equation("13", GAS_LINE),
    STAND_IN,
    q=Q,
    f=F,
)
meeting_into_branch = Formula(
    N_("Tee drained through its branch"),
    XI_RUN,
    "1 + f**2 * (1 + 3 * (q**2 - q))",
    IDELCHIK,
    STAND_IN,
    q=Q,
    f=F,
)


def _either(x: float, edge: float, below: float, above: float) -> float:
    return below + (above - below) * ramp(x, edge - _BAND, edge + _BAND)


def dividing_branch(q: float, f: float, angle: float = SQUARE) -> float:
    """
    >>> round(dividing_branch(0.2, 0.2), 3)
    1.92
    """
    narrow = _either(q, 0.4, 1.1 - 0.7 * q, 0.85)
    wide = _either(q, 0.6, 1 - 0.6 * q, 0.6)
    factor = _either(f, 0.35, narrow, wide)
    return _branch(factor, q, f) if angle == SQUARE else _slanted_branch(factor, q, f, angle)


def dividing_run(q: float, f: float) -> float:
    """
    >>> round(dividing_run(0.25, 1.0), 4)
    -0.0625
    """
    wide = (2 if q <= 0.5 else 0.3) * (2 * q - 1)
    return _run(_either(f, 0.4, 0.4, wide), q)


def joining_branch(q: float, f: float, angle: float = SQUARE) -> float:
    """
    >>> round(joining_branch(0.8, 1.0), 3)
    0.858
    """
    # Each step is smoothed just above its edge, so that the handbook's value holds at the edge itself.
    wide = _either(q - _BAND, 0.4, 0.9 * (1 - q), 0.55)
    return _joining_branch(
        _either(f - _BAND, 0.35, 1.0, wide), q, f, 0.0 if angle == SQUARE else _push(angle)
    )


def joining_run(q: float, f: float, angle: float = SQUARE) -> float:
    if angle == SQUARE:
        return _joining_run(q)
    return _slanted_joining_run(q, _push(angle), f, ramp(-abs(angle - SQUARE), -30, 0))
