"""Read the sheets of Excel and LibreOffice workbooks, whatever their suffix says."""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from gisdata.errors import InputError
from gisdata.formats.files import require_file
from gisdata.formats.sheets import MOST_CELLS, Merged, Row, Sheet, require_few_bytes, require_small, too_large, trimmed
from gisdata.formats.workbook_survey import Survey, survey_sheets

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
# The record that begins an Excel 97 workbook, then perhaps that of write protection, then that of the password.
_XLS_PASSWORD = re.compile(rb"\x09\x08\x10\x00.{16}(\x86\x00\x00\x00)?\x2f\x00", re.DOTALL)
_DAMAGE = (
    *(CalamineError, zipfile.BadZipFile, zlib.error, ExpatError, ParseError, struct.error),
    *(LookupError, ValueError, EOFError, RuntimeError, OSError),
)


def is_workbook(path: Path) -> bool:
    """Tell a workbook, new or old, from text by its content."""
    with path.open("rb") as file:
        return file.read(4) in (_ZIP, _COMPOUND_FILE)


def read_workbook(path: Path, is_wanted: Callable[[str], bool] = lambda _: True) -> dict[str, Sheet]:
    """Return the sheets by their titles. Those whose title is not wanted are left empty."""
    require_file(path, "workbook")
    require_few_bytes(str(path), path.stat().st_size)
    content = path.read_bytes()
    try:
        surveys = _surveys(path, content, is_wanted) if content.startswith(_ZIP) else {}
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            sheets = {}
            for about in book.sheets_metadata:
                sheets[about.name] = Sheet([])
                if about.typ == SheetTypeEnum.WorkSheet and is_wanted(about.name):
                    sheets[about.name] = _sheet(
                        book.get_sheet_by_name(about.name),
                        surveys.get(about.name, Survey()),
                        f'{path}, sheet "{about.name}"',
                        is_hidden=about.visible != SheetVisibleEnum.Visible,
                    )
            return sheets
    except BaseException as error:
        # A panic in calamine is of a class that cannot be imported.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        if _is_encrypted(content) or "password" in str(error).lower():
            raise InputError(f"{path} is protected by a password.\nSave a copy without one.") from None
        raise InputError(
            f"{path} is not an Excel or LibreOffice workbook, or it is damaged ({error}).\n"
            "Unpack it if it is a zip file, or else save it as .xlsx again."
        ) from None


def _surveys(path: Path, content: bytes, is_wanted: Callable[[str], bool]) -> dict[str, Survey]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        require_few_bytes(str(path), sum(part.file_size for part in archive.infolist()))
        if damaged := archive.testzip():  # which also finds a part that is larger than it says
            raise zipfile.BadZipFile(f"bad checksum of {damaged}")
        surveys = survey_sheets(archive, is_wanted)
    for title, survey in surveys.items():
        require_small(f'{path}, sheet "{title}"', survey.rows, survey.columns)
    if sum(survey.rows * survey.columns for survey in surveys.values()) > MOST_CELLS:
        raise too_large(str(path), f"its sheets span more than {MOST_CELLS:,} cells")
    require_few_bytes(str(path), sum(survey.characters for survey in surveys.values()))
    return surveys


def _sheet(sheet: CalamineSheet, survey: Survey, place: str, *, is_hidden: bool) -> Sheet:
    last_row, last_column = sheet.end or (0, 0)
    require_small(place, last_row + 1, last_column + 1)
    rows: list[Row] = [
        [_as_seen(cell) for cell in trimmed(row)] or () for row in sheet.to_python(skip_empty_area=False)
    ]
    for (row, column), text in survey.faults.items():
        rows += [()] * (row + 1 - len(rows))
        before = rows[row][:column]
        rows[row] = [*before, *[None] * (column - len(before)), text, *rows[row][column + 1 :]]
    merged = survey.merged or [Merged(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
    return Sheet(rows, merged, is_hidden)


def _as_seen(cell: Any) -> Any:
    """Spreadsheets store 2021 as 2021.0."""
    return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16 else cell


def _is_encrypted(content: bytes) -> bool:
    if content.startswith(_COMPOUND_FILE):
        return "EncryptedPackage".encode("utf-16-le") in content or bool(_XLS_PASSWORD.search(content))
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open("META-INF/manifest.xml") as manifest:
            return b"encryption-data" in manifest.read(1 << 20)
    except _DAMAGE:
        return False
