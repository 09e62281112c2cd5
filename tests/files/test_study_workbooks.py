import openpyxl
import pytest

import lregui
from tests.studies.systems import flow, throttle


def exported(result, tmp_path):
    lregui.export_study(result, tmp_path / "study.xlsx")
    return openpyxl.load_workbook(tmp_path / "study.xlsx")


def rows(sheet):
    return [list(row) for row in sheet.iter_rows(values_only=True)]


def test_a_map_has_its_grid_its_failures_and_a_native_chart(tmp_path):
    result = lregui.sweep(throttle(), {"high.pressure": [4e5, 6e5], "loss.xi": [-1, 100]}, "loss.flow")
    book = exported(result, tmp_path)
    assert rows(book["Map 1"])[-2:] == [[p / 1e6, "×", pytest.approx(flow(p))] for p in (4e5, 6e5)]
    assert "is refused" in rows(book["Sweep"])[-2][-1]
    assert len(book["Charts"]._charts) == 1


def test_tolerances_have_every_sample_a_histogram_and_a_ranking(tmp_path):
    book = exported(lregui.tolerances(throttle(), {"loss.xi": "9%"}, "loss.flow", samples=16), tmp_path)
    samples = [row for row in rows(book["Samples"]) if isinstance(row[0], float)]
    assert [row[1] for row in samples] == pytest.approx([flow(5e5, row[0]) for row in samples])
    assert len(samples) == 16
    assert [chart.tagname for chart in book["Charts"]._charts] == ["scatterChart", "barChart"]


def test_a_scenarios_name_stays_text(tmp_path):
    book = exported(lregui.compare(throttle(), {"=1+1": {"loss.xi": 400}}, "loss.flow"), tmp_path)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value == "=1+1"]
    assert cells and all(cell.data_type == "s" for cell in cells)
    assert rows(book["Scenarios"])[-1][1:3] == [0, -50]


def test_all_variants_stand_in_one_workbook(tmp_path):
    result = lregui.course_variants({"chamber.pressure": "16 MPa"}, executor=1)
    book = exported(result, tmp_path)
    alone = lregui.solve(lregui.course_project(7, 0).with_values({"chamber.pressure": 16e6}))
    listed = {row[0]: row for row in rows(book["Variants"]) if isinstance(row[2], int | float)}
    assert len(listed) == 100
    assert pytest.approx(alone.value("ox_pump.power") / 1e3) in listed["7, 0"]
    for name, line in zip(("Table 2", "Table 3"), alone.lines, strict=True):
        heads = next(row[2:] for row in rows(book[name]) if row[:2] == ["7, 0", "H"])
        assert heads == pytest.approx([point.section.head for _name, point in line.columns])
    assert "freezing point" in listed["0, 1"][-1]
    assert [(v["row"], v["column"]) for v in result.to_dict()["variants"]][9:11] == [(1, 0), (2, 1)]


def test_a_failed_point_is_given_no_value_and_a_missing_ranking_is_explained(tmp_path):
    book = exported(lregui.sweep(throttle(), {"loss.xi": [-1, 100]}, "loss.flow"), tmp_path)
    assert len(book["Charts"]._charts[0].series) == 1 and "Chart data" not in book.sheetnames
    book = exported(lregui.tolerances(throttle(), {"loss.xi": "9%"}, "loss.flow", samples=4), tmp_path)
    assert "too few" in rows(book["Ranking"])[-1][0]


def test_a_result_that_repeats_the_swept_input_has_no_column(tmp_path):
    result = lregui.sweep(throttle(), {"high.pressure": [4e5, 6e5]}, ["high.pressure", "loss.flow"])
    assert rows(exported(result, tmp_path)["Sweep"])[-1][:3] == [0.6, pytest.approx(flow(6e5)), "solved"]
