"""A document that is filled from the top down, and numbers its headings, formulas, tables and figures."""

from __future__ import annotations

import io
import re
from collections import Counter
from collections.abc import Collection, Hashable, Sequence
from itertools import repeat
from typing import Any

from docx.oxml import parse_xml
from docx.shared import Mm

from lregui.files.report.word import markup, paging, styles
from lregui.files.report.word.markup import Xml, content, field
from lregui.files.report.word.styles import NAMESPACES, TEXT_WIDTH
from lregui.i18n import _
from lregui.working.mathtree import Node, plain

Part = str | Node
_TWIPS = 1440 / 25.4
_KEPT_ROWS = 24
"""A table no longer than this stays on one page. So do this many rows that share their first cell."""
_NUMBER_WIDTH = 14.0
"""Millimetres beside a formula, for its number."""
_KEPT = "<w:keepNext/>"
_MERGED = ('<w:vMerge w:val="restart"/>', '<w:vMerge w:val="continue"/>')
_UNNUMBERED = '<w:numPr><w:numId w:val="0"/></w:numPr><w:ind w:firstLine="0"/><w:jc w:val="center"/>'


class Paper:
    def __init__(self, title: str, author: str = "") -> None:
        self.document, self._styles = styles.blank(title, author)
        self._end = self.document.element.body.sectPr
        self._counts: Counter[str] = Counter()
        self._chapter = self._part = self._bookmarks = 0
        self._appendix = ""
        self._headings: list[tuple[int, str, str]] = []
        self._contents: Any = None
        self._names: dict[Hashable, str] = {}
        self._numbers: dict[str, str] = {}

    def _markup(self, inside: str, style: str, look: str = "") -> str:
        return (
            f'<w:p {NAMESPACES}><w:pPr><w:pStyle w:val="{self._styles[style]}"/>{look}</w:pPr>{inside}</w:p>'
        )

    def _add(self, markup: str) -> Any:
        self._end.addprevious(made := parse_xml(markup))
        return made

    def paragraph(
        self, *parts: Part, style: str = "Body Text", kept: bool = False, before: int = 0, left: float = 0
    ) -> Any:
        """``kept`` holds it on the page of the next; ``before`` is in points, ``left`` in millimetres."""
        look = _KEPT * kept + f'<w:spacing w:before="{20 * before}"/>' * bool(before)
        look += f'<w:ind w:left="{round(left * _TWIPS)}"/>' * bool(left)
        return self._add(self._markup(content(*parts), style, look))

    def foot_of_title_page(self, text: str) -> None:
        footer = self.document.sections[0].first_page_footer
        footer.paragraphs[0].add_run(markup.clean(text))

    def turn(self, landscape: bool) -> None:
        """Go on from a new page that lies this way."""
        section = self.document.add_section()
        section.different_first_page_header_footer = False
        styles.turn(section, landscape)
        self._end = self.document.element.body.sectPr

    def _bookmark(self, name: str, inside: str) -> Xml:
        self._bookmarks += 1
        id = f'w:id="{self._bookmarks}"'
        return Xml(f'<w:bookmarkStart {id} w:name="{name}"/>{inside}<w:bookmarkEnd {id}/>')

    def _heading(self, level: int, text: str, inside: str, look: str = "") -> None:
        name = f"_Toc9{len(self._headings):08}"
        self._headings.append((level, text, name))
        self._add(self._markup(self._bookmark(name, inside), f"Heading {level}", look))

    def heading(self, text: str, level: int = 1) -> None:
        self._chapter, self._part = (self._chapter, self._part + 1) if level == 2 else (self._chapter + 1, 0)
        number = f"{self._chapter}.{self._part}" if level == 2 else self._chapter
        self._heading(level, f"{number} {text}", content(text))

    def unnumbered(self, text: str) -> None:
        """As the introduction and the conclusion are headed: in capitals, in the middle."""
        self._heading(1, text.upper(), content(text.upper()), _UNNUMBERED)

    def appendix(self, letter: str, title: str) -> None:
        self._appendix, name = letter, _("Appendix {letter}").format(letter=letter)
        lines = (name.upper() + " ", _("(informative)") + " ", title)
        self._heading(1, "".join(lines), "<w:r><w:br/></w:r>".join(map(content, lines)), _UNNUMBERED)

    def contents(self) -> None:
        """Keep a page for the contents."""
        self._contents = self.paragraph(_("Contents").upper(), style="TOC Heading")

    def _equation(self, sides: list[Node], room: float, kept: bool = False) -> list[str]:
        lines = markup.equation_lines(sides, room)
        return [
            self._markup(
                markup.equation(line),
                "Equation",
                _KEPT * (kept or i < len(lines))
                + f'<w:spacing w:line="{round(20 * markup.height(line))}" w:lineRule="atLeast"/>',
            )
            for i, line in enumerate(lines, 1)
        ]

    def equation(self, sides: list[Node]) -> None:
        for line in self._equation(sides, markup.LINE_LETTERS):
            self._add(line)

    def formula(self, sides: list[Node], key: Hashable, kept: bool = False) -> None:
        """A numbered equation. It has a cell to itself, for Word sets one small if it shares its line."""
        widths = [round(mm * _TWIPS) for mm in (TEXT_WIDTH - _NUMBER_WIDTH, _NUMBER_WIDTH)]
        number = self._markup(
            content("(", self.number("Equation", key), ")"), "Equation Number", _KEPT * kept
        )
        lines = self._equation(sides, markup.LINE_LETTERS - 7, kept)
        cells = "".join(
            f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/><w:vAlign w:val="center"/></w:tcPr>'
            f"{inside}</w:tc>"
            for width, inside in zip(widths, ("".join(lines), number), strict=True)
        )
        # LibreOffice does not keep a lone row that may not split with what follows. One line cannot split.
        self._table(widths, _row(cells, False) if len(lines) > 1 else f"<w:tr>{cells}</w:tr>", "")

    def _name(self, key: Hashable) -> str:
        return self._names.setdefault(key, f"_Ref9{len(self._names):08}")

    def reference(self, key: Hashable) -> Xml:
        """The number of whatever has, or will have, this key."""
        return field(f"REF {self._name(key)} \\h", self._name(key))

    def number(self, kind: str, key: Hashable) -> Xml:
        """The next number of a kind, as a field that can be referred to. An appendix counts for itself."""
        kind, prefix = (f"{kind}_Appendix", f"{self._appendix}.") if self._appendix else (kind, "")
        self._counts[kind] += 1
        self._numbers[self._name(key)] = f"{prefix}{self._counts[kind]}"
        mark = field(f"SEQ {kind} \\* ARABIC", self._counts[kind])
        return self._bookmark(self._name(key), (prefix and markup.run(prefix)) + mark)

    def item(self, *parts: Part) -> None:
        """A paragraph of the one numbered list."""
        self._counts["Item"] += 1
        self.paragraph(field("SEQ Item \\* ARABIC", self._counts["Item"]), ". ", *parts)

    def table_caption(self, title: str, key: Hashable) -> None:
        self.paragraph(_("Table") + " ", self.number("Table", key), f" – {title}", style="Table Caption")

    def table(
        self,
        heads: Sequence[Part],
        rows: Sequence[Sequence[Part]],
        left: Collection[int] = (),
        over: str = "",
    ) -> None:
        """The heads repeat on every page. ``left`` are the columns of words; ``over`` spans all but one."""
        wanted, most = [], 42 if len(heads) < 6 else 28
        for i, head in enumerate(heads):
            words = _plain(head).split()
            longest = max((len(_plain(row[i])) for row in rows), default=0)
            needs = (1.15 * len(word) for word in words)
            wanted.append(2.5 + max(min(longest, most), *needs, 0.3 * len(_plain(head)), 2))
        if over:
            wanted[1:] = [max(wanted[1:])] * (len(heads) - 1)
        widths = [round(TEXT_WIDTH * _TWIPS * share / sum(wanted)) for share in wanted]

        def cell(part: Part, width: int, form: str, look: str) -> str:
            form = f'<w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{form}<w:vAlign w:val="center"/></w:tcPr>'
            return f"<w:tc>{form}{self._markup(content(part), 'Table Text', look)}</w:tc>"

        def line(cells: Sequence[Part], head: bool, kept: bool, below: Sequence[Part] = ()) -> str:
            made = ""
            for i, part in enumerate(cells):
                look = _KEPT * kept + '<w:jc w:val="left"/>' * (i in left and not head)
                # An empty cell at the start of a row belongs to the one above it.
                above = not any(cells[: i + 1])
                if head or len(rows) <= _KEPT_ROWS:
                    joined = _MERGED[above] * (i < (bool(over) if head else grouped))
                else:  # LibreOffice loses the rules of merged cells in a table that runs over a page.
                    joined = _unruled(above, bool(below) and not any(below[: i + 1])) * (i < grouped)
                made += cell(part, widths[i], joined, look)
            return _row(made, head)

        grouped = max((next((i for i, part in enumerate(row) if part), 0) for row in rows), default=0)
        top = line(["" if over else heads[0], *heads[1:]], True, True)
        if over:
            spanning = cell(over, sum(widths[1:]), f'<w:gridSpan w:val="{len(heads) - 1}"/>', _KEPT)
            top = _row(cell(heads[0], widths[0], _MERGED[False], _KEPT) + spanning, True) + top
        body = "".join(map(line, rows, repeat(False), _kept(rows), [*rows[1:], ()]))
        self._table(widths, top + body, '<w:tblStyle w:val="TableGrid"/>')
        self.paragraph(style="Table End")

    def _table(self, widths: list[int], rows: str, style: str) -> None:
        grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        margins = "".join(f'<w:{side} w:w="57" w:type="dxa"/>' for side in ("left", "right"))
        form = (
            f'<w:tblPr>{style}<w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
            f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>'
        )
        self._add(f"<w:tbl {NAMESPACES}>{form}<w:tblGrid>{grid}</w:tblGrid>{rows}</w:tbl>")

    def figure(self, png: bytes, width: float, title: str, key: Hashable, source: str = "") -> None:
        """``width`` is in millimetres."""
        picture = self.document.part.new_pic_inline(io.BytesIO(png), Mm(width), None)
        picture.docPr.set("descr", markup.clean(title))
        self.paragraph(style="Figure").add_r().add_drawing(picture)
        self.paragraph(
            _("Figure") + " ",
            self.number("Figure", key),
            f" – {title}",
            source and " ",
            source,
            style="Caption",
        )

    def finished(self) -> bytes:
        body, place = self.document.element.body, self._contents
        for i, (level, title, name) in enumerate(self._headings, 1):
            page = field(f"PAGEREF {name} \\h", name)
            entry = f'<w:hyperlink w:anchor="{name}">{content(title)}<w:r><w:tab/></w:r>{page}</w:hyperlink>'
            opening = markup.field_start('TOC \\o "1-2" \\h \\z') * (i == 1)
            entry = opening + entry + markup.field_mark("end") * (i == len(self._headings))
            place.addnext(place := parse_xml(self._markup(entry, f"toc {level}")))
        self._fill_in(body, self._numbers, "_Ref")
        looks = {self._styles[name]: look for name, look in styles.STYLES.items()}
        self._fill_in(body, {name: str(page) for name, page in paging.pages(body, looks).items()}, "_Toc")
        data = io.BytesIO()
        self.document.save(data)
        return data.getvalue()

    @staticmethod
    def _fill_in(body: Any, values: dict[str, str], kind: str) -> None:
        for text in body.xpath(".//w:r[w:fldChar/@w:fldCharType='separate']/following-sibling::w:r[1]/w:t"):
            if text.text in values and text.text.startswith(kind):
                text.text = values[text.text]


def _row(cells: str, head: bool) -> str:
    return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * head}</w:trPr>{cells}</w:tr>"


def _unruled(top: bool, bottom: bool) -> str:
    sides = '<w:top w:val="nil"/>' * top + '<w:bottom w:val="nil"/>' * bottom
    return sides and f"<w:tcBorders>{sides}</w:tcBorders>"


def _kept(rows: Sequence[Sequence[Part]]) -> list[bool]:
    """Whether each row stays on the page of the next. No page begins or ends with a lone row."""
    kept, run = [], 0
    for i in range(1, len(rows)):
        run = 0 if rows[i][0] else run + 1
        kept.append(len(rows) <= _KEPT_ROWS or 0 < run < _KEPT_ROWS or i in (1, len(rows) - 1))
    return [*kept, False][: len(rows)]


def _plain(part: Part) -> str:
    if isinstance(part, Xml):
        return "0" * 3 * len(re.findall("REF", part))
    return part if isinstance(part, str) else plain(part).replace("_", "")
