import csv
import math
import zipfile
from dataclasses import replace
from itertools import pairwise

import numpy as np
import openpyxl
import pytest

import lregui
from lregui import FileError, InputError, i18n, units
from lregui.elements.contract.displays import Axis, Chart, Series, Sheet
from lregui.elements.contract.messages import Message
from lregui.files.course import COURSE
from lregui.files.importing.inputs import Change, read_inputs
from lregui.files.workbook import Book, add_displays, add_inputs, write_displays, write_workbook
from lregui.files.workbook.book import CHART_PIXELS
from lregui.model.building import make_part, make_project
from lregui.model.project import Line
from tests.engines import example


@pytest.fixture
def path(tmp_path):
    return tmp_path / "Расчёт é 测试.xlsx"


def exported(project, path):
    write_workbook(lregui.solve(project), path)
    return openpyxl.load_workbook(path)


def rows_of(sheet):
    return {row[0]: [v for v in row[1:] if v is not None] for row in sheet.values}


def texts(book):
    return [
        cell for sheet in book for row in sheet.iter_rows() for cell in row if isinstance(cell.value, str)
    ]


def test_tables_2_and_3_have_the_manuals_layout(path):
    book = exported(lregui.load(COURSE), path)
    assert book.sheetnames[:7] == [
        "Table 1",
        "Table 2",
        "Table 3",
        "Inputs",
        "Sections",
        "Losses",
        "Pumps and injectors",
    ]
    for name, sections, z in (("Table 2", [*"абвгдеф", "кс"], 4.5), ("Table 3", [*"зиклм"], 10)):
        sheet, rows = book[name], rows_of(book[name])
        assert sections in [[v for v in row if v] for row in sheet.values]
        assert rows["g·z"][0] == pytest.approx(9.80665 * z)
        assert rows["H"] == pytest.approx(np.sum([rows[key] for key in ("g·z", "P/ρ", "W²/2")], axis=0))
        assert [len(chart.series) for chart in sheet._charts] == [2, 1, 1, 3, 3]
        assert not any(chart.x_axis.delete or chart.y_axis.delete for chart in sheet._charts)
        assert sheet._charts[0].series[0].val.numRef.f.startswith(f"'{name}'!$B$6")
    assert rows_of(book["Losses"])["Cooling jacket (jacket)"] == [42, 9]
    assert "Tee (tee), branch" in rows_of(book["Losses"])
    assert "Stand-in coefficients" in rows_of(book["Messages"])


def test_language_and_units(path):
    with i18n.speaking("ru"), units.using("technical"):
        book = exported(lregui.load(COURSE), path)
    assert book["Таблица 2"]["A1"].value == "Таблица 2. Магистраль горючего"
    assert book["Сечения"]["E4"].value.endswith("кгс/см²")
    assert next(row[4] for row in book["Сечения"].values if row[0] == "кс") == pytest.approx(18e6 / 98066.5)


def test_users_text_stays_text(path):
    project = lregui.load(COURSE)
    names = {
        "fuel_pump": "=1+1",
        "ox_pump": "<b>x</b>",
        "jacket": "a\x07\ud800b",
        "tee": "#N/A",
        "chamber": "Бак №1",
    }
    project = replace(
        project,
        title="=A1&\x01",
        elements=tuple(replace(part, name=names.get(part.id, "")) for part in project.elements),
        lines=tuple(replace(line, name="[x]'/" * 8) for line in project.lines),
    )
    cells = texts(exported(project, path))
    assert {cell.data_type for cell in cells} == {"s"}
    assert {"=1+1", "<b>x</b>", "a\ufffd\ufffdb", "#N/A", "Бак №1"} <= {cell.value for cell in cells}


def test_boiling_is_marked_on_the_table_and_in_the_messages(path):
    project = lregui.course_project(3, 0).with_values({"fuel_tank.pressure": 3.3e6})
    book = exported(project, path)
    assert "See the sheet “Messages”" in book["Table 2"]["A3"].value
    assert any("vapour pressure" in str(row[2]) for row in book["Messages"].values)


def test_a_long_line_continues_underneath_and_an_empty_project_exports(path):
    parts = [make_part("t", "tank", {"fluid": "kerosene_t1"})]
    parts += [make_part(f"p{i}", "pipe") for i in range(20)]
    parts.append(make_part("o", "outlet", {"flow": 1, "pressure": 1e6}))
    joins = [{"from": a.id, "to": b.id} for a, b in pairwise(parts)]
    sheet = exported(make_project(parts, joins, lines=(Line("", "t", "o"),)), path)["Table 2"]
    assert [sum(v is not None for v in row[1:]) for row in sheet.values if row[0] == "H"] == [14, 7]
    assert all(chart.series for chart in sheet._charts)
    assert "Error" in rows_of(exported(make_project([]), path)["Messages"])


def test_displays_share_cells_and_get_valid_names(path):
    t, p = np.linspace(0, 1, 2000), np.linspace(1e6, 2e6, 2000)
    p[1] = math.nan
    x, y = Axis("t", units.TIME), Axis("p", units.PRESSURE)
    table = Sheet("a/b:" + "c" * 40, [x, y], list(zip(t, p, strict=True)))
    chart = Chart("=p", x, y, [Series("p", t, p), Series("test", [0.5], [3e6], "points")])
    write_displays(path, [table, replace(table, rows=[]), chart], [Message("warning", "Careful")])
    book = openpyxl.load_workbook(path)
    first = "a b " + "c" * 27
    assert book.sheetnames == [first, first[:27] + " (2)", "Charts", "Chart data", "Messages"]
    assert list(book[first].values)[3:6] == [("t, s", "p, MPa"), (0, 1), (pytest.approx(t[1]), None)]
    assert [s.yVal.numRef.f for s in book["Charts"]._charts[0].series] == [
        f"'{first}'!$B$5:$B$2004",
        "'Chart data'!$B$6",
    ]
    assert zipfile.ZipFile(path).testzip() is None


