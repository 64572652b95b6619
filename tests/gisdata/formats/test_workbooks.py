import struct
import zipfile

import openpyxl
import pytest
import xlsxwriter

from gisdata.errors import InputError
from gisdata.formats import sheets
from gisdata.formats.table_files import read_table

HEADER = ["Adresse", "Gas"]
ROWS = [HEADER, ["Mühlweg 1", 21_000], ["Mühlweg 2"], ["Mühlweg 3", 25_000]]


def xlsx(path, rows=ROWS, merged=("B2:B3",), change=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    if change:
        change(book)
    book.save(path)


def ods_cell(value, attributes=""):
    kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
    return f"<table:table-cell office:value-type={kind} {attributes}><text:p>{value}</text:p></table:table-cell>"


def ods(path, last="<table:table-cell table:number-columns-repeated='16384'/>", repeats=1_048_000):
    rows = [
        ods_cell("Adresse") + ods_cell("Gas"),
        ods_cell("Mühlweg 1") + ods_cell(21_000, "table:number-rows-spanned='2'"),
        ods_cell("Mühlweg 2") + "<table:covered-table-cell/>",
        ods_cell("Mühlweg 3") + ods_cell(25_000),
    ]
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    body += f"<table:table-row table:number-rows-repeated='{repeats}'>{last}</table:table-row>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        table = f"<table:table table:name='A'>{body}</table:table>"
        archive.writestr("content.xml", f"<office:document-content>{table}</office:document-content>")


def xls(path, protected=False):
    """An Excel 97 workbook: a stream of records in a compound file with sectors of 512 bytes."""

    def record(kind, layout="", *values, text=""):
        data = struct.pack(f"<{layout}", *values) + text.encode("utf-16-le")
        return struct.pack("<HH", kind, len(data)) + data

    def cell(row, column, value):
        if isinstance(value, str):
            return record(0x204, "4HB", row, column, 0, len(value), 1, text=value)
        return record(0x203, "3Hd", row, column, 0, value)

    book = record(0x809, "HH12x", 0x600, 5) + (record(0x2F, "3H", 1, 1, 1) if protected else b"")
    book += record(0x85, "IHBB", len(book) + 18, 0, 1, 1, text="A") + record(0x0A) + record(0x809, "HH12x", 0x600, 16)
    book += b"".join(cell(row, column, value) for row, cells in enumerate(ROWS) for column, value in enumerate(cells))
    book += record(0xE5, "5H", 1, 1, 2, 1, 1) + record(0x0A)
    head = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H6x10i", 62, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0
    )
    chain = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    entries = b"".join(
        struct.pack("<64sHBB3i36xiQ", name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1, -1, -1, child, start, size)
        for name, kind, child, start, size in [("Root Entry", 5, 1, -2, 0), ("Workbook", 2, -1, 2, 4096)]
    )
    path.write_bytes(
        head.ljust(512, b"\xff") + chain.ljust(512, b"\xff") + entries.ljust(512, b"\0") + book.ljust(4096, b"\0")
    )


def html(path):
    path.write_text(
        "<html><table><tr><th>Adresse<th>Gas<tr><td>M&uuml;hlweg 1</td><td rowspan=2><b>21000</b></td></tr>"
        "<tr><td>Mühlweg 2</td></tr><tr><td>Mühlweg 3<td>25000</table>",
        encoding="utf-8",
    )


@pytest.mark.parametrize("write", [xlsx, xls, ods, html])
def test_merged_amount_stands_in_each_of_its_rows_whatever_the_suffix_says(tmp_path, write):
    write(tmp_path / "a.xls")

    table = read_table(tmp_path / "a.xls", "adresse")

    assert table.text("adresse").tolist() == ["Mühlweg 1", "Mühlweg 2", "Mühlweg 3"]
    assert table.numbers("gas").to_dict() == {2: 21_000, 3: 21_000, 4: 25_000}
    assert table.merged_from("gas").tolist() == [2, 2, 4]
    assert table.rows(table.cells.index[1:]).merged_from("adresse").tolist() == [3, 4]


def test_merged_header_below_a_title_and_a_subheading_across_the_table(tmp_path):
    rows = [
        ["Zähler"],
        ["Adresse", None, "Gas", None, "Notiz"],
        ["Straße", "Nr.", 2021.0, 2022.0],
        ["Nord"],
        ["A", 1, 2, 3],
    ]
    xlsx(tmp_path / "a.xlsx", [[], *rows], ["A2:E2", "A3:B3", "C3:D3", "E3:E4", "A5:E5"])

    table = read_table(tmp_path / "a.xlsx", "straße")

    assert list(table.written.values()) == ["Adresse Straße", "Adresse Nr.", "Gas 2021", "Gas 2022", "Notiz"]
    assert table.numbers("gas_2022").dropna().to_dict() == {6: 3}
    assert table.find_columns({"number": ("nr",)}, {"fuel": "Gas 2021"}, "") == {"fuel": "gas_2021", "number": "nr."}


def test_formatted_last_cell_and_hidden_sheet_are_passed_over(tmp_path):
    def change(book):
        book.active["XFD1048576"].number_format = "0.0"
        book.create_sheet("old").append(HEADER)
        book["old"].sheet_state = "hidden"

    xlsx(tmp_path / "a.xlsx", change=change)

    assert read_table(tmp_path / "a.xlsx", "adresse").cells.shape == (3, 2)


def with_formula_as_zero(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(1, 0, ["A", "=2*3"])


def with_one_long_text_in_many_cells(path):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet().write_column(0, 0, ["x" * 30_000] * 100)


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (lambda path: xlsx(path, [HEADER, ["A", "=2*3"]], ()), "row 2: Gas is a formula without a stored value"),
        (with_formula_as_zero, "row 2: Gas is a formula without a stored value"),
        (lambda path: xlsx(path, [HEADER, ["A", "#DIV/0!"]], ()), 'row 2: Gas is "#DIV/0!"'),
        (lambda path: xls(path, protected=True), "protected by a password"),
        (lambda path: path.write_bytes(b"PK\x03\x04 and no more"), "or it is damaged"),
        (lambda path: path.write_text("<?xml version='1.0'?><Workbook><Table/></Workbook>"), "save it as .xlsx"),
        (
            lambda path: xlsx(path, change=lambda book: book.active.cell(1_048_576, 16_384, 1)),
            "row 1,048,576 and column XFD",
        ),
        (lambda path: ods(path, ods_cell(1, "table:number-columns-repeated='1024'")), "row 1,048,004 and column AMJ"),
        (lambda path: ods(path, ods_cell("x" * 2000), 1000), "it holds 2 MB, and the limit is 1 MB"),
        (with_one_long_text_in_many_cells, "it holds 3 MB"),
        (lambda path: path.write_text("Adresse;Gas\nA" + ";" * 20_000 + "1"), "as far as row 2 and column ACOG"),
        (lambda path: path.write_text("Adresse;Gas\nA;" + "1" * 200_000), "is not a CSV table"),
    ],
)
def test_what_cannot_be_read_is_named(tmp_path, monkeypatch, write, message):
    monkeypatch.setattr(sheets, "_MOST_BYTES", 1_000_000)
    write(tmp_path / "a.xlsx")

    with pytest.raises(InputError, match=message):
        read_table(tmp_path / "a.xlsx", "adresse").numbers("gas")


def test_zip_is_refused_by_its_unpacked_size(tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "_MOST_BYTES", 1_000_000)
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 2_000_000)

    with pytest.raises(InputError, match="it holds 2 MB"):
        read_table(tmp_path / "a.xlsx", "adresse")
