import datetime
import random
import zipfile

import openpyxl
import pytest

from lregui import FileError, InputError, LreguiError, i18n, units
from lregui.elements.contract.params import Column
from lregui.files.importing.tables import read_table
from lregui.substances import UserLiquid

LIQUID_COLUMNS = [Column(label, quantity) for _key, label, quantity in UserLiquid.COLUMNS]

COLUMNS = (Column("Mass flow", units.MASS_FLOW, 0), Column("Pressure", units.PRESSURE, 0))
EFFICIENCY = (COLUMNS[0], Column("Efficiency", units.FRACTION, 0, 1))
XI = (Column("Re", log=True), Column("Loss coefficient ξ"))
CLEAN = ((1.5, 2.5e6), (1500.0, 18e6))
RUSSIAN = "Характеристика насоса\r\n\r\nРасход, кг/с;Давление, МПа\r\n1,5;2,5\r\n;\r\n1 500;18\r\n"


def workbook(path, *sheets):
    book = openpyxl.Workbook()
    for i, rows in enumerate(sheets):
        sheet = book.create_sheet() if i else book.active
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize(
    "text",
    [
        "1.5,2.5\n1500,18",
        "1.5, 2.5\n1500, 18",
        "1,5\t2,5\n1\xa0500\t18\n",
        "1,5 2,5\n1500 18",
        "1500;18\r1.5;2.5",
        RUSSIAN,
        "sep=;\nG;p\n1,5;2,5\n1500;18",
        'flow,pressure\n"1,5","2,5"\n1500,18',
        'flow,pressure\n1.5,2.5\n"1,500",18',
        "PRESSURE (BAR);FLOW (KG/S)\n25;1.5\n180;1500",
        "flow_kg_s,pressure_kPa\n1.5,2500\n1500,18000",
        "Flow [g/s]  Pressure [bar]\n1500  25\n1.5e6  180",
        "G(g/s) p(bar)\n1500 25\n1.5e6 180",
        "Test;7\nFlow;Pressure\ng/s;bar\n1500;25\n1.5e6;180\nSource: bench",
        "№;Расход;Давление;Примечание\n1;1,5;2,5;хорошо\n2;1500;18;",
        ";;\n;1,5;25 бар\n;1500;18 МПа",
        "# bench 2\n15e−01;2,5\n1500;18\n1500;18",
        "Flow, kg/s;1,5;1500\nPressure, bar;25;180",
        "x;y, bar\n1,5;25\n1500;180",
        "G (g/s);p, bar\ng/s;bar\n1500;25\n1.5e6;180",
    ],
)
def test_messy_text_reads_as_the_clean_table(text, language):
    with i18n.speaking(language):
        assert read_table(text, COLUMNS) == CLEAN


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1251", "cp866", "koi8-r"]
)
def test_encodings(tmp_path, encoding):
    path = tmp_path / "a.csv"
    path.write_bytes(RUSSIAN.encode(encoding))
    assert read_table(path, COLUMNS) == CLEAN


def test_units_in_cells_and_display_units():
    columns = (Column("Temperature", units.TEMPERATURE), COLUMNS[1])
    assert read_table("−183 °C\t184 кгс/см²", columns) == ((90.15, pytest.approx(184 * 98066.5)),)
    with units.using("technical"):
        assert read_table("20;1", columns) == ((293.15, 98066.5),)


def test_columns_are_known_by_their_symbols():
    assert read_table("xi;Reynolds number\n4;1000\n2;1e5", XI) == ((1e3, 4), (1e5, 2))
    assert read_table("КПД, %;G\n65;10", EFFICIENCY) == ((10, 0.65),)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1,500;2\n3;4", "A1: .*two ways"),
        ("1.500;2,5\n3;4", "A1: .*two ways"),
        ("1O;2\n3;4\n5;6", "A1"),
        ("abc;2\n3;4\n5;6", "A1"),
        ("G;p\n1;2\n3;\n5;6", "B3: “Pressure” must be filled"),
        ("G;p\n1;2\n3;nan", "B3"),
        ("G;p\n1;2\n3;1e999", "B3"),
        ("G;p\n1;2\n3;-4", "B3: .*refused"),
        ("G;p\n1;2\n1;3", "A3: the same value stands in A2"),
        ("G;p\n1;2\nTotal;2", "A3"),
        ("G;p, bar\nn/a;n/a\n1;2", "A2"),
        ("G;p, kg/s\n1;2", "B1: .*measures mass flow"),
        ("G;p, furlongs\n1;2", "B1: Unknown unit"),
        ("G;p·10^-5, Pa\n1;2", "B1: a power of ten"),
        ("G;Pressure 1;Pressure 2\n1;2;3", "C1: .*B1"),
        ("G,p\n1,5,2,5", "C2: it is not clear"),
        ("flow in g/s pressure in bar\n1 2\n3 4", "A1: the headings"),
        ("G;1;2;3\np;4;5;", "D2"),
        ("1\n2", "lacks the column “Pressure”"),
        ("", "no numbers"),
        ("1;2\n" * 10_001, "limit of 10000"),
    ],
    ids=lambda text: text[:24],
)
def test_a_doubtful_table_is_refused_at_its_cell(text, words):
    with pytest.raises(InputError, match=words):
        read_table(text, COLUMNS)


