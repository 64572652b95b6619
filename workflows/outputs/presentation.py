"""What the QGIS project, the printed map and the workbook of a plan show, and in which order."""

import textwrap
from collections.abc import Mapping

import geopandas as gpd
import pandas as pd

from gisdata.defaults import default_figures
from gisdata.figures.printed_map import MapLayer, Page
from gisdata.formats.geopackage import Layer
from gisdata.names import KEPT, NETWORK, NEW, OWN_SITE
from gisdata.schemas import empty_as_none
from gisdata.styles import catalogue, other_grids, outlook
from gisdata.styles.project import Bounds, Project, View
from gisdata.styles.symbols import Style
from pipeline.results.plant_sites import mapped_sites, open_sites
from workflows.config.schema import Config, RasterConfig
from workflows.config.validation import usual_settings
from workflows.outputs import outlook_layers
from workflows.outputs.plan_wording import headline_figures
from workflows.outputs.recommendation import headline
from workflows.outputs.summary_sheet import summary_sheet
from workflows.outputs.wording import Summary, energy, power, proved, site_title

_STOCK_SOURCE = "The country's building stock, converted to Potsdam's climate"
_LONGEST_LABEL = 28
_AREAS = ("networks", "nearest_network", "review_areas")
_SHEETS = (
    "networks",
    "nearest_network",
    "supply_areas",
    "review_areas",
    "cash_flow",
    "households",
    "network_assets",
    "network_energy",
    "plants",
    "site_sources",
    "plant_operation",
    "pipes",
    "streets",
    "buildings",
    "cells",
    "cell_supply",
    "block_grids",
    "site_grids",
    "time_steps",
    "power",
    "dropped",
)


def builds_on_existing(pipes: pd.DataFrame) -> bool:
    """Tell whether any of the plan's networks is there today, in part."""
    return not pipes["network_status"].isin([NEW]).all()


def pipe_style(pipes: pd.DataFrame) -> Style:
    """Pipes are shown by their status where anything exists, and else by their size."""
    return catalogue.PIPE_STATUS if builds_on_existing(pipes) else catalogue.PIPES


def qgis_project(layers: Mapping[str, Layer], summary: Summary, extent: Bounds) -> Project:
    """Open on the plan itself, with the demand maps and the tables one click away."""

    def view(name: str, style: Style | None = None, *, visible: bool = False, group: str | None = None) -> View:
        return View(layers[name].schema, style or layers[name].style, visible, group)

    buildings: gpd.GeoDataFrame = layers["buildings"].table
    uses = catalogue.by_name("Buildings, by use", "use", buildings["use"])
    bases = catalogue.by_name("Buildings, measured or estimated", "demand_basis", buildings["demand_basis"])
    main_supply = catalogue.by_name("Cells, by main supply", "main_supply", layers["cells"].table["main_supply"])
    pipes = layers["pipes"].table
    grid_years = [summary["other_grids"][when]["year"] for when in ("today", "target")]
    by_status = (("pipes", catalogue.PIPE_STATUS), ("buildings", catalogue.BUILDING_STATUS))
    views = [
        view("plants", visible=True),
        view("streets", outlook.ROUTES, visible=True),
        view("buildings", outlook.buildings_by_plan(buildings["supply"]), visible=True),
        *(view(name, visible=True) for name in _AREAS if len(layers[name].table)),
        *(view(name, group="More maps") for name in ("supply_areas", "pipes")),
        *(view(name, group="More maps") for name in ("site_sources", "sites", "plots", "dropped", "streets")),
        *(view(name, style, group="More maps") for name, style in by_status if builds_on_existing(pipes)),
        view("streets", catalogue.RULES, group="More maps"),
        view("pipes", catalogue.CUT_OFF, group="More maps"),
        view("buildings", catalogue.OUTDOOR_PLACES, group="More maps"),
        view("buildings", uses, group="More maps"),
        view("buildings", bases, group="More maps"),
        view("cells", main_supply, group="More maps"),
        view("cells", group="More maps"),
        view("cells", catalogue.RAISED_SAVINGS, group="More maps"),
        view("cells", catalogue.SAVINGS, group="More maps"),
        *other_grids.views(layers["block_grids"].schema, layers["site_grids"].schema, grid_years),
        view("places", visible=True, group="Background"),
        view("streets", catalogue.NAMED_STREETS, visible=True, group="Background"),
        *(view(name, visible=True, group="Background") for name in ("area", "land_use")),
        *(view(name, group="Tables") for name, layer in layers.items() if layer.style is None),
    ]
    return Project(f"Heat plan for {summary['area']}", buildings.crs, extent, views)


