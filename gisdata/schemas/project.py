"""The columns of every table that crosses a package border or is stored. docs/results.md explains them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Final, Self, TypeVar, cast

import geopandas as gpd
import numpy as np
import pandas as pd

from gisdata.names import LEVELS, POTENTIALS

Frame = TypeVar("Frame", bound=pd.DataFrame)

# Plain "string" turns into Arrow wherever pyarrow is installed. Comparisons then give flags that take no arithmetic,
# and patterns no longer know the spaces and letters beyond ASCII.
TEXT: Final = "string[python]"
NUMBER, INTEGER, OPTIONAL_INTEGER, FLAG = "float64", "int64", "Int64", "bool"
OPTIONAL_FLAG = "boolean"


@dataclass(frozen=True)
class Schema:
    """A table's name, its geometry type if it has one, and the type of each column."""

    name: str
    geometry: str | None
    columns: Mapping[str, str]

    def conform(self, frame: Frame) -> Frame:
        """Return exactly the declared columns with their types, and rows numbered from 0."""
        names = [*self.columns, "geometry"] if self.geometry else list(self.columns)
        missing = [name for name in names if name not in frame.columns]
        if missing:
            raise KeyError(f"table {self.name} lacks the columns {missing}")
        table: Any = frame[names].reset_index(drop=True)
        present = table.dtypes.to_dict()
        for name, kind in self.columns.items():
            if present[name] != pd.api.types.pandas_dtype(kind):
                table[name] = table[name].astype(kind)
        return cast(Frame, gpd.GeoDataFrame(table) if self.geometry else pd.DataFrame(table))

    def fill(self, frame: Frame) -> Frame:
        """Return the table conformed, with the columns that it lacks left empty."""
        return self.conform(frame.assign(**{name: np.nan for name in self.columns if name not in frame.columns}))

    def plus(self, **columns: str) -> Self:
        """Return the same table with more columns."""
        return replace(self, columns={**self.columns, **columns})


def texts(*names: str) -> dict[str, str]:
    """Declare columns of text."""
    return dict.fromkeys(names, TEXT)


def numbers(*names: str) -> dict[str, str]:
    """Declare columns of numbers."""
    return dict.fromkeys(names, NUMBER)


# extract
USE_TAGS = ("amenity", "shop", "office", "craft", "tourism", "leisure", "healthcare", "man_made", "power")
AREA = Schema("area", "MultiPolygon", texts("name"))
BOUNDARIES = Schema("boundaries", "MultiPolygon", texts("osm_id", "name", "admin_level") | numbers("outside_share"))
# What a user can know about a building, in its own file or in a table. Each is empty where it is not known.
AMOUNTS = ("floor_area_m2", "heat_demand_kwh", "fuel_kwh", "peak_kw", "power_demand_kwh", "cooling_demand_kwh")
DECISIONS = texts("connection") | numbers("own_air_heat_pump_fits")
FACTS = texts("use", "heating") | numbers("storeys", "height_m", "year_built", *AMOUNTS) | DECISIONS
BUILDING_TAGS = (
    *("building", "name", "street", "house_number", "location", *USE_TAGS),
    *("levels", "roof_levels", "roof_shape", "height", "start_date", "heritage"),
)
OUTLINES = Schema(
    "outlines", "MultiPolygon", texts("building_id", "source_id", "outline_basis", *BUILDING_TAGS) | FACTS
)
STREET_LINES = Schema("street_lines", "LineString", texts("osm_id", "highway", "name", "tunnel", "bridge", "motorroad"))
LAND_USE = Schema("land_use", "MultiPolygon", texts("osm_id", "land_use"))
POINTS = Schema("points", "Point", texts("osm_id", "street", "house_number", *USE_TAGS))
PLACES = Schema("places", "Point", texts("name", "place"))
# What bears on the potentials. `applies_to` lists those that a zone rules out.
ZONES = Schema("excluded", "MultiPolygon", texts("name", "applies_to"))
WORKS = Schema("works", "Point", texts("kind", "name") | numbers("area_m2"))
RIVERS = Schema("rivers", "LineString", texts("name"))
NEIGHBOURS = Schema("neighbours", "Point", texts("building_id"))
DROPPED = Schema("dropped", "Point", texts("feature_id", "kind", "reason"))

