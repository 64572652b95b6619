"""The stage `streets`."""

from gisdata.formats.geopackage import Layer, read_layer
from gisdata.schemas import project as schemas
from gisdata.styles import catalogue
from pipeline.checks import require_equal
from pipeline.streets.built_share import built_share
from pipeline.streets.graph import nearest_edges, street_demand, street_graph
from workflows.outputs.wording import count, length
from workflows.project_files import Output
from workflows.running.task import Done, Task
from workflows.stages.layers import write_layers

_NOTABLE_SHARE = 0.05


def run(task: Task) -> Done:
    """Build the street graph, and sum the buildings' demand along its edges."""
    settings = task.config.streets
    buildings = read_layer(task.path(Output.DEMAND), schemas.DEMAND)
    task.report(f"tracing the {settings.method}")
    edges, nodes = street_graph(read_layer(task.path(Output.EXTRACT), schemas.STREET_LINES), settings)
    links = nearest_edges(buildings, edges, max_distance_m=settings.max_distance_m)
    edges = edges.assign(built_share=built_share(edges, buildings))
    streets = street_demand(edges, buildings.merge(links, on="building_id"))

    total_kwh = buildings["heat_demand_kwh"].sum()
    remote_kwh = buildings.loc[links["edge_id"].isna(), "heat_demand_kwh"].sum()
    require_equal("the heat on and off the streets", streets["heat_demand_kwh"].sum() + remote_kwh, total_kwh)
    layers = [
        Layer(schemas.STREETS, streets, catalogue.LINE_DENSITY),
        Layer(schemas.NODES, nodes, catalogue.POINTS),
        Layer(schemas.BUILDING_EDGES, links),
    ]
    write_layers(task, Output.STREETS, layers)
    warning = (
        f"{remote_kwh / total_kwh:.0%} of the heat demand is more than {settings.max_distance_m:g} m from a street "
        "and is heated on site."
    )
    if not settings.access_roads:
        warning += " Setting streets.access_roads to true may reach it."
    if streets.empty:
        warning = "The area has no streets, so all is heated on site. Give streets.file or --osm."
    headline = f"{length(streets['length_m'].sum())} in {count(len(streets), 'edge')}"
    return Done(headline, [warning] if remote_kwh > _NOTABLE_SHARE * total_kwh else [])
