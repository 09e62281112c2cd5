"""The parameters and results of a tank."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from lregui import units as u
from lregui.elements.contract import time_params
from lregui.elements.contract.base import Output
from lregui.elements.contract.inline import FLOW_OUT
from lregui.elements.contract.params import ALL_MODES, SIZE, Choice, Number, Param
from lregui.elements.contract.time_params import BURN, GAS_TEMPERATURE, ULLAGE
from lregui.elements.ends.boundaries import FLUID, PRESSURE_OUT, SUPPLY, TEMPERATURE, pressure
from lregui.elements.lines.wall import HOOP_STRESS, SAFETY_FACTOR, YIELD_MARGIN
from lregui.i18n import N_
from lregui.physics import materials

SELF, SEALED, NATURAL, CONSTANT = "self", "sealed", "natural", "constant"
number = partial(time_params.number, modes=BURN)
SEALED_GAS = replace(
    FLUID,
    name="gas",
    label=N_("Gas"),
    default="nitrogen",
    help=N_("What fills the gas side while its port is free."),
    advanced=True,
)


def _has_constant(values: Mapping[str, Any]) -> bool:
    return bool(values["heat_transfer"] == CONSTANT and values["pressurisation"] != SELF)


PARAMS: tuple[Param, ...] = (
    FLUID,
    TEMPERATURE,
    pressure(None, N_("Gas pressure over the liquid."), N_("the least that will do"), hardware=True),
    Number(
        "min_pressure",
        N_("Stability pressure"),
        0.0,
        N_("The least pressure at which the tank's shell is stable."),
        u.PRESSURE,
        least=0,
        most=1e9,
    ),
    *SUPPLY,
    Choice(
        "pressurisation",
        N_("Pressurisation"),
        "gas",
        N_(
            "Under its own vapour, give the temperature or the pressure. With both, the excess over the "
            "vapour pressure is a charge of inert gas."
        ),
        {"gas": N_("by a gas"), SEALED: N_("by the gas sealed in it"), SELF: N_("by its own vapour")},
        advanced=True,
    ),
    replace(SEALED_GAS, when=lambda values: values["pressurisation"] == SEALED),
    number(
        "volume",
        N_("Volume"),
        None,
        N_("Liquid and gas together."),
        u.VOLUME,
        most=1e5,
        auto=N_("for the burn time; without one, so large that its level stays"),
    ),
    ULLAGE,
    number(
        "reserve",
        N_("Reserve of liquid"),
        0.02,
        N_("An automatic volume holds this share more than the burn uses."),
        u.FRACTION,
        least=0,
        most=10,
        modes=(SIZE,),
        advanced=True,
    ),
    number(
        "diameter",
        N_("Bore of the tank"),
        None,
        N_("The tank is taken as an upright cylinder."),
        u.LENGTH,
        least=1e-3,
        most=100,
        auto=N_("from the depth of the liquid, or as wide as it is high"),
        modes=ALL_MODES,
        advanced=True,
    ),
    number(
        "depth",
        N_("Depth of the liquid"),
        None,
        N_("At the start. The level falls evenly with the volume, as in a cylinder."),
        u.LENGTH,
        least=0,
        most=1e3,
        auto=N_("from the bore; or down to the section behind its entrance, or as deep as it is wide"),
    ),
    replace(GAS_TEMPERATURE, when=lambda values: values["pressurisation"] != SELF),
    Choice(
        "heat_transfer",
        N_("Heat exchange"),
        CONSTANT,
        N_("Between the pressurant, the wall that the falling level uncovers, and the liquid."),
        {"none": N_("none"), CONSTANT: N_("constant coefficient"), NATURAL: N_("natural convection")},
        modes=BURN,
        new=NATURAL,
    ),
    number(
        "heat_coefficient",
        N_("Heat transfer coefficient"),
        0.0,
        N_("From the gas to walls and a surface that keep the liquid's temperature."),
        u.HEAT_TRANSFER,
        least=0,
        most=1e6,
        when=_has_constant,
    ),
    number(
        "wall_thickness",
        N_("Wall thickness"),
        None,
        N_("It gives the wall's heat capacity, and with it the wall's stress is checked."),
        u.BORE,
        least=1e-5,
        most=1,
        auto=N_("for a safety factor of 2 on yield, and at least 1 mm"),
        modes=ALL_MODES,
        advanced=True,
    ),
    Choice(
        "wall_material",
        N_("Wall material"),
        None,
        N_("It gives the wall's heat capacity and strength."),
        materials.TITLES,
        auto=N_("stainless steel"),
        advanced=True,
    ),
    number(
        "yield_strength",
        N_("Yield strength"),
        None,
        N_("For another grade or temper, or a welded wall."),
        u.PRESSURE_DROP,
        most=1e10,
        auto=N_("that of the material"),
        modes=ALL_MODES,
        advanced=True,
    ),
    SAFETY_FACTOR,
)

SPARE = Output("spare_pressure", N_("Pressure to spare in its line"), u.PRESSURE_DROP)
OUTPUTS = (
    replace(PRESSURE_OUT, headline=True),
    FLOW_OUT,
    SPARE,
    Output(
        "governed_by",
        N_("Pressure is set by"),
        options={
            "given": N_("the given value"),
            "stability": N_("the tank's stability"),
            "cavitation": N_("the cavitation margin"),
            "line": N_("the pressure downstream"),
            "gas": N_("its gas line"),
            "vapour": N_("its own vapour"),
        },
    ),
    Output("volume", N_("Volume"), u.VOLUME, on_schematic=True),
    Output("needed_volume", N_("Volume that the burn needs"), u.VOLUME),
    Output("liquid_mass", N_("Liquid loaded"), u.MASS),
    Output("gas_mass", N_("Pressurant that it takes"), u.MASS),
    Output("end_gas_temperature", N_("Gas temperature at the end"), u.TEMPERATURE),
    Output("end_pressure", N_("Pressure at the end"), u.PRESSURE),
    HOOP_STRESS,
    YIELD_MARGIN,
)

LIQUID = Output("liquid", N_("Volume of liquid"), u.VOLUME)
SERIES = (
    LIQUID,
    Output("level", N_("Depth of the liquid"), u.LENGTH, on_schematic=True, headline=True),
    Output("p", N_("Pressure"), u.PRESSURE, on_schematic=True, headline=True),
    Output("T", N_("Temperature"), u.TEMPERATURE, on_schematic=True, headline=True),
    Output("mass", N_("Mass of liquid and vapour"), u.MASS),
)
