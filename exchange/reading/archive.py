"""A look inside an xlsx or ods file, for what calamine does not tell.

It loads a sheet as a full rectangle, however far its last cell, and shows errors as empty cells.
"""

import io
import zipfile
from dataclasses import dataclass, field
from xml.parsers import expat

from ...vocabulary.errors import InputError
from ...vocabulary.language import _
from .cells import UNCALCULATED, check_size

MAX_UNPACKED = 2**29
Faults = dict[tuple[int, int], str]
Attributes = dict[str, str]


def check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            raise InputError(
                _(
                    "This workbook unpacks to more than {limit} MiB. Save the sheet as CSV.",
                    limit=MAX_UNPACKED // 2**20,
                )
            )
        if "content.xml" in archive.namelist():  # all its sheets are loaded on opening
            _scan(archive, "content.xml", _Ods(""))


def faulty_cells(data: bytes, sheet: str) -> Faults:
    """Errors and formulas never calculated, by row and column from 0."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            return _scan(archive, "content.xml", _Ods(sheet)).faults
        sheets = _scan(archive, "xl/workbook.xml", _Scanner()).elements
        links = _scan(archive, "xl/_rels/workbook.xml.rels", _Scanner()).elements
        key = next(a["id"] for tag, a in sheets if tag == "sheet" and a["name"] == sheet)
        target = next(a["Target"] for _tag, a in links if a.get("Id") == key)
        return _scan(archive, target[1:] if target[0] == "/" else f"xl/{target}", _Xlsx()).faults


@dataclass
class _Scanner:
    sheet: str = ""
    elements: list[tuple[str, Attributes]] = field(default_factory=list)
    faults: Faults = field(default_factory=dict)
    row: int = -1
    column: int = -1
    height: int = 0
    width: int = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        self.elements.append((tag, attributes))

    def text(self, text: str) -> None:
        """Most text is calamine's to read."""

    def reach(self) -> None:
        if self.row >= self.height or self.column >= self.width:
            self.height = max(self.height, self.row + 1)
            self.width = max(self.width, self.column + 1)
            check_size(self.height, self.width)


class _Xlsx(_Scanner):
    kind = tag = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        self.tag = tag
        if tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
        elif tag == "c":
            self.kind, self.column = attributes.get("t", ""), self.column + 1
            if place := attributes.get("r"):
                letters, number = place.rstrip("0123456789"), 0
                for letter in letters[:8].upper():
                    number = 26 * number + ord(letter) - 64
                self.row, self.column = int(place[len(letters) :]) - 1, number - 1
        elif tag in ("f", "v", "is"):
            self.reach()
            if tag == "f" and self.kind != "str":
                self.faults[self.row, self.column] = UNCALCULATED

    def text(self, text: str) -> None:
        if self.tag == "v" and text.strip():
            self.faults.pop((self.row, self.column), None)
            if self.kind == "e":
                self.faults[self.row, self.column] = text


class _Ods(_Scanner):
    wanted = in_error = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "table":
            self.wanted = attributes.get("name") == self.sheet
            self.row, self.height, self.width = -1, 0, 0
        elif tag == "table-row":
            self.row += int(attributes.get("number-rows-repeated", 1))
            self.column = -1
        elif tag in ("table-cell", "covered-table-cell"):
            self.column += int(attributes.get("number-columns-repeated", 1))
            kind = attributes.get("value-type")
            self.in_error = self.wanted and kind == "error"
            if kind or "formula" in attributes:
                self.reach()
            if self.wanted and not kind and '""' not in attributes.get("formula", '""'):
                self.faults[self.row, self.column] = UNCALCULATED

    def text(self, text: str) -> None:
        if self.in_error and text.strip():
            self.faults[self.row, self.column] = text


def _scan(archive: zipfile.ZipFile, member: str, scanner: _Scanner) -> _Scanner:
    def start(tag: str, attributes: Attributes) -> None:
        local = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        scanner.start(tag.rpartition(":")[2], local)

    def refuse(*_declaration: object) -> None:
        raise ValueError("a workbook declares no entities")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.CharacterDataHandler = start, scanner.text
    parser.EntityDeclHandler = refuse
    with archive.open(member) as file:
        parser.ParseFile(file)
    return scanner
