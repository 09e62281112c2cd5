"""A pipe of gas with waves: lossless columns, between short pipes that have its friction and its height.

A column carries the helium paper's invariants U ± ε(p), with ε = ∫dp/(ρa), each delayed by L/(a ± U).
For the ideal gas and the Abel gas alike ε = c·y, where y = p^((k−1)/2k); what is sent is y ± U/c. In steady
flow a column loses nothing, so the short pipes together obey the whole pipe's steady law.
"""

from __future__ import annotations

import math
from typing import Any

from lregui.elements import Element
from lregui.elements.contract.space import Space
from lregui.elements.contract.stream import Link, Station
from lregui.model.network import System, hand_over
from lregui.physics.fittings import area
from lregui.solvers.transient.delay import Delay
from lregui.substances import State

_MOST_COLUMNS = 8
_XI_EACH, _DRAG_EACH = 8.0, 0.2
"""The most of the pipe's ξ, and of its ξ times the starting Mach number, that goes with one column."""
_PULL = 0.2
"""The share of its difference from the mixed volume's pressure that a column makes up in one transit."""
_OF_FLOW, _OF_PRESSURE = 5e-3, 1e-5
"""The error allowed in a step: shares of the greatest velocity so far, and of the pressure."""


_End = tuple[float, float, float]
"""The flow into an end, what it sends, and its inward velocity over c."""


