"""Look through a zipped workbook for what calamine does not tell.

Calamine allocates a sheet's whole rectangle, and ends the process if that fails, so the extent must be known
beforehand. It also reads errors and uncalculated formulas as empty, and knows no merged cells in .ods and .xlsb.
"""

import posixpath
import re
import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from gisdata.formats.sheets import MOST_COLUMNS, UNCALCULATED, Merged

# The types of records in .xlsb.
_ROW, _SHEET, _MERGED = 0, 156, 176
_VALUES = range(2, 12)
_ERRORS = (3, 11)
_NOT_AVAILABLE = 0x2A


@dataclass
class Survey:
    """What was found on a sheet. Rows and columns count from 0."""

    rows: int = 0
    columns: int = 0
    characters: int = 0
    """Of the texts that are stored once and stand in many cells."""
    merged: list[Merged] = field(default_factory=list)
    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    """The text for each cell that has an error or an uncalculated formula."""

    def include(self, row: int, column: int) -> None:
        """Extend the sheet to a cell."""
        self.rows = max(self.rows, row + 1)
        self.columns = max(self.columns, column + 1)


def survey_sheets(archive: ZipFile, is_wanted: Callable[[str], bool]) -> dict[str, Survey]:
    """Return the survey of the wanted sheets by their titles, and of all in an .ods file, which is loaded whole."""
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    if "content.xml" in parts:
        return _OdsWalk(archive.open(parts["content.xml"])).surveys
    main = next(part for part in _linked(archive, parts, "").values() if re.search(r"workbook\d*\.(xml|bin)$", part))
    is_binary = main.endswith(".bin")
    book = archive.read(parts[main])
    is_stale = b'fullCalcOnLoad="1"' in book
    targets = _linked(archive, parts, main)
    strings = next((parts[name] for name in parts if name.endswith("/sharedstrings.xml")), None)
    lengths = _string_lengths(archive.open(strings)) if strings else []
    surveys = {}
    for title, link in _xlsb_titles(book) if is_binary else _xlsx_titles(book):
        if is_wanted(title) and link in targets:
            with archive.open(parts[targets[link]]) as file:
                surveys[title] = (
                    _xlsb_survey(file.read()) if is_binary else _XlsxWalk(file, lengths, is_stale=is_stale).survey
                )
    return surveys


def _linked(archive: ZipFile, parts: dict[str, str], part: str) -> dict[str, str]:
    """Return the parts to which a part links, by the links' ids."""
    folder, name = posixpath.split(part)
    links = ElementTree.fromstring(archive.read(parts[posixpath.join(folder, "_rels", f"{name}.rels")]))
    targets = {link.get("Id", ""): link.get("Target", "").lower() for link in links}
    return {link: posixpath.normpath(posixpath.join(folder, target)).lstrip("/") for link, target in targets.items()}


@cache
def _local(name: str) -> str:
    """Return an XML name without its prefix or namespace."""
    return re.split("[:}]", name)[-1]


@cache
def _column(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(letters.upper()[::-1])) - 1


def _walk(
    file: IO[bytes],
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] | None,
    text: Callable[[str], None],
) -> None:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = text
    while chunk := file.read(1 << 20):
        parser.Parse(chunk)


def _xlsx_titles(book: bytes) -> Iterator[tuple[str, str]]:
    for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
        attributes = {_local(name): value for name, value in sheet.items()}
        yield attributes["name"], attributes.get("id", "")


def _string_lengths(file: IO[bytes]) -> list[int]:
    lengths = [0]

    def start(name: str, _: dict[str, str]) -> None:
        if _local(name) == "si":
            lengths.append(0)

    def count(text: str) -> None:
        lengths[-1] += len(text)

    _walk(file, start, None, count)
    return lengths[1:]


class _XlsxWalk:
    """`is_stale` says that the workbook asks to be calculated. Libraries that write one store 0 for each formula."""

    def __init__(self, file: IO[bytes], string_lengths: list[int], *, is_stale: bool) -> None:
        self._string_lengths = string_lengths
        self.survey = Survey()
        self._row = -1
        self._column = -1
        self._tag = ""
        self._type = ""
        self._formulas: dict[tuple[int, int], str | None] = {}
        _walk(file, self._start, None, self._text)
        are_placeholders = is_stale and set(self._formulas.values()) <= {"0", None}
        for cell, value in self._formulas.items():
            if value is None or are_placeholders:
                self.survey.faults[cell] = UNCALCULATED

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._tag = tag = _local(name)
        if tag == "c":
            self._type = attributes.get("t", "")
            if reference := attributes.get("r"):
                letters = reference.rstrip("0123456789")
                self._column = _column(letters)
                self._row = int(reference[len(letters) :]) - 1
            else:
                self._column += 1
        elif tag == "row":
            self._row = int(attributes.get("r", self._row + 2)) - 1
            self._column = -1
        elif tag in ("v", "is"):
            self.survey.include(self._row, self._column)
        elif tag == "f" and name.partition(":")[0] != "xm":  # xm:f belongs to a rule of formatting
            self.survey.include(self._row, self._column)
            self._formulas[self._row, self._column] = "" if self._type == "str" else None

    def _text(self, text: str) -> None:
        if self._tag not in ("v", "t") or text.isspace():
            return
        cell = (self._row, self._column)
        if self._type == "s" and text.isdecimal() and int(text) < len(self._string_lengths):
            self.survey.characters += self._string_lengths[int(text)]
        elif self._type == "e":
            self.survey.faults[cell] = text
        if cell in self._formulas:
            self._formulas[cell] = text


