"""A step as typeset mathematics: one small tree, from which the window and the note both draw.

Numbers are substituted in the units in which they are stored (SI), so the arithmetic can be redone as
it stands. They get as many digits as that takes.
"""

from __future__ import annotations

import ast
import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from lregui import units
from lregui.i18n import N_, _, language
from lregui.units import Quantity
from lregui.working.formula import FUNCTIONS, Formula, Step, Var


@dataclass(frozen=True)
class Atom:
    text: str
    role: str = "word"
    """``letter`` (a variable), ``number``, ``operator``, or ``word`` (a function or a unit)."""


@dataclass(frozen=True)
class Row:
    items: tuple[Node, ...]


@dataclass(frozen=True)
class Fraction:
    above: Node
    below: Node


@dataclass(frozen=True)
class Root:
    body: Node


@dataclass(frozen=True)
class Script:
    base: Node
    sub: Node | None = None
    sup: Node | None = None


@dataclass(frozen=True)
class Fence:
    body: Node
    marks: str = "()"


Node = Atom | Row | Fraction | Root | Script | Fence

PLUS, MINUS, TIMES, EQUALS = (Atom(sign, "operator") for sign in "+−·=")
SPACE = "\u00a0"
DIGITS, MOST_DIGITS = 4, 12
_FINER = {units.PRESSURE: 6, units.HEAD: 5, units.TEMPERATURE: 5}
"""A small loss must not vanish in a large pressure."""

_SUM, _RATIO, _PRODUCT, _POWER, _WHOLE = range(5)
_Term = tuple[Node, int]
"""A node, and how tightly it holds together."""
_PIECES = re.compile(r"(Re|Pr|Nu|NPSH|[^\W\d_²³][\u0304\u0307]?|.)(\*)?(?:_((?:[^\W_²³]|[∞,.–])+))?")
_FUNCTIONS = {"round": N_("round"), "tan": N_("tan"), "atan": N_("atan")}
TRANSLATED_SYMBOLS = (
    *(N_("p_need"), N_("p_stab"), N_("p*_cr"), N_("Δp_cav"), N_("W_t")),
    *(N_("ξ_run"), N_("ξ_branch"), N_("ξ_open"), N_("ξ_f")),
    *(N_("d_c"), N_("W_c"), N_("μ_c")),
    *(N_("ṁ_ox"), N_("ṁ_fuel"), N_("ṁ_inj"), N_("ṁ_branch"), N_("d_branch")),
)
"""Symbols whose subscript is a word."""


def row(*nodes: Node) -> Node:
    items = tuple(item for node in nodes for item in (node.items if isinstance(node, Row) else (node,)))
    return items[0] if len(items) == 1 else Row(items)


def symbol(text: str) -> Node:
    """A variable written as ``p*_1`` or ``F_0/F_1``."""
    if " " in text or re.search(r"(?<![_\w])[^\W\d_]{5}", text):  # The heading of a user's table.
        return Atom(_(text))
    text = _(text) if "_" in text else text
    pieces: list[Node] = []
    for name, star, sub in _PIECES.findall(text):
        node: Node = Atom(name, "letter" if name[0].isalpha() and not name[1:].isalpha() else "word")
        if star or sub:
            node = Script(node, Atom(sub) if sub else None, Atom(star) if star else None)
        pieces.append(node)
    return row(*pieces)


def digits_of(quantity: Quantity) -> int:
    return _FINER.get(quantity, DIGITS)


def _decimal(x: float, digits: int) -> Atom:
    text = units.format_number(x, digits)
    whole, rest = re.match(r"(\d*)(.*)", text).groups()  # type: ignore[union-attr]
    return Atom((f"{int(whole):,}".replace(",", SPACE) if len(whole) > 4 else whole) + rest, "number")


def _rounded(x: float, digits: int) -> float:
    """The value that ``number`` shows."""
    return round(x) if 10**digits <= abs(x) < 1e6 else float(f"{x:.{digits - 1}e}")


