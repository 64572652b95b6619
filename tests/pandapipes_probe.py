"""Simulate a network in pandapipes, and print each pipe's mass flow and pressure drop as JSON.

Runs in an environment of its own. Standard input is JSON with `pipes`, `sinks` (kg/s by node) and `sources`.
"""

import json
import sys

import pandapipes

_KELVIN, _BAR = 273.15 + 65, 25

if __name__ == "__main__":
    given = json.load(sys.stdin)
    net = pandapipes.create_empty_network(fluid="water")
    nodes = {pipe[end] for pipe in given["pipes"] for end in ("from_node", "to_node")}
    junction = {node: pandapipes.create_junction(net, _BAR, _KELVIN) for node in sorted(nodes)}
    for pipe in given["pipes"]:
        ends = junction[pipe["from_node"]], junction[pipe["to_node"]]
        pandapipes.create_pipe_from_parameters(
            net, *ends, length_km=pipe["length_m"] / 1000, inner_diameter_mm=pipe["inner_diameter_mm"], k_mm=0.05
        )
    for node, kg_per_s in given["sinks"]:
        pandapipes.create_sink(net, junction[node], kg_per_s)
    for node in given["sources"]:
        pandapipes.create_ext_grid(net, junction[node], _BAR, _KELVIN)
    pandapipes.pipeflow(net, friction_model="colebrook", max_iter_hyd=100, max_iter_colebrook=100)
    found = net.res_pipe
    print(
        json.dumps(
            {
                "mass_flow_kg_per_s": found["mdot_from_kg_per_s"].tolist(),
                "pressure_drop_bar": (found["p_from_bar"] - found["p_to_bar"]).tolist(),
                "worst_path_bar": _BAR - net.res_junction["p_bar"].min(),
            }
        )
    )
