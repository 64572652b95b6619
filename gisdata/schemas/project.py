"""The tables of a project, stage by stage. docs/results.md explains them."""

from gisdata.names import LEVELS, POTENTIALS, SOURCE_FORMS, WATERS
from gisdata.schemas import FLAG, INTEGER, NUMBER, OPTIONAL_FLAG, OPTIONAL_INTEGER, TEXT, Schema, numbers, texts
from gisdata.schemas.solids import SOLID

# extract
USE_TAGS = ("amenity", "shop", "office", "craft", "tourism", "leisure", "healthcare", "man_made", "power")
AREA = Schema("area", "MultiPolygon", texts("name"))
POPULATED_AREA = AREA.plus(population=NUMBER)
BOUNDARIES = Schema(
    "boundaries", "MultiPolygon", texts("osm_id", "name", "admin_level", "population") | numbers("outside_share")
)
# What a user can know about a building, in its own file or in a table. Each is empty where it is not known.
AMOUNTS = ("floor_area_m2", "heat_demand_kwh", "fuel_kwh", "peak_kw", "power_demand_kwh", "cooling_demand_kwh")
DECISIONS = texts("connection") | numbers("own_air_heat_pump_fits")
DESCRIPTION = texts("use", "heating") | numbers("storeys", "height_m", "year_built") | DECISIONS
ATTRIBUTES = DESCRIPTION | numbers(*AMOUNTS)
# A whole address stands in `house_number`. `town` may hold several names, such as a town's and its village's: "A;B".
ADDRESS = ("street", "house_number", "postcode", "town")
BUILDING_TAGS = (
    "building", "name", *ADDRESS, "location", *USE_TAGS,
    "levels", "roof_levels", "roof_shape", "height", "start_date", "heritage",
    "wall", "ruins", "historic", "abandoned", "building_use", "flats",
)  # fmt: skip
OUTLINES = Schema(
    "outlines", "MultiPolygon", texts("building_id", "source_id", "outline_basis", *BUILDING_TAGS) | ATTRIBUTES
).plus(part_storeys=NUMBER, **SOLID)
BUILDING_PARTS = Schema(
    "building_parts",
    "MultiPolygon",
    texts("kind", "levels", "min_level", "roof_levels", "roof_shape", "roof_height", "height", "min_height"),
)
# As the user's file has them, where one outline may stand for each of its addresses, meters or years.
OWN_OUTLINES = OUTLINES.plus(year=NUMBER)
# The id of a building that has none starts with this, and goes on with its position.
PLACE_ID = "at/"
STREET_LINES = Schema("street_lines", "LineString", texts("osm_id", "highway", "name", "tunnel", "bridge", "motorroad"))
LAND_USE = Schema("land_use", "MultiPolygon", texts("osm_id", "land_use"))
POINTS = Schema("points", "Point", texts("osm_id", *ADDRESS, *USE_TAGS))
PLACES = Schema("places", "Point", texts("name", "place", "population", "ele"))
# What bears on the potentials. `applies_to` lists those that a zone rules out.
ZONES = Schema("excluded", "MultiPolygon", texts("name", "applies_to"))
# `process` is a plant's fuel, or the branch of a factory with furnaces. One works may be several mapped objects.
_TAGGED_WORKS = texts("kind", "name", "process") | numbers("population_equivalents", "power_kw", "heat_kw")
MAPPED_WORKS = Schema("works", "Unknown", _TAGGED_WORKS | texts("mapped_as"))
WORKS = Schema("works", "Point", _TAGGED_WORKS | numbers("area_m2", "basins_m2", "halls_m2"))
LISTED_WORKS = Schema("listed_works", "Point", texts("name") | numbers("population_equivalents"))
# `course` is "open", "navigable" or "covered", and `width_m` is the tagged one.
RIVERS = Schema("rivers", "LineString", texts("name", "course") | numbers("width_m"))
# A water is an area, or the shores that the file holds of it.
MAPPED_WATERS = Schema("waters", "Unknown", texts("kind", "name"))
SHORES = Schema("shores", "MultiLineString", MAPPED_WATERS.columns).plus(area_m2=NUMBER, shore_m=NUMBER)
BARRIERS = Schema("barriers", "LineString", texts("osm_id", "kind", "name"))
OUTER_ROADS = Schema("outer_roads", "LineString", STREET_LINES.columns)
NEIGHBOURS = Schema("neighbours", "Point", texts("building_id"))
# What the search for plots reads, in and around the area. `kind` is a land use, or one of `Ground`.
GROUNDS = Schema("grounds", "MultiPolygon", texts("kind", "name"))
OTHER_BUILDINGS = Schema("other_buildings", "MultiPolygon", {"may_be_home": FLAG})
DROPPED = Schema("dropped", "Point", texts("feature_id", "kind", "reason"))

