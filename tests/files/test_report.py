import os
import re
import subprocess
import sys
from dataclasses import replace
from itertools import takewhile

import docx
import openpyxl
import pytest
from docx.oxml.ns import qn

import lregui
from lregui import i18n, units
from lregui.elements.contract.displays import Axis, Chart, Series, Sheet
from lregui.elements.contract.params import STEADY
from lregui.errors import Cancelled, FileError
from lregui.files import chapters
from lregui.files.report import pictures, write_report
from lregui.files.report.note import MOST_ROWS
from lregui.files.workbook import write_workbook
from lregui.model.project import Line
from lregui.paths import PROJECTS
from lregui.physics import hydraulics
from lregui.working.formula import recording
from tests.reading import evaluated, leading_number
from tests.schematics import WATER, grid, line

EXAMPLES = [p.stem for p in sorted(PROJECTS.glob("*.lre")) if "course" not in p.stem]
PIPE = (("tank", "tank", WATER), ("pipe", "pipe", {}), ("end", "outlet", {"flow": 2}))


@pytest.fixture
def quick_pictures(monkeypatch):
    """Drawing takes most of the time, so most tests draw one picture and use it for all."""
    dot = pictures._png(pictures.Figure((0.1, 0.1)))
    monkeypatch.setattr(pictures, "charts_png", lambda *_args, **_keywords: dot)
    monkeypatch.setattr(pictures, "schematic_png", lambda *_args: dot)


def written(result, folder):
    write_report(result, folder / "note.docx")
    return docx.Document(folder / "note.docx")


def styled(document, *names):
    ids = {document.styles[name].style_id for name in names}
    return [p for p in document.paragraphs if p._p.style in ids]


def texts(document, *names):
    return [p.text for p in styled(document, *names)]


def headings(document):
    """With the numbers that their styles' list gives them."""
    numbering, counts, found = document.part.numbering_part.element, [0, 0], []
    for paragraph in styled(document, "Heading 1", "Heading 2"):
        if paragraph._p.xpath("w:pPr/w:numPr/w:numId[@w:val='0']"):
            found.append(paragraph.text.replace("\n", ""))
            continue
        listed = paragraph.style.element.pPr.numPr
        level, list_id = listed.ilvl.val, numbering.num_having_numId(listed.numId.val).abstractNumId.val
        path = f"w:abstractNum[@w:abstractNumId='{list_id}']/w:lvl[@w:ilvl='{level}']/w:lvlText/@w:val"
        counts = [counts[0], counts[1] + 1] if level else [counts[0] + 1, 0]
        number = numbering.xpath(path)[0].replace("%1", str(counts[0])).replace("%2", str(counts[1]))
        found.append(f"{number} {paragraph.text}")
    return found


def linear(node):
    """An OMML element on one line."""
    tag = node.tag.rpartition("}")[2]
    if tag == "t":
        return node.text
    parts = [linear(child) for child in node if not child.tag.endswith("Pr")]
    if tag == "d":
        bars = node.find(qn("m:dPr")).find(qn("m:begChr")).get(qn("m:val")) == "|"
        return "abs" * bars + f"({parts[0]})"
    forms = {"f": "(({})/({}))", "rad": "√{}({})", "sSup": "{}^({})"}
    return forms[tag].format(*parts) if tag in forms else "".join(parts)


def equations(document):
    """The substitutions, each as its sides. A numbered formula stands in a table, and is not among them."""
    found = []
    for paragraph in styled(document, "Equation"):
        text = linear(paragraph._p.find(qn("m:oMathPara")))
        found.append(found.pop()[:-2] + text if text.startswith("\u200b") else text)
    return [text.removesuffix(".").split("=") for text in found]


def check_arithmetic(document, comma=False):
    redone = 0
    for _symbol, *sides in equations(document):
        if "*" in sides[0] or re.search(r"[TΔρμ]|[^x]p", sides[0]):
            sides = sides[1:]  # The formula again, in the sections' names.
        if len(sides) > 1 and not re.search(r"\d\u00a0[^\d]|°", sides[0]):
            value = leading_number(sides[1], comma)
            assert evaluated(sides[0], comma) == pytest.approx(
                value, rel=2e-3, abs=1e-4 * (abs(value) < 1e-4)
            ), sides
            redone += 1
    return redone


