"""The page on which each bookmark will fall, foreseen from the widths of Times and the styles' gaps.

Word and LibreOffice work the pages out again. These are for a reader whose program does not.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from docx.oxml.ns import qn

from lregui.files.report.word.styles import TEXT_HEIGHT, TEXT_WIDTH, Look

_POINTS = 72 / 25.4
_LINE = 1.15
"""The height of a line of Times over its size."""
_LYING = (257.0, 165.0)
_BY_WIDTH = (
    "25 ,.\u00a0·′|'\n28/:;\\ijlt²³\n33!()-I[]`fr\n40Jsз°τ\"гε\n44?acezаестё“”эξ\n47ья^вδ{}λ\n54ъη~ийнпцμ≥≤\n"
    "57+<=>FPSР−БЬГφΣ\n62ELTZЕТмΔ\n67ЧфЭBCRВКСЯыДЛж\n72УЪADGHKNOQUVXYwАИЙНОПХЦ\n77юшщ&mФ%\n90ЫMМЖ@W№\n100—ШЩЮ"
)
_WIDTHS = {
    letter: int(size) / 100 for size, letters in re.findall(r"(\d+)(.+)", _BY_WIDTH) for letter in letters
}
"""In ems. Any other letter is half of one."""


@dataclass
class _Block:
    lines: list[float]
    before: float = 0.0
    after: float = 0.0
    kept: bool = False
    new_page: bool = False
    repeated: float = 0.0
    """The height of a table's heads, which stand above it on a new page."""
    slack: float = 0.0
    """The room under a line of spaced text, which may hang below the page."""
    marks: list[str] = field(default_factory=list)


def _line_count(paragraph: Any, size: float, room: float, indent: float) -> int:
    count, x, word = 1, indent, 0.0
    for run in paragraph.iter(qn("w:r")):
        scale = size * (0.6 if run.find(f".//{qn('w:vertAlign')}") is not None else 1.0)
        count += len(run.findall(qn("w:br")))
        for letter in "".join(text.text or "" for text in run.iter(qn("w:t"))):
            step = scale * _WIDTHS.get(letter, 0.5)
            x, word = x + step, 0.0 if letter == " " else word + step
            if x > room and letter != " ":
                count, x = count + 1, word if word < room else step
                word = x
            if letter in "-–":
                word = 0.0
    return count


def _paragraph(paragraph: Any, looks: Mapping[str, Look], room: float) -> _Block:
    look = looks.get(paragraph.style, Look())

    def own(path: str, unit: float = 20) -> float:
        return max(map(float, paragraph.xpath(path)), default=0.0) / unit

    line = max(
        look.size * _LINE * look.spacing, own("w:pPr/w:spacing/@w:line"), own(".//wp:extent/@cy", 12_700)
    )
    size = look.size * (1.05 if look.bold else 1.0)
    count = _line_count(paragraph, size, room - own("w:pPr/w:ind/@w:left"), look.indent * _POINTS)
    return _Block(
        [line] * count,
        own("w:pPr/w:spacing/@w:before") or look.before,
        look.after,
        look.kept or bool(paragraph.xpath("w:pPr/w:keepNext")),
        look.new_page,
        slack=look.size * _LINE * (look.spacing - 1),
        marks=paragraph.xpath(".//w:bookmarkStart/@w:name"),
    )


def _rows(table: Any, looks: Mapping[str, Look]) -> Iterator[_Block]:
    widths = [float(width) / 20 - 5.7 for width in table.xpath("w:tblGrid/w:gridCol/@w:w")]
    rule, heads = 0.5 * bool(table.xpath("w:tblPr/w:tblStyle")), 0.0
    rows = table.xpath("w:tr")
    for row, below in zip(rows, [*rows[1:], None], strict=True):
        cells = [
            [_paragraph(p, looks, room) for p in cell.xpath("w:p")]
            for cell, room in zip(row.xpath("w:tc"), widths, strict=False)
        ]
        # A cell that goes on into the row below has the height of both.
        merged = len(below.xpath("w:tc/w:tcPr/w:vMerge[@w:val='continue']")) if below is not None else 0
        height = rule + max(sum(p.before + sum(p.lines) + p.after for p in cell) for cell in cells[merged:])
        loose = len(rows) == 1 and bool(row.xpath("w:trPr/w:cantSplit"))  # In LibreOffice.
        yield _Block([height], kept=cells[0][0].kept and not loose, repeated=heads)
        heads += height * bool(row.xpath("w:trPr/w:tblHeader"))


def pages(body: Any, looks: Mapping[str, Look]) -> dict[str, int]:
    """By the bookmarks' names. ``looks`` are the styles by their ids."""
    found: dict[str, int] = {}
    first, section = 1, []
    for child in body:
        section.append(child)
        ends = [child] if child.tag == qn("w:sectPr") else child.xpath("w:pPr/w:sectPr")
        if ends:
            width, height = (
                _LYING if ends[0].xpath("w:pgSz[@w:orient='landscape']") else (TEXT_WIDTH, TEXT_HEIGHT)
            )
            blocks: list[_Block] = []
            for part in section[:-1]:
                blocks += (
                    _rows(part, looks)
                    if part.tag == qn("w:tbl")
                    else [_paragraph(part, looks, width * _POINTS)]
                )
            first, section = _fill(blocks, height * _POINTS, first, found) + 1, []
    return found


def _fill(blocks: list[_Block], room: float, page: int, found: dict[str, int]) -> int:
    """Lay the blocks out from the top of ``page``, and return the last page."""
    y = gap = 0.0
    for i, block in enumerate(blocks):
        if y and (block.new_page or y + _unbroken(blocks, i, gap, room) > room):
            page, y, gap = page + 1, block.repeated, 0.0
        found.update(dict.fromkeys(block.marks, page))
        y += max(gap, block.before) if y or not i else 0.0
        for left, line in zip(range(len(block.lines), 0, -1), block.lines, strict=True):
            if y and y + line * (2 if left == 2 else 1) - block.slack > room:
                page, y = page + 1, 0.0
            y += line
        gap = block.after
    return page


def _unbroken(blocks: list[_Block], start: int, gap: float, room: float) -> float:
    """The height that must fit on the page, from this block on."""
    height = 0.0
    for i in range(start, len(blocks)):
        block = blocks[i]
        height += max(gap, block.before) + sum(
            block.lines if block.kept or len(block.lines) < 4 else block.lines[:2]
        )
        gap = block.after
        if not block.kept or height > room:
            break
    return height - block.slack if height <= room else 0.0
