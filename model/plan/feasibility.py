"""Say by name which building no plan can heat, or connect as the planner requires."""

import numpy as np

from gisdata.errors import InfeasibleError, listed
from gisdata.schemas import TEXT
from model.network.feasibility import Names, require_supply
from model.plan.on_site import OnSite
from model.plan.problem import PlanProblem
from model.solving.arrays import Flags


def require_heating(problem: PlanProblem, on_site: OnSite) -> None:
    """Refuse a town with a building that has no heater, or that must connect and cannot."""
    if (cold := ~on_site.has_new_heater()).any():
        raise InfeasibleError(
            f"No enabled heater fits {_named(problem, cold)}: the ground gives too little heat, or "
            "an outdoor unit has no place.\n"
            "Enable another on-site technology or enclosures, or set potentials.as_limits=false."
        )
    graph, edge_id = problem.graph, problem.buildings["edge_id"]
    is_fed = np.isin(graph.piece[graph.from_node], graph.piece[graph.site_node])
    causes = {
        "No street lies near enough": (edge_id.isna().to_numpy(), "Raise streets.max_distance_m, or add the street"),
        "No pipe may be laid in the street": (problem.building_edge < 0, "Change the forbidden zone"),
        "No plant site reaches the street": (
            ~np.append(is_fed, False)[problem.building_edge],
            "Add a site there with sites.file",
        ),
    }
    for cause, (applies, remedy) in causes.items():
        if (cut_off := problem.must_connect & applies).any():
            raise InfeasibleError(
                f"{cause} for {_named(problem, cut_off)}, which must connect to a network.\n"
                f"{remedy}, or empty the column connection."
            )
    require_supply(graph, names_of(problem))


def names_of(problem: PlanProblem) -> Names:
    """Name each usable edge by its id and street, and by a building that must connect along it."""
    edges, buildings = problem.usable_edges, problem.buildings[problem.must_connect]
    building = edges["edge_id"].map(buildings.groupby("edge_id")["building_id"].first()).astype(TEXT)
    return Names(
        edges["edge_id"].astype(str)
        + (" (" + edges["name"] + ")").fillna("")
        + (" for building " + building).fillna(""),
        problem.usable_sites["node_id"].astype(str),
    )


def _named(problem: PlanProblem, chosen: Flags) -> str:
    buildings = problem.buildings[chosen]
    names = listed(buildings["building_id"] + (" (" + buildings["address"] + ")").fillna(""))
    return f"the building {names}" if len(buildings) == 1 else f"the buildings {names}"
