"""The layers of scenarios and of a batch. docs/scenarios.md and docs/batch.md explain them."""

from gisdata.schemas import INTEGER, NUMBER, TEXT, Schema, numbers, texts

_GRADE = {"scenario_share": NUMBER, "grade": TEXT}
GRADED_STREETS = Schema(
    "streets",
    "LineString",
    {"edge_id": INTEGER, "name": TEXT} | numbers("length_m", "heat_demand_kwh", "line_density_kwh_per_m") | _GRADE,
)
GRADED_BLOCKS = Schema(
    "blocks", "MultiPolygon", {"block_id": INTEGER, "building_count": INTEGER, "heat_demand_kwh": NUMBER} | _GRADE
)

PLAN_FIGURES = (
    "heated_building_count", "heat_demand_kwh", "network_heat_kwh", "network_length_m",
    "objective_eur", "saving_eur", "co2_t", "gap",
)  # fmt: skip
MUNICIPALITIES = Schema(
    "municipalities",
    "MultiPolygon",
    texts("name", "osm_id", "status") | numbers(*PLAN_FIGURES, "network_share") | texts("reason", "warnings", "folder"),
).plus(verdict=TEXT, firm_heat_kwh=NUMBER)
