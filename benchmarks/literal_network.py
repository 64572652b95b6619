"""The baseline: DHMIN as the thesis prints it, (3.67) to (3.78)."""

import pyomo.environ as pyo

from model.network import constraints
from model.network.problem import NetworkProblem
from model.solving.solver import Relation, linear_sum


def literal_model(problem: NetworkProblem) -> pyo.ConcreteModel:
    """Build the model with the total demand as every pipe's limit. Its sources have none."""
    graph, prices = problem.graph, problem.prices()
    model = pyo.ConcreteModel()
    constraints.declare_network(model, graph)
    constraints.allow_one_direction(model)
    constraints.serve_demand_along_edges(model, graph)
    total_kw = float(graph.draw_kw.sum())

    def heat_may_vanish(m: pyo.Block, n: int) -> Relation:
        arriving = sum(m.outflow_kw[a] for a in graph.arcs_into[n]) + sum(m.feed_kw[s] for s in graph.sites_at[n])
        return sum(m.inflow_kw[a] for a in graph.arcs_out_of[n]) <= arriving

    model.balance = pyo.Constraint(model.nodes, rule=heat_may_vanish)
    model.pipe_limit = pyo.Constraint(model.arcs, rule=lambda m, a: m.inflow_kw[a] <= total_kw * m.pipe_built[a])
    costs = [(model.pipe_built, prices.edge[graph.edge]), (model.inflow_kw, prices.capacity[graph.edge])]
    model.objective = pyo.Objective(expr=linear_sum([*costs, (model.feed_kw, prices.feed)]))
    return model
