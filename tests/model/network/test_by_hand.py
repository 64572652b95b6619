import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from gisdata.errors import InfeasibleError
from model.network.hydraulics import concurrence, gradient_and_velocity
from model.network.solve import solve_network
from tests.model.plan.problems import network


def solve(streets, **options):
    return solve_network(network(streets, **options))


def built(result):
    return result.pipes["edge_id"].tolist()


def test_street_is_built_only_above_its_break_even_price():
    # 10,000 EUR of pipe and 8,000 of heat, for 200,000 kWh
    assert solve([(0, 1, 100, 200)], heat_price_eur_per_kwh=0.089).pipes.empty
    assert len(solve([(0, 1, 100, 200)], heat_price_eur_per_kwh=0.091).pipes) == 1


def test_every_term_of_dhmin_adds_up():
    result = solve(
        [(1, 0, 100, 2000)],
        columns={"heat_demand_kwh": 3e6, "connection_share": 0.5},
        heat_cost=0.03,
        concurrence=0.8,
        annuity_factor=0.1,
        pipe_cost_eur_per_m_kw=0.2,
        upkeep_eur_per_m_year=5,
        loss_kw_per_m=0.1,
        loss_share_per_m=1e-4,
    )

    inflow_kw = (2000 * 0.5 * 0.8 + 10) / 0.99
    assert result.pipes[["from_node", "to_node", "capacity_kw"]].values.tolist() == [approx([0, 1, inflow_kw])]
    assert result.costs_eur == approx(
        {"network": 1000 + 500 + 2 * inflow_kw, "heat": inflow_kw * 1000 * 0.03 / 0.8, "revenue": -150_000}
    )
    assert result.proof.objective_eur == approx(sum(result.costs_eur.values()))


def test_forced_connection_serves_all_demand_and_no_empty_street():
    result = solve([(0, 1, 1000, 0), (1, 2, 100, 10), (1, 3, 100, 0)], forced_connection=True)

    assert (built(result), result.proof.objective_eur) == ([10, 11], approx(110_000 - 600))


def test_existing_pipe_is_preferred_up_to_its_size_and_a_second_helps_beyond():
    def pipes_kw(max_kw):
        columns = {"existing": [True, False, False], "max_kw": [max_kw, np.nan, np.nan]}
        streets = [(0, 1, 900, 0), (0, 1, 100, 0), (1, 2, 0, 1000)]
        result = solve(streets, columns=columns, pipe_cost_eur_per_m_kw=0.01)
        return dict(zip(built(result), result.pipes["capacity_kw"], strict=True))

    assert pipes_kw(1000) == approx({10: 1000, 12: 1000})
    assert pipes_kw(700) == approx({10: 700, 11: 300, 12: 1000})


def test_limited_source_takes_the_best_streets_that_fit():
    result = solve([(0, 1, 10, 600), (0, 2, 10, 500), (0, 3, 10, 450)], sources={0: 1000})

    assert (built(result), result.proof.status) == ([11, 12], "optimal")


def test_cheap_source_is_used_up_before_the_dear_one():
    result = solve([(0, 1, 10, 0), (2, 1, 10, 0), (1, 3, 10, 1000)], sources={0: 600, 2: 5000}, heat_cost=[0.01, 0.05])

    assert result.sources["capacity_kw"].tolist() == approx([600, 400])


def test_parallel_edges_loops_zero_lengths_and_separate_pieces_simply_work():
    streets = [(0, 1, 0, 0), (1, 2, 10, 100), (1, 2, 20, 100), (2, 2, 30, 100), (5, 6, 10, 100), (7, 8, 10, 100)]

    result = solve(streets, sources={0: np.inf, 5: np.inf, 9: np.inf})

    assert (built(result), result.proof.objective_eur) == ([10, 11, 12, 13, 14], approx(7000 - 4 * 6000))


