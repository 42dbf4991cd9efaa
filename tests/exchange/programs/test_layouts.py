"""Each program's layout, on look-alikes."""

from datetime import UTC, datetime
from math import nan

import pytest
from lookalikes import FILES, PAGE, keithley, rw3
from mesurage.exchange.programs.known import recognise
from mesurage.exchange.table import ReadOptions
from mesurage.vocabulary.errors import InputError
from mesurage.vocabulary.reading import Status
from numpy.testing import assert_allclose

EXPECTED = {
    "regressi": {"U V": [4, 8], "R kΩ": [1.5, nan]},
    "latispro": {
        "Temps s": [0, 0.1],
        "EA0": [1.5, 2.5],
        "EA1": [7, 8],
        "Temps_2 s": [0.05, nan],
        "v": [3, nan],
    },
    "keithley": {"t s": [0, 1.1, 2.2], "Reading V": [1.25, nan, 0.0625]},
    "34465a": {"t s": [0, 0.5, 1], "Reading": [0.015, nan, 0.017]},
    "benchvue": {"t s": [0, 2.5], "101 V": [1.5, 1.6], "oven °C": [21.5, 21.7]},
    "rigol counted": {
        "t s": [-0.002, -0.0015, -0.001],
        "CH1 V": [1, 1.2, 1.4],
        "CH2 V": [-0.2, -0.4, -0.6],
    },
    "rigol timed": {"t s": [-1e-6, 1e-6], "CH2 V": [2.5, 2.7]},
    "tektronix beside": {
        "t s": [-0.002, -0.001, 0, 0.001, 0.002, 0.003],
        "CH2 V": [0.1, 0.2, 0.3, 0.4, 0.5, 0.6],
    },
    "tektronix below": {"t s": [-0.001, 0], "CH1 V": [0.25, 0.75], "CH2 A": [3, 4]},
    "siglent": {
        "t s": [0, 0.002, 0.004],
        "CH1 V": [0.125, 0.375, 0.625],
        "CH2 V": [3.5, 4.5, 5.525],
    },
    "keysight": {"t s": [-0.001, 0], "CH1 V": [nan, -0.85], "CH2 V": [2, 3]},
    "pymeasure": {"Current A": [0.001, 0.002], "Voltage V": [0.52, 0.57]},
    "sigrok": {"t s": [0.25, 0.5], "P1 V": [4.5, 4.6], "P2 V": [1.5, 1.6]},
    "smuview separate": {
        "t_P1 s": [0.1, 0.3],
        "P1 V": [4.5, 4.6],
        "t_P2 s": [0.15, nan],
        "P2 A": [0.02, nan],
    },
    "smuview merged": {"t s": [0, 0.5], "P1 V": [4.5, 4.6], "P2 A": [nan, 0.02]},
    "dmm-tools": {
        "t s": [0, 1, 2, 3],
        "dcv V": [1.5, 0.15, nan, nan],
        "ohm Ω": [nan, nan, nan, 4700],
    },
    "es51922": {"t s": [0, 0.5, 1], "value V": [1.5, nan, 0.1]},
}
SAVED = {
    "as written": str.encode,
    "BOM and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "no last line end": lambda text: text.removesuffix("\n").encode(),
}


def read(text, **options):
    return recognise(FILES.get(text, text).encode(), ReadOptions(**options))


def check(table, name):
    found = {f"{column.name} {column.unit}".strip(): column.values for column in table.numeric}
    assert list(found) == list(EXPECTED[name])
    for heading, values in EXPECTED[name].items():
        assert_allclose(found[heading], values, rtol=1e-12)


def statuses(column):
    return [list(Status)[code].value for code in column.statuses]


def codes(table):
    return [notice.code for notice in table.notices]


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("name", FILES)
def test_names_units_and_values(name, saved):
    check(recognise(SAVED[saved](FILES[name]), ReadOptions()), name)


