"""The parameters and results of a pump."""

from __future__ import annotations

from lregui import units as u
from lregui.elements.contract import time_params
from lregui.elements.contract.base import Output
from lregui.elements.contract.inline import FLOW_OUT, PARALLEL
from lregui.elements.contract.params import FLOW, SIMULATE, Coefficient, Column, Number, Table
from lregui.elements.engine import pump_outline as outline
from lregui.i18n import N_

VOLUME_FLOW = Column(N_("Volume flow"), u.VOLUME_FLOW, 0, 1e4)
RELATIVE_SPEED = Number(
    "speed",
    N_("Relative speed"),
    1.0,
    N_("Shaft speed over the design speed; the curves follow the affinity laws."),
    u.FRACTION,
    least=0,
    most=3,
    modes=(FLOW, SIMULATE),
    why_unread=N_("sizing is for the design speed"),
)
PARAMS = (
    Number(
        "flow",
        N_("Mass flow"),
        None,
        N_("The design flow; of all together, where several stand in parallel."),
        u.MASS_FLOW,
        above=0,
        most=1e6,
        auto=N_("by continuity"),
        hardware=True,
    ),
    Number(
        "head",
        N_("Head"),
        None,
        N_("The rise of total head at the design flow."),
        u.HEAD,
        above=0,
        most=1e7,
        auto=N_("what the line needs"),
        hardware=True,
        when=lambda values: values["head_curve"] is None,
    ),
    Number(
        "efficiency",
        N_("Efficiency"),
        0.65,
        N_("At the design flow."),
        u.FRACTION,
        above=0,
        most=1,
        when=lambda values: values["efficiency_curve"] is None,
    ),
    Number(
        "cavitation_margin",
        N_("Cavitation margin"),
        0.1e6,
        N_("How far the static pressure at the inlet must stay above vapour pressure."),
        u.PRESSURE_DROP,
        least=0,
        most=1e8,
    ),
    RELATIVE_SPEED,
    Number(
        "shutoff_ratio",
        N_("Head at no flow over the design head"),
        None,
        N_("Shapes the typical curve. A rocket pump's is often flat, at 1.05 to 1.2."),
        least=1.02,
        most=4 / 3,
        auto=N_("four thirds"),
        modes=(FLOW, SIMULATE),
        advanced=True,
        when=lambda values: values["head_curve"] is None,
    ),
    Table(
        "head_curve",
        N_("Head curve"),
        None,
        N_("Head against the volume flow of one pump, at the design speed. Replaces the head."),
        (VOLUME_FLOW, Column(N_("Head"), u.HEAD, 0, 1e7)),
        auto=N_("a typical curve through the design point"),
        advanced=True,
    ),
    Table(
        "efficiency_curve",
        N_("Efficiency curve"),
        None,
        N_("Efficiency against the volume flow of one pump, at the design speed."),
        (VOLUME_FLOW, Column(N_("Efficiency"), u.FRACTION, 0, 1)),
        auto=N_("a typical curve through the design point"),
        advanced=True,
    ),
    Coefficient(
        "npsh",
        N_("NPSH required"),
        None,
        N_("At the design speed: a constant, or a table against the volume flow of one pump."),
        u.HEAD,
        VOLUME_FLOW,
        least=0,
        most=1e6,
        auto=N_("only the cavitation margin is checked"),
        advanced=True,
    ),
    PARALLEL,
    *outline.PARAMS,
    *time_params.PUMP,
)
OUTPUTS = (
    FLOW_OUT,
    Output("head", N_("Head"), u.HEAD),
    Output("power", N_("Shaft power"), u.POWER, on_schematic=True, headline=True),
    Output("pressure_rise", N_("Rise of total pressure"), u.PRESSURE_DROP),
    Output("volume_flow", N_("Volume flow"), u.VOLUME_FLOW),
    Output("efficiency", N_("Efficiency"), u.FRACTION),
    Output("available_margin", N_("Margin over vapour pressure"), u.PRESSURE_DROP),
    Output("npsh_available", N_("NPSH available"), u.HEAD),
    Output("npsh_required", N_("NPSH required"), u.HEAD),
    Output("constant_density_error", N_("Excess of Δp/ρ over the isentropic work"), u.FRACTION),
    *outline.OUTPUTS,
)
