"""One run, from a project to a ``Simulation``."""

from __future__ import annotations

import time as timer
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from lregui.elements.contract.messages import ERROR, WARNING, Message
from lregui.errors import Cancelled, LreguiError, Progress
from lregui.i18n import Text
from lregui.model.project import Project
from lregui.model.simulation import Simulation
from lregui.solvers.steady import settled
from lregui.solvers.transient.channels import Channels, Moment
from lregui.solvers.transient.model import Model
from lregui.solvers.transient.samples import Samples
from lregui.solvers.transient.stepping import MOMENTS, Stepper
from lregui.solvers.transient.watch import Watch, timed

OnSamples = Callable[[Simulation], None]

_PROGRESS_EVERY, _SAMPLES_EVERY = 0.05, 0.25
"""Seconds of the user's time."""
_BATCH = 1024
_ROUNDING = 1e-12
"""Below this share of a channel's greatest value, a sample is only rounding, and is made zero."""


def simulate(
    project: Project, progress: Progress | None = None, on_samples: OnSamples | None = None
) -> Simulation:
    """Simulate the project in time, whatever its mode.

    Never raises for a schematic that cannot be simulated: the messages say why. ``progress(fraction)`` may
    raise ``Cancelled`` to end the run early. ``on_samples`` gets the run so far a few times a second.
    """
    try:
        run = Run(project)
    except (LreguiError, ArithmeticError, ValueError) as error:
        return Simulation(project, np.empty(0), messages=[_failure(error)])
    return run.finish(progress, on_samples)


def compare_gases(
    project: Project, models: Sequence[str] = ("ideal", "abel"), progress: Progress | None = None
) -> list[Simulation]:
    """A run for each gas model, for ``Simulation.charts`` to lay over one another."""
    runs: list[Simulation] = []
    for model in models:
        changed = project.with_values({"settings.gas_model": model})
        runs.append(simulate(changed, progress and (lambda part: progress((len(runs) + part) / len(models)))))
        if was_cancelled(runs[-1]):
            break
    return runs


def overlaid_models(project: Project) -> list[str]:
    """The gas models that the project asks to have laid over its own."""
    wanted, own = project.settings["gas_overlay"], project.settings["gas_model"]
    return [model for model in ("ideal", "abel", "reference") if wanted in (model, "all") and model != own]


def was_cancelled(simulation: Simulation) -> bool:
    return any(message.code == "cancelled" for message in simulation.messages)


class Run:
    def __init__(self, project: Project, moments: int = MOMENTS) -> None:
        self.project = project
        built, self.on_targets = settled(project)
        self.model = Model(built)
        self.model.equations.residuals()
        self.stepper, self.channels = Stepper(self.model, moments), Channels(self.model)
        self.watch = Watch(self.model, self.channels, moments // 5)
        self.samples = Samples(len(self.channels.probes), project.settings["samples"])
        self._rows: list[Moment] = []
        self._last: list[Moment] = []

    def finish(self, progress: Progress | None = None, on_samples: OnSamples | None = None) -> Simulation:
        stepper, ending = self.stepper, []
        told, shown = -np.inf, timer.monotonic()
        try:
            for _ in stepper.moments():
                self._rows.append(self.channels.note())
                self.watch.look(last=stepper.spent or stepper.time >= stepper.end)
                if len(self._rows) >= _BATCH:
                    self._flush()
                now = timer.monotonic()
                if progress and now - told > _PROGRESS_EVERY:
                    told = now
                    progress(stepper.time / stepper.end)
                if on_samples and now - shown > _SAMPLES_EVERY:
                    on_samples(self._so_far())
                    shown = timer.monotonic()
            if progress and not stepper.spent:
                progress(1.0)
        except Cancelled:
            if stepper.time < stepper.end:
                text = timed(stepper.time, Text("The run was cancelled."))
                ending.append(Message(WARNING, text, code="cancelled"))
        except (LreguiError, ArithmeticError, ValueError) as error:
            failure = _failure(error)
            text = Text("{text} The run stops here.", text=timed(stepper.time, failure.text))
            ending.append(replace(failure, text=text))
        simulation = self._so_far()
        self.watch.conclude(simulation.time, simulation.series)
        messages = self.watch.messages(ending) + self.on_targets
        return replace(
            simulation, figures=self.watch.figures, messages=messages, envelopes=self.watch.envelopes
        )

    def _flush(self) -> None:
        if self._rows:
            raw = self.channels.columns(self._last + self._rows)
            self.watch.look_back(raw)
            fresh = raw[:, len(self._last) :]
            self.samples.extend(np.array([probe(fresh) for probe in self.channels.probes]).T)
            self._last, self._rows = self._rows[-1:], []

    def _so_far(self) -> Simulation:
        self._flush()
        columns, channels = self.samples.columns() + 0.0, self.channels
        sizes = np.abs(columns[1:])
        columns[1:][sizes < _ROUNDING * sizes.max(axis=1, keepdims=True, initial=0.0)] = 0.0
        return Simulation(
            self.project,
            columns[0],
            {name: columns[i] for name, i in channels.column.items()},
            channels.outputs,
            {
                index: {field: columns[i] for field, i in fields.items()}
                for index, fields in channels.connections.items()
            },
        )


def _failure(error: Exception) -> Message:
    if isinstance(error, LreguiError):
        return Message(ERROR, error.text, error.elements, error.code)
    return Message(ERROR, Text("The numbers run out of bounds. Check the volumes, bores and their units."))