@pytest.mark.parametrize("name", [n for n in FILES if ";" not in FILES[n] and n != "regressi"])
def test_saved_again_by_a_french_spreadsheet(name):
    text = FILES[name].replace(",", ";").replace(".", ",").replace("2024,03,04", "2024.03.04")
    check(read(text), name)


@pytest.mark.parametrize(
    "text",
    [
        "X,Y\n1,2\n",
        "Time,U\n0,1\n",
        "Temps;U;Temps;I\n0;1;0;2\n",
        "Temps;EA0\nms;V\n0;1\n",
        "",
        "1",
    ],
)
def test_an_ordinary_table_is_left_alone(text):
    assert read(text) is None


def test_naming_the_header_overrides_the_layout():
    assert read("rigol timed", header=1) is None


def test_rows_are_lines_of_the_file():
    table = read("rigol counted", rows="4-5")
    assert table.rows.tolist() == [4, 5]
    assert_allclose(table.column("t").values, [-0.0015, -0.001])


def test_keithley_gives_what_type_b_needs():
    table = read("keithley")
    column = table.column("Reading")
    assert (column.function, table.dated, table.model) == ("dcv", True, "")
    assert_allclose(column.ranges, [10, 10, 0.1])
    assert_allclose(column.resolutions, [1e-5, 1e-5, 1e-7])
    assert statuses(column) == ["ok", "overload", "invalid"]
    assert column.times[0] == pytest.approx(
        datetime.fromisoformat("2024-03-04 10:00:01").timestamp() + 0.15, abs=1e-5
    )


def test_keithley_keeps_functions_apart_and_gives_math_no_range():
    rows = [("1", "Volt DC", "10", "T", "F"), ("2", "Amp AC", "3", "F", "F")]
    volts, amps = read(keithley(*rows)).numeric[1:]
    assert (volts.name, amps.name, amps.unit) == ("dcv", "aci", "A")
    assert_allclose([volts.ranges, amps.ranges], [[nan, nan], [nan, 3]])
    assert_allclose(amps.resolutions, [nan, 1e-6])


def test_keithley_source_meter_has_two_units():
    table = read("Index,Reading,Unit,Range Digits,Value,Unit\n1,.002,Amp DC,.01,5,Volt DC\n")
    assert [(c.name, c.unit, c.values[0]) for c in table.numeric] == [
        ("Reading", "A", 0.002),
        ("Source", "V", 5),
    ]


def test_scopes_give_eight_divisions_and_their_model():
    names = ("tektronix beside", "tektronix below", "siglent")
    assert [read(name).model for name in names] == ["tbs1000", "", "sds1000x-e"]
    assert [read(name).numeric[1].ranges[0] for name in names] == [1.6, 4, 1.6]
    assert read("siglent").column("CH2").ranges[0] == 16
    assert read("tektronix below").column("CH2").ranges is None


def test_handheld_flags_ranges_and_zone():
    table = read("dmm-tools")
    volts = table.column("dcv")
    assert (table.model, codes(table)) == ("ut61e+", [])
    assert statuses(volts) == ["ok", "held", "ok", "ok"]
    assert statuses(table.column("ohm")) == ["ok", "ok", "overload", "ok"]
    assert_allclose(volts.ranges, [2.2, 0.22, nan, nan])
    assert volts.times[0] == datetime(2024, 3, 4, 9, 0, 1, 250000, UTC).timestamp()
    assert statuses(read("es51922").column("value")) == ["ok", "overload", "relative"]


def test_day_or_month_is_asked_for():
    text = FILES["benchvue"].replace("2024-03-04", "03/04/2024")
    with pytest.raises(InputError, match="--dates"):
        read(text)
    assert datetime.fromtimestamp(read(text, dates="dmy").column("oven").times[0], UTC).month == 4


