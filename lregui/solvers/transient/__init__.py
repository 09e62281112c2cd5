"""Simulation in time: the core's equations with their rates, and wave pipes as boundaries.

``layout`` readies the schematic, ``model`` finds the steady start and adds what stores, ``stepping``
and ``bdf`` carry it through time, ``correcting`` and ``tangents`` solve each step, and ``channels``,
``samples`` and ``watch`` record.
"""

from lregui.solvers.transient.bottles import has_bottle_to_size, smallest_bottle, with_smallest_bottle
from lregui.solvers.transient.running import compare_gases, overlaid_models, simulate

__all__ = [
    "compare_gases",
    "has_bottle_to_size",
    "overlaid_models",
    "simulate",
    "smallest_bottle",
    "with_smallest_bottle",
]
