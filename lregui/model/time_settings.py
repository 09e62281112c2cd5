"""The settings of a simulation in time."""

from lregui import units as u
from lregui.elements.contract.params import SIMULATE, Choice, Column, Integer, Param
from lregui.elements.contract.schedules import schedule
from lregui.elements.contract.time_params import number
from lregui.i18n import N_

TIME_SETTINGS: tuple[Param, ...] = (
    number("end_time", N_("End time"), 10.0, N_("How long to simulate."), u.TIME, least=1e-6, most=1e6),
    schedule(
        "acceleration_schedule",
        N_("Acceleration schedule"),
        "acceleration",
        Column(N_("Axial acceleration"), u.ACCELERATION, 0, 1000),
    ),
    Choice(
        "gas_overlay",
        N_("Gas models to compare"),
        "none",
        N_("Run with these gas models too, and lay their curves over the others."),
        {
            "none": N_("none"),
            "ideal": N_("ideal"),
            "abel": N_("Abel"),
            "reference": N_("reference"),
            "all": N_("all"),
        },
        modes=(SIMULATE,),
    ),
    Choice(
        "discharge_formula",
        N_("Gas discharge formula"),
        "isentrope",
        N_(
            "The formula with which the discharge coefficients were determined: the gas model's own "
            "isentrope, or Saint-Venant's with the real density and the ideal gas's k."
        ),
        {"isentrope": N_("true isentrope"), "ideal_exponent": N_("ideal exponent")},
        advanced=True,
    ),
    number(
        "time_step",
        N_("Longest time step"),
        None,
        N_("It also sets how finely pipes are divided. Halve it to see whether a peak has settled."),
        u.TIME,
        least=1e-9,
        most=1e6,
        auto=N_("from the end time and the shortest pipe that carries waves"),
        advanced=True,
    ),
    Integer(
        "samples",
        N_("Stored samples"),
        4000,
        N_("The most moments that are kept. Thinning keeps the peaks."),
        u.COUNT,
        least=100,
        most=200_000,
        modes=(SIMULATE,),
        advanced=True,
    ),
)