def test_a_liquid_with_gaps_and_columns_in_any_order():
    text = (
        "σ, мН/м;t, °C;Плотность, кг/м3;Вязкость, сП;ps, кПа\n72,7;20;998,2;1,002;2,34\n—;40;992,2;0,653;7,38"
    )
    rows = read_table(text, LIQUID_COLUMNS, UserLiquid.REQUIRED)
    assert UserLiquid("mine", rows).rows == (
        (293.15, 998.2, 1.002e-3, 2340, None, None, 0.0727, None),
        (313.15, 992.2, 0.653e-3, 7380, None, None, None, None),
    )
    with pytest.raises(InputError, match="E1: it is not clear"):
        read_table("T;rho;mu;ps;other\n300;1000;1;0.1;5", LIQUID_COLUMNS, UserLiquid.REQUIRED)


def test_workbooks(tmp_path):
    path = tmp_path / "a.xlsx"
    table = [["Pump"], [], [None, "Flow, kg/s", "Pressure, bar"], [None, 1.5, "25,0"], [], [None, 1500, 180]]
    workbook(path, [["Notes"]], table, [[1, 2]])
    assert read_table(path, COLUMNS) == CLEAN
    for sheets, words in (
        ((table, table), "Several sheets"),
        (([[1, 2], [datetime.date(2024, 5, 1), 3]],), "Sheet!A2: it holds a date"),
        (([[1, 2], [3, "=B1*2"]],), "Sheet!B2: its formula"),
    ):
        workbook(path, *sheets)
        with pytest.raises(InputError, match=words):
            read_table(path, COLUMNS)
    book = workbook(path, [["Flow", "Efficiency, %"], [1, 0.65], [2, 70]])
    book.active["B2"].number_format = "0%"
    book.save(path)
    assert read_table(path, EFFICIENCY) == ((1, 0.65), (2, 0.7))


def test_files_that_are_no_table(tmp_path):
    path = tmp_path / "a.xlsx"
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("x", "w") as x,
    ):
        for _ in range(101):
            x.write(bytes(2**20))
    packed = path.read_bytes()
    for data, words in ((packed, "limit of 100 MB"), (packed[:99], "damaged"), (b"\xd0\xcf\x11\xe0", "old")):
        path.write_bytes(data)
        with pytest.raises(FileError, match=words):
            read_table(path, COLUMNS)


def test_mutated_text_gives_rows_or_a_message():
    rng, read = random.Random(2), 0
    for _ in range(200):
        letters = list(RUSSIAN)
        for _ in range(rng.randint(1, 4)):
            letters[rng.randrange(len(letters))] = rng.choice([*';,."\t\n (-e09\0', ""])
        try:
            rows = read_table("".join(letters), COLUMNS)
        except LreguiError as error:
            assert str(error)
        else:
            read += 1
            assert all(len(row) == 2 and min(row) >= 0 for row in rows)
    assert 25 < read < 200


def test_a_row_of_dashes_says_that_there_are_no_units():
    assert read_table("Re;ξ\n-;-\n1000;5\n2000;4", (Column("Re"), Column("ξ"))) == ((1000, 5), (2000, 4))