def test_what_is_left_out_or_renamed_is_said():
    assert "skipped: 2" in read("sigrok").notices[0].message
    assert "v → Temps_2" in read("latispro").notices[0].message
    assert "not: I." in read("regressi").notices[0].message
    assert "cut-short" in codes(read(FILES["siglent"].replace("Analog:3", "Analog:700")))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FILES["siglent"][:-2], "Line 10 .* cut short"),
        (FILES["keithley"][:-25], "Line 7 .* cut short"),
        (FILES["rigol counted"].replace("1.20e", "1.2Oe"), "Line 4, column 2"),
        (FILES["rigol counted"].replace(",\n2,", ",2,"), "Line 4 "),
        (FILES["latispro"].replace("2,5", "2.5"), "Line 3, column 2.* mixed"),
        (FILES["keithley"].replace("10:00:02", "10:00"), "Line 6: .* not a date"),
        (FILES["regressi"].split(" 8.0E")[0], "cut short"),
        (FILES["regressi"].replace("&2 VALEUR", "&3 VALEUR"), "VALEUR VAR"),
        ("X,CH2,\nSecond,Volt,\n", "no readings"),
    ],
)
def test_damage_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_regressi_greek_bytes_survive_an_editor():
    text = rw3(PAGE, formulas=[""] * 4).replace("\nR\n", "\n\x88\n").replace("Ω", "\x9d")
    for data in (text.encode("latin-1"), text.replace("\x88", "\u02c6").encode("utf-8-sig")):
        table = recognise(data, ReadOptions())
        assert (table.numeric[1].name, table.numeric[1].unit, table.title) == ("λ", "kΩ", "à froid")


def test_regressi_adds_its_two_formulas_in_quadrature():
    table = read("regressi")
    assert_allclose(table.column("U").u, [0.05, (0.08**2 + 0.03**2) ** 0.5])
    assert table.column("R").u is None


def test_regressi_stored_uncertainties_follow_their_rows():
    text = rw3(PAGE, stored="&2 INCERT VAR\n 0.25 0\n 0.5 0\n")
    assert_allclose(read(text).column("U").u, [0.25, 0.5])
    assert read(text).column("R").u is None
    line = read(text).rows[1]
    assert_allclose(read(text, rows=f"{line}-{line}").column("U").u, [0.5])


@pytest.mark.parametrize("formula", ["__import__('os')", "log(U)", "5R", "I/100", "1/0", "sin(U)"])
def test_regressi_formula_that_is_not_understood_gives_no_number(formula):
    table = read(rw3(PAGE, formulas=(formula, "", "0.1", "")))
    assert table.column("U").u is None
    assert "uncertainty-formula" in codes(table)


def test_regressi_pages():
    text = rw3(PAGE, ("Chaud", ["5 6"]))
    assert "several-sheets" in codes(read(text))
    for sheet in ("2", "chaud"):
        assert read(text, sheet=sheet).column("U").values.tolist() == [5]
    with pytest.raises(InputError, match="no page"):
        read(text, sheet="3")


def test_regressi_file_of_a_web_tool():
    table = read(
        "EVARISTE REGRESSI WINDOWS 1.0\n£2 NOM VAR\nt\nθ\n£2 UNITE VAR\ns\n°\n"
        "£1 PAGE COMMENT\nPendule\n&96 VALEUR VAR\n0\t5\n0.1\t4\n0.2\t2\n£0 GRAPHE VAR\n"
    )
    assert table.column("θ").values.tolist() == [5, 4, 2]
    assert table.column("t").axis


@pytest.mark.parametrize("name", [name for name in FILES if name != "regressi"])
def test_a_title_added_above(name):
    check(read("Bench 4\n\n" + FILES[name]), name)


def test_keithley_columns_are_found_by_name():
    column = read("Range Digits,Unit,Reading\n10,Volt\u00a0DC,4.5\n").column("Reading")
    assert (column.function, column.ranges[0], column.values[0]) == ("dcv", 10, 4.5)


def test_grouped_thousands_in_a_count_are_not_decimals():
    with pytest.raises(InputError, match="Line 7, column 1"):
        read(FILES["sigrok"].replace("500,", "1.000,"))