def fields(document, kind):
    """Each field of a kind, in order, as its argument and the value that is kept for it."""
    xml = document.element.xml
    pattern = rf"<w:instrText[^>]*> {kind} (\S+).*?<w:t[ >][^>]*?>?([^<>]*)</w:t>"
    return re.findall(pattern, xml, re.S)


def check_references(document):
    """Numbers run on; a reference keeps its target's number; all but formulas are cited beforehand."""
    body, numbers, cited = document.element.body, {}, set()
    for kind in {name for name, _value in fields(document, "SEQ")}:
        values = [value for name, value in fields(document, "SEQ") if name == kind]
        assert values == [str(i + 1) for i in range(len(values))], kind
    for node in body.iter(qn("w:bookmarkStart"), qn("w:instrText")):
        if node.tag == qn("w:instrText"):
            cited.update(re.findall(r" REF (\S+)", node.text))
        elif (name := node.get(qn("w:name"))).startswith("_Ref"):
            runs = list(takewhile(lambda n: n.tag != qn("w:bookmarkEnd"), node.itersiblings()))
            numbers[name] = "".join(t.text for run in runs for t in run.iter(qn("w:t")))
            assert name in cited or node.getparent().style == "EquationNumber", node.getparent().text
    assert all(numbers[name] == value for name, value in fields(document, "REF"))


def grid_tables(document):
    return [table for table in document.tables if table._tbl.tblPr.style]


def body_text(document):
    return "\n".join(p.text for p in document.paragraphs).replace("\u00a0", " ")


def test_the_course_note_in_russian(tmp_path, quick_pictures):
    form = {"institution": "ВГТУ", "group": "РД-1", "author": "Автор", "city": "Воронеж", "year": "2015"}
    i18n.set_language("ru")
    result = lregui.solve(replace(lregui.course_project(3, 3), title_page=form))
    document = written(result, tmp_path)
    assert texts(document, "Institution", "Title") == ["ВГТУ", "РАСЧЁТНО-ПОЯСНИТЕЛЬНАЯ ЗАПИСКА"]
    assert "Учебный двигатель, вариант 3, 3" in texts(document, "Subtitle")
    assert document.sections[0].first_page_footer.paragraphs[0].text == "Воронеж 2015"
    assert "PAGE" in document.sections[0].footer._element.xml
    assert [h for h in headings(document) if h.startswith("3")] == [
        "3 Магистраль горючего",
        "3.1 Свойства рабочего тела",
        "3.2 Расходы и диаметры трубопроводов",
        "3.3 Всасывающая магистраль (а–в)",
        "3.4 Форсунки",
        "3.5 Напорная магистраль (д–ф)",
        "3.6 Тройник",
        "3.7 Насос горючего",
    ]
    assert headings(document)[-9:-7] == ["4.6 Соотношение компонентов", "5 Результаты"]
    contents = [text.rpartition("\t") for text in texts(document, "toc 1", "toc 2")]
    assert [title for title, _tab, _page in contents] == headings(document)
    entries = styled(document, "toc 1", "toc 2")
    marks = [kind for p in entries for kind in p._p.xpath("w:r/w:fldChar/@w:fldCharType")]
    assert marks == ["begin", "separate", "end"] and ' TOC \\o "1-2"' in entries[0]._p.xml
    pages = [int(page) for _title, _tab, page in contents]
    assert pages == sorted(pages) and pages[:2] == [3, 4]
    assert texts(document, "Table Caption")[:3] == [
        "Таблица 1 – Исходные данные",
        "Таблица 2 – Магистраль горючего",
        "Таблица 3 – Магистраль окислителя",
    ]
    inputs, *heads = grid_tables(document)[:3]
    rows = {row.cells[0].text: row.cells[-1].text for row in inputs.rows[1:]}
    assert list(rows) == [str(i + 1) for i in range(20)]
    assert [rows[number] for number in ("3", "10", "13", "17")] == ["50", "0,3; 0,26", "110; 74", "120"]
    for table, profile in zip(heads, result.lines, strict=True):
        names, values = ([cell.text for cell in row.cells[1:]] for row in table.rows[1:3])
        assert names == [name for name, _point in profile.columns]
        wanted = [result.sections[name].head for name in names]
        assert [float(head.replace(",", ".").replace("\u00a0", "")) for head in values] == pytest.approx(
            wanted, rel=1e-4
        )
    assert check_arithmetic(document, comma=True) > 70
    check_references(document)
    body = body_text(document)
    assert not re.search("fuel_|ox_|замещ|Замените|окр\\b|_Ref|_Toc", body)
    assert not re.search(r"(min|max|окр)\(|\(0\)/", str(equations(document)))
    assert re.search(r"Принимаем dб–в = \d+ мм", body) and "не превышает допустимых 2 %" in body
    assert body.count("по справочным данным") == 2, "one sentence, and its table's caption"
    assert not any("Вход" in row.cells[0].text for row in grid_tables(document)[6].rows), (
        "0.5 is the manual's"
    )
    conclusion = body.partition("ЗАКЛЮЧЕНИЕ")[2]
    assert units.format_value(result.value("ox_pump.power"), units.POWER) in conclusion


