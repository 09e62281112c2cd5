"""The parameters and results of a chamber, and those that an exhaust nozzle shares with it."""

from __future__ import annotations

from dataclasses import replace

from lregui import units as u
from lregui.elements.contract.base import Output
from lregui.elements.contract.inline import FLOW_OUT
from lregui.elements.contract.params import FLOW, SIMULATE, SIZE, Number
from lregui.elements.ends.boundaries import PRESSURE_OUT, pressure
from lregui.elements.engine import burner
from lregui.i18n import N_

THROAT = Number(
    "throat_diameter",
    N_("Throat diameter"),
    None,
    N_("Once it is given, the pressure follows from the flow through it."),
    u.BORE,
    least=1e-5,
    most=20,
    auto=N_("what passes the design flow at the given pressure"),
    hardware=True,
)
EXPANSION = Number(
    "expansion_ratio",
    N_("Expansion ratio"),
    None,
    N_("The nozzle's exit area over its throat's."),
    least=1,
    most=5000,
    auto=N_("down to the ambient pressure, or a thousandth of the chamber's"),
    hardware=True,
)
AMBIENT = Number(
    "ambient_pressure",
    N_("Ambient pressure"),
    u.ATMOSPHERE,
    N_("Around the nozzle; 0 in a vacuum."),
    u.PRESSURE,
    least=0,
    most=1e8,
)
EFFICIENCY = Number(
    "nozzle_efficiency",
    N_("Nozzle efficiency"),
    1.0,
    N_("The thrust coefficient in a vacuum, over the ideal one."),
    u.FRACTION,
    least=0.3,
    most=1.1,
    new=0.98,
)


def _at_design(name: str, label: str, quantity: u.Quantity) -> Number:
    return Number(
        name,
        label,
        None,
        N_("Kept by freezing, so that a jacket's heat can follow the chamber off design."),
        quantity,
        above=0,
        most=1e6,
        auto=N_("from the flows given along its lines"),
        modes=(FLOW, SIMULATE),
        advanced=True,
    )


CHAMBER = (
    replace(
        pressure(
            1e6, N_("The pressure in the chamber. A burning one that is built has it only at its design.")
        ),
        when=lambda values: (
            not (values["throat_diameter"] and values["expansion_ratio"] and burner.is_fired(values))
        ),
        why_unread=burner.FOLLOWS_FEED,
    ),
    *burner.if_burning(
        Number(
            "thrust",
            N_("Thrust"),
            None,
            N_("Of this chamber, at the ambient pressure. With the mixture ratio, it gives the flows."),
            u.THRUST,
            above=0,
            most=1e8,
            auto=N_("from the flows"),
            modes=(SIZE,),
        ),
        Number(
            "mixture_ratio",
            N_("Mixture ratio"),
            None,
            N_("Oxidiser over fuel by mass, counting what comes as hot gas."),
            above=0,
            most=1e4,
            auto=N_("from the flows"),
            modes=(SIZE,),
        ),
        THROAT,
        EXPANSION,
        AMBIENT,
        Number(
            "cstar_efficiency",
            N_("Efficiency of c*"),
            1.0,
            N_("The characteristic velocity, over that of the equilibrium."),
            u.FRACTION,
            least=0.3,
            most=1.1,
            new=0.97,
        ),
        EFFICIENCY,
        Number(
            "face_ratio",
            N_("Pressure at the injectors over the chamber's"),
            1.0,
            N_("The gas loses total pressure as it burns and speeds up: up to a tenth in a narrow chamber."),
            least=1,
            most=1.3,
            advanced=True,
        ),
        Number(
            "characteristic_length",
            N_("Characteristic length"),
            1.0,
            N_("L*, the chamber's volume over its throat's area. It sets how fast the chamber fills."),
            u.LENGTH,
            least=0.01,
            most=100,
            advanced=True,
        ),
        *burner.FLAME_PARAMS,
        _at_design("design_flow", N_("Design flow"), u.MASS_FLOW),
        _at_design("design_temperature", N_("Temperature of the gas at the design point"), u.TEMPERATURE),
        _at_design("design_group", N_("Bartz's group at the design point"), u.NUMBER),
    ),
)

THRUST_OUT = Output("thrust", N_("Thrust"), u.THRUST, on_schematic=True)
IMPULSE_OUT = Output("specific_impulse", N_("Specific impulse"), u.SPECIFIC_IMPULSE)
THROAT_OUT = Output("throat_diameter", N_("Throat diameter"), u.BORE)
NOZZLE_OUTPUTS = (
    THROAT_OUT,
    Output("expansion_ratio", N_("Expansion ratio")),
    Output("exit_diameter", N_("Exit diameter"), u.BORE),
    Output("exit_pressure", N_("Pressure at the nozzle's exit"), u.PRESSURE),
    Output("vacuum_impulse", N_("Specific impulse in a vacuum"), u.SPECIFIC_IMPULSE),
    Output("thrust_coefficient", N_("Thrust coefficient")),
)
_CSTAR = Output("cstar", N_("Characteristic velocity"), u.VELOCITY)
_TOTAL = Output("total_flow", N_("Flow through the throat"), u.MASS_FLOW)
CHAMBER_OUTPUTS = (
    replace(THRUST_OUT, headline=True),
    replace(PRESSURE_OUT, headline=True),
    replace(FLOW_OUT, label=N_("Flow from the feed lines")),
    replace(burner.RATIO_OUT, headline=True),
    replace(IMPULSE_OUT, headline=True),
    _CSTAR,
    burner.TEMPERATURE_OUT,
    _TOTAL,
    burner.FUEL_OUT,
    burner.OX_OUT,
    *NOZZLE_OUTPUTS,
    *burner.GAS_OUTPUTS,
    Output("engine_thrust", N_("Thrust with the turbine's exhaust"), u.THRUST),
    Output("engine_impulse", N_("Specific impulse with the turbine's exhaust"), u.SPECIFIC_IMPULSE),
)
CHAMBER_SERIES = (
    replace(THRUST_OUT, headline=True),
    Output("p", N_("Pressure"), u.PRESSURE, on_schematic=True, headline=True),
    replace(burner.FUEL_OUT, headline=True),
    replace(burner.OX_OUT, headline=True),
    replace(burner.RATIO_OUT, headline=True),
    _TOTAL,
    IMPULSE_OUT,
    _CSTAR,
    burner.TEMPERATURE_OUT,
    THROAT_OUT,
    Output("burnt", N_("Share that burns"), u.FRACTION),
    Output("stiffness", N_("Injectors' drop over the least that is asked")),
    Output("flowing_ratio", N_("Area ratio that the jet fills")),
)
