"""The tables of the raster model. docs/solve-raster.md explains them."""

from dataclasses import replace

from gisdata.schemas import FLAG, INTEGER, NUMBER, TEXT, Schema, numbers, texts
from gisdata.schemas.project import POWER_FLOWS, POWER_GIVEN

RASTER_CELLS = Schema(
    "cells",
    "Polygon",
    {"cell_id": TEXT, "column": INTEGER, "row": INTEGER}
    | numbers("space_heat_kwh", "hot_water_kwh", "peak_kw", "building_count", "floor_area_m2", "street_m")
    | numbers("connection_m", "roof_m2", "ground_heat_kwh", "waste_heat_kw", "water_heat_kw"),
)
PERIODS = Schema("periods", None, texts("period") | numbers("hours", "degree_days", "temperature_c"))
TYPE_DAYS = Schema("type_days", None, texts("period", "day") | {"hour": INTEGER, "hours": NUMBER} | POWER_GIVEN)
STOCK = Schema(
    "stock",
    None,
    texts("cell_id", "technology") | numbers("existing_kw", "max_kw", "cost_eur_per_kw", "running_cost_eur_per_kwh"),
)
AVAILABILITY = Schema("availability", None, texts("cell_id", "technology", "period") | numbers("availability"))
RASTER_SUPPLY = Schema(
    "supply", None, texts("cell_id", "technology", "period") | {"is_plant": FLAG, "heat_kwh": NUMBER}
)
_LINK = texts("grid", "from_cell", "to_cell")
RASTER_LINKS = Schema("links", "LineString", _LINK | numbers("length_m", "capacity_kw", "flow_kwh", "loss_kwh"))
GAS_LINKS = replace(RASTER_LINKS, name="gas_links")
CELLS_BY_PERIOD = Schema("cells_by_period", "Polygon", texts("cell_id", "period", "main_supply") | numbers("heat_kwh"))
RASTER_FLOWS = Schema("link_flows", None, _LINK | {"period": TEXT, "flow_kwh": NUMBER})
RASTER_POWER = replace(TYPE_DAYS.plus(chp_kw=NUMBER, **POWER_FLOWS), name="power")
_UNIT = texts("cell_id", "technology") | {"existing": FLAG} | numbers("capacity_kw", "heat_kwh", "power_kwh")
RASTER_PLANTS = Schema("plants", "Point", _UNIT)
RASTER_HEATERS = Schema("heaters", None, _UNIT | numbers("drawn_kwh"))
RASTER_RESULT_CELLS = RASTER_CELLS.plus(
    **numbers("heat_demand_kwh", "network_heat_kwh", "pv_m2", "collector_m2", "insulated_share", "ground_used_kwh"),
    **numbers("heat_grid_kw", "gas_grid_kw"),
    main_supply=TEXT,
)

# The heaters are sized on these two, which are never stored.
# A row stands for `count` buildings that are alike, and has the figures of one.
RASTER_BUILDINGS = Schema(
    "raster_buildings",
    None,
    texts("cell_id", "use", "age_class")
    | numbers("count", "space_heat_kwh", "hot_water_kwh", "peak_kw", "floor_area_m2", "outdoor_unit_max_kw"),
)
# The colder and milder hours of each period. `load_factor` is their heat load over the period's mean.
PERIOD_STEPS = Schema("period_steps", None, texts("period") | numbers("hours", "load_factor", "temperature_c"))