def test_with_real_properties_the_pump_is_given_the_true_gravity(tmp_path, quick_pictures):
    project = lregui.course_project(2, 3).with_values({"settings.properties": "real"})
    text = body_text(written(lregui.solve(project), tmp_path))
    assert re.findall(r"\bg = (\S+) m/s²", text) == ["9.807"]


def test_a_coarse_first_approximation_is_repeated_until_the_check_is_met(tmp_path, quick_pictures):
    steep = {"injectors.contraction": [[1e5, 0.5], [3e5, 0.65], [1e6, 0.66]], "fuel_tank.min_pressure": 9e5}
    body = body_text(written(lregui.solve(lregui.course_project(1, 1).with_values(steep)), tmp_path))
    assert body.index("exceeds the permitted 2 %") < body.index("Approximation 3") < body.index("is within")
    assert "from fig. 11 of the manual" in body and "“Fuel pump” does not cavitate" in body


def test_a_chapter_of_plain_data_reaches_the_note_and_the_workbook(tmp_path, quick_pictures, monkeypatch):
    with recording() as steps:
        hydraulics.weisbach(2.0, 1000.0, 3.0)
    axis = Axis("Level", units.LENGTH)
    items = [
        "Words.",
        *steps,
        Sheet("Levels", [axis], [[2.5]]),
        Chart("Rise", axis, axis, [Series("a", [1], [2])]),
    ]
    extra = [chapters.Chapter("Balance", items, ["It closes."])]
    for module in ("chapters", "workbook.results"):
        monkeypatch.setattr(f"lregui.files.{module}.further_chapters", lambda _result: extra)
    result = lregui.solve(line(*PIPE))
    document = written(result, tmp_path)
    check_references(document)
    assert "5 Balance" in headings(document) and "It closes." in body_text(document)
    assert (
        texts(document, "Table Caption")[-1].endswith("Levels")
        and equations(document)[-1][2] == "9000\u00a0Pa"
    )
    write_workbook(result, tmp_path / "book.xlsx")
    cells = {cell for row in openpyxl.load_workbook(tmp_path / "book.xlsx")["Balance"].values for cell in row}
    assert {"Words.", 2.5, 0.009} <= cells


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_other_steady_examples(name, tmp_path, quick_pictures):
    units.set_unit_set("us")
    project = lregui.load(PROJECTS / f"{name}.lre")
    if project.settings["mode"] not in STEADY:
        pytest.skip("it is simulated in time")
    document = written(lregui.solve(project), tmp_path)
    assert check_arithmetic(document) > 3
    check_references(document)
    assert not [id for id in project.parts if "_" in id and id in document.element.xml]
    sources = body_text(document).rpartition("LIST OF SOURCES")[2].partition("APPENDIX")[0].strip()
    assert all(re.search(r"(19|20)\d\d|Version|bears no", record) for record in sources.splitlines())


