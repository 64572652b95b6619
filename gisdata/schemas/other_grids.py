"""What a plan means for the power grid and the gas grid. docs/other-grids.md explains the columns."""

from gisdata.schemas import FLAG, INTEGER, OPTIONAL_INTEGER, TEXT, Schema, numbers
from gisdata.schemas.pathway import COUNTS

_YEARS = {"year": INTEGER, "next_year": INTEGER}
# The same figures stand for a block and for the town.
GRID_FIGURES = (
    numbers("electric_heaters", "power_peak_kw", "added_peak_kw", "concurrent_peak_kw", "added_concurrent_kw")
    | numbers("gas_kwh", "green_gas_kwh", "gas_customers")
    | {"gas_free_year": OPTIONAL_INTEGER}
    | numbers("assumed_peak_share", "assumed_gas_share")
)
BLOCK_GRIDS = Schema(
    "block_grids",
    "MultiPolygon",
    {"block_id": INTEGER} | _YEARS | {"building_count": INTEGER} | GRID_FIGURES | numbers("gas_mwh_per_ha"),
)
_SITE_FIGURES = numbers("power_peak_kw", "added_peak_kw", "gas_kwh", "green_gas_kwh")
SITE_GRIDS = Schema("site_grids", "Point", {"node_id": INTEGER, "name": TEXT} | _YEARS | _SITE_FIGURES)

PUBLIC_BLOCK_GRIDS = BLOCK_GRIDS.plus(**COUNTS, power_pooled=FLAG, gas_pooled=FLAG)
PUBLIC_SITE_GRIDS = Schema("site_grids", "Point", {"node_id": INTEGER} | _YEARS | COUNTS | _SITE_FIGURES)
