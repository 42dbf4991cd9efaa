import io
import json
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mesurage.exchange import tables
from mesurage.exchange.reading.text import read_text_table
from mesurage.exchange.table import ReadOptions
from mesurage.exchange.tables import read_table
from mesurage.vocabulary.errors import InputError


def read(text, **options):
    return read_text_table(text, ReadOptions(**options))


def contents(table):
    return [(c.name, c.unit, c.values.tolist()) for c in table.numeric]


def codes(table):
    return [notice.code for notice in table.notices]


CLEAN = [("U", "V", [1.5, 2.25, -3.0]), ("I", "mA", [10.0, 1200.5, 30.0])]
FRENCH = "U (V);I (mA)\n1,5;10\n2,25;1200,5\n-3;30\n"


@pytest.mark.parametrize(
    "text",
    [
        FRENCH,
        "sep=;\n" + FRENCH,
        "TP 3, groupe 2;\n12/03/2024;\nCalibre;10\n;\n" + FRENCH + ";\n;\n",
        "# a remark; with, marks\n" + FRENCH.replace("\n", ";;\r\n\r\n"),
        FRENCH + "Moyenne;413,5\nÉcart-type;681\n",
        FRENCH + "\nMesuré par Zoé\n",
        "U [V],I [mA]\n1.5,10\n2.25,1200.5\n-3,30",
        'U/V,I/mA\n"1,5",10\n"2,25","1 200,5"\n−3,30',
        'U en V, I en mA\n1.5, 10\n2.25, "1,200.5"\n-3, 30',
        "U\tI\nV\tmA\n1,5\t10\n2,25\t1.200,5\n-3\t30",
        "U;I\n(V);(mA)\nTension;Intensité\n1.5;10\n2.25;1'200.5\n-3;30",
        "U;I\n1,5 V;10 mA\n2250 mV;1,2005 A\n-3V;30mA",
        "U;unit;I_mA\n1.5;V;10\n2250;mV;1200.5\n-3;V;30",
        "  U (V)   I (mA)\n  1,5     10\n  2,25  1200,5\n -3       30",
        "# U/V I/mA\n1.5 10\n2.25 1200.5\n-3 30",
        ";U (V);I (mA);;\n;1,5;10;;R\n;2,25;1200,5;;47\n;-3;30;;",
        "Titre\nU (V);1,5;2,25;-3;;note\nI (mA);10;1200,5;30;;12",
        "nom;U (V);I (mA)\na;1,5;10\nb;2,25;1200,5\nc;-3;30",
    ],
)
def test_every_form_equals_the_clean_file(text):
    assert contents(read(text)) == CLEAN


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(tmp_path, encoding):
    (path := tmp_path / "a.csv").write_bytes("durée (µs)\r\n1,5\r\n2,5\r\n".encode(encoding))
    assert contents(read_table(path)) == [("durée", "µs", [1.5, 2.5])]


@pytest.mark.parametrize("encoding", ["cp850", "mac-roman"])
def test_an_old_code_page_is_pointed_out(tmp_path, encoding):
    (path := tmp_path / "a.csv").write_bytes("durée (µs)\n1,5\n2,5\n".encode(encoding))
    assert codes(read_table(path))[0] == "encoding-assumed"
    assert read_table(path, ReadOptions(encoding=encoding)).column("Durée").unit == "µs"


def test_standard_input_and_its_limit(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(FRENCH.encode())))
    assert contents(read_table("-")) == CLEAN
    sys.stdin.seek(0)
    monkeypatch.setattr(tables, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="limit"):
        read_table("-")


@pytest.mark.parametrize(
    ("text", "code", "assumed", "options", "settled"),
    [
        ("a;b\n1;1,234\n2;2,345", "decimal", [1.234, 2.345], {"decimal": "point"}, [1234, 2345]),
        ("1,5\n2,7", "separator", [1.5, 2.7], {"separator": ","}, [5, 7]),
        ("01/02/2024\n01/03/2024", "dates", [0, 29 * 86400], {"dates": "mdy"}, [0, 86400]),
    ],
)
def test_what_is_assumed_is_said_and_can_be_settled(text, code, assumed, options, settled):
    table = read(text)
    assert (codes(table), table.numeric[-1].values.tolist()) == ([f"{code}-assumed"], assumed)
    table = read(text, **options)
    assert (codes(table), table.numeric[-1].values.tolist()) == ([], settled)