def _number(x: float, digits: int) -> _Term:
    if x < 0:
        return row(MINUS, _number(-x, digits)[0]), _SUM
    if not math.isfinite(x) or x == 0 or 1e-3 <= _rounded(x, digits) < 1e6:
        return _decimal(x, digits), _WHOLE
    mantissa, _e, power = f"{x:.{digits - 1}e}".partition("e")
    exponent = int(power) // 3 * 3
    scaled = _decimal(float(f"{mantissa}e{int(power) - exponent}"), digits)
    return row(scaled, TIMES, Script(Atom("10", "number"), sup=_number(exponent, 3)[0])), _PRODUCT


def number(x: float, digits: int = DIGITS) -> Node:
    """With a power of ten, in steps of three, where it is very large or small."""
    return _number(x, digits)[0]


def _with_unit(node: Node, unit: str) -> Node:
    return row(node, Atom(unit if unit == "°" else SPACE + unit)) if unit else node


def in_si(value: float, quantity: Quantity) -> Node:
    return _with_unit(number(value, digits_of(quantity)), quantity.si_unit())


def measure(value: float, quantity: Quantity, digits: int = 0) -> Node:
    """A value with its unit in the chosen unit set."""
    digits = digits or digits_of(quantity)
    text, _gap, unit = re.sub(r"(?<=\d)°", " °", units.format_value(value, quantity, digits)).partition(" ")
    with suppress(ValueError):
        return _with_unit(number(float(text.replace(",", ".")), digits), unit)
    return Atom(text)


@cache
def _parsed(expression: str) -> ast.expr:
    return ast.parse(expression.strip(), mode="eval").body


def simplified(step: Step, whole: bool = False) -> ast.expr:
    """A step's expression as an engineer would write it for these numbers.

    A bound that is not reached, as in ``min(1, x)``, is left out; so is a zero term, unless ``whole``.
    """
    assert step.formula is not None
    values = {**FUNCTIONS, **dict(zip(step.formula.variables, step.inputs, strict=True))}

    def value(tree: ast.expr) -> float:
        try:
            return float(eval(ast.unparse(tree), values))  # A part of a literal in this package's source.
        except (ArithmeticError, ValueError, TypeError):
            return math.nan

    def vanishes(tree: ast.expr) -> bool:
        return not whole and isinstance(tree, ast.BinOp) and value(tree) == 0

    def pruned(tree: ast.expr) -> ast.expr:
        match tree:
            case ast.Call(ast.Name("min" | "max"), [ast.Constant(), free] | [free, ast.Constant()]):
                if value(free) == value(tree):
                    return pruned(free)
            case ast.BinOp(left, ast.Add() | ast.Sub(), right) if vanishes(right):
                return pruned(left)
            case ast.BinOp(left, ast.Add(), right) if vanishes(left):
                return pruned(right)
            case ast.BinOp(left, op, right):
                return ast.BinOp(pruned(left), op, pruned(right))
            case ast.Call(function, arguments):
                return ast.Call(function, list(map(pruned, arguments)), [])
        return tree

    return pruned(_parsed(step.formula.expression))


def names_in(tree: ast.expr) -> set[str]:
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}