class _OdsWalk:
    def __init__(self, file: IO[bytes]) -> None:
        self.surveys: dict[str, Survey] = {}
        self._survey = Survey()
        self._row = 0
        self._height = 1
        self._column = 0
        self._last_cell = (0, 0)
        self._is_error = False
        self._repeats = 0
        _walk(file, self._start, self._end, self._text)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "table:table":
            self._survey = self.surveys.setdefault(attributes.get("table:name", ""), Survey())
            self._row = 0
        elif name == "table:table-row":
            self._height = int(attributes.get("table:number-rows-repeated", 1))
            self._column = 0
        elif name in ("table:table-cell", "table:covered-table-cell"):
            self._cell(attributes)
        elif name == "text:s":
            self._survey.characters += self._repeats * int(attributes.get("text:c", 1))

    def _cell(self, attributes: dict[str, str]) -> None:
        cell = (self._row, self._column)
        self._column += int(attributes.get("table:number-columns-repeated", 1))
        has_value = any(name.startswith("office:") for name in attributes)
        self._repeats = self._height * (self._column - cell[1]) if has_value else 0
        self._survey.characters += self._repeats * len(attributes.get("office:string-value", ""))
        if has_value or "table:formula" in attributes:
            self._survey.include(self._row + self._height - 1, self._column - 1)
        if "table:formula" in attributes and not has_value:
            self._survey.faults[cell] = UNCALCULATED
        self._is_error = attributes.get("calcext:value-type") == "error"
        self._last_cell = cell
        height = int(attributes.get("table:number-rows-spanned", 1))
        width = int(attributes.get("table:number-columns-spanned", 1))
        if has_value and (height > 1 or width > 1):
            last = min(self._column, cell[1] + MOST_COLUMNS)
            for left in range(cell[1], last):
                self._survey.merged.append(Merged(self._row, left, self._row + height - 1, left + width - 1))

    def _end(self, name: str) -> None:
        if name == "table:table-row":
            self._row += self._height
            self._is_error = False
        elif name == "text:p" and self._survey.faults.get(self._last_cell) == UNCALCULATED:
            del self._survey.faults[self._last_cell]  # its result is the empty text

    def _text(self, text: str) -> None:
        self._survey.characters += self._repeats * len(text)
        if self._is_error and not text.isspace():
            self._survey.faults[self._last_cell] = text


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    """Yield the type and data of each record. Type and length are written in seven bits a byte."""
    position = 0
    while position < len(content):
        numbers = []
        for most_bytes in (2, 4):
            number = 0
            for place in range(most_bytes):
                number |= (content[position] & 0x7F) << (7 * place)
                position += 1
                if content[position - 1] < 0x80:
                    break
            numbers.append(number)
        kind, length = numbers
        yield kind, content[position : position + length]
        position += length


def _xlsb_titles(book: bytes) -> Iterator[tuple[str, str]]:
    for kind, data in _records(book):
        if kind == _SHEET:
            link_end = 12 + 2 * max(struct.unpack_from("<i", data, 8)[0], 0)
            yield data[link_end + 4 :].decode("utf-16-le"), data[12:link_end].decode("utf-16-le")


def _xlsb_survey(content: bytes) -> Survey:
    survey = Survey()
    row = 0
    for kind, data in _records(content):
        if kind == _ROW:
            row = struct.unpack_from("<I", data)[0]
        elif kind in _VALUES:
            column = struct.unpack_from("<I", data)[0]
            survey.include(row, column)
            if kind in _ERRORS:
                survey.faults[row, column] = "#N/A" if data[8] == _NOT_AVAILABLE else "#ERROR"
        elif kind == _MERGED:
            top, bottom, left, right = struct.unpack_from("<4I", data)
            survey.merged.append(Merged(top, left, bottom, right))
    return survey
