"""Parts of a line set up by hand, and what they show of their working."""

import math

from lregui.elements.contract.stream import Link
from lregui.substances import substance
from lregui.working.formula import recording
from lregui.working.ranges import checking
from tests.elements.laws.bench import LIQUID, MU, RHO, area, rig

D = 0.02
WATER, NITROGEN = substance("water"), substance("nitrogen", phase="liquid")
SIZE, REAL = {"mode": "size"}, {"properties": "real"}


def flow_at(re, d=D):
    return re * math.pi * d * MU / 4


def head(flow, d=D):
    return (flow / area(d)) ** 2 / (2 * RHO)


def tee(flows, pressures=(1e6, 1e6, 1e6), fluid=LIQUID, **params):
    part = rig("tee", fluid, ports=("in", "run", "branch"), diameter=D, branch_diameter=0.01, **params)
    for station, flow, p in zip(part.stations, flows, pressures, strict=True):
        station.flow, station.pressure = flow, p
    return part


def join(first, second):
    """Put ``second`` behind ``first``, at the station that ``first`` has there."""
    station = first.at["out"]
    station.b, second.at["in"], second.stations[0] = second, station, station
    second.links = [Link(second, station, second.at["out"], "out")]
    return first


def worked(call, words):
    """The values of the steps of a working that have these words in their titles."""
    with recording() as steps:
        call()
    return [step.value for step in steps if words in str(step.title)]


def ranges(call):
    """Every range that is checked, by what it is of, with the value met."""
    with checking(every=True) as used:
        call()
    return {limits.what: value for limits, value in used.items()}


def said(element):
    return [(message.level, message.text.args["text"].template) for message in element.messages]
