"""Pumps and burners set up by hand, with a perfect gas whose nozzle has a closed form."""

import math

from lregui.model.network import Network
from lregui.substances import substance
from lregui.working.formula import recording
from tests.elements.laws.bench import (
    LIQUID,
    RHO,
    attach,
    bare,
    rig,
)
from tests.schematics import build

SIZE, BURNING = {"mode": "size"}, {"mode": "size", "engine": "burning"}
DESIGN = {"flow": 10.0, "head": 2000.0, "efficiency": 0.8}
CURVE = {"head_curve": [[0.002, 3000], [0.006, 2600], [0.01, 1400]], "parallel": 2, "efficiency": 0.8}


def pump(m=10.0, p=1e6, behind=1e6 + 2000 * RHO, fluid=LIQUID, **params):
    return rig("pump", fluid, m, p, behind, **(params if "head_curve" in params else DESIGN | params))


def driven(drive, speed=1.0, **params):
    drive.drawn = [pump(10 * speed, 1e6, 1e6 + 2000 * RHO * speed**2, under=drive.settings, **params)]
    drive.pumps = drive.drawn
    drive.meet([])
    drive.x = {"speed": speed}
    return drive


FUEL, OXYGEN = substance("ethanol", phase="liquid"), substance("oxygen", phase="liquid")
OWN = {"gas_temperature": 3000, "gas_molar_mass": 0.024}
RT = 8.314462618 / 0.024 * 3000
CSTAR = math.sqrt(RT / 1.2) * 1.1**5.5


def ideal_nozzle(ratio, k=1.2):
    """The area ratio and the thrust coefficient in a vacuum, for an exit at this share of the pressure."""
    square, choke = 2 * k / (k - 1) * (1 - ratio ** (1 - 1 / k)), k * (2 / (k + 1)) ** ((k + 1) / (k - 1))
    expansion = math.sqrt(choke / square) / ratio ** (1 / k)
    return expansion, math.sqrt(choke * square) + ratio * expansion


def burner(kind="chamber", fuel=1.0, ox=2.0, mode="flow", own=OWN, **params):
    element = bare(kind, {"mode": mode, "engine": "burning"}, **{"pressure": 2e6, **own, **params})
    attach(element, "fuel", FUEL, 2e6, fuel, 293.15)
    attach(element, "ox", OXYGEN, 2e6, ox, 90.0)
    return element


def running(part, p=2e6):
    """A burner in the midst of a run."""
    part.unknowns()
    part.in_time, part.x = True, {"pressure": p}
    return part


def wired(elements, *chains, **settings):
    """The elements of a burning engine, connected but not solved."""
    project = build(elements, *chains, **{"engine": "burning", **settings})
    return Network(project, project.settings).elements


def worked(call):
    """The values in the working of a call, by their titles."""
    with recording() as steps:
        call()
    return {str(step.title): step.value for step in steps}


def unsigned(out, *names):
    """Whether these results are zeros that do not print as “-0”."""
    return [str(out[name]) for name in names] == ["0.0"] * len(names)
