"""Wall materials of tubes and tanks.

From 20 to 300 K these follow NIST's fits for cryogenic materials, taken second-hand: the heat capacity and
conductivity of 304, 6061-T6 and copper (residual resistance ratio 50), and Ti-6Al-4V's conductivity. All else
is typical handbook data from memory, unchecked. Modulus and strengths are at room temperature, the strengths
being the specified minima; these metals are stronger when cold, but carbon steel turns brittle.
"""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

from lregui.i18n import N_
from lregui.units import TEMPERATURE
from lregui.working.ranges import Range

TEMPERATURES = (10, 20, 30, 40, 50, 60, 80, 100, 125, 150, 200, 250, 300, 400, 600)


def _read(values: tuple[float, ...], T: float) -> tuple[int, float]:
    """The row at or below ``T``, and the value there: by straight lines, and level beyond the ends."""
    i = min(max(bisect_right(TEMPERATURES, T) - 1, 0), len(TEMPERATURES) - 2)
    share = (T - TEMPERATURES[i]) / (TEMPERATURES[i + 1] - TEMPERATURES[i])
    return i + (share > 1), values[i] + min(max(share, 0), 1) * (values[i + 1] - values[i])


@dataclass(frozen=True)
class Material:
    title: str
    density: float
    modulus: float
    poisson: float
    yield_strength: float
    tensile_strength: float
    heat_capacities: tuple[float, ...]
    conductivities: tuple[float, ...]
    """Both at ``TEMPERATURES``."""
    served: tuple[float, float]
    """The temperatures between which the strengths may be relied on, to about a tenth."""

    @cached_property
    def service(self) -> Range:
        advice = N_("Give the yield strength at this temperature, and check that the metal is fit for it.")
        return Range(self.title, N_("Temperature"), *self.served, TEMPERATURE, advice)

    def heat_capacity(self, T: float) -> float:
        return _read(self.heat_capacities, T)[1]

    def conductivity(self, T: float) -> float:
        return _read(self.conductivities, T)[1]

    def enthalpy(self, T: float) -> float:
        """The integral of ``heat_capacity`` from the table's first temperature, in J/kg."""
        i, capacity = _read(self.heat_capacities, T)
        return self._enthalpies[i] + (T - TEMPERATURES[i]) * (self.heat_capacities[i] + capacity) / 2

    @cached_property
    def _enthalpies(self) -> list[float]:
        rows = pairwise(zip(TEMPERATURES, self.heat_capacities, strict=True))
        return list(accumulate(((T2 - T1) * (c1 + c2) / 2 for (T1, c1), (T2, c2) in rows), initial=0.0))


# fmt: off
MATERIALS = {
    "stainless_steel": Material(
        N_("stainless steel (304, annealed)"), 7900, 193e9, 0.29, 205e6, 515e6,
        (5.28, 13.5, 30.5, 58.7, 95.7, 137, 215, 275, 327, 362, 416, 458, 469, 515, 557),
        (0.904, 2.17, 3.47, 4.67, 5.73, 6.65, 8.11, 9.22, 10.3, 11.2, 12.6, 14, 15.3, 16.6, 19.8),
        (4, 350),
    ),
    "aluminium": Material(
        N_("aluminium (6061-T6)"), 2700, 68.9e9, 0.33, 240e6, 290e6,
        (1.57, 8.85, 33.4, 82, 149, 224, 369, 492, 617, 713, 835, 895, 954, 975, 1050),
        (14.2, 28.4, 41.1, 52.2, 62, 70.8, 85.6, 97.7, 110, 120, 136, 147, 155, 170, 180),
        (4, 400),
    ),
    "copper": Material(
        N_("copper (annealed)"), 8940, 117e9, 0.34, 62e6, 205e6,
        (0.857, 7.51, 26.5, 57.8, 96.3, 136, 205, 255, 297, 324, 359, 381, 389, 397, 417),
        (780, 1370, 1440, 1160, 863, 670, 500, 444, 418, 408, 400, 396, 392, 388, 376),
        (4, 340),
    ),
    "titanium": Material(
        N_("titanium (Ti-6Al-4V)"), 4430, 114e9, 0.34, 828e6, 895e6,
        (1.26, 7, 24.5, 57.1, 99.2, 147, 230, 300, 363, 407, 465, 500, 522, 551, 591),
        (0.42, 0.843, 1.66, 1.91, 2.41, 2.92, 3.53, 3.8, 4.14, 4.62, 5.75, 6.59, 7.55, 8.6, 11.3),
        (4, 350),
    ),
    "carbon_steel": Material(
        N_("carbon steel"), 7850, 205e9, 0.29, 240e6, 415e6,
        (1.24, 4.5, 12.4, 29, 55, 87, 154, 216, 279, 323, 384, 422, 447, 490, 570),
        (9, 18, 27, 35, 41, 45, 50, 52, 53, 54, 54, 53, 52, 50, 44),
        (244, 420),
    ),
}
# fmt: on
TITLES = {name: material.title for name, material in MATERIALS.items()}
"""The options of a ``wall_material`` parameter."""