TIME = Column("Time", units.TIME, 0)
SCHEDULE = (TIME, COLUMNS[1])
HEAD = (Column("Volume flow", units.VOLUME_FLOW, 0), Column("Head", units.HEAD, 0))
NPSH = (HEAD[0], Column("NPSH required", units.HEAD, 0))
PSI, ATM, G, FOOT = 6894.757293, 101325, 9.80665, 0.3048
LVM = (
    "LabVIEW Measurement\t\nWriter_Version\t2\nDate\t2024/01/09\nTime\t08:00:01.5\n"
    "***End_of_Header***\t\n\t\n"
    "Channels\t2\t\nSamples\t2\t2\nY_Unit_Label\tdeg C\tpsig\nX0\t0.0E+0\t0.0E+0\nDelta_X\t1.0\t1.0\n"
    "***End_of_Header***\nX_Value\tTC\tPT\tComment\n0.000\t20.0\t30.000\n1.000\t20.0\t30.000\n"
)


@pytest.mark.parametrize(
    ("head", "pascals"),
    [
        ("t (s);P [bar] Ch1", 30e5),
        ("t (s);P (bar) - tank", 30e5),
        ("t (s);PT-101 - bar", 30e5),
        ("t (s);PT101-bar", 30e5),
        ("t (s);Pressure, bar, filtered", 30e5),
        ("t (s);p_bar_raw1", 30e5),
        ("t (s);bar_tank", 30e5),
        ("t (s);Pressure at the inlet, kPa", 30e3),
        ("t (s);Pressure kPa at the inlet", 30e3),
        ("t (s);P bar (g) Ch1", 30e5 + ATM),
        ("t (s);Gauge pressure (psi)", 30 * PSI + ATM),
        ("t (s);Pressure (psi), gage", 30 * PSI + ATM),
        ("t (s);Pressure (gauge, bar)", 30e5 + ATM),
        ("t (s);p_gauge_bar", 30e5 + ATM),
        ("t (s);Absolute pressure (bar)", 30e5),
        ("Время, с;Избыточное давление, кгс/см2", 30 * 98066.5 + ATM),
        ("t, с;Р изб., МПа", 30e6 + ATM),
        ("t, с;Манометрическое давление, бар", 30e5 + ATM),
        ("t, с;Ризб, МПа", 30e6 + ATM),
        ("t, с;Давление по манометру, бар", 30e5 + ATM),
        ("t (s);Relative pressure (bar)", 30e5 + ATM),
        ("t (s);P rel (bar)", 30e5 + ATM),
        ("Gauge readings\nTime;Pressure, bar", 30e5 + ATM),
        ("ВРЕМЯ (С);ДАВЛЕНИЕ (БАР)", 30e5),
        ("t (s);LOx101 (bar)", 30e5),
        ("Units;s;barg\nTime;Pressure", 30e5 + ATM),
        ("Time;Pressure\n[s];[bar]", 30e5),
        ("All pressures in psig\nTime;Pressure", 30 * PSI + ATM),
        ("# Units: kPa\nTime;Pressure", 30e3),
        ("Pressures are gauge\nTime;Pressure, bar", 30e5 + ATM),
        ("Tank pressure 25 psig\nTime;Pressure, bar", 30e5),
        ("# Time (s);Pressure (bar)", 30e5),
    ],
)
def test_a_unit_and_a_gauge_count_wherever_they_stand(head, pascals):
    rows = read_table(f"{head}\n0;30\n1;30", SCHEDULE, guessing=False)
    assert rows == ((0, pytest.approx(pascals)), (1, pytest.approx(pascals)))


@pytest.mark.parametrize(
    ("text", "columns", "row"),
    [
        (LVM, SCHEDULE, (1, 30 * PSI + ATM)),
        ("Time;Gauge pressure\n1;30 bar", SCHEDULE, (1, 30e5 + ATM)),
        ("Time (s),PT-7 (psig),Ambient pressure (psia)\n1,30,14.7", SCHEDULE, (1, 30 * PSI + ATM)),
        ("T (K),t (s),P (bar)\n300,1,30", SCHEDULE, (1, 30e5)),
        ("Stamp,P (bar)\n2024-01-09 23:59:59.5,1\n2024-01-10 00:00:01.0,30", SCHEDULE, (1.5, 30e5)),
        ("Q (L/s),Suction head (ft),TDH (ft)\n2,5,30", HEAD, (2e-3, 30 * FOOT * G)),
        ("Q (L/s),H (m),NPSHr (m)\n2,30,5", HEAD, (2e-3, 30 * G)),
        ("Q (L/s),H (m),NPSHr (m)\n2,30,5", NPSH, (2e-3, 5 * G)),
        ("Q, л/с;Δh, м;Н, м\n2;5;30", HEAD, (2e-3, 30 * G)),
        ("Q, л/с;Нaпор, м вод. ст.\n2;30", HEAD, (2e-3, 30 * G)),
        ("Flow m3/h;Head, mH2O\n3.6;30", HEAD, (1e-3, 30 * G)),
        ("Q (UK gpm),Discharge head (m),Total head (m)\n60,35,30", HEAD, (4.54609e-3, 30 * G)),
        ("TimeMs,PressurePsi\n500,30", SCHEDULE, (0.5, 30 * PSI)),
        ("Capacity USgpm,Head feet\n60,30", HEAD, (3.785411784e-3, 30 * FOOT * G)),
    ],
    ids=lambda text: text[:30] if isinstance(text, str) else "",
)
def test_the_right_column_is_taken(text, columns, row):
    assert read_table(text, columns, guessing=False)[-1] == pytest.approx(row)


