"""Word's XML for running text, fields and native (OMML) equations. Whatever text goes in stays text."""

from __future__ import annotations

import re
import unicodedata
from html import escape

from lregui.working.mathtree import EQUALS, Atom, Fence, Fraction, Node, Root, Row, Script, broken, row, spans

LINE_LETTERS = 72.0
"""How much of an equation fits on a line, in widths of a digit."""
_NOT_IN_XML = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_MATH_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
_LEVELS = {-1: '<w:vertAlign w:val="subscript"/>', 0: "", 1: '<w:vertAlign w:val="superscript"/>'}
_NOTHING = Atom("\u200b")
"""An operand for a sign that begins or ends a line, which LibreOffice would mark as a fault."""


class Xml(str):
    """Finished markup, as against text."""


def clean(text: object) -> str:
    return _NOT_IN_XML.sub(" ", str(text))


def run(text: object, italic: bool = False, level: int = 0, bold: bool = False) -> Xml:
    look = "<w:b/>" * bold + "<w:i/>" * italic + _LEVELS[level]
    look = look and f"<w:rPr>{look}</w:rPr>"
    return Xml(f'<w:r>{look}<w:t xml:space="preserve">{escape(clean(text))}</w:t></w:r>')


def content(*parts: str | Node) -> Xml:
    """Text, markup and symbols, one after another."""
    found = []
    for part in parts:
        if isinstance(part, str):
            found.append(part if isinstance(part, Xml) or not part else run(part))
        else:
            found += [run(*span) for span in spans(part) if span[0]]
    return Xml("".join(found))


def field_mark(kind: str) -> Xml:
    return Xml(f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>')


def field_start(code: str) -> Xml:
    order = f'<w:r><w:instrText xml:space="preserve"> {escape(code, quote=False)} </w:instrText></w:r>'
    return Xml(field_mark("begin") + order + field_mark("separate"))


def field(code: str, shown: object) -> Xml:
    """What Word works out itself; ``shown`` stands until it has."""
    return Xml(field_start(code) + run(shown) + field_mark("end"))


def _math_run(text: str, upright: bool) -> str:
    look = "<m:rPr><m:nor/></m:rPr>" * upright
    text = escape(clean(text).replace('"', "″"))
    return f'<m:r>{look}{_MATH_FONT}<m:t xml:space="preserve">{text}</m:t></m:r>'


def _math(node: Node) -> str:
    match node:
        case Atom(text, "letter"):
            letter, *marks = list(unicodedata.normalize("NFD", text))
            under = f"<m:e>{_math_run(letter, False)}</m:e>"
            if marks == ["\u0307"]:
                return f'<m:acc><m:accPr><m:chr m:val="\u0307"/></m:accPr>{under}</m:acc>'
            if marks == ["\u0304"]:
                return f'<m:bar><m:barPr><m:pos m:val="top"/></m:barPr>{under}</m:bar>'
            return _math_run(text, len(text) > 1)
        case Atom(text, "operator"):
            return _math_run({"·": "⋅", "−": "-"}.get(text, text), False)
        case Atom(text, role):
            return _math_run(text, role == "word")
        case Row(items):
            return "".join(map(_math, items))
        case Fraction(above, below):
            return f"<m:f><m:num>{_centred(above)}</m:num><m:den>{_centred(below)}</m:den></m:f>"
        case Root(body):
            return f'<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/><m:e>{_math(body)}</m:e></m:rad>'
        case Fence(body, marks):
            ends = f'<m:begChr m:val="{marks[0]}"/><m:endChr m:val="{marks[1]}"/>'
            return f"<m:d><m:dPr>{ends}</m:dPr><m:e>{_math(body)}</m:e></m:d>"
        case Script(base, sub, sup):
            tag = "s" + "Sub" * bool(sub) + "Sup" * bool(sup)
            lower = f"<m:sub>{_math(sub)}</m:sub>" if sub else ""
            upper = f"<m:sup>{_math(sup)}</m:sup>" if sup else ""
            return f"<m:{tag}><m:e>{_math(base)}</m:e>{lower}{upper}</m:{tag}>"


def _centred(node: Node) -> str:
    """LibreOffice sets a part of a fraction flush left if it begins with a word."""
    first = node.items[0] if isinstance(node, Row) else node
    first = first.base if isinstance(first, Script) else first
    return _math_run(_NOTHING.text, False) * (isinstance(first, Atom) and first.role == "word") + _math(node)


def width(node: Node) -> float:
    """An estimate, in widths of a digit."""
    match node:
        case Atom(text, role):
            return (
                2.2
                if role == "operator" and text != "·"
                else 1.3
                if role in ("letter", "operator")
                else len(text)
            )
        case Row(items):
            return sum(map(width, items))
        case Fraction(above, below):
            return max(width(above), width(below)) + 0.6
        case Root(body) | Fence(body):
            return width(body) + 2
        case Script(base, sub, sup):
            return width(base) + 0.75 * max(width(script) for script in (sub, sup) if script)


def height(node: Node) -> float:
    """In points, and never too little: a line is given this much, so that its page can be foreseen."""
    match node:
        case Atom():
            return 15.0
        case Row(items):
            return max(map(height, items))
        case Fraction(above, below):
            return height(above) + height(below) + 3
        case Root(body) | Fence(body):
            return height(body) + 3
        case Script(base, sub, sup):
            return height(base) + sum(0.7 * height(script) - 8 for script in (sub, sup) if script)


def equation_lines(sides: list[Node], room: float = LINE_LETTERS) -> list[Node]:
    """A displayed equation, in as many lines as it needs. A sign at a break stands on both lines."""
    lines: list[Node] = []
    for i, side in enumerate(sides):
        for j, piece in enumerate(broken(side, width, room - 8)):
            piece = row(EQUALS, piece) if i and not j else piece
            if not lines:
                lines.append(piece)
            elif width(lines[-1]) + width(piece) <= room or (i == 1 and not j):
                lines[-1] = row(lines[-1], piece)
            else:
                assert isinstance(piece, Row)
                lines[-1] = row(lines[-1], piece.items[0], _NOTHING)
                lines.append(row(_NOTHING, piece))
    return lines


def equation(node: Node) -> Xml:
    return Xml(f"<m:oMathPara><m:oMath>{_math(node)}</m:oMath></m:oMathPara>")