# demand, streets, raster, loads
BUILDING_DATA = Schema("building_data", "Point", texts("row", "building_id", "address") | numbers("year") | FACTS)
PIXELS = Schema("pixels", "Polygon", numbers("amount"))
OTHER_DEMAND = ("power_demand_kwh", "cooling_demand_kwh", "cooling_peak_kw")
DEMAND = Schema(
    "buildings",
    "MultiPolygon",
    texts("building_id", "name", "address", "outline_basis", "use", "use_basis", "storeys_basis")
    | numbers("storeys", "footprint_m2", "floor_area_m2", "shared_wall_share")
    | {"year_built": OPTIONAL_INTEGER}
    | texts("age_class", "present_heating", "demand_basis")
    | numbers("heat_demand_kwh", "space_heat_kwh", "hot_water_kwh", "measured_kwh", "peak_kw", *OTHER_DEMAND)
    | DECISIONS,
)
_EDGE = {"edge_id": INTEGER, "from_node": INTEGER, "to_node": INTEGER, "name": TEXT, "length_m": NUMBER}
NODES = Schema("nodes", "Point", {"node_id": INTEGER})
EDGES = Schema("streets", "LineString", _EDGE)
STREETS = EDGES.plus(
    building_count=INTEGER,
    **numbers("heat_demand_kwh", "peak_kw", "line_density_kwh_per_m", *OTHER_DEMAND, "built_share"),
)
BUILDING_EDGES = Schema(
    "building_edges", None, {"building_id": TEXT, "edge_id": OPTIONAL_INTEGER, "connection_m": NUMBER}
)
CELLS = Schema(
    "cells",
    "Polygon",
    {"cell_id": TEXT, "building_count": INTEGER}
    | numbers("heat_demand_kwh", "peak_kw", "heat_density_mwh_per_ha", *OTHER_DEMAND),
)
BUILDING_CELLS = Schema("building_cells", None, texts("building_id", "cell_id"))
TIME_STEPS = Schema(
    "time_steps",
    None,
    {"step": INTEGER} | numbers("hours", "heat_scale", "power_scale", "heat_kw", "power_kw", "temperature_c"),
)

HOUR_STEPS = Schema("hour_steps", None, {"step": INTEGER})

# potentials
POTENTIAL_COLUMNS = {
    (name, level): f"{name}_{level}_{'m2' if name == 'roof' else 'kwh'}" for name in POTENTIALS for level in LEVELS
}
POTENTIAL_CELLS = Schema("potentials", "Polygon", texts("cell_id") | numbers(*POTENTIAL_COLUMNS.values()))
POTENTIAL_TOTALS = Schema("totals", None, texts("potential", "unit") | numbers(*LEVELS))
BUILDING_POTENTIALS = Schema(
    "building_potentials", None, texts("building_id") | numbers("outdoor_unit_max_kw", "ground_share")
)
HEAT_SOURCES = Schema("heat_sources", "Point", texts("kind", "name") | numbers("waste_heat_kw", "water_heat_kw"))

# optimise
_POWER_GIVEN = numbers("power_kw", "wind_kw", "hydro_kw", "irradiance_w_per_m2")
_POWER_GIVEN |= numbers("import_price_eur_per_kwh", "export_price_eur_per_kwh")
_POWER_FLOWS = numbers("heating_kw", "pv_kw", "import_kw", "export_kw")
PLAN_STEPS = TIME_STEPS.plus(**_POWER_GIVEN)
PLAN_POWER = Schema("power", None, {"step": INTEGER, "hours": NUMBER} | _POWER_GIVEN | _POWER_FLOWS)
CELL_PV = Schema("cell_pv", None, {"cell_id": TEXT, "pv_m2": NUMBER})
_RULES = {"existing": FLAG, "required": FLAG, "forbidden": FLAG, "max_kw": NUMBER}
_REAL_PIPE = {
    "capacity_kw": NUMBER,
    "dn": INTEGER,
    "existing": FLAG,
    **numbers("buildings_behind", "sizing_kw", "inner_diameter_mm", "mass_flow_kg_per_s", "velocity_m_per_s"),
    **numbers("pressure_drop_bar", "cut_off_kw", "investment_eur", "linear_investment_eur"),
}
RULED_STREETS = STREETS.plus(**_RULES, cost_factor=NUMBER)
SITES = Schema(
    "sites", "Point", {"node_id": INTEGER, "name": TEXT} | numbers("waste_heat_kw", "water_heat_kw", "max_kw")
)
HEATED_BUILDINGS = Schema(
    "heated_buildings",
    None,
    texts("building_id", "address", "cell_id", "use", "age_class", "connection")
    | {"edge_id": OPTIONAL_INTEGER}
    | numbers("heat_demand_kwh", "hot_water_kwh", "peak_kw", "connection_m", "floor_area_m2")
    | numbers("roof_m2", "ground_heat_kwh", "outdoor_unit_max_kw"),
)
# The share of a building that each technology heats, with that share's amounts. `unit_kw` is without a heating rod.
BUILDING_SUPPLY = Schema(
    "building_supply",
    None,
    texts("building_id", "technology")
    | numbers("share", "capacity_kw", "unit_kw", "heat_kwh", "fuel_kwh", "investment_eur"),
)
BUILDING_RESULTS = Schema(
    "building_results",
    None,
    {"building_id": TEXT, "air_heat_pump_fits": FLAG} | numbers("annual_cost_eur", "co2_t"),
)
PIPES = Schema("pipes", "LineString", _EDGE | _REAL_PIPE | numbers("loss_kwh", "cost_factor"))
PLANTS = Schema(
    "plants",
    "Point",
    {"node_id": INTEGER, "name": TEXT, "technology": TEXT} | numbers("capacity_kw", "heat_kwh", "pump_head_bar"),
)
PLANT_OPERATION = Schema(
    "plant_operation", None, {"node_id": INTEGER, "technology": TEXT, "step": INTEGER, "heat_kw": NUMBER}
)

