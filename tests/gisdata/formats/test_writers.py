from functools import partial

import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pytest
import rasterio
import shapely

from gisdata.defaults import default_figures, default_settings
from gisdata.errors import InputError
from gisdata.formats.file_sets import FileSet, writing
from gisdata.formats.files import read_text, replacing
from gisdata.formats.geopackage import Layer, read_layer, write_geopackage
from gisdata.formats.geotiff import write_geotiff
from gisdata.formats.workbook import write_workbook
from gisdata.schemas import TEXT
from gisdata.schemas import project as schemas
from workflows.config.schema import flatten


def test_no_file_is_replaced_unless_all_are_written(tmp_path):
    targets = {name: tmp_path / name for name in "ab"}
    targets["a"].write_text("old")

    def fail_half_way():
        with replacing(targets, tmp_path / "scratch") as temp_paths:
            temp_paths["a"].write_text("new")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fail_half_way()

    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_geopackage_with_unsaved_edits_is_not_replaced(tmp_path):
    (tmp_path / "plan.gpkg").write_text("old")
    (tmp_path / "plan.gpkg-wal").write_text("edits")

    with (
        pytest.raises(InputError, match="being edited"),
        replacing({"": tmp_path / "plan.gpkg"}, tmp_path / "s") as new,
    ):
        new[""].write_text("new")

    assert (tmp_path / "plan.gpkg").read_text() == "old"


def test_workbook_takes_a_nullable_column_without_any_number(tmp_path):
    table = pd.DataFrame({"cell_id": ["a"], "pv_m2": pd.array([None], dtype="Float64")})

    write_workbook(tmp_path / "a.xlsx", {"cells": table})

    assert list(openpyxl.load_workbook(tmp_path / "a.xlsx")["cells"].values) == [("cell_id", "pv_m2"), ("a", None)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_text_is_read_as_editors_save_it(tmp_path, encoding):
    (tmp_path / "a").write_bytes("name: Großdorf\r\n".encode(encoding))

    assert read_text(tmp_path / "a") == "name: Großdorf\n"


def test_table_comes_back_with_its_types_and_equal_tables_give_equal_bytes(tmp_path):
    schema = schemas.BUILDING_EDGES
    table = schema.conform(pd.DataFrame({"building_id": ["007", "8"], "edge_id": [3, None], "connection_m": [1, None]}))

    for name in ("a.gpkg", "b.gpkg"):
        write_geopackage(tmp_path / name, [Layer(schema, table)])

    assert read_layer(tmp_path / "a.gpkg", schema).equals(table)
    assert (tmp_path / "a.gpkg").read_bytes() == (tmp_path / "b.gpkg").read_bytes()


def test_columns_and_layers_that_an_older_file_lacks_are_empty(tmp_path):
    area = gpd.GeoDataFrame({"name": ["Town"]}, geometry=[shapely.box(0, 0, 1, 1)], crs=25832)
    write_geopackage(tmp_path / "a.gpkg", [Layer(schemas.AREA, area)])

    assert read_layer(tmp_path / "a.gpkg", schemas.AREA.plus(postcode=TEXT))["postcode"].isna().all()
    rivers = read_layer(tmp_path / "a.gpkg", schemas.RIVERS)
    assert (len(rivers), rivers.crs, set(rivers)) == (0, area.crs, {*schemas.RIVERS.columns, "geometry"})


@pytest.mark.parametrize("name", ["a.gpkg", "a.tif", "a.xlsx"])
@pytest.mark.parametrize("share", [0.01, 0.5, 0.8, 0.9, 0.99])
def test_file_that_does_not_fit_on_the_disk_is_a_system_error_and_does_not_appear(tmp_path, name, share):
    resource = pytest.importorskip("resource")
    boxes = [shapely.box(x, 0, x + 1, 1) for x in range(200)]
    cells = gpd.GeoDataFrame({"name": [str(x**7) for x in range(200)]}, geometry=boxes, crs=25832)
    write = {
        "a.gpkg": partial(write_geopackage, layers=[Layer(schemas.AREA, cells)]),
        "a.tif": partial(write_geotiff, cells=cells, bands={"x": cells.bounds["minx"]}, cell_size_m=1, unit=""),
        "a.xlsx": partial(write_workbook, sheets={"cells": cells}),
    }[name]
    write(tmp_path / name)
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)

    def write_with_too_little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (int(share * (tmp_path / name).stat().st_size), usual[1]))
        try:
            with writing(tmp_path / "out", tmp_path / "waiting", FileSet([name])) as temp_paths:
                write(temp_paths[name])
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, usual)

    with pytest.raises(OSError, match=r"too large|could not be written"):
        write_with_too_little_room()

    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_names_stay_text_in_the_workbook(tmp_path):
    names = ["=1+1", "{=SUM(A1)}", "https://example.org", "007"]

    write_workbook(tmp_path / "a.xlsx", {"streets": pd.DataFrame({"name": names})})

    cells = openpyxl.load_workbook(tmp_path / "a.xlsx")["streets"]["A"][1:]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in cells] == [(name, "s", None) for name in names]


def test_every_default_number_has_a_year_and_a_source():
    numbers = {key for key, value in flatten(default_settings()) if not isinstance(value, bool | str)}
    figures = default_figures()

    assert numbers == figures.keys()
    assert all(2000 < figure.year < 2050 and len(figure.source) > 20 for figure in figures.values())


def test_rows_and_columns_beyond_a_sheet_go_on_in_further_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr("gisdata.formats.workbook._ROWS_BELOW_HEADER", 2)
    monkeypatch.setattr("gisdata.formats.workbook.MOST_COLUMNS", 2)

    write_workbook(tmp_path / "a.xlsx", {"steps": pd.DataFrame({"t": [1, 2, 3], "a": [4, 5, 6], "b": [7, 8, 9]})})

    assert {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(tmp_path / "a.xlsx")} == {
        "steps": [("t", "a"), (1, 4), (2, 5)],
        "steps (2)": [("t", "a"), (3, 6)],
        "steps (3)": [("t", "b"), (1, 7), (2, 8)],
        "steps (4)": [("t", "b"), (3, 9)],
    }


def test_text_beyond_a_cell_says_that_it_is_cut_and_keeps_the_rest_of_its_row(tmp_path):
    write_workbook(tmp_path / "a.xlsx", {"notes": pd.DataFrame({"text": ["x" * 40_000], "count": [1]})})

    text, count = list(openpyxl.load_workbook(tmp_path / "a.xlsx")["notes"].values)[1]
    assert (len(text), count) == (32_767, 1)
    assert "cut: the text has 40,000 characters" in text


@pytest.mark.parametrize("last", [3, np.nan])
def test_pixels_between_far_cells_are_zero(tmp_path, last):
    corners = [(0, 0), (300, 10), (599, 519)]
    cells = gpd.GeoDataFrame(geometry=[shapely.box(x, y, x + 1, y + 1) for x, y in corners], crs=25832)
    values = pd.Series([1, 2, last])
    expected = np.zeros((520, 600))
    expected[[519, 509, 0], [0, 300, 599]] = values

    write_geotiff(tmp_path / "a.tif", cells, {"a": values, "b": 2 * values}, cell_size_m=1, unit="")

    with rasterio.open(tmp_path / "a.tif") as raster:
        np.testing.assert_array_equal(raster.read(), [expected, 2 * expected])
