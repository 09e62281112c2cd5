"""An empty A4 document, dressed after GOST 7.32: Times, black, line and a half, a wide left margin."""

from __future__ import annotations

from datetime import UTC, datetime
from typing import Any, NamedTuple

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH as Align
from docx.enum.text import WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt

from lregui import __version__
from lregui.files.report.word.markup import clean, field
from lregui.i18n import language

TEXT_WIDTH, TEXT_HEIGHT = 165.0, 257.0
"""Millimetres between the margins."""
INDENT = 12.5
NAMESPACES = nsdecls("w", "m")
_HEADING_LIST = 90
"""An id that the template's own lists leave free."""


class Look(NamedTuple):
    """Sizes and gaps are in points, the indent of the first line in millimetres."""

    size: int = 12
    align: Align = Align.LEFT
    indent: float = 0.0
    before: int = 0
    after: int = 0
    spacing: float = 1.0
    bold: bool = False
    kept: bool = False
    """With the next paragraph."""
    new_page: bool = False


STYLES = {
    "Normal": Look(),
    "Body Text": Look(12, Align.JUSTIFY, INDENT, spacing=1.5),
    "Step": Look(12, Align.JUSTIFY, INDENT, spacing=1.5, kept=True),
    "Legend": Look(spacing=1.5),
    "Equation": Look(12, Align.CENTER, 0, 0, 6),
    "Equation Number": Look(12, Align.RIGHT, 0, 0, 6),
    "Title": Look(16, Align.CENTER, 0, 150, 12, bold=True),
    "Subtitle": Look(14, Align.CENTER, 0, 0, 6),
    "Institution": Look(12, Align.CENTER, 0, 0, 6),
    "Signature": Look(),
    "Heading 1": Look(14, Align.LEFT, INDENT, 0, 12, bold=True, kept=True, new_page=True),
    "Heading 2": Look(12, Align.LEFT, INDENT, 12, 10, bold=True, kept=True),
    "TOC Heading": Look(14, Align.CENTER, 0, 0, 12, bold=True, kept=True, new_page=True),
    "toc 1": Look(before=5),
    "toc 2": Look(indent=5, before=3),
    "Caption": Look(12, Align.CENTER, 0, 4, 14),
    "Table Caption": Look(before=8, after=4, kept=True),
    "Table Text": Look(10, Align.CENTER, 0, 2, 2),
    "Table End": Look(10),
    "Figure": Look(12, Align.CENTER, 0, 6, kept=True),
    "Footer": Look(12, Align.CENTER),
}


def blank(title: str, author: str) -> tuple[Any, dict[str, str]]:
    """The document, and the id of each style by its name."""
    document = docx.Document()
    section = document.sections[0]
    turn(section, False)
    section.different_first_page_header_footer = True
    ids = {name: _restyle(document.styles, name, look) for name, look in STYLES.items()}
    _number_headings(document, [ids["Heading 1"], ids["Heading 2"]])
    for name in ("toc 1", "toc 2"):
        stops = document.styles[name].paragraph_format.tab_stops
        stops.add_tab_stop(Mm(TEXT_WIDTH), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    for tag in document.styles.element.iter(qn("w:lang")):
        tag.set(qn("w:val"), "ru-RU" if language() == "ru" else "en-GB")
    section.footer.part.element[0].extend(parse_xml(f"<w:p {NAMESPACES}>{field('PAGE', 2)}</w:p>"))
    _settle(document.settings.element)
    about = document.core_properties
    about.title, about.comments = clean(title)[:127], ""
    about.last_modified_by = f"lregui {__version__}"
    about.author = clean(author)[:127] or about.last_modified_by
    about.created = about.modified = datetime.now(UTC)
    return document, ids


def turn(section: Any, landscape: bool) -> None:
    section.orientation = int(landscape)
    section.page_width, section.page_height = (Mm(297), Mm(210)) if landscape else (Mm(210), Mm(297))
    margins = (20, 20, 30, 15) if landscape else (30, 15, 20, 20)
    section.left_margin, section.right_margin, section.top_margin, section.bottom_margin = map(Mm, margins)
    section.footer_distance = Mm(7 if landscape else 10)


def _restyle(styles: Any, name: str, look: Look) -> str:
    if name in styles:
        style = styles[name]
        for old in style.element.xpath("w:rPr | w:pPr"):
            style.element.remove(old)
    else:
        style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=name.startswith(("toc", "Signature")))
    if name != "Normal":
        style.base_style = styles["Normal"]
    style.font.name, style.font.size, style.font.bold = "Times New Roman", Pt(look.size), look.bold
    form = style.paragraph_format
    form.alignment, form.first_line_indent, form.keep_with_next = look.align, Mm(look.indent), look.kept
    form.space_before, form.space_after, form.widow_control = Pt(look.before), Pt(look.after), True
    form.line_spacing, form.page_break_before = look.spacing, look.new_page
    if name.startswith("Heading"):
        style.element.pPr.append(parse_xml(f'<w:outlineLvl {NAMESPACES} w:val="{int(name[-1]) - 1}"/>'))
    return str(style.style_id)


def _number_headings(document: Any, ids: list[str]) -> None:
    """As “3” and “3.1”, by a list that belongs to the styles. A heading added by hand is counted too."""
    numbering, levels = document.part.numbering_part.element, ""
    for level, id in enumerate(ids):
        text = ".".join(f"%{i + 1}" for i in range(level + 1))
        levels += (
            f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="decimal"/><w:pStyle w:val="{id}"/>'
            f'<w:suff w:val="space"/><w:lvlText w:val="{text}"/><w:lvlJc w:val="left"/>'
            f'<w:pPr><w:ind w:left="0" w:firstLine="{Mm(INDENT).twips}"/></w:pPr></w:lvl>'
        )
    numbering.find(qn("w:num")).addprevious(
        parse_xml(
            f'<w:abstractNum {NAMESPACES} w:abstractNumId="{_HEADING_LIST}">'
            f'<w:multiLevelType w:val="multilevel"/>{levels}</w:abstractNum>'
        )
    )
    number = numbering.add_num(_HEADING_LIST).numId
    for level, id in enumerate(ids):
        listed = document.styles.element.get_by_id(id).pPr.get_or_add_numPr()
        listed.get_or_add_ilvl().val, listed.get_or_add_numId().val = level, number


def _settle(settings: Any) -> None:
    """Have Word check the contents' page numbers on opening, and not fall back to an old version's ways."""
    compat = settings.find(qn("w:compat"))
    compat.addprevious(parse_xml(f'<w:updateFields {NAMESPACES} w:val="true"/>'))
    for setting in compat.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