# export
PLAN_BUILDINGS = DEMAND.plus(
    edge_id=OPTIONAL_INTEGER,
    cell_id=TEXT,
    supply=TEXT,
    network_share=NUMBER,
    on_site_supply=TEXT,
    **numbers("network_heat_kwh", "on_site_heat_kwh", "heater_kw", "annual_cost_eur", "co2_t"),
    air_heat_pump_fits=OPTIONAL_FLAG,
)
PLAN_STREETS = RULED_STREETS.plus(has_pipe=FLAG)
PLAN_CELLS = CELLS.plus(network_heat_kwh=NUMBER, main_supply=TEXT, pv_m2=NUMBER)
CELL_SUPPLY = Schema(
    "cell_supply",
    None,
    texts("cell_id", "technology") | numbers("building_count", "capacity_kw", "heat_kwh"),
)

# refresh
BUILDING_CHANGES = Schema(
    "building_changes",
    "MultiPolygon",
    texts("building_id", "address", "change", "what") | numbers("old_heat_demand_kwh", "heat_demand_kwh"),
)
STREET_CHANGES = Schema("street_changes", "LineString", texts("name", "change") | numbers("length_m"))

# solve network. Ids keep the type that they have in the input.
_PLAIN_EDGE = {name: kind for name, kind in _EDGE.items() if name != "name"}
NETWORK_EDGES = Schema(
    "edges", "LineString", _PLAIN_EDGE | numbers("peak_kw", "heat_demand_kwh") | _RULES | {"has_pipe": FLAG}
)
NETWORK_PIPES = Schema("pipes", "LineString", _PLAIN_EDGE | _REAL_PIPE | numbers("sold_kwh"))
NETWORK_SOURCES = Schema(
    "sources", "Point", {"node_id": INTEGER} | numbers("capacity_kw", "heat_kwh", "pump_head_bar", "pump_head_m")
)
SOURCE_OPERATION = Schema(
    "source_operation", None, {"step": TEXT, "node_id": INTEGER} | numbers("hours", "scale", "feed_kw")
)

# solve raster
REGION_CELLS = Schema(
    "cells",
    "Polygon",
    {"cell_id": TEXT, "column": INTEGER, "row": INTEGER}
    | numbers("space_heat_kwh", "hot_water_kwh", "peak_kw", "building_count", "floor_area_m2", "street_m")
    | numbers("connection_m", "roof_m2", "ground_heat_kwh", "waste_heat_kw", "water_heat_kw"),
)
PERIODS = Schema("periods", None, texts("period") | numbers("hours", "degree_days", "temperature_c"))
TYPE_DAYS = Schema("type_days", None, texts("period", "day") | {"hour": INTEGER, "hours": NUMBER} | _POWER_GIVEN)
STOCK = Schema(
    "stock",
    None,
    texts("cell_id", "technology") | numbers("existing_kw", "max_kw", "cost_eur_per_kw", "running_cost_eur_per_kwh"),
)
AVAILABILITY = Schema("availability", None, texts("cell_id", "technology", "period") | numbers("availability"))
REGION_SUPPLY = Schema(
    "supply", None, texts("cell_id", "technology", "period") | {"is_plant": FLAG, "heat_kwh": NUMBER}
)
_LINK = texts("grid", "from_cell", "to_cell")
REGION_LINKS = Schema("links", "LineString", _LINK | numbers("length_m", "capacity_kw", "flow_kwh", "loss_kwh"))
GAS_LINKS = replace(REGION_LINKS, name="gas_links")
CELLS_BY_PERIOD = Schema("cells_by_period", "Polygon", texts("cell_id", "period", "main_supply") | numbers("heat_kwh"))
REGION_FLOWS = Schema("link_flows", None, _LINK | {"period": TEXT, "flow_kwh": NUMBER})
REGION_POWER = replace(TYPE_DAYS.plus(chp_kw=NUMBER, **_POWER_FLOWS), name="power")
_UNIT = texts("cell_id", "technology") | {"existing": FLAG} | numbers("capacity_kw", "heat_kwh", "power_kwh")
REGION_PLANTS = Schema("plants", "Point", _UNIT)
REGION_HEATERS = Schema("heaters", None, _UNIT | numbers("drawn_kwh"))
REGION_RESULT_CELLS = REGION_CELLS.plus(
    **numbers("heat_demand_kwh", "network_heat_kwh", "pv_m2", "collector_m2", "insulated_share", "ground_used_kwh"),
    **numbers("heat_grid_kw", "gas_grid_kw"),
    main_supply=TEXT,
)

ABOUT = Schema("about", None, texts("key", "value"))
