"""The list of sources, in the order of first mention and in the form of GOST 7.1."""

from __future__ import annotations

import re
from contextlib import suppress
from importlib import metadata

from lregui.files.report.word.markup import Xml, content
from lregui.files.report.word.paper import Paper
from lregui.i18n import N_, Text, _
from lregui.working.mathtree import SPACE

_OPENED = {
    "Skomorokhov": N_(
        "Guidelines for the practical classes and the course work in “Design of Liquid-Rocket-Engine "
        "Units” / Voronezh State Technical University ; compiled by G. I. Skomorokhov, A. A. Gurtovoy. – "
        "Voronezh, 2015. – 31 p. (in Russian)"
    ),
    "Godlevsky": N_(
        "Godlevsky, V. E. Calculating the hydraulic characteristics of capillary injector elements of small "
        "liquid rocket engines / V. E. Godlevsky, V. E. Nigodyuk, A. V. Sulinov ; Samara State Aerospace "
        "University. – 2009 (in Russian)"
    ),
    "Ilyin": N_(
        "Ilyin, G. I. On the design of intakes of toroidal tanks with a trough of variable section / "
        "G. I. Ilyin. – 2013 (in Russian)"
    ),
    "Shevchenko": N_(
        "Shevchenko, S. A. Specificity of control units of rocketry pneumatic systems analysis with "
        "allowance for the helium compressibility factor / S. A. Shevchenko, Yu. A. Mitikov, "
        "A. L. Grigoriev (in Russian; the copy used bears no date)"
    ),
    "NK-16ST": N_(
        "[A paper on calculating the pressure losses in the fuel system of the NK-16ST stationary gas "
        "turbine] (in Russian; the copy used bears no authors, title or date)"
    ),
    "CoolProp": (
        "Bell, I. H. Pure and pseudo-pure fluid thermophysical property evaluation and the open-source "
        "thermophysical property library CoolProp / I. H. Bell, J. Wronski, S. Quoilin, V. Lemort // "
        "Industrial & Engineering Chemistry Research. – 2014. – Vol. 53, No. 6. – P. 2498–2508"
    ),
}
_SECOND_HAND = {
    "Idelchik": N_(
        "Idelchik, I. E. Handbook of Hydraulic Resistance / I. E. Idelchik. – 3rd ed. – Moscow : "
        "Mashinostroenie, 1992. – 672 p."
    ),
    "Hooper": (
        "Hooper, W. B. The 2-K method predicts head losses in pipe fittings / W. B. Hooper // "
        "Chemical Engineering. – 1981. – August 24. – P. 97"
    ),
    "Crane": "Flow of Fluids Through Valves, Fittings, and Pipe : Technical Paper No. 410 / Crane Co. – 2009",
    "NASA SP-125": (
        "Huzel, D. K. Design of Liquid Propellant Rocket Engines : NASA SP-125 / D. K. Huzel, "
        "D. H. Huang. – NASA, 1967"
    ),
    "Hollingshead": (
        "Hollingshead, C. Discharge Coefficient Performance of Venturi, Standard Concentric Orifice Plate, "
        "V-Cone, and Wedge Flow Meters at Small Reynolds Numbers / C. Hollingshead. – 2011. – "
        "URL: https://digitalcommons.usu.edu/etd/869"
    ),
    "Henry and Fauske": (
        "Henry, R. E. The two-phase critical flow of one-component mixtures in nozzles, orifices, and short "
        "tubes / R. E. Henry, H. K. Fauske // Journal of Heat Transfer. – 1971. – Vol. 93, No. 2. – "
        "P. 179–187"
    ),
    "IEC 60534-2-1": N_("IEC 60534-2-1 / ISA-75.01.01-2007 : a standard for the sizing of control valves"),
}
"""Both by the words that mark a formula's source. What has no record here is a remark, and is not listed."""


class Sources:
    def __init__(self, paper: Paper) -> None:
        self._paper = paper
        self._listed: dict[str, int] = {}
        self._remarked: set[str] = set()

    def cite(self, *named: Text | str) -> Xml:
        """As “[1, eq. (2.5)]” or “[2, 3]”; nothing for a source that is no publication."""
        records, place = [], ""
        for source in named:
            if isinstance(source, Text) and source.args.keys() == {"publication", "number"}:
                place = ", " + _("eq. ({number})").format(**source.args) if len(named) == 1 else ""
            records += _records(_english(source))
        for record in records:
            self._listed.setdefault(record, len(self._listed))
        ordered = sorted(set(records), key=self._listed.__getitem__)
        numbers = [
            part for record in ordered for part in (f",{SPACE}", self._paper.reference(("source", record)))
        ]
        return content("[", *numbers[1:], place.replace(" ", SPACE), "]") if records else Xml()

    def remark(self, source: Text | str) -> str:
        """What a law says of its origin where the list cannot, the first time that it is asked."""
        english = _english(source)
        if not english or english in self._remarked or (_records(english) and "joined to" not in english):
            return ""
        self._remarked.add(english)
        return _(source) if isinstance(source, str) else str(source)

    def write(self) -> None:
        if self._listed:
            self._paper.unnumbered(_("List of sources"))
        for record in self._listed:
            bound = re.sub(r"(?<=\b\w\.) (?=\w\.)|(?<=\d) (?=\w\.)| (?=[–/:;])", SPACE, record.rstrip("."))
            self._paper.paragraph(self._paper.number("Source", ("source", record)), f". {bound}.")


def _english(source: Text | str) -> str:
    if isinstance(source, Text) and "publication" in source.args:
        return _english(source.args["publication"])  # type: ignore[arg-type]
    return source.template if isinstance(source, Text) else source


def _records(english: str) -> list[str]:
    found = [_(record) for mark, record in _OPENED.items() if mark in english]
    quoted = (_(record) for mark, record in _SECOND_HAND.items() if mark in english)
    found += [_("{record} (quoted at second hand)").format(record=record) for record in quoted]
    return found + [_cea()] * ("NASA's CEA" in english)


def _cea() -> str:
    record = _("CEA: Chemical Equilibrium with Applications : a computer program / NASA")
    with suppress(metadata.PackageNotFoundError):
        record += ". – " + _("Version {number}").format(number=metadata.version("cea"))
    return f"{record}. – URL: https://github.com/nasa/cea"
