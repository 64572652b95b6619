"""The publishable export of a town with a meter in every building, and three networks."""

import json
import re
from zipfile import ZipFile

import geopandas as gpd
import numpy as np
import pytest

from gisdata.figures.document import Map
from tests.towns import CRS, EAST, NORTH, Town, rectangle
from tests.workflows.results import layer, summary_of
from tests.workflows.results import layer_of_results as result
from tests.workflows.solve.staged import assert_networks_and_grids_publishable, published_tables
from workflows import project
from workflows.solve.pathway import solve_pathway

pytestmark = pytest.mark.slow

# By street: where it starts, its buildings, their kind, and the least of their readings.
STREETS = {
    "Long": (0, 24, "apartments", 300_000),
    "Short": (2000, 6, "apartments", 300_000),
    "Tiny": (4000, 3, "house", 20_000),
}


def _empty_maps(planned, tables, extent):
    empty = Map(extent, [], heights=(0.05, 0.05), has_legend_beside=False)
    return dict.fromkeys(["zones", "heat_density", "line_density", "added_power", "gas_today"], empty)


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    home = tmp_path_factory.mktemp("metered")
    town, rows = Town(), ["address,heat_demand_kwh,heating,connection"]
    random = np.random.default_rng(0)
    for street, (start, count, kind, least_kwh) in STREETS.items():
        town.way([(start, 0), (start + 400, 0)], highway="residential", name=f"{street} Street")
        town.way([(start + 400, 0), (start + 2000, 0)], highway="unclassified")
        for number in range(count):
            outline = rectangle(start + 10 + number // 2 * 30, 10 - number % 2 * 35, 20, 15)
            address = {"addr__street": f"{street} Street", "addr__housenumber": number + 1}
            town.way(
                outline,
                building=kind,
                building__levels=8 if kind == "apartments" else 1,
                name=f"Villa {street} {number}",
                **address,
            )
            heating = "oil" if (street, number) == ("Long", 0) else "gas"
            rows.append(f"{street} Street {number + 1},{least_kwh + random.integers(50_000)},{heating},required")
    (home / "meters.csv").write_text("\n".join(rows))
    points = gpd.points_from_xy([EAST + start for start, *_ in STREETS.values()], [NORTH] * 3)
    gpd.GeoDataFrame({"name": [f"Farmer {name}" for name in STREETS]}, geometry=points, crs=CRS).to_file(
        home / "sites.gpkg"
    )
    files = {
        "osm.file": town.write(home / "town.osm"),
        "building_data.file": home / "meters.csv",
        "sites.file": home / "sites.gpkg",
    }
    project.run(home / "project", files, until="export", quiet=True)
    with pytest.MonkeyPatch.context() as patch:  # the grid town's tests draw these
        for writer in ("write_map", "write_years"):
            patch.setattr(f"workflows.solve.pathway.run.{writer}", lambda path, **_: path.touch())
        patch.setattr("workflows.solve.pathway.public_report._maps", _empty_maps)
        solve_pathway(home / "project", home / "public", publishable=True, quiet=True)
    return home


class TestMeteredTown:
    """One class, so that few of the test processes have to plan the town."""

    def test_network_of_three_houses_counts_in_the_next_which_keeps_only_its_rounded_prices(self, town):
        planned, shown = layer(town / "project", "networks"), result(town / "public", "networks")

        assert planned["building_count"].tolist() == [24, 6, 3]
        assert shown[["name", "address_count"]].to_numpy().tolist() == [["Long Street", 24], ["Short Street", 9]]
        assert shown["npv_eur"].tolist() == pytest.approx([planned["npv_eur"][0], np.nan], nan_ok=True)
        assert shown["heat_kwh"][1] == pytest.approx(planned["heat_kwh"][1:].sum())
        assert shown["break_even_eur_per_mwh"][1] == round(planned["break_even_eur_per_mwh"][1])
        assert "The sums of Short Street include" in "".join(summary_of(town / "public")["warnings"])
        for name in ("cash_flow", "households", "network_shares", "supply_areas"):
            assert set(result(town / "public", name)["network_id"]) == {1}
        assert_networks_and_grids_publishable(town / "project", town / "public")

    def test_no_customer_and_no_site_is_named(self, town):
        tables = published_tables(town / "public")
        text = json.dumps(summary_of(town / "public")) + "".join(table.to_csv() for table in tables)
        page = re.sub(r'src="data:[^"]*"', "", (town / "public/report.html").read_text(encoding="utf-8"))
        with ZipFile(town / "public/report.docx") as archive:
            document = archive.read("word/document.xml").decode()
        text += page + document

        assert all("Fact sheet 1: Long Street" in each and "Tiny" not in each for each in (page, document))
        assert page.count("Its sums include smaller networks") == 1
        assert "Villa" in layer(town / "project", "networks")["largest_customers"][0]
        assert "Villa" not in text
        assert "Farmer" not in text

    def test_no_reading_and_not_the_three_houses_follow_from_one_figure_or_two(self, town):
        buildings = layer(town / "project", "buildings")
        houses_kwh = buildings["heat_demand_kwh"][buildings["use"] == "house"].sum()
        secrets = np.append(buildings["heat_demand_kwh"], houses_kwh)
        amounts = [
            table.filter(regex="kwh$").to_numpy(dtype=float).ravel() for table in published_tables(town / "public")
        ]
        kwh = np.unique(np.nan_to_num(np.concatenate([[0], *amounts])).round(1))
        kwh = np.append(kwh, 0.85 * kwh)  # gas, as the heat that it makes

        assert np.abs(np.subtract.outer(kwh, kwh)[..., None] - secrets).min() > 0.2

    def test_the_one_house_on_oil_does_not_show_in_the_gas_customers(self, town):
        today = result(town / "public", "block_grids").query("year == 2026")

        assert len(today) > 0
        assert today["gas_customers"].tolist() == pytest.approx(today["building_count"].tolist())
