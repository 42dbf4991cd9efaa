import zipfile
from datetime import datetime

import openpyxl
import pytest
from mesurage.exchange.reading import archive
from mesurage.exchange.table import ReadOptions
from mesurage.exchange.tables import read_table
from mesurage.vocabulary.errors import InputError


@pytest.fixture
def xlsx(tmp_path):
    def write(rows, **cells):
        book = openpyxl.Workbook()
        book.active.append(["Read me"])
        sheet = book.create_sheet("Mesures")
        for row in rows:
            sheet.append(row)
        for place, value in cells.items():
            sheet[place] = value
        book.save(tmp_path / "book.dat")
        return tmp_path / "book.dat"

    return write


@pytest.fixture
def ods(tmp_path):
    def write(last_row):
        number = '<table:table-cell office:value-type="float" office:value="{}"/>'
        rows = "".join(f"<table:table-row>{number.format(x)}</table:table-row>" for x in (1.5, 2))
        with zipfile.ZipFile(tmp_path / "book.ods", "w") as file:
            file.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            file.writestr("META-INF/manifest.xml", "<manifest/>")
            sheet = f'<table:table table:name="A">{rows}{last_row}</table:table>'
            file.writestr("content.xml", f"<office:spreadsheet>{sheet}</office:spreadsheet>")
        return tmp_path / "book.ods"

    return write


def test_numbers_text_and_dates(xlsx):
    values = [1.234, "2,5", 3]
    rows = [[datetime.fromisoformat(f"2024-01-02 03:04:0{s}"), x] for s, x in enumerate(values)]
    table = read_table(xlsx([["Title"], [], ["date", "U (V)"], *rows]))
    assert [c.values.tolist() for c in table.numeric] == [[0, 1, 2], [1.234, 2.5, 3]]
    assert (table.title, table.rows.tolist(), table.dated) == ("Title", [4, 5, 6], True)
    assert [notice.code for notice in table.notices] == ["sheet-assumed"]


def test_choosing_a_sheet(xlsx):
    path = xlsx([["U"], [1], [2]])
    assert read_table(path, ReadOptions(sheet="2")).notices == ()
    with pytest.raises(InputError, match="Did you mean Mesures"):
        read_table(path, ReadOptions(sheet="mesure"))


@pytest.mark.parametrize(("cell", "message"), [("#DIV/0!", "DIV/0"), ("=A2*2", "no value yet")])
def test_faulty_cells_are_named(xlsx, cell, message):
    with pytest.raises(InputError, match=f'Row 4, column "U".*{message}'):
        read_table(xlsx([["U"], [1], [2], [cell]]))


def test_limits_and_damage(xlsx, monkeypatch):
    with pytest.raises(InputError, match="million cells"):
        read_table(xlsx([["U"], [1]], XFD1048576=1))
    path = xlsx([["U"], [1], [2]])
    monkeypatch.setattr(archive, "MAX_UNPACKED", 100)
    with pytest.raises(InputError, match="unpacks"):
        read_table(path)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="damaged"):
        read_table(path)


def test_ods(ods):
    assert read_table(ods("")).numeric[0].values.tolist() == [1.5, 2]
    error = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    cell = f"<table:table-cell {error}><text:p>#DIV/0!</text:p></table:table-cell>"
    with pytest.raises(InputError, match=r"Row 3.*DIV/0"):
        read_table(ods(f"<table:table-row>{cell}</table:table-row>"))
    cell = '<table:table-cell office:value-type="float" office:value="1"/>'
    far = f'<table:table-row table:number-rows-repeated="99999999">{cell}</table:table-row>'
    with pytest.raises(InputError, match="million cells"):
        read_table(ods(far))
