"""How near the estimates come to other people's figures: python -m benchmarks.estimates DATA_FOLDER"""

import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
from demandlib import bdew

from benchmarks.process import print_heading, print_row
from gisdata.formats.geopackage import read_layer
from gisdata.formats.workbook import read_hourly_csv
from gisdata.names import UNHEATED
from gisdata.schemas import project as schemas
from pipeline.demand.estimate import estimate_demand
from workflows import project
from workflows.config.validation import default_config
from workflows.project_files import Output

_REFERENCE_CRS = "EPSG:3035"
_FOLDS = 5


@dataclass(frozen=True)
class Agreement:
    """A correlation, of ranks or as the share of variance explained, and an estimate over its reference."""

    correlation: float
    ratio: float


def sum_by_hectare(buildings: gpd.GeoDataFrame, amounts: "pd.Series[float]") -> "pd.Series[float]":
    """Sum the amounts by the `x` and `y` of the middle of the hectare in which each building's centroid lies."""
    centre = buildings.centroid.to_crs(_REFERENCE_CRS).get_coordinates() // 100 * 100 + 50
    return amounts.groupby([centre["x"], centre["y"]]).sum()


def by_hectare(buildings: gpd.GeoDataFrame, column: str, reference: pd.DataFrame) -> Agreement:
    """Sum a column by the hectare of each centroid, and compare its ranks and its sum with the reference's."""
    ours = sum_by_hectare(buildings, buildings[column])
    theirs = reference.set_index(["x", "y"])["heat_demand_kwh"]
    ours = ours.reindex(theirs.index, fill_value=0)
    return Agreement(ours.corr(theirs, method="spearman"), ours.sum() / theirs.sum())


def by_hour(modelled: "pd.Series[float]", measured: "pd.Series[float]") -> Agreement:
    """Scale a load to the measured total, and compare its hours and its peak."""
    scaled = modelled[measured.index] * measured.sum() / modelled.sum()
    unexplained = ((scaled - measured) ** 2).sum() / ((measured - measured.mean()) ** 2).sum()
    return Agreement(1 - unexplained, scaled.max() / measured.max())


def _demand(data: Path, folder: Path) -> None:
    reference = pd.read_csv(data / "demand/aachen_west_reference.csv")
    project.run(folder, {"osm.file": data / "osm/aachen.osm.pbf"}, until="demand", quiet=True)
    buildings = read_layer(folder / Output.DEMAND, schemas.DEMAND)
    north = reference["y"] > reference["y"].median()
    print_heading(["Aachen", "Cells", "Rank correlation", "Footprint alone", "Sum"])
    for name, cells in {"All": reference, "North": reference[north], "South": reference[~north]}.items():
        found, plain = (by_hectare(buildings, column, cells) for column in ("heat_demand_kwh", "footprint_m2"))
        figures = f"{found.correlation:.3f}", f"{plain.correlation:.3f}", f"{found.ratio - 1:+.0%}"
        print_row([name, f"{len(cells):,}", *figures])


def _storeys(data: Path, folder: Path) -> None:
    """Hide the storeys of a fifth of the hectares at a time, and then all of them."""
    print_heading(["Town", "Heated buildings with storeys", "Mean error from neighbours", "From the use alone"])
    for name in ("aachen", "karlsruhe-kirchfeld", "liechtenstein"):
        project.run(folder, {"osm.file": data / f"osm/{name}.osm.pbf"}, until="extract", quiet=True)
        outlines, *others = (
            read_layer(folder / Output.EXTRACT, table) for table in (schemas.OUTLINES, schemas.LAND_USE, schemas.POINTS)
        )
        fold = (outlines.centroid.get_coordinates() // 100 @ [1, 2]) % _FOLDS
        full, blind, *folds = (
            _estimate_without(outlines, hidden, *others)
            for hidden in (fold < 0, fold >= 0, *(fold == k for k in range(_FOLDS)))
        )
        known = (full["storeys_basis"] == "tag") & (full["use"] != UNHEATED)
        learnt = np.choose(fold.astype(int), [table["storeys"] for table in folds])
        errors = ((guess - full["storeys"])[known].abs().mean() for guess in (learnt, blind["storeys"]))
        print_row([name, f"{known.sum():,}", *(f"{error:.2f}" for error in errors)])


def _estimate_without(
    outlines: gpd.GeoDataFrame, hidden: "pd.Series[bool]", land_use: gpd.GeoDataFrame, points: gpd.GeoDataFrame
) -> gpd.GeoDataFrame:
    blanked = outlines.assign(**{tag: outlines[tag].mask(hidden) for tag in ("levels", "height")})
    return estimate_demand(blanked, land_use, points, default_config().demand)


def _loads(data: Path, folder: Path) -> None:
    file = data / "load/flensburg_2014_2015.csv"
    measured = read_hourly_csv(file)
    print_heading(["Flensburg", "Buildings of", "Variance explained", "Peak"])
    for year in (2014, 2015):
        hours = measured[pd.DatetimeIndex(measured.index).year == year]
        plain = bdew.HeatBuilding(
            hours.index.rename(None),
            temperature=hours["temperature_c"],
            shlp_type="MFH",
            building_class=11,
            wind_class=0,
        )
        curves = {"plain BDEW profile for flats": plain.get_normalized_bdew_profile()}
        for name in ("karlsruhe-kirchfeld", "aachen"):
            settings = {"osm.file": data / f"osm/{name}.osm.pbf", "weather.file": file, "weather.year": year}
            project.run(folder / name, settings, until="loads", quiet=True)
            curves[name] = read_hourly_csv(folder / name / Output.LOADS)["heat_kw"]
        for name, curve in curves.items():
            found = by_hour(curve, hours["load_mw"])
            print_row([str(year), name, f"{found.correlation:.1%}", f"{found.ratio - 1:+.0%}"])


if __name__ == "__main__":
    for part in (_demand, _storeys, _loads):
        with tempfile.TemporaryDirectory() as scratch:
            part(Path(sys.argv[1]), Path(scratch))