# demand, streets, raster, loads
BUILDING_DATA = Schema("building_data", "Point", texts("row", "building_id", *ADDRESS) | numbers("year") | DESCRIPTION)
# One filled cell of a column of amounts. `cell_row` is the top row of a merged cell, `given` is the number in `unit`,
# and `value` the same in the unit of `amount`. A reading with a `problem` has no value.
READINGS = Schema(
    "readings",
    None,
    {"row": INTEGER, "cell_row": INTEGER, "is_unit_known": FLAG, "is_named": FLAG, "is_unconverted": FLAG}
    | texts("column", "written", "amount", "heating", "unit", "problem")
    | numbers("year", "given", "value", "fuel_kwh"),
)
COLUMN_REPORT = Schema("columns", None, texts("column", "read_as", "name"))
ROW_REPORT = Schema(
    "rows",
    None,
    {"row": INTEGER}
    | texts("given_id", "given_address", "given_amounts", "outcome", "matched_by", "building_id", "address")
    | numbers("heat_demand_kwh", "estimate_kwh")
    | texts("remark"),
)
PIXELS = Schema("pixels", "Polygon", numbers("amount"))
OTHER_DEMAND = ("power_demand_kwh", "cooling_demand_kwh", "cooling_peak_kw")
# The columns with the mix of heatings that a census gives a building, by kind.
CENSUS_SHARES = {
    kind: f"census_{kind}_share"
    for kind in ("gas", "oil", "biomass", "coal", "district_heating", "electric", "heat_pump")
}
DEMAND = Schema(
    "buildings",
    "MultiPolygon",
    texts("building_id", "name", "address", "outline_basis", "use", "use_basis", "storeys_basis")
    | numbers("storeys", "footprint_m2", "floor_area_m2", "shared_wall_share")
    | texts("floor_area_basis")
    | numbers("living_area_m2", "inhabitants")
    | {"year_built": OPTIONAL_INTEGER}
    | texts("age_class", "age_basis")
    | numbers("age_factor")
    | texts("present_heating", "demand_basis")
    | numbers("heat_demand_kwh", "space_heat_kwh", "hot_water_kwh", "measured_kwh", "peak_kw", *OTHER_DEMAND)
    | numbers("present_heat_demand_kwh", "renovation_saving_kwh", "saving_potential_kwh")
    | {"high_saving_potential": OPTIONAL_FLAG}
    | DECISIONS
    | texts("heating_basis")
    | numbers(*CENSUS_SHARES.values())
    | numbers("volume_m3", "heated_volume_m3", "roof_area_m2", "wall_area_m2"),
)
CONSUMERS = Schema(
    "largest_consumers",
    None,
    texts("building_id", "name", "address", "osm_url", "use", "use_basis", "storeys_basis", "floor_area_basis")
    | texts("demand_basis")
    | numbers("storeys", "floor_area_m2", "heat_demand_kwh", "share"),
)
MAP_GAPS = Schema(
    "map_gaps", "Point", texts("place", "street") | dict.fromkeys(("street_m", "address_count", "land_m2"), INTEGER)
)
EDGE = {"edge_id": INTEGER, "from_node": INTEGER, "to_node": INTEGER, "name": TEXT, "length_m": NUMBER}
NODES = Schema("nodes", "Point", {"node_id": INTEGER})
SITE_NODES = Schema("site_nodes", "Point", {"node_id": INTEGER})
EDGES = Schema("streets", "LineString", EDGE)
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
HEAT_SOURCES = Schema(
    "heat_sources",
    "Point",
    texts("kind", "name")
    | numbers("waste_heat_kw", "water_heat_kw", "area_m2", "temperature_c", "price_eur_per_kwh")
    | texts("months", "size_basis"),
)