@pytest.mark.parametrize(
    ("text", "columns", "words"),
    [
        ("Time,Pressure\n0,250", SCHEDULE, "B1: “Pressure” has no unit"),
        ("0,250\n1,251", SCHEDULE, "“column 2” has no unit"),
        ("Q (L/s),Head\n2,30", HEAD, "“Head” has no unit"),
        ("Time,PT-1 (bar),PT-2 (bar)\n0,1,2", SCHEDULE, "“PT-2 .bar.” and “PT-1 .bar.”"),
        ("Time,Pressure (bar),Tank pressure (bar)\n0,1,2", SCHEDULE, "may both be"),
        ("Time,PT-1 (bar),Tank pressure (bar)\n0,1,2", SCHEDULE, "may both be"),
        ("Time,Pressure drop (bar)\n0,1", SCHEDULE, "something other"),
        ("Q (L/s),Suction head (m)\n2,5", HEAD, "“Suction head .m.” seems"),
        ("Time,Vacuum (kPa)\n0,1", SCHEDULE, "something other"),
        ("Time,Delta P (bar)\n0,1", SCHEDULE, "something other"),
        ("Q, л/с;Напор сети, м\n2;5", HEAD, "something other"),
        ("Q (L/s),H (m)\n2,5", NPSH, "something other"),
        ("Q (L/s),NPSH available (m)\n2,5", NPSH, "something other"),
        ("lg Re,xi\n3,5", XI, "“lg Re” seems"),
        ("Re,Cd\n3,0.6", XI, "“Cd” seems"),
        ("Re/1000,xi\n3,5", XI, "power of ten"),
        ("Time,Pressure (0.1 bar)\n0,1", SCHEDULE, "power of ten"),
        ("Sample,Pressure (bar)\n0,1", SCHEDULE, "“Sample” has no unit"),
        ("Time,Gauge pressure (psia)\n0,30", SCHEDULE, "both gauge and absolute"),
        ("Time,PT-1 0-500 psi (V)\n0,3", SCHEDULE, "Unknown unit “V”"),
    ],
    ids=lambda text: text[:30] if isinstance(text, str) else "",
)
def test_what_is_not_certain_is_refused_by_name(text, columns, words):
    with pytest.raises(InputError, match=words):
        read_table(text, columns, guessing=False)


def test_a_wide_table_of_properties_gives_the_columns_that_are_wanted():
    text = (
        "Temperature (K)\tPressure (MPa)\tDensity (kg/m3)\tVolume (m3/kg)\tEnthalpy (kJ/kg)\tCv (J/g*K)\t"
        "Cp (J/g*K)\tJoule-Thomson (K/MPa)\tViscosity (uPa*s)\tTherm. Cond. (W/m*K)\t"
        "Surf. Tension (N/m)\tPhase\n"
        "77\t0.097\t807.7\t0.00124\t-122.7\t1.086\t2.04\t-0.34\t162.9\t0.145\t0.009\tliquid"
    )
    (row,) = read_table(text, LIQUID_COLUMNS, UserLiquid.REQUIRED, guessing=False)
    assert row == pytest.approx((77, 807.7, 162.9e-6, 97e3, 2040, 0.145, 0.009, None))


def test_formats_at_the_far_edge_of_a_workbook_are_no_cells(tmp_path):
    book = workbook(tmp_path / "a.xlsx", [["Flow, kg/s", "Pressure, bar"], [1.5, 25], [1500, 180]], [])
    for row in range(1, 70):
        book.worksheets[1].cell(row, 16384).number_format = "0.0"
    book.save(tmp_path / "a.xlsx")
    assert read_table(tmp_path / "a.xlsx", COLUMNS) == CLEAN