def test_users_text_stays_text_and_nothing_needs_a_display(tmp_path):
    odd = "<b>$\\x^$</b> &amp; =1+1 \x07测"
    project = line(*PIPE)
    project = replace(
        project,
        title=odd,
        elements=tuple(replace(part, name=odd) for part in project.elements),
        lines=(Line(odd, "tank", "end"),),
    )
    lregui.save(project, tmp_path / "odd.lre")
    script = (
        "import sys; from lregui.cli import main;"
        "code = main(['solve', sys.argv[1], '--report', sys.argv[2]]);"
        "assert not {'PySide6', 'matplotlib.pyplot'} & set(sys.modules); sys.exit(code)"
    )
    out = tmp_path / "Расчёт é.docx"
    done = subprocess.run(
        [sys.executable, "-c", script, tmp_path / "odd.lre", out],
        env={key: value for key, value in os.environ.items() if "DISPLAY" not in key},
        cwd=PROJECTS.parent,
        capture_output=True,
    )
    assert done.returncode == 0 and b"Warning:" not in done.stderr, done.stderr
    document = docx.Document(out)
    assert f"Table 2 – {odd}".replace("\x07", " ") in texts(document, "Table Caption")
    assert len({part.blob for part in document.part.package.image_parts}) == len(document.inline_shapes) >= 4


def test_a_large_network_gives_a_note_of_bounded_size(tmp_path, quick_pictures):
    document = written(lregui.solve(grid(11)), tmp_path)
    assert max(len(table.rows) for table in document.tables) == MOST_ROWS + 1
    body = "\n".join(p.text for p in document.paragraphs)
    assert "Of 341 elements, 60 are worked here" in body and "Only the first 200 of" in body


def test_a_part_that_is_not_solved_is_said_on_the_title_page(tmp_path, quick_pictures):
    project = lregui.course_project(1, 1).with_values({"fuel_tank.pressure": 1e4})
    result = lregui.solve(project)
    assert not result.ok
    assert any("not solved" in text for text in texts(written(result, tmp_path), "Subtitle"))


def test_a_cancel_or_a_failure_leaves_the_old_file(tmp_path, quick_pictures):
    result, path, seen = lregui.solve(line(*PIPE)), tmp_path / "note.docx", []
    path.write_bytes(b"old")

    def progress(fraction):
        seen.append(fraction)
        if fraction > 0.9:
            raise Cancelled

    with pytest.raises(Cancelled):
        write_report(result, path, progress)
    assert seen == sorted(seen) and path.read_bytes() == b"old" and list(tmp_path.iterdir()) == [path]
    with pytest.raises(FileError, match="folder does not exist"):
        write_report(result, tmp_path / "missing" / "note.docx")


def test_an_engine_begins_at_its_chamber_and_tells_its_balance_once(tmp_path, quick_pictures):
    result = lregui.solve(lregui.load(PROJECTS / "gas_generator.lre"))
    document = written(result, tmp_path)
    text = body_text(document)
    assert "3 The chamber and its flows" in headings(document)
    assert text.count("Balance of power") == 1 and text.count("NASA SP-125 /") == 1
    assert "is stable" not in text, "an exhaust nozzle is no tank"
    assert "Isp = 269.7 s = 2645 m/s" in text, "it is substituted in m/s"
    assert "p*in – total pressure at the inlet" in text, "1 and 2 are sections here"
    write_workbook(result, tmp_path / "book.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "book.xlsx")["Inputs"]
    folded = {row[5].value: sheet.row_dimensions[row[5].row].hidden for row in sheet.iter_rows()}
    assert folded["chamber.characteristic_length"] and not folded["chamber.face_ratio"]