class _Setter:
    """Turns Python's tree of an expression into ours, with no more parentheses than it needs."""

    def __init__(self, variables: Mapping[str, _Term]) -> None:
        self.variables = variables

    def held(self, tree: ast.expr, tightness: int) -> Node:
        node, own = self.term(tree)
        return node if own >= tightness else Fence(node)

    def after_sign(self, tree: ast.expr, tightness: int) -> Node:
        node = self.held(tree, tightness)
        return Fence(node) if isinstance(node, Row) and node.items[0] == MINUS else node

    def term(self, tree: ast.expr) -> _Term:
        match tree:
            case ast.Name(id=name):
                return self.variables.get(name) or (Atom("π" if name == "pi" else name, "letter"), _WHOLE)
            case ast.Constant(value=int() | float() as value):
                return _number(value, MOST_DIGITS)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return row(MINUS, self.after_sign(operand, _PRODUCT)), _SUM
            case ast.BinOp(left, ast.Add(), right):
                return row(self.term(left)[0], PLUS, self.after_sign(right, _SUM)), _SUM
            case ast.BinOp(left, ast.Sub(), right):
                return row(self.term(left)[0], MINUS, self.after_sign(right, _RATIO)), _SUM
            case ast.BinOp(ast.UnaryOp(ast.USub(), first), ast.Mult() | ast.Div() as op, right):
                return row(MINUS, self.term(ast.BinOp(first, op, right))[0]), _SUM
            case ast.BinOp(left, ast.Mult(), right):
                first_factor, tightness = self.term(left)
                if tightness < _PRODUCT and not self._is_signed_product(first_factor, left):
                    first_factor = Fence(first_factor)
                negative = isinstance(first_factor, Row) and first_factor.items[0] == MINUS
                return row(first_factor, TIMES, self.held(right, _PRODUCT)), _SUM if negative else _PRODUCT
            case ast.BinOp(ast.BinOp(above, ast.Div(), below), ast.Div(), right):
                return self.term(ast.BinOp(above, ast.Div(), ast.BinOp(below, ast.Mult(), right)))
            case ast.BinOp(left, ast.Div(), right):
                return Fraction(self.term(left)[0], self.term(right)[0]), _PRODUCT
            case ast.BinOp(left, ast.Pow(), right):
                base, power = self.held(left, _WHOLE), self.term(right)[0]
                if isinstance(base, Script) and base.sup is None:
                    return Script(base.base, base.sub, power), _POWER
                return Script(Fence(base) if isinstance(base, Script) else base, sup=power), _POWER
            case ast.Call(func=ast.Name(id=name), args=arguments):
                return self._call(name, [self.term(argument)[0] for argument in arguments])
        raise ValueError(f"a formula cannot show {ast.unparse(tree)!r}")

    @staticmethod
    def _is_signed_product(node: Node, tree: ast.expr) -> bool:
        """Whether a first factor is loose only by its leading minus."""
        return not (isinstance(tree, ast.BinOp) and isinstance(tree.op, ast.Add | ast.Sub)) and (
            isinstance(node, Row) and node.items[0] == MINUS
        )

    @staticmethod
    def _call(name: str, arguments: list[Node]) -> _Term:
        if name == "sqrt":
            return Root(arguments[0]), _POWER
        if name == "abs":
            return Fence(arguments[0], "||"), _WHOLE
        comma = Atom(("; " if language() == "ru" else ", ").replace(" ", SPACE))
        listed = row(*[node for argument in arguments for node in (comma, argument)][1:])
        return row(Atom(_(_FUNCTIONS[name]) if name in _FUNCTIONS else name), Fence(listed)), _POWER


def _named(var: Var) -> _Term:
    text = var.symbol
    node = symbol(text)
    if re.search(r"[/·+−-]", text):
        return node, _SUM if re.search(r"[+−-]", text) else _RATIO
    return node, _POWER if isinstance(node, Row) and text[0] not in "ΔΣ" and text[-1] != "′" else _WHOLE


def symbolic(formula: Formula, variables: list[Var] | None = None, tree: ast.expr | None = None) -> Node:
    """The formula in letters; ``variables`` replaces its own, and ``tree`` its expression."""
    shown = map(_named, variables or formula.variables.values())
    return _Setter(dict(zip(formula.variables, shown, strict=True))).term(
        tree or _parsed(formula.expression)
    )[0]


