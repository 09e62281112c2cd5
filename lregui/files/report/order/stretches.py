"""Which moves share a heading, and which share one Bernoulli equation."""

from __future__ import annotations

from collections.abc import Iterator

from lregui import units as u
from lregui.elements import Element
from lregui.elements.contract.resistance import Resistance
from lregui.files.report.order.route import Move
from lregui.model.explaining import law_steps, same, values_in


def is_plain(element: Element) -> bool:
    """Whether it is a part of a line, with no heading of its own."""
    heater = element.heats and not element.links[0].down.jet and "pressure_ratio" not in element.param
    return isinstance(element, Resistance) or heater


def _follows(move: Move, before: Move) -> bool:
    """Whether it goes on from the move before, and the same way."""
    assert move.link and before.link
    return move.start is before.end and (move.start is move.link.up) == (before.start is before.link.up)


def chained(moves: list[Move]) -> Iterator[tuple[int, Move]]:
    """Each move with the number of its part: a row of plain elements, or one other element.

    Each element of a gas line takes a page, so there a part ends at every named section.
    """
    number = 0
    for before, move in zip([None, *moves], moves, strict=False):
        plain = before and is_plain(move.element) and is_plain(before.element) and _follows(move, before)
        plain = plain and not (move.start.state.k and move.start.name)
        number += not (plain or (before and before.element is move.element))
        yield number, move


def stretches(moves: list[Move]) -> list[list[Move]]:
    """Those between two named sections go together, where the fluid is alike in all of them."""

    def simple(move: Move) -> bool:
        assert move.link
        alike = same(move.start.state.rho, move.end.state.rho)
        inputs = (var for step in law_steps(move.element) for var, _value in values_in(step))
        return is_plain(move.element) and alike and all(var.quantity is not u.PRESSURE for var in inputs)

    found: list[list[Move]] = []
    for before, move in zip([None, *moves], moves, strict=False):
        if before and simple(before) and simple(move) and not move.start.name and len(found[-1]) < 8:
            found[-1].append(move)
        else:
            found.append([move])
    return found