class GasColumn(Space):
    """Its gas is also kept as one mixed volume, which conserves mass and energy and gives the isentrope."""

    hub = False
    minor = True
    _known_state: State | None = None
    _known_medium = 0.0, 0.0, 0.0, 0.0
    _fitted = math.nan
    """The end of the step that it last judged; it keeps its ``_ends`` there."""

    def __init__(self, pipe: Element, length: float, ends: tuple[Station, Station], finest: float) -> None:
        super().__init__(pipe.id, pipe.name, {}, pipe.settings)
        self.stations, self._length = list(ends), length
        ends[0].b = ends[1].a = self
        self.area = pipe.count() * area(pipe.v["diameter"])
        self.state = state = ends[0].state
        law: Any = pipe
        speed, sound = law.wave_speed(state), math.sqrt(state.k * state.p / state.rho)
        self._given, self._give = pipe.given["wave_speed"], speed / sound
        self.extra = self.area * length / self._give**2  # A wall that gives holds more gas for each pascal.
        self._ideal = self.gas.ideal_exponent(state.T)
        self._power = (1 - 1 / self._ideal) / 2
        self.transit = length / speed
        self._width = min(finest, self.transit / 3)
        """An arriving wave is averaged over this time, so that even a shock can be stepped through."""
        self.now = self._time = 0.0
        self.longest = math.inf
        self._total = 1.0
        """The gas's total pressure over that of the mixed volume, whose energy includes the motion."""
        self._real = 1.0, 1.0
        """The same for p/ρ and for k, which at one enthalpy differ only in a real gas."""
        self._level = state.p
        self._trims = [1.0, 1.0]
        """Factors on its ends' pressures, which take up what the short pipes differ from the whole one."""
        self._start(ends[0].inflow(self))

    def _start(self, flow: float) -> None:
        """Steady flow: one pressure and one velocity throughout."""
        state, power = self.state, self._power
        stiffness, velocity, y = state.p / state.rho, 0.0, self._level**power
        for _ in range(200):
            ratio = math.sqrt(max(1 - power * velocity**2 / stiffness, 1 / (1 + power * state.k)))
            velocity, before = flow / (self.area * state.rho * ratio ** (1 / (power * state.k))), velocity
            if abs(velocity - before) <= 1e-14 * abs(velocity):
                break
        drift = velocity / self._medium()[1]
        self._sent = y * ratio + drift, y * ratio - drift
        self._total = self._spread(*self._sent)[1]
        self.state = self.gas.from_enthalpy(self._level / self._total, state.h, state)
        self._first = self.state.p, self.state.T
        self._take_real()
        delays = [self._delay(*self._sent), self._delay(*self._sent[::-1])]
        self._waves = [Delay(sent, delay) for sent, delay in zip(self._sent, delays, strict=True)]
        self._at_ends = [(self._level, flow), (self._level, -flow)]
        self._velocities = drift, -drift
        self._rates, self._step, self._fastest = (0.0, 0.0), math.inf, abs(drift)
        self._take_allowance()
        self._asked: tuple[float, tuple[tuple[float, float], ...]] = math.nan, ()

    def stand_by(self, end: int, feed: Link) -> None:
        """Give an end the pressure that the short pipe before it leaves in steady flow."""
        station = self.stations[end]
        for _ in range(6):
            station.pressure *= feed.up.pressure / feed.upstream(station.pressure)
        self._trims[end] = self._level / station.pressure
        self._at_ends[end] = station.pressure, station.inflow(self)

    def start(self) -> tuple[float | None, float | None]:
        return self._first

    @property
    def pressure(self) -> float:
        return self.state.p

    def _take_real(self) -> None:
        state = self.state
        total = self.gas.from_enthalpy(state.p * self._total, state.h, state)
        self._real = self._total * state.rho / total.rho, total.k / state.k
        self._known_state = None

    def _medium(self) -> tuple[float, float, float, float]:
        """The speed of waves in the gas at rest, c, and y and p/ρ there."""
        state = self.state
        if state is not self._known_state:
            stiffness, y = self._real[0] * state.p / state.rho, (state.p * self._total) ** self._power
            speed = self._given or self._give * math.sqrt(self._real[1] * state.k * stiffness)
            self._known_medium = speed, stiffness / (speed * self._power * y), y, stiffness
            self._known_state = state
        return self._known_medium

    def _spread(self, forward: float, back: float) -> tuple[float, float]:
        """The pressure that the gas's energy would give at rest, and its total pressure over that."""
        power, (_speed, c, rest, stiffness) = self._power, self._medium()
        y = (forward + back) / 2.0
        velocity = c * (forward - back) / 2.0 * rest / y
        kinetic = velocity * velocity / stiffness
        gain = 1.0 + (self._ideal - 1.0) * kinetic / 2.0
        return y ** (1.0 / power) * gain, (1.0 + power * kinetic) ** (0.5 / power) / gain

    def _delay(self, sent: float, met: float) -> float:
        """L/(a + U) for a wave that runs against the invariant ``met``."""
        speed, c, rest, _stiffness = self._medium()
        if not self._given:
            excess, level = 1.0 - self._ideal / self.state.k, (sent + met) / (2.0 * rest)
            stiffening = 1.0 + excess * (1.0 / self._power - 2.0) if excess > 0.0 else 1.0
            speed *= (level if level > 5e-4 else 5e-4) ** stiffening
        carried = speed + c * (sent - met) / 2.0
        return self._length / (carried if carried > 0.1 * speed else 0.1 * speed)

    # Its ends

    def _arriving(self, end: int) -> float:
        """A step that outlasts the transit reaches into what the other end is sending now."""
        time, arriving = self._asked
        if time != self.now:
            arriving = self._known(self._waves[1], self.now), self._known(self._waves[0], self.now)
            self._asked = self.now, arriving
        known, share = arriving[end]
        if not share:
            return known
        other, (p, inflow) = self.stations[1 - end], self._at_ends[1 - end]
        speed, c, _rest, _stiffness = self._medium()
        change = math.pow(other.pressure, self._power) - p**self._power
        change += (other.inflow(self) - inflow) / (self.state.rho * self.area * c)
        sent = self._waves[1 - end].last + change / max(1.0 + self._velocities[1 - end] * c / speed, 0.3)
        return known + share * (sent - known)

    def _known(self, wave: Delay, time: float) -> tuple[float, float]:
        half = self._width / 2.0
        if time + half <= wave.times[-1]:
            return wave.mean(time - half, time + half), 0.0
        edge = max(wave.times[-1] - half, self._time)
        return wave.mean(edge - half, edge + half), (time - edge) / (time - edge + self.transit)

    def _end(self, end: int) -> _End:
        """Where the arriving invariant meets the total pressure at that end; at most sonic, either way."""
        station, power, arriving = self.stations[end], self._power, self._arriving(end)
        _speed, c, rest, stiffness = self._medium()
        total = station.pressure * self._trims[end]
        y = math.pow(total, power)
        if y > arriving:
            source = station.state
            stiffness, k = source.p / source.rho, source.k
        else:
            k = self.state.k * self._real[1]
            stiffness *= (y / rest) ** ((1.0 - 1.0 / k) / power)
        # The energy equation, (y_static/y)² + power·U²/stiffness = 1, with y_static = arriving + U/c.
        share, reach, thinning = arriving / y, c * y, 1.0 / (power * k)
        excess = power * reach * reach / stiffness
        room = 1.0 + excess * (1.0 - share * share)
        velocity = reach * ((math.sqrt(room) if room > 0.0 else 0.0) - share) / (1.0 + excess)
        cooling = power * velocity * velocity / stiffness
        if cooling * (1.0 + thinning) > 1.0:
            if velocity < 0.0:  # It chokes at the least total pressure that this invariant can have.
                most = math.sqrt(k * stiffness) / y
                static = arriving / (1.0 + most / c)
                density = total / stiffness * (static / y) ** thinning
                return -density * most * static * self.area, 2.0 * static - arriving, static - arriving
            cooling = 1.0 / (1.0 + thinning)
            velocity = math.sqrt(cooling * stiffness / power)
        ratio = math.sqrt(1.0 - cooling)
        return (
            total / stiffness * ratio**thinning * velocity * self.area,
            y * ratio + velocity / c,
            velocity / c,
        )

    def boundary(self, station: Station) -> float:
        if station is self.stations[0]:
            return station.flow - self._end(0)[0]
        return -station.flow - self._end(1)[0]

    # In time

    def _take_allowance(self) -> None:
        self._allowed = _OF_FLOW * self._fastest + _OF_PRESSURE * self._power * self._sent[0]

    def limit(self, step: float) -> float:
        """The step, shortened until what arrives within it is nearly straight."""
        width, start = self._width, self._time
        if step <= width or self.longest <= width:
            return step if step < width else width
        step = step if step < self.longest else self.longest
        for wave in self._waves:
            first, ahead = self._known(wave, start)[0], wave.times[-1] - start
            while (span := step if step < ahead else ahead) > width:
                last = wave.mean(start + span - width / 2.0, start + span + width / 2.0)
                if abs(wave.mean(start, start + span) - (first + last) / 2.0) <= self._allowed:
                    break
                step = max(0.7 * span, width)
        return step

    def fits(self) -> bool:
        """Whether what its ends send is straight enough over the step that has been solved."""
        self._fitted = self.now
        step = self.now - self._time
        self._ends = first, second = self._end(0), self._end(1)
        (forward, back), rates = self._sent, self._rates
        miss, other = abs(first[1] - forward - rates[0] * step), abs(second[1] - back - rates[1] * step)
        span = step + self._step if self._step < 4.0 * step else 5.0 * step
        error = (miss if miss > other else other) * step / (4.0 * span * self._allowed)
        growth = 0.85 / math.sqrt(error + 1e-9)
        self.longest = step * (3.0 if growth > 3.0 else growth if growth > 0.2 else 0.2)
        return error < 1.5 or step < 1.01 * self._width

    def advance(self) -> None:
        step, now = self.now - self._time, self.now
        if step <= 0.0:
            return
        ends = self._ends if self._fitted == now else (self._end(0), self._end(1))
        (_, forward, first), (_, back, second) = ends
        self._rates = (forward - self._sent[0]) / step, (back - self._sent[1]) / step
        self._sent, self._step, self._time, self._velocities = (forward, back), step, now, (first, second)
        if abs(first) > self._fastest or abs(second) > self._fastest:
            self._fastest = max(abs(first), abs(second))
        self._take_allowance()
        (inlet, outlet), (onward, returning), power = self.stations, self._waves, self._power
        self._at_ends = [(inlet.pressure, inlet.flow), (outlet.pressure, -outlet.flow)]
        means = self._mean(onward, forward), self._mean(returning, back)
        level, self._total = self._spread(*means)
        self._take_real()
        # Heat that comes in with the gas raises the pressure, which the invariants alone do not see.
        lacking = self.state.p**power - level**power
        lacking *= _PULL * self.transit / step if step > self.transit else _PULL
        half, transit, self._asked = self._width / 2.0, math.inf, (math.nan, ())
        for wave, sent, met in ((onward, forward, means[1]), (returning, back, means[0])):
            delay, density = self._delay(sent, met), abs((sent + met) / 2.0) ** (1.0 / (power * self._ideal))
            wave.send(sent + lacking, now + delay, now + half, density / delay)
            wave.forget(now - half)
            transit = delay if delay < transit else transit
        self.transit = transit

    def _mean(self, wave: Delay, sent: float) -> float:
        """Of all that is on its way, with what is being sent."""
        now, step, transit = self.now, self._step, self.transit
        new, known = step if step < transit else transit, wave.times[-1] - now
        latest = sent + (wave.last - sent) * new / (2.0 * step)
        if known <= 1e-6 * transit:
            return latest
        known = known if known < 10.0 * transit else 10.0 * transit
        return (wave.mean(now, now + known) * known + latest * new) / (known + new)