def map_page(layers: Mapping[str, Layer], summary: Summary, extent: Bounds, config: Config) -> Page:
    """Show who is heated how, the networks with their names and their outlook, and the plants with their size."""
    tables: dict[str, gpd.GeoDataFrame] = {name: layer.table for name, layer in layers.items()}
    sites = mapped_sites(tables["plants"], tables["site_sources"])
    buildings, places = tables["buildings"], tables["places"]
    names = outlook_layers.network_names(tables)
    sentence = headline(summary)
    mixes = {"Shares of all heat": {NETWORK: summary["network_heat_kwh"], **summary["on_site_heat_kwh"]}}
    footnote = f"For {summary['target_year']}. {proved(summary, 'plan')} "
    measured = summary["measured_heat_kwh"] / summary["heat_demand_kwh"]
    footnote += f"{measured:.0%} of the demand is measured." if measured else "Demand is estimated."
    if summary["renovation_saving_kwh"]:
        footnote += f" Renovation, which is not costed, has saved {energy(summary['renovation_saving_kwh'])}."
    if summary["plant_heat_kwh"]:
        mixes["Shares of the network's heat"] = summary["plant_heat_kwh"]
        which = "further" if summary["network_status"][KEPT]["building_count"] else "network's"
        footnote += f" Of the {which} buildings, {config.network.connection_share:.0%} are taken to connect."
    if "census_attribution" in summary:
        footnote += f"\nCensus: {summary['census_attribution']}."
    return Page(
        title=summary["area"],
        extent=extent,
        layers=[
            MapLayer(tables["land_use"], catalogue.LAND_USE),
            *([MapLayer(tables["area"], catalogue.AREA)] if config.area.is_chosen() else []),
            *outlook_layers.area_layers(tables),
            MapLayer(tables["streets"], catalogue.STREETS),
            outlook_layers.buildings_by_plan(buildings),
            outlook_layers.routes(tables["streets"]),
            MapLayer(places[~places["name"].isin(names.features["name"])], catalogue.PLACES, labels="name"),
            outlook_layers.unplanned_sites(tables),
            MapLayer(sites.assign(label=_site_labels(sites)), catalogue.OPEN_SITES, True, labels="label"),
            names,
        ],
        demand=buildings[buildings["heat_demand_kwh"] > 0],
        figures=headline_figures(summary),
        mixes=mixes,
        footnote=footnote,
        from_osm=config.uses_osm(),
        headline=f"{sentence[0].upper()}{sentence[1:]}.",
    )


def _site_labels(sites: pd.DataFrame) -> list[str]:
    """A site with a source or an existing plant is named. Others would only repeat their street."""
    labels = []
    for site in empty_as_none(pd.DataFrame(sites)).to_dict("records"):
        is_named = site["site_status"] != "new_plant" or site["site_kind"] == OWN_SITE
        name = textwrap.shorten(site_title(site), _LONGEST_LABEL, placeholder="…") if is_named else ""
        labels.append(f"{name}\n{power(site['capacity_kw'])}".strip())
    return labels


def sheets(tables: Mapping[str, pd.DataFrame], summary: Summary, settings: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the workbook: the summary, the layers' tables, and every setting with its source."""
    shown = {name: tables[name] for name in _SHEETS if name in tables}
    if shown["nearest_network"].empty:
        del shown["nearest_network"]
    sites = pd.DataFrame(open_sites(tables["plants"]).drop(columns="geometry"))
    return {"summary": summary_sheet(summary), "plant_sites": sites, **shown, "settings": settings}


def settings_sheet(config: RasterConfig, stock_figures: Mapping[str, float] | None = None) -> pd.DataFrame:
    """Return every setting, with its source where it is a default figure, or one of the country's `stock_figures`."""
    figures = default_figures(config.policy.target_year)
    defaults = usual_settings(config)
    rows = []
    for key, value in config.flat().items():
        row = {"key": key, "value": ", ".join(map(str, value)) if isinstance(value, list) else value}
        if stock_figures and key in stock_figures:
            row |= {"value": stock_figures[key], "source": _STOCK_SOURCE}
        elif value != defaults.get(key):
            row["source"] = "heatplan.yaml" if isinstance(config, Config) else "parameters"
        elif figure := figures.get(key):
            row |= {"year": figure.year, "source": figure.source, "note": figure.note}
        rows.append(row)
    return pd.DataFrame(rows, columns=["key", "value", "year", "source", "note"], dtype=object)
