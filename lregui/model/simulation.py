"""The answer of a simulation in time."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from lregui import units as u
from lregui.elements import Output
from lregui.elements.contract.displays import Axis, Chart, Series, Sheet
from lregui.elements.contract.messages import ERROR, Message
from lregui.i18n import N_, Text, _
from lregui.model.project import Project
from lregui.model.titles import distinct_title

if TYPE_CHECKING:
    from lregui.physics.friction_arrays import Array

TIME_AXIS = Axis(Text("Time"), u.TIME)
_SPREAD = 5


class Figure(NamedTuple):
    """One number that sums up a run, such as the gas used. Its name is ``ID.OUTPUT``."""

    element: str
    output: Output
    value: float


@dataclass(frozen=True, eq=False)
class Simulation:
    """What ``simulate`` returns. A run that stopped early keeps what it has, and a message says why."""

    project: Project
    time: Array
    """Rising, in uneven steps."""
    series: Mapping[str, Array] = field(default_factory=dict)
    """The values at those times, by ``ID.CHANNEL`` or ``SECTION.FIELD``."""
    channels: Mapping[str, Output] = field(default_factory=dict)
    """The declaration of each series. ``headline`` marks the main ones, ``on_schematic`` those for labels."""
    connections: Mapping[int, Mapping[str, Array]] = field(default_factory=dict)
    """``p``, ``T``, ``flow`` and ``w`` at every connection, by its place in the project."""
    messages: Sequence[Message] = ()
    figures: Sequence[Figure] = ()
    envelopes: Sequence[Chart] = ()
    """The highest and lowest pressure along each line of liquid that carries waves."""

    @property
    def ok(self) -> bool:
        return all(message.level != ERROR for message in self.messages)

    @property
    def main(self) -> list[str]:
        """The channels to plot at first."""
        return [name for name, output in self.channels.items() if output.headline]

    def title(self, name: str) -> Text:
        """A channel's name for a legend."""
        owner = name.rpartition(".")[0]
        label = Text(self.channels[name].label)
        if owner == "settings":
            return label
        return Text("{name}: {text}", name=self._owner(owner), text=label)

    def _owner(self, id: str) -> str:
        return distinct_title(self.project, id) if id in self.project.parts else id

    def at(self, time: float) -> dict[str, float]:
        """Every channel at one moment."""
        import numpy as np

        return {name: float(np.interp(time, self.time, values)) for name, values in self.series.items()}

    def _groups(self, names: Iterable[str] | None) -> dict[u.Quantity, list[str]]:
        groups: dict[u.Quantity, list[str]] = {}
        for name in self.main if names is None else names:
            groups.setdefault(self.channels[name].quantity, []).append(name)
        return groups

    def _alike(self, names: list[str]) -> list[list[str]]:
        """Channels of one quantity, parted where one scale would flatten the smaller."""
        size = {name: float(abs(self.series[name]).max(initial=0)) for name in names}
        groups: list[list[str]] = []
        for name in sorted(names, key=size.__getitem__, reverse=True):
            if not groups or 0 < _SPREAD * size[name] < size[groups[-1][0]]:
                groups.append([])
            groups[-1].append(name)
        return [sorted(group, key=names.index) for group in groups]

    def _axis(self, names: list[str]) -> Axis:
        first = self.channels[names[0]]
        same = all(self.channels[name].label == first.label for name in names)
        label = Text(first.label) if same else _(first.quantity.title).capitalize()
        return Axis(label, first.quantity)

    def charts(self, names: Iterable[str] | None = None, others: Iterable[Simulation] = ()) -> list[Chart]:
        """Charts of ``names``, or of the main channels, by quantity. ``others`` are laid over, dashed."""
        runs, charts = [self, *others], []
        for group in (part for whole in self._groups(names).values() for part in self._alike(whole)):
            series = [
                Series(
                    run.title(name) if len(runs) == 1 else run._overlay_title(name),
                    run.time.tolist(),
                    run.series[name].tolist(),
                    "line" if run is self else "dashed",
                )
                for name in group
                for run in runs
                if name in run.series
            ]
            axis = self._axis(group)
            charts.append(Chart(axis.label, TIME_AXIS, axis, series))
        return charts

    def _overlay_title(self, name: str) -> Text:
        model: Any = self.project.parameter("settings.gas_model")
        word = Text(model.options[self.project.settings["gas_model"]])
        return Text("{channel} ({run})", channel=self.title(name), run=word)

    @property
    def summary(self) -> list[Sheet]:
        """The figures of the run, then the extremes of the main channels."""
        sheets = []
        alike: dict[tuple[str, tuple[Output, ...]], list[list[Any]]] = {}
        for id in dict.fromkeys(figure.element for figure in self.figures):
            own = [figure for figure in self.figures if figure.element == id]
            kind = self.project.parts[id].type.title if id in self.project.parts else N_("Project")
            row = [self._owner(id), *(figure.value for figure in own)]
            alike.setdefault((kind, tuple(figure.output for figure in own)), []).append(row)
        for (kind, outputs), rows in alike.items():
            columns = [Axis(Text("Element")), *(Axis(Text(o.label), o.quantity) for o in outputs)]
            sheets.append(Sheet(Text("{kind}: figures of the run", kind=Text(kind)), columns, rows))
        for quantity, group in self._groups(None).items() if len(self.time) else ():
            when = Axis(Text("At time"), u.TIME)
            first, least, most, last = (
                Axis(label, quantity)
                for label in (Text("At the start"), Text("Lowest"), Text("Highest"), Text("At the end"))
            )
            title = Text("Extremes: {what}", what=self._axis(group).label)
            columns = [Axis(Text("Channel")), first, least, when, most, when, last]
            sheets.append(Sheet(title, columns, [self._extremes(name) for name in group]))
        return sheets

    def _extremes(self, name: str) -> list[Any]:
        values, time = self.series[name], self.time
        low, high = values.argmin(), values.argmax()
        numbers = values[0], values[low], time[low], values[high], time[high], values[-1]
        return [self.title(name), *map(float, numbers)]

    def table(self, names: Iterable[str] | None = None) -> Sheet:
        """The samples of ``names``, or of every channel."""
        names = list(self.series if names is None else names)
        columns = [TIME_AXIS, *(Axis(self.title(name), self.channels[name].quantity) for name in names)]
        rows = zip(self.time.tolist(), *(self.series[name].tolist() for name in names), strict=True)
        return Sheet(Text("Series"), columns, list(rows))

    def to_dict(self) -> dict[str, Any]:
        """What ``--json`` prints."""
        return {
            "ok": self.ok,
            "time": self.time.tolist(),
            "series": {name: values.tolist() for name, values in self.series.items()},
            "summary": {f"{figure.element}.{figure.output.name}": figure.value for figure in self.figures},
            "messages": [message.to_dict() for message in self.messages],
        }
