"""The tables on which the raster model sizes its heaters. They are never stored."""

from gisdata.schemas.project import Schema, numbers, texts

# A row stands for `count` buildings that are alike, and has the figures of one.
REGION_BUILDINGS = Schema(
    "region_buildings",
    None,
    texts("cell_id", "use", "age_class")
    | numbers("count", "space_heat_kwh", "hot_water_kwh", "peak_kw", "floor_area_m2", "outdoor_unit_max_kw"),
)
# The colder and milder hours of each period. `load_factor` is their heat load over the period's mean.
PERIOD_STEPS = Schema("period_steps", None, texts("period") | numbers("hours", "load_factor", "temperature_c"))