def test_a_summary_with_no_label_is_pointed_out():
    text = "U\n1.0\n2.0\n4.5\n\n2.5"
    assert codes(read(text)) == ["summary-suspected"]
    assert contents(read(text, rows="2-4")) == [("U", "", [1, 2, 4.5])]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("U;I\n1;2\n3;4x\n5;6", 'Row 3, column "I"'),
        ("U;I\n1;oops\n3;4\n5;6", 'Row 2, column "I"'),
        ("U\n1.O\n3\n5", 'Row 2, column "U"'),
        ("U\n1\n3\n5.O", 'Row 4, column "U"'),
        ("U\n#DIV/0!\n3\n5", "Row 2.*DIV"),
        ("U\n1 V\n3 A", "Row 3.*converted"),
        ("U\n1\n1e999", "Row 3.*bounds"),
        ("t,U\n1,2,5\n2,3,5", "Row 2 has 3 cells"),
        ("a b c\n1 2 3\n4   6\n7 8 9", "Row 3 has 2 cells"),
        ('a;b\n1;"2\n3;4\n5;6', "Line 2 opens"),
        ("a;b\n1;2.5\n2;1,234", "--decimal"),
        ("U;u(U)\n1;-1\n2;1", "negative"),
        ("", "No table"),
        ("only words\nhere", "No table"),
        ("1;" * 1001, "1000 columns"),
    ],
)
def test_bad_input_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("u(U)", "0,1"), ("uU", "0,1"), ("u_U", "0,1"), ("sigma_U (mV)", "100"), ("u(U) (%)", "5")],
)
def test_uncertainty_columns(heading, cell):
    table = read(f"U (V);{heading}\n2;{cell}\n-2;{cell}")
    assert [c.u.tolist() for c in table.numeric] == [[0.1, 0.1]]
    assert table.column(heading).values[0] == float(cell.replace(",", "."))


def test_voltages_are_not_uncertainties():
    names = ["R", "uR", "u", "Δt", "t"]
    table = read("R (Ω);uR (V);u(V);Δt (s);t (s)\n1;2;3;4;9\n5;6;7;8;7")
    assert [(c.name, c.u) for c in table.numeric] == [(n, None) for n in names]


def test_uncertainties_in_cells():
    (column,) = read("U\n(12,3 ± 0,1) V\n12,4 V +/- 200 mV\n10 ± 1 %").numeric
    assert (column.unit, column.u.tolist()) == ("V", [0.1, 0.2, 0.1])


def test_overloads_gaps_and_repeated_names():
    table = read("U;U\n1.50;1\nOL;\n9.9E37;3\n2;4")
    assert table.column("U").statuses.tolist() == [0, 1, 1, 0]
    assert (table.column("U").step, np.nansum(table.column("U").values)) == (0.01, 3.5)
    assert np.isnan(table.column("U_2").values[1])
    assert codes(table) == ["overload-cells", "empty-cells"]


def test_axes_need_evidence():
    assert not read("t (s);h\n0.45;1\n0.46;1\n0.47;1").column("t").axis
    assert read("t (ms);h\n0;1\n500;1").column("h").times.tolist() == [0, 0.5]
    assert read("n°;h\n1;1\n2;1").column("n°").axis
    assert read("t;h\n23:59:50;1\n00:00:10;2").column("t").values.tolist() == [0, 20]
    table = read("date;heure;h\n13/02/2009;23:31:30Z;1\n14/02/2009;00:31:30Z;2")
    assert (table.dated, table.column("h").times.tolist()) == (True, [1234567890, 1234571490])


