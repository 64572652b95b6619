import pandas as pd
import pytest

from gisdata.errors import InputError
from gisdata.formats import notation
from gisdata.formats.table_files import read_csv


def lengths(tmp_path, text, encoding="utf-8"):
    (tmp_path / "edges.csv").write_bytes(text.encode(encoding))
    return read_csv(tmp_path / "edges.csv", "edge_id").numbers("length_m").tolist()


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("edge_id,length_m\n1,1234.5\n2,1.250\n", "utf-8"),
        ("Edge_ID ; Length_m \r\nä;1234,5\r\n2;1,250\r\n", "cp1252"),
        ("edge_id\tlength_m\n1\t1.234,5\n2\t1,25\n", "utf-16"),
        ('Streets of the town\n\nedge_id,length_m,\n1,"1,234.5",\n,,\n2,1.25,\n', "utf-8-sig"),
        ("sep=;\nedge_id;length_m\n1;1 234,5\n2;1,25E+00\n", "utf-8"),
    ],
)
def test_table_reads_alike_however_it_was_saved(tmp_path, text, encoding):
    assert lengths(tmp_path, text, encoding) == [1234.5, 1.25]


def test_number_with_an_exponent_has_a_decimal_mark(tmp_path):
    assert lengths(tmp_path, "edge_id;length_m\n1;1,234E+05\n2;3,5\n") == [123_400, 3.5]
    assert lengths(tmp_path, "edge_id;length_m\n1;1,234E+05\n") == [123_400]
    assert lengths(tmp_path, "edge_id;length_m\n1;1.234,5E+03\n") == [1_234_500]


def test_point_is_a_thousands_separator_where_other_numbers_have_decimal_commas(tmp_path):
    assert lengths(tmp_path, "edge_id;length_m\n1;1.250\n2;3,5\n") == [1250, 3.5]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("edge_id;length_m\n1;1.250\n", 'row 2: length_m is "1.250", which can have a decimal mark or a thousands'),
        ("edge_id,length_m\n\n7,ca. 30\n", r'row 3 \(edge_id 7\): length_m is "ca. 30", which is not a number'),
        ("edge_id,length_m\n7,inf\n", "not a number of 0 or more"),
        ("edge_id,length_m\n7,30,5\n", "row 2: it has more cells than the header"),
        ("edge_id,length_m,length_m\n7,1,2\n", 'two columns called "length_m"'),
        ("id,length_m\n7,1\n", 'has no column "edge_id"'),
    ],
)
def test_what_is_wrong_or_unclear_is_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        lengths(tmp_path, text)


def test_stray_byte_does_not_spoil_the_other_letters(tmp_path):
    (tmp_path / "a.csv").write_bytes("name\nMüller\nSüß\n".encode() + b"x\xa0\n")

    assert read_csv(tmp_path / "a.csv", "name").text("name").tolist()[:2] == ["Müller", "Süß"]


def test_year_may_have_a_thousands_separator():
    assert notation.year(pd.Series(["1,965", "2.001", "1 988"], dtype="string")).tolist() == [1965, 2001, 1988]
