"""Have other open tools state a network problem. Their Pyomo models then go to the same HiGHS as the literal one.

Both put demand on nodes, so they get a graph from `with_demand_at_nodes`, and so does heatplan beside them.
"""

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from model.network.problem import NetworkProblem


def with_demand_at_nodes(edges: pd.DataFrame, nodes: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Move half of each edge's demand to a customer at either end, behind an edge of no length.

    Loops are left out, and of parallel edges the shortest stays: the peers take neither.
    """
    demand = ["peak_kw", "heat_demand_kwh"]
    halves = edges.melt(demand, ["from_node", "to_node"], value_name="node").groupby("node")[demand].sum() / 2
    halves = halves[halves["peak_kw"] > 0]
    customers = nodes["node_id"].max() + 1 + np.arange(len(halves))
    streets = edges[edges["from_node"] != edges["to_node"]].sort_values("length_m")
    streets = streets[~pd.DataFrame(np.sort(streets[["from_node", "to_node"]]), index=streets.index).duplicated()]
    links = halves.assign(from_node=halves.index, to_node=customers, length_m=0.0)
    both = pd.concat([streets.assign(peak_kw=0.0, heat_demand_kwh=0.0), links], ignore_index=True)
    return both.assign(edge_id=both.index), pd.concat([nodes, pd.DataFrame({"node_id": customers, "source_kw": 0})])


def topotherm_model(problem: NetworkProblem) -> pyo.ConcreteModel:
    """State the problem in topotherm's single-step model. Each source gets a node and an edge of its own."""
    from topotherm.models import sets, single_timestep
    from topotherm.settings import Economics

    graph, parameters = problem.graph, problem.parameters
    sources, served = np.arange(len(graph.site_node)), np.flatnonzero(graph.design_kw > 0)
    starts, ends = np.append(graph.from_node, graph.node_count + sources), np.append(graph.to_node, graph.site_node)
    incidence, producers, consumers = (
        np.zeros((graph.node_count + len(sources), columns), dtype=np.int8)
        for columns in (len(starts), len(sources), len(served))
    )
    incidence[starts, np.arange(len(starts))], incidence[ends, np.arange(len(starts))] = 1, -1
    producers[graph.node_count + sources, sources] = -1
    consumers[graph.to_node[served], np.arange(len(served))] = 1
    matrices = {
        "a_i": incidence,
        "a_p": producers,
        "a_c": consumers,
        "l_i": np.append(problem.edges["length_m"], 0 * sources),
        "q_c": graph.design_kw[served, None],
        "flh_sinks": (problem.sold_kwh[served] / graph.design_kw[served])[:, None],
        "flh_sources": np.full((len(sources), 1), parameters.full_load_hours),
    }
    most_kw = 1.01 * graph.draw_kw.sum()
    # With one year at 100% interest its annuity is 2, so half of each annual cost is passed as the investment.
    economics = Economics().model_copy(
        update={
            "heat_price": parameters.heat_price_eur_per_kwh,
            "source_price": problem.feed_eur_per_kwh[:, None].tolist(),
            **{name: [0.0] * len(sources) for name in ("source_c_inv", "source_min_power")},
            **{name: [1.0] * len(sources) for name in ("source_c_irr", "source_lifetime")},
            "source_max_power": [most_kw] * len(sources),
            "pipes_c_irr": 1.0,
            "pipes_lifetime": 1.0,
        }
    )
    eur_per_m, eur_per_m_kw = _annual_costs(problem)
    return single_timestep.create(
        matrices,
        sets.create(matrices),
        economics,
        "forced" if parameters.forced_connection else "economic",
        {"power_flow_max_kW": np.array([most_kw]), "a": eur_per_m_kw / 2, "b": eur_per_m / 2},
        {"a": parameters.loss_share_per_m, "b": parameters.loss_kw_per_m},
    )


def dhnx_model(problem: NetworkProblem) -> pyo.ConcreteModel:
    """State the problem in DHNx, which serves every customer. It needs one heat cost for all sources.

    DHNx charges a pipe for what leaves it and not for what enters, which makes it a little cheaper.
    """
    import dhnx
    from oemof import solph

    graph, parameters = problem.graph, problem.parameters
    served, sources = graph.design_kw > 0, np.arange(len(graph.site_node))
    forks = np.setdiff1d(np.arange(graph.node_count), graph.to_node[served])
    ends = [f"{'consumers' if flag else 'forks'}-{node}" for flag, node in zip(served, graph.to_node, strict=True)]
    network = dhnx.network.ThermalNetwork()
    network.components["forks"] = pd.DataFrame(index=forks)
    network.components["producers"] = pd.DataFrame(index=sources)
    network.components["consumers"] = pd.DataFrame({"P_heat_max": graph.design_kw[served]}, graph.to_node[served])
    network.components["pipes"] = pd.DataFrame(
        {
            "from_node": [f"forks-{node}" for node in graph.from_node] + [f"producers-{site}" for site in sources],
            "to_node": ends + [f"forks-{node}" for node in graph.site_node],
            "length": np.append(problem.edges["length_m"], 0 * sources) + 1e-6,
        }
    )
    eur_per_m, eur_per_m_kw = _annual_costs(problem)
    heat = {"active": [1], "label_2": "heat"}
    bus = pd.DataFrame(heat | {"excess": 0, "shortage": 0})
    pipe = {"label_3": ["pipe"], "active": 1, "nonconvex": 1, "cap_min": 0, "cap_max": 1.01 * graph.draw_kw.sum()}
    pipe |= {"l_factor": parameters.loss_share_per_m, "l_factor_fix": parameters.loss_kw_per_m}
    source = heat | {"variable_costs": problem.feed_eur_per_kwh[0] * parameters.full_load_hours}
    options = {
        "network": {"pipes": pd.DataFrame(pipe | {"capex_pipes": eur_per_m_kw, "fix_costs": eur_per_m})},
        "consumers": {"bus": bus, "demand": pd.DataFrame(heat | {"nominal_capacity": 1})},
        "producers": {"bus": bus, "source": pd.DataFrame(source)},
    }
    model = solph.Model(dhnx.optimization.optimization_models.setup_optimise_investment(network, options).es)
    model.objective.expr -= parameters.heat_price_eur_per_kwh * problem.sold_kwh.sum()
    return model


def _annual_costs(problem: NetworkProblem) -> tuple[float, float]:
    """Return the annual cost of a metre of pipe, and of a kW in it."""
    longest = int(np.argmax(problem.edges["length_m"].to_numpy()))
    fixed_eur, capacity_eur = (
        float(cost[longest] / problem.edges["length_m"].iloc[longest]) for cost in problem.pipe_eur
    )
    return fixed_eur, capacity_eur
