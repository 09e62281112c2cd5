"""A name means one thing in every export, and Excel's limits are counted as Excel counts them."""

from dataclasses import replace

import openpyxl
import pytest

import lregui
from lregui import i18n
from lregui.files import summaries
from lregui.files.workbook import write_workbook
from lregui.paths import PROJECTS


def test_the_injectors_lose_what_their_sections_total_pressures_say():
    result = lregui.solve(lregui.course_project(1, 1))
    losses = {str(row[0]): row[-2] for row in summaries.losses_table(result, brief=True).rows}
    phi = result.value("injectors.velocity_coefficient")
    assert losses["injectors"] == pytest.approx(result.sections["ф"].p_total - result.sections["кс"].p_total)
    assert losses["injectors"] == pytest.approx(1.5e6 * (1 - phi**2))
    assert losses["injectors"] + losses["chamber: velocity at the exit"] == pytest.approx(1.5e6)
    assert result.value("injectors.pressure_drop") == pytest.approx(1.5e6)


def test_a_gas_has_no_head_table_and_emoji_fit_in_a_cell(tmp_path):
    project = replace(lregui.load(PROJECTS / "gas_fuel_line.lre"), title="🚀" * 30_000)
    write_workbook(lregui.solve(project), tmp_path / "gas.xlsx")
    book = openpyxl.load_workbook(tmp_path / "gas.xlsx")
    texts = {cell for sheet in book for row in sheet.values for cell in row if isinstance(cell, str)}
    assert "p*, MPa" in texts and not any("P/ρ" in text for text in texts)
    assert max(len(text.encode("utf-16-le")) // 2 for text in texts) == 32_766
    assert len(book.properties.title.encode("utf-16-le")) <= 2 * 255


def test_an_elements_own_table_shows_no_ids_in_russian_and_small_flows_in_grams(tmp_path):
    result = lregui.solve(lregui.load(PROJECTS / "gas_fuel_line.lre"))
    with i18n.speaking("ru"):
        write_workbook(result, tmp_path / "gas.xlsx")
    book = openpyxl.load_workbook(tmp_path / "gas.xlsx")
    assert {"Трубопровод", "Колено 1"} <= {row[0] for row in book["Дозатор газа"].values}
    assert any("Массовый расход, г/с" in row for row in book["Кольцевой коллектор"].values)
