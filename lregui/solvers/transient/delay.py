"""A wave on its way along a pipe: what has been sent, against the time at which it will arrive."""

from __future__ import annotations

from bisect import bisect_right

_KEPT = 256


class Delay:
    """Straight between its knots. What would overtake merges into a shock."""

    def __init__(self, value: float, arrival: float) -> None:
        self.times = [-arrival, arrival]
        self._before, self._after, self._sums = [value] * 2, [value] * 2, [0.0, 2 * arrival * value]
        self.last = value
        self._weights = [0.0, 0.0]
        """For each knot, how much the wave changes around it."""
        self._due, self._heft = arrival, 0.0
        """When the last that was sent would arrive, had it met no shock."""

    def send(self, value: float, arrival: float, fixed: float, heft: float) -> None:
        """Nothing changes that arrives before ``fixed``.

        ``heft`` is the slope of the mass flow by the value; with it a shock's speed conserves mass.
        """
        times, weights = self.times, self._weights
        half = abs(value - self.last) / 2.0 + 1e-15 * abs(value)
        before, weight, earlier = value, half * heft, half * (self._heft or heft)
        due, self._due, self._heft, time = self._due, arrival, heft, arrival
        if time <= times[-1]:
            time, weight = (time * weight + due * earlier) / (weight + earlier), weight + earlier
            while time <= times[-1] and times[-1] > fixed:
                other = weights.pop()
                time = (time * weight + times.pop() * other) / (weight + other)
                before, weight = self._before.pop(), weight + other
                del self._after[-1], self._sums[-1]
            time = max(time, fixed * (1 + 1e-12), times[-1] * (1 + 1e-12))
        else:
            weights[-1] += earlier
        self._sums.append(self._sums[-1] + (time - times[-1]) * (self._after[-1] + before) / 2.0)
        times.append(time)
        weights.append(weight)
        self._before.append(before)
        self._after.append(value)
        self.last = value

    def forget(self, time: float) -> None:
        if len(self.times) > _KEPT and self.times[_KEPT // 2] < time:
            for column in (self.times, self._before, self._after, self._sums, self._weights):
                del column[: _KEPT // 2]

    def _sum(self, time: float) -> float:
        times = self.times
        i = (bisect_right(times, time) or 1) - 1
        start, value = times[i], self._after[i]
        if times[-1] > time:
            value += (self._before[i + 1] - value) * (time - start) / (2.0 * (times[i + 1] - start))
        return self._sums[i] + (time - start) * value

    def mean(self, start: float, end: float) -> float:
        """Of what arrives between two moments."""
        return (self._sum(end) - self._sum(start)) / (end - start)