def substituted(step: Step) -> Node:
    """The formula in numbers, with the fewest digits that still give the result as it is shown."""
    formula, value = step.formula, step.value
    assert formula is not None and value is not None
    least = [
        DIGITS if var.quantity is units.PRESSURE and abs(x) < 1e6 else digits_of(var.quantity)
        for var, x in zip(formula.variables.values(), step.inputs, strict=True)
    ]  # Whole pascals are always shown, and their fractions only where they matter.
    last_digit = 0.0
    if value and math.isfinite(value):
        last_digit = 10.0 ** (math.floor(math.log10(abs(value))) + 1 - digits_of(formula.result.quantity))
    for wanted in range(DIGITS, MOST_DIGITS + 1):
        digits = [max(wanted, own) for own in least]
        with suppress(ArithmeticError, ValueError, TypeError):
            if abs(formula.plain(*map(_rounded, step.inputs, digits)) - value) <= last_digit:
                break
    terms = dict(zip(formula.variables, map(_number, step.inputs, digits), strict=True))
    return _Setter(terms).term(simplified(step))[0]


def sides(step: Step, variables: list[Var] | None = None) -> list[Node]:
    """What stands between the equals signs: symbol, formula, numbers, and the result in SI and as chosen."""
    assert step.var is not None and step.value is not None
    quantity = step.var.quantity
    found = [symbol(step.var.symbol)] if step.var.symbol else []
    if step.formula:
        found += [symbolic(step.formula, variables, simplified(step)), substituted(step)]
        found.append(in_si(step.value, quantity))
    elif step.curve:
        found.append(row(Atom("f", "letter"), Fence(symbol(step.curve.x.symbol))))
        found.append(row(Atom("f", "letter"), Fence(measure(step.inputs[0], step.curve.x.quantity))))
    found.append(measure(step.value, quantity))
    return [node for i, node in enumerate(found) if not i or node != found[i - 1]]


def broken(node: Node, width: Callable[[Node], float], room: float) -> list[Node]:
    """A long sum, or else a long product, in pieces that fit. Each later piece starts with its sign."""
    if not isinstance(node, Row) or width(node) <= room:
        return [node]
    for signs in ((PLUS, MINUS), (TIMES,)):
        cuts = [i for i, item in enumerate(node.items) if i and item in signs and not _is_tens(node, i + 1)]
        if cuts:
            cut = max((i for i in cuts if width(row(*node.items[:i])) <= room), default=cuts[0])
            return [
                piece
                for part in (node.items[:cut], node.items[cut:])
                for piece in broken(row(*part), width, room)
            ]
    return [node]


def _is_tens(node: Row, place: int) -> bool:
    item = node.items[place]
    return node.items[place - 1] == TIMES and isinstance(item, Script) and item.base == Atom("10", "number")


def plain(node: Node) -> str:
    """On one line, as it is copied."""
    match node:
        case Atom(text):
            return text.replace(SPACE, "" if node.role == "number" else " ")
        case Row(items):
            texts = [
                f" {plain(n)} " if i and n in (PLUS, MINUS, EQUALS) else plain(n) for i, n in enumerate(items)
            ]
            return "".join(texts)
        case Fraction(above, below):
            return f"{_bound(above)}/{_bound(below)}"
        case Root(body):
            return f"√({plain(body)})"
        case Fence(body, marks):
            return marks[0] + plain(body) + marks[1]
        case Script(base, sub, sup):
            star = "*" * (sup == Atom("*"))
            power = f"^{_bound(sup)}" if sup and not star else ""
            return plain(base) + star + (f"_{plain(sub)}" if sub else "") + power


def spans(node: Node, level: int = 0) -> list[tuple[str, bool, int]]:
    """A symbol or a value as running text: each piece, whether it is slanted, and its level (−1, 0 or 1)."""
    match node:
        case Atom(text, role):
            return [(text, role == "letter", level)]
        case Row(items):
            return [span for item in items for span in spans(item, level)]
        case Script(base, sub, sup):
            return spans(base, level) + (spans(sup, 1) if sup else []) + (spans(sub, -1) if sub else [])
    return [(plain(node), False, level)]


def _bound(node: Node) -> str:
    return f"({plain(node)})" if isinstance(node, Row | Fraction) else plain(node)
