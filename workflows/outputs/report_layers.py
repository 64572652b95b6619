"""Read what the report needs of a plan's layers. A column that is not read costs no time."""

from dataclasses import replace
from pathlib import Path

import geopandas as gpd

from gisdata.formats.geopackage import read_layer
from gisdata.schemas import Schema, networks
from gisdata.schemas import project as schemas

Layers = dict[str, gpd.GeoDataFrame]


def _only(schema: Schema, *columns: str) -> Schema:
    return replace(schema, columns={name: schema.columns[name] for name in columns})


_AREA_COLUMNS = ("network_id", "name", "outlook", "heat_kwh", "annual_cost_eur")
_OF_TOWN = (
    _only(
        schemas.PLAN_BUILDINGS,
        *("building_id", "name", "address", "use", "age_class", "edge_id", "cell_id"),
        *("use_basis", "storeys_basis", "floor_area_basis", "age_basis", "heating_basis", "demand_basis"),
        *("heat_demand_kwh", "present_heat_demand_kwh", "peak_kw", "saving_potential_kwh", "air_heat_pump_fits"),
        *("supply", "on_site_supply", "connection", "network_share", "network_status", "network_id", "outlook"),
    ),
    _only(
        schemas.PLAN_STREETS,
        *("edge_id", "name", "length_m", "line_density_kwh_per_m", "existing", "has_pipe", "network_id", "outlook"),
    ),
    _only(
        schemas.PLAN_PIPES,
        *("edge_id", "name", "dn", "length_m", "capacity_kw", "buildings_behind", "investment_eur"),
        *("existing", "network_status", "network_id", "outlook"),
    ),
    _only(
        schemas.PLAN_CELLS,
        *("cell_id", "heat_demand_kwh", "saving_potential_kwh", "saving_potential_mwh_per_ha"),
        "raised_saving_potential",
    ),
    _only(schemas.PLAN_SOURCES, "node_id", "used_kw"),
    _only(networks.BUILDING_OPTIONS, "building_id", "technology", "annual_cost_eur", "co2_t"),
    _only(networks.REVIEW_AREAS, "name", "extends"),
    _only(networks.PLAN_SUPPLY_AREAS, "name", "network_id", "outlook"),
    schemas.PLANTS,
    schemas.AREA,
    schemas.LAND_USE,
    schemas.PLACES,
)
_OF_NETWORKS = (
    _only(schemas.SITES, "node_id", "name", "site_kind"),
    _only(networks.NETWORK_ASSETS, "network_id", "kind", "technology", "existing", "capacity_kw", "investment_eur"),
    _only(networks.NETWORK_ENERGY, "network_id", "node_id", "technology", "heat_kwh"),
    _only(networks.CASH_FLOW, "network_id", "year", "net_eur"),
    networks.HOUSEHOLDS,
)


def read_report_layers(plan: Path, *, has_nearest: bool) -> Layers:
    """Return the layers by name. With `has_nearest`, that network stands in for `networks`."""
    areas = read_layer(plan, _only(networks.NEAREST_NETWORK if has_nearest else networks.NETWORKS, *_AREA_COLUMNS))
    wanted = _OF_TOWN + _OF_NETWORKS if len(areas) else _OF_TOWN
    return {schema.name: read_layer(plan, schema) for schema in wanted} | {"networks": areas}