# optimise
POWER_GIVEN = numbers("power_kw", "wind_kw", "hydro_kw", "irradiance_w_per_m2")
POWER_GIVEN |= numbers("import_price_eur_per_kwh", "export_price_eur_per_kwh")
POWER_FLOWS = numbers("heating_kw", "pv_kw", "import_kw", "export_kw")
PLAN_STEPS = TIME_STEPS.plus(**POWER_GIVEN)
PLAN_POWER = Schema("power", None, {"step": INTEGER, "hours": NUMBER} | POWER_GIVEN | POWER_FLOWS)
CELL_PV = Schema("cell_pv", None, {"cell_id": TEXT, "pv_m2": NUMBER})
RULES = {"existing": FLAG, "required": FLAG, "forbidden": FLAG, "max_kw": NUMBER}
REAL_PIPE = {
    "capacity_kw": NUMBER,
    "dn": INTEGER,
    "existing": FLAG,
    **numbers("buildings_behind", "sizing_kw", "inner_diameter_mm", "mass_flow_kg_per_s", "velocity_m_per_s"),
    **numbers("pressure_drop_bar", "cut_off_kw", "investment_eur", "linear_investment_eur"),
}
RULED_STREETS = STREETS.plus(**RULES, cost_factor=NUMBER, existing_dn=NUMBER, existing_basis=TEXT)
# What a site's plot can hold. An empty limit is none, but a site without `max_collector_m2` has no solar field.
PLOT_LIMITS = numbers("max_kw", "max_air_heat_kw", "max_biomass_kw", "max_collector_m2", "max_storage_kwh")
SOURCE_SUMS = numbers(*(f"{form}_kw" for form in SOURCE_FORMS))
_PLOT = numbers("plot_m2", "dwelling_distance_m", "pipe_m") | texts("limit_basis")
SITES = Schema("sites", "Point", {"node_id": INTEGER} | texts("name", "site_kind") | SOURCE_SUMS | PLOT_LIMITS | _PLOT)
PLOTS = Schema("plots", "Polygon", {"node_id": INTEGER} | texts("name", "site_kind", "land") | numbers("plot_m2"))
# `form` is one of `SOURCE_FORMS`, and `months` lists those in which there is heat: "1,2,12". An empty price is the
# carrier's, or nothing for water. An empty temperature is that of the `kind` of water, or as hot as the network.
SOURCE_TERMS = texts("kind", "months") | numbers("price_eur_per_kwh", "temperature_c")
SITE_SOURCES = Schema(
    "site_sources",
    None,
    {"node_id": INTEGER} | texts("name", "form") | numbers("capacity_kw") | SOURCE_TERMS | texts("size_basis"),
)
# The plants that stand today, and still run in the target year.
EXISTING_PLANTS = Schema(
    "existing_plants", None, {"node_id": INTEGER} | texts("name", "technology") | numbers("capacity_kw", "last_year")
)
# The hours of the year in their order. `share` is what a water's heat pump gives of its size.
WATER_COLUMNS = numbers(*(f"{water}_{unit}" for water in WATERS.values() for unit in ("c", "share")))
PLAN_HOURS = Schema(
    "hours",
    None,
    {"step": INTEGER, "month": INTEGER}
    | numbers("hours", "heat_kw", "temperature_c", "irradiance_w_per_m2")
    | WATER_COLUMNS,
)
# One technology at one site, on one source. The new and existing units of a `pool` share its `pool_kw`.
UNITS = Schema(
    "units",
    None,
    {"node_id": INTEGER, "technology": TEXT, "existing": FLAG, "pool": INTEGER}
    | numbers("max_kw", "pool_kw")
    | SOURCE_TERMS,
)
# Those of a plan. `capacity_eur` is the annuity and upkeep, and `running_eur` all else in a year.
PLAN_UNITS = UNITS.plus(
    **numbers("capacity_kw", "heat_kwh", "investment_eur", "capacity_eur", "running_eur", "co2_t", "biomass_kwh")
)
# The design load of each open site, the year's means of what it delivers and what its pipes lose, and its tank.
SITE_LOADS = Schema(
    "site_loads", None, {"node_id": INTEGER} | numbers("feed_kw", "delivered_kw", "lost_kw", "storage_kwh")
)
HEATED_BUILDINGS = Schema(
    "heated_buildings",
    None,
    texts("building_id", "address", "cell_id", "use", "age_class", "connection")
    | {"edge_id": OPTIONAL_INTEGER}
    | numbers("heat_demand_kwh", "hot_water_kwh", "peak_kw", "connection_m", "floor_area_m2")
    | numbers("roof_m2", "ground_heat_kwh", "outdoor_unit_max_kw", "renovation_saving_kwh"),
)
# The share of a building that each technology heats, with that share's amounts. `unit_kw` is without a heating rod.
BUILDING_SUPPLY = Schema(
    "building_supply",
    None,
    texts("building_id", "technology")
    | numbers("share", "capacity_kw", "unit_kw", "heat_kwh", "fuel_kwh", "investment_eur"),
)
BUILDING_RESULTS = Schema(
    "building_results", None, {"building_id": TEXT, "air_heat_pump_fits": FLAG} | numbers("annual_cost_eur", "co2_t")
)
PIPES = Schema("pipes", "LineString", EDGE | REAL_PIPE | numbers("loss_kwh", "cost_factor") | texts("network_status"))
# The `connection` with which each building was planned.
CONNECTIONS = Schema("connections", None, texts("building_id", "connection", "network_status"))
PLANTS = Schema(
    "plants",
    "Point",
    {"node_id": INTEGER, "name": TEXT, "technology": TEXT}
    | numbers("capacity_kw", "heat_kwh", "pump_head_bar")
    | texts("site_kind")
    | numbers("existing_kw", "investment_eur", "storage_kwh", "collector_m2"),
)
PLANT_OPERATION = Schema(
    "plant_operation", None, {"node_id": INTEGER, "technology": TEXT, "step": INTEGER, "heat_kw": NUMBER}
)