def test_short_tables_share_a_sheet_and_a_wide_one_keeps_its_first_column(path):
    short = [Sheet(name, [Axis("x")], [[1.0]]) for name in ("Gas", "Liquid")]
    wide = Sheet("Series", [Axis(f"c{i}") for i in range(21)], [[0.0] * 21] * 25)
    write_displays(path, [*short, wide])
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["Summary", "Series"] and {"Gas", "Liquid"} <= set(rows_of(book["Summary"]))
    assert book["Series"].freeze_panes == "B5"


def test_a_wide_table_is_printed_at_no_less_than_six_points(path):
    write_displays(path, [Sheet("Series", [Axis("Compressibility factor")] * 20, [[1.0] * 20])])
    sheet = openpyxl.load_workbook(path)["Series"]
    inches = 20 * sheet.column_dimensions["A"].width * 7 / 96
    assert 10 * sheet.page_setup.fitToWidth * 10.5 / inches > 6 and sheet.print_title_cols == "$A:$A"


def with_tables():
    values = {"regulator.xi": [[1e3, 5], [1e5, 10 / 3]], "fuel_pump.head_curve": [[0, 4e4], [160 / 3, 3e4]]}
    return lregui.load(COURSE).with_values(values | {"ox_tank.temperature": 200 / 3, "в.z": math.pi})


def inputs_book(project, path):
    book = Book(project)
    add_inputs(book, project)
    book.save(path)
    return openpyxl.load_workbook(path)


def edit(book, path, **values):
    for row in book.worksheets[0].iter_rows():
        if (key := str(row[5].value).replace(".", "__")) in values:
            row[2].value = values[key]
    book.save(path)


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize("unit_set", ["si", "technical", "us"])
def test_an_untouched_sheet_changes_nothing(path, language, unit_set):
    project = with_tables()
    with i18n.speaking(language), units.using(unit_set):
        book = inputs_book(project, path)
    assert read_inputs(project, path) == []
    with path.open("w", encoding="utf-16", newline="") as file:
        csv.writer(file, delimiter=";").writerows(book.worksheets[0].values)
    assert read_inputs(project, path) == []


def test_edits_come_back_as_changes(path):
    project = with_tables()
    with i18n.speaking("ru"):
        book = inputs_book(project, path)
    book.worksheets[1]["B7"] = 4.5e4
    edit(
        book,
        path,
        chamber__pressure=16,
        jacket__pressure_drop="85,5 бар",
        fuel_tank__fluid="Метан",
        regulator__xi=None,
    )
    changes = read_inputs(project, path)
    assert {change.name: change.new for change in changes} == {
        "fuel_tank.fluid": "methane",
        "fuel_pump.head_curve": ((0, 4.5e4), (160 / 3, 3e4)),
        "regulator.xi": None,
        "jacket.pressure_drop": 8.55e6,
        "chamber.pressure": 16e6,
    }
    assert Change("chamber.pressure", 18e6, 16e6) in changes


@pytest.mark.parametrize("value", [65, "1,500", "3 kg", "=1/2", "nan"])
def test_a_wrong_edit_names_its_cell(path, value):
    project = lregui.load(COURSE)
    edit(inputs_book(project, path), path, fuel_pump__efficiency=value)
    with pytest.raises(InputError, match=r"Cell Inputs!C\d+: "):
        read_inputs(project, path)


def test_a_sheet_of_another_project_or_none(path):
    inputs_book(lregui.load(COURSE), path)
    with pytest.raises(InputError, match=r"Inputs!F\d+: .*names no element"):
        read_inputs(make_project([]), path)
    openpyxl.Workbook().save(path)
    with pytest.raises(FileError, match="no sheet of inputs"):
        read_inputs(make_project([]), path)


def test_a_drawing_keeps_its_shape_and_its_points_stay_off_the_paper():
    turn = np.linspace(0, 2 * math.pi, 101)
    ring = Series("", 3 * np.cos(turn), np.sin(turn))
    page = Book().page("Ring")
    add_displays(page, [Chart("", Axis("x"), Axis("y"), [ring], equal_scale=True)])
    page.finish()
    chart, place = page._charts[0]
    box, (x, y) = (
        chart.layout.manualLayout,
        (a.scaling.max - a.scaling.min for a in (chart.x_axis, chart.y_axis)),
    )
    assert box.w * place.width / x == pytest.approx(box.h * CHART_PIXELS / y)
    assert int(page.sheet.print_area.rpartition("$")[2]) < 30 < page.sheet.max_row


def test_a_level_line_gets_no_chart_of_its_height(path):
    sheet = exported(example("gas_generator"), path)["Table 2"]
    assert [len(chart.series) for chart in sheet._charts] == [2, 1, 3, 3]


def test_pressure_is_drawn_by_element_so_that_fittings_have_a_width(path):
    result = lregui.solve(lregui.load(COURSE))
    book = exported(result.project, path)

    def cells(reference):
        sheet, _mark, span = reference.f.partition("!")
        return [cell.value for (cell,) in book[sheet.strip("'")][span.replace("$", "")]]

    whole, suction = (chart.series[0] for chart in book["Table 2"]._charts[3:])
    assert cells(whole.val.numRef) == pytest.approx([p.section.p_total / 1e6 for p in result.lines[0].points])
    assert cells(whole.cat.strRef)[-2:] == ["Cooling jacket (ф)", "Injectors (кс)"]
    assert cells(suction.cat.strRef)[-1] == "Suction pipe (в)"