def test_fixed_losses_run_in_full_at_part_load_unless_dhmin_is_followed():
    def heat_eur(conventions):
        return solve([(0, 1, 100, 1000)], steps=[(2000, 0.5)], loss_kw_per_m=1, conventions=conventions).costs_eur[
            "heat"
        ]

    assert heat_eur("thesis") == approx(0.04 * (2000 * (500 + 100) + 1100))
    assert heat_eur("dhmin") == approx(0.04 * (2000 * 550 + 2 * 1100))


def test_part_load_comes_from_the_cheap_source_and_the_peak_from_both():
    streets = [(0, 1, 10, 0), (2, 1, 10, 0), (1, 3, 10, 1000)]

    result = solve(streets, sources={0: 600, 2: 5000}, heat_cost=[0.01, 0.05], steps=[(2000, 0.5)])

    assert result.operation["feed_kw"].tolist() == approx([500, 0, 600, 400])


def test_outage_adds_a_link_to_a_second_source_or_ends_the_network():
    def survives(link_m):
        return solve([(0, 1, 100, 1000), (1, 2, link_m, 0)], sources={0: np.inf, 2: np.inf}, outages=True)

    assert survives(499).proof.objective_eur == approx(-100)
    assert survives(499).pipes["capacity_kw"].tolist() == approx([1000, 1000])
    assert survives(501).pipes.empty


def test_failure_of_a_pipe_cuts_off_all_behind_it_unless_it_lies_on_a_ring():
    streets = [(0, 1, 1, 100), (1, 2, 1, 200), (2, 3, 1, 300), (3, 1, 1, 400), (3, 4, 1, 500), (4, 5, 1, 600)]

    assert solve(streets).pipes["cut_off_kw"].tolist() == [2100, 200, 300, 400, 1100, 600]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sources": {7: 100}}, "No source can reach the required edges 10, 11"),
        ({"sources": {0: 900}}, r"nodes 0 can feed 900\.0 kW\. The required edges 10, 11 need at least 1,000\.0 kW"),
        ({"columns": {"max_kw": [750, np.nan]}}, r"250\.0 kW more for the pipe on edge 10"),
        ({"sources": {0: 2000, 2: 300}, "outages": True}, r"nodes 2 can feed 300\.0 kW during the outage of 0"),
    ],
)
def test_forced_demand_that_cannot_be_served_names_the_ids(options, message):
    with pytest.raises(InfeasibleError, match=message):
        solve([(0, 1, 100, 400), (1, 2, 100, 600)], forced_connection=True, **options)


def test_velocity_follows_thesis_table_2_2_and_friction_the_moody_chart():
    cold = network([], supply_temperature_c=10, return_temperature_c=30, roughness_mm=0.05).parameters

    gradient, velocity = gradient_and_velocity(np.array([10_000]), np.array([0.39]), cold)

    assert velocity == approx(1.0, rel=0.01)  # 10 MW at 20 K
    assert gradient == approx(0.0152 * 998 / (2 * 0.39), rel=0.02)  # Re = 3.9e5, relative roughness 1.3e-4


def test_concurrence_falls_from_one_building_to_many():
    assert concurrence(np.array([0.5, 1, 53.84, 1e5]), 0.6) == approx([1, 1, 0.8, 0.6], abs=1e-3)


def test_real_pipes_are_sized_for_the_buildings_behind_them():
    streets = [(0, 1, 200, 10_000), (1, 2, 100, 100), (1, 3, 10, 100)]

    result = solve(streets, columns={"building_count": [5000, 1, 1]}, concurrence=0.5, forced_connection=True)

    pipes = result.pipes
    assert pipes["capacity_kw"].tolist() == approx([5100, 50, 50])
    assert pipes["sizing_kw"].tolist() == approx([5100, 100, 100], rel=1e-3)
    # At 30 K and 150 Pa/m, DN 32 carries about 85 kW, DN 40 125 kW, DN 150 4.1 MW and DN 200 8.4 MW.
    assert pipes["dn"].tolist() == [200, 40, 40]
    worst_path_bar = pipes["pressure_drop_bar"].iloc[:2].sum()
    assert result.sources["pump_head_bar"].tolist() == approx([2 * worst_path_bar + 0.7])
