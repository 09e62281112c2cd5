"""The settings of a project, declared as element parameters are."""

from lregui import units as u
from lregui.elements.contract.params import FLOW, SIMULATE, SIZE, Choice, Number, Param, Value
from lregui.i18n import N_
from lregui.model.time_settings import TIME_SETTINGS
from lregui.physics.piping.tubes import SERIES

_DECLARED: tuple[Param, ...] = (
    Choice(
        "mode",
        N_("Mode"),
        SIZE,
        N_("Size: flows are given. Flow: hardware is given. Simulate: what happens in time."),
        {SIZE: N_("Size"), FLOW: N_("Flow"), SIMULATE: N_("Simulate")},
    ),
    Choice(
        "engine",
        N_("Engine"),
        "held",
        N_(
            "Held: a chamber keeps its pressure, as in the manual. Burning: it follows the flow, with thrust."
        ),
        {"held": N_("held at its pressure"), "burning": N_("burning")},
        new="burning",
    ),
    Choice(
        "properties",
        N_("Liquid properties"),
        "constant",
        N_("Constant: saturated liquid at tank temperature. Real: local, from pressure and enthalpy."),
        {"constant": N_("constant"), "real": N_("real")},
    ),
    Choice(
        "gas_model",
        N_("Gas model"),
        "reference",
        N_("The equation of state of every gas. Abel's is for helium; the reference is CoolProp."),
        {"ideal": N_("ideal"), "abel": N_("Abel"), "reference": N_("reference")},
    ),
    Number(
        "acceleration",
        N_("Axial acceleration"),
        u.G0,
        N_("The apparent acceleration along the vehicle. It replaces g in the height terms."),
        u.ACCELERATION,
        least=0,
        most=1000,
    ),
    Number(
        "burn_time",
        N_("Burn time"),
        None,
        N_("With it, sizing chooses the tanks' and bottles' volumes, the regulators and the relief valves."),
        u.TIME,
        least=1e-3,
        most=1e6,
        auto=N_("none: volumes are not sized"),
        modes=(SIZE, SIMULATE),
    ),
    Number(
        "bore_step",
        N_("Bore step"),
        1e-3,
        N_("Automatic bores are rounded to the nearest multiple of this."),
        u.BORE,
        least=1e-6,
        most=0.1,
        modes=(SIZE,),
        advanced=True,
    ),
    Choice(
        "bore_series",
        N_("Series of bores"),
        "step",
        N_("Automatic bores snap to the nearest tube of this series, and past its largest to the step."),
        {"step": N_("multiples of the bore step"), **SERIES},
        modes=(SIZE,),
        advanced=True,
    ),
    *TIME_SETTINGS,
)

SETTINGS = {param.name: param for param in _DECLARED}
DEFAULTS: dict[str, Value] = {param.name: param.default for param in _DECLARED}