def divide(pipe: Element, system: System, finest: float) -> tuple[list[GasColumn], list[Element]]:
    """Put columns and short pipes in the place of a pipe that stands in steady flow; return both."""
    link, count = pipe.links[0], _columns(pipe)
    shares = [0.5 / count, *[1 / count] * (count - 1), 0.5 / count]
    parts = [_part(pipe, share) for share in shares]
    inner: list[Station] = []
    for i in range(2 * count):
        station = Station(-1, "", pipe, pipe)
        station.z = link.a.z + (link.b.z - link.a.z) * (i // 2 + 0.5) / count
        station.flow, station.fluid, station.state = link.flow, link.a.fluid, link.up.state
        inner.append(station)
    hand_over(link.a, pipe, parts[0])
    hand_over(link.b, pipe, parts[-1])
    for part, a, b in zip(parts, [link.a, *inner[1::2]], [*inner[::2], link.b], strict=True):
        if a is not link.a:
            a.b = part
        if b is not link.b:
            b.a = part
        part.stations, part.at, part.links = [a, b], {"in": a, "out": b}, [Link(part, a, b, "out")]
    pairs = list(zip(inner[::2], inner[1::2], strict=True))
    _stand(link, parts, pairs)
    columns = [GasColumn(pipe, pipe.length() / count, pair, finest) for pair in pairs]
    end = int(link.flow < 0)
    columns[-end].stand_by(end, parts[-end].links[0])
    row = [parts[0], *(each for pair in zip(columns, parts[1:], strict=True) for each in pair)]
    place = system.elements.index(pipe)
    system.elements[place : place + 1] = row
    system.stations += inner
    next(circuit for circuit in system.circuits if link.a in circuit.stations).stations += inner
    return columns, parts


def _columns(pipe: Element) -> int:
    law: Any = pipe
    link, d = pipe.links[0], pipe.v["diameter"]
    state, flux = link.up.state, abs(link.flow) / (pipe.count() * area(d))
    xi = law.xi(max(flux * d / state.mu, 1e5), True)
    drag = xi * flux / math.sqrt(state.k * state.p * state.rho)
    return min(max(math.ceil(xi / _XI_EACH), math.ceil(drag / _DRAG_EACH), 1), _MOST_COLUMNS)


def _part(pipe: Element, share: float) -> Element:
    whole = {name: pipe.given[name] * share for name in ("length", "heat_leak") if pipe.given[name]}
    part = type(pipe)(pipe.id, pipe.name, {**pipe.given, **whole}, pipe.settings)
    part.v.update({**pipe.v, **whole})
    part.gravity = pipe.gravity
    return part


def _stand(whole: Link, parts: list[Element], pairs: list[tuple[Station, Station]]) -> None:
    """Give the inner stations their steady pressures and states, marching against the flow."""
    way = -1 if whole.flow >= 0 else 1
    up, down = whole.up, whole.down
    for i, (part, pair) in enumerate(zip(parts[::way], pairs[::way], strict=False)):
        link = part.links[0]
        h = down.state.h + (up.state.h - down.state.h) * (i + 0.5) / len(pairs)
        for _ in range(4):
            pressure = link.upstream(link.down.pressure)
            state = up.fluid.from_enthalpy(pressure, h, up.state)
            for station in pair:
                station.pressure, station.state = pressure, state