# export
_IN_NETWORK = {"outlook": TEXT, "network_id": OPTIONAL_INTEGER}
PLAN_BUILDINGS = DEMAND.plus(
    edge_id=OPTIONAL_INTEGER,
    cell_id=TEXT,
    supply=TEXT,
    network_share=NUMBER,
    on_site_supply=TEXT,
    **numbers("network_heat_kwh", "on_site_heat_kwh", "heater_kw", "annual_cost_eur", "co2_t"),
    air_heat_pump_fits=OPTIONAL_FLAG,
    network_status=TEXT,
    **_IN_NETWORK,
)
PLAN_STREETS = RULED_STREETS.plus(has_pipe=FLAG, network_status=TEXT, **_IN_NETWORK)
PLAN_PIPES = PIPES.plus(**_IN_NETWORK)
PLAN_PLANTS = PLANTS.plus(network_id=OPTIONAL_INTEGER)
PLAN_SOURCES = Schema("site_sources", "Point", {**SITE_SOURCES.columns, **numbers("used_kw", "heat_kwh")})
AREA_SAVINGS = numbers("saving_potential_kwh", "saving_potential_mwh_per_ha", "high_saving_share")
AREA_SAVINGS |= {"raised_saving_potential": OPTIONAL_FLAG}
PLAN_CELLS = CELLS.plus(
    network_heat_kwh=NUMBER, main_supply=TEXT, pv_m2=NUMBER, present_heat_demand_kwh=NUMBER, **AREA_SAVINGS
).plus(network_status=TEXT)
CELL_SUPPLY = Schema(
    "cell_supply", None, texts("cell_id", "technology") | numbers("building_count", "capacity_kw", "heat_kwh")
)

# refresh
BUILDING_CHANGES = Schema(
    "building_changes",
    "MultiPolygon",
    texts("building_id", "address", "change", "what") | numbers("old_heat_demand_kwh", "heat_demand_kwh"),
)
STREET_CHANGES = Schema("street_changes", "LineString", texts("name", "change") | numbers("length_m"))

ABOUT = Schema("about", None, texts("key", "value"))