@pytest.mark.parametrize(("mark", "point"), [(",", "."), (";", ","), (" ", ".")])
def test_long_tables_keep_their_rows_digits_and_faults(mark, point):
    lines = [f"a{mark}b", *(f"{i}{mark}{i % 7}{point}5" for i in range(1000))]
    lines[900] = f"899{mark}1{point}125"
    table = read("\n".join(lines))
    assert (table.rows[-1], table.column("b").values[899]) == (1001, 1.125)
    assert table.column("b").step == 0.001
    assert read("\n".join([*lines[:500], "", *lines[500:]])).rows[-1] == 1002
    assert len(read("\n".join([*lines, f"mean{mark}3"])).rows) == 1000
    lines[800] += "x"
    with pytest.raises(InputError, match='Row 801, column "b"'):
        read("\n".join(lines))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.lists(st.tuples(*[st.floats(-1e9, 1e9, width=32)] * 2), min_size=1, max_size=8),
    st.sampled_from([",.", ";,", ";.", "\t,", "\t."]),
)
def test_written_numbers_come_back(rows, marks):
    lines = [marks[0].join(repr(x).replace(".", marks[1]) for x in row) for row in rows]
    table = read("\n".join([f"a{marks[0]}b", *lines]))
    assert list(zip(*(c.values for c in table.numeric), strict=True)) == rows


@settings(max_examples=300, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from([*'12,;.\t \n\n\n"#-:V±/', "12:30", "1/2/24", "mean", "OL"])))
def test_any_text_is_read_or_refused(pieces):
    try:
        table = read("".join(pieces))
    except InputError:
        return
    assert {len(c.values) for c in table.numeric} == {len(table.rows)}


@pytest.mark.parametrize(
    ("file", "name", "unit", "count", "first", "last"),
    [
        ("excel_fr_bom_rows.csv", "tension de surface", "mN/m", 5, 20.98, 20.82),
        ("spreadsheet_fr_quoted_commas.csv", "Mean", "", 16, 94.094, 84.851),
        ("spreadsheet_semicolon_point_ucol.csv", "uh", "", 123, 0.00019, 0.00019),
        ("voltnut_3458a_units_in_cells.csv", "3458A Vz", "", 1221, 9.9706317, 9.9706275),
        ("regavi_tab_comma.txt", "x", "m", 11, -1.68889, -0.0277778),
        ("regressi_layout_tab_point.csv", "phi", "°", 17, -0.3, -91.3),
    ],
)
def test_real_spreadsheets(corpus, file, name, unit, count, first, last):
    column = read_table(corpus / "samples" / file).column(name)
    assert (column.unit, len(column.values), *column.values[[0, -1]]) == (unit, count, first, last)


def test_real_logs(corpus):
    folder = corpus / "reference" / "series"
    for case in json.loads((folder / "expected.json").read_text(encoding="utf-8")):
        time, value = read_table(folder / case["file"]).numeric
        expected = np.loadtxt(folder / case["file"], delimiter=",", skiprows=case["header_lines"])
        assert (time.axis, value.axis, len(value.values)) == (True, False, case["n"])
        assert np.array_equal(value.values, expected[:, 1])


def test_an_unknown_unit_is_pointed_out_and_never_taken_for_another():
    table = read("U;u(U)\nv;mv\n1;2\n3;4")
    assert (table.column("U").unit, table.column("U").u) == ("V", None)
    assert codes(table) == ["unit-unknown"]
    table = read("f (Hz);G (dB)\n1;2\n3;4")
    assert (codes(table), table.numeric[1].name) == (["unit-unknown"], "G (dB)")


@pytest.mark.parametrize(
    ("heading", "suspected"),
    [("I (MA)", 1), ("TEMPS (S)", 1), ("t (mS)", 1), ("G (mS)", 0), ("R (MΩ)", 0), ("t (ms)", 0)],
)
def test_a_stray_capital_in_a_unit_is_pointed_out(heading, suspected):
    assert codes(read(f"{heading}\n1.5\n2.5")) == ["unit-suspected"] * suspected


def test_even_steps_from_zero_are_no_summary():
    assert codes(read("U\n0\n0.1\n0.2\n0.3")) == []
    assert codes(read("U\n0\n0.1\n0.3\n0.4")) == ["summary-suspected"]


def test_a_title_over_a_name_that_is_also_a_unit():
    assert codes(read("Pendule\nT\n1.2\n1.3")) == ["header-assumed"]
    assert contents(read("Pendule\nT\n1.2\n1.3", header=2)) == [("T", "", [1.2, 1.3])]


def test_a_spreadsheet_s_day_numbers_are_not_readings():
    assert read("date,U\n45366,1.5\n45367,1.6").column("date").axis
