import pytest
from pytest import approx  # noqa: PT013

from gisdata.errors import InfeasibleError, InputError
from model.plan.solve import solve_plan
from model.settings import SolverSettings
from model.solving.clock import Clock
from model.supply.technologies import annuity_factor
from tests.model.plan.problems import heat_kwh, plant, solve, system, town

STREET = [(0, 1, 100, 1_000_000)]


def by_technology(result, column):
    return result.plants.groupby("technology")[column].sum().to_dict()


def test_annuity_is_the_thesis_figure():
    assert annuity_factor(0.06, 40) == approx(0.067, abs=0.001)
    assert annuity_factor(0, 40) == 1 / 40


def test_street_is_built_only_above_its_break_even_demand():
    # 10,000 EUR of pipe against 0.06 EUR saved per kWh
    assert solve(town([(0, 1, 100, 166_000)])).pipes.empty
    assert len(solve(town([(0, 1, 100, 167_000)])).pipes) == 1


def test_every_cost_of_one_street_adds_up():
    result = solve(
        town(
            STREET,
            on_site={"boiler": system(cost_eur_per_building=2000, cost_eur_per_kw=10, efficiency=0.8)},
            plants={"boiler": plant(cost_eur_per_kw=20, upkeep_share=0.1, running_cost_eur_per_kwh=0.001)},
            site_eur=3000,
            policy={"co2_price_eur_per_t": 100},
            connection_share=0.6,
            concurrence=0.5,
            loss_kw_per_m=0.1,
            pipe_cost_eur_per_m_kw=0.01,
            upkeep_eur_per_m_year=5,
            service_pipe_cost_eur_per_m=50,
            substation_cost_eur_per_building=1000,
            substation_cost_eur_per_kw=2,
        )
    )

    flow_kw = 500 * 0.6 * 0.5 + 10
    made_kwh, burnt_on_site_kwh = 600_000 + 10 * 8760, 400_000 / 0.8
    assert result.pipes[["capacity_kw", "loss_kwh"]].values.tolist() == [approx([flow_kw, 87_600])]
    assert result.plants[["capacity_kw", "heat_kwh"]].values.tolist() == [approx([flow_kw, made_kwh])]
    assert heat_kwh(result) == approx({"network": 600_000, "boiler": 400_000})
    assert result.co2_t == approx(237.52)
    assert result.costs_eur == approx(
        {
            "pipes": 100 * (100 + 5 + 0.01 * flow_kw),
            "house_connections": 0.6 * (20 * 50 + 1000 + 500 * 2),
            "plants": 3000 + 22 * flow_kw + 0.001 * made_kwh,
            "on_site_systems": 0.4 * (2000 + 500 * 10),
            "energy": 0.04 * made_kwh + 0.10 * burnt_on_site_kwh,
            "co2_price": 23_752,
            **dict.fromkeys(["solar", "insulation", "power_import", "power_sales"], 0),
        }
    )
    assert result.proof.objective_eur == approx(sum(result.costs_eur.values()))
    assert result.on_site_only_eur == approx(7000 + 1_250_000 * 0.12)
    assert (result.proof.status, result.proof.gap) == ("optimal", approx(0, abs=1e-6))


def test_rich_street_pays_for_the_empty_one_that_leads_to_it():
    def pipes(link_m):
        return solve(town([(1, 0, link_m, 0), (1, 2, 100, 1_000_000)])).pipes[["from_node", "to_node"]].values.tolist()

    assert pipes(499) == [[0, 1], [1, 2]]
    assert pipes(501) == []


def test_ring_of_streets_cannot_heat_itself():
    ring = [(1, 2, 10, 500_000), (2, 3, 10, 500_000), (3, 1, 10, 500_000)]

    assert solve(town([(0, 1, 5000, 0), *ring])).pipes.empty


def test_second_plant_is_opened_only_where_it_is_cheaper_than_a_link():
    def sites(site_eur):
        streets = [(0, 1, 100, 1e6), (1, 2, 200, 0), (2, 3, 100, 1e6)]
        return solve(town(streets, sites={0: 0, 3: 0}, site_eur=site_eur)).plants["node_id"].nunique()

    assert (sites(19_000), sites(21_000)) == (2, 1)


def test_loss_by_size_compounds_along_the_way():
    result = solve(town([(0, 1, 100, 0), (1, 2, 100, 1e6)], loss_share_per_m=1e-4))

    assert result.pipes["capacity_kw"].tolist() == approx([500 / 0.99**2, 500 / 0.99])
    assert result.plants["heat_kwh"].sum() == approx(1e6 + 8760 * (500 / 0.99**2 - 500))


def test_dear_plant_takes_the_base_load_and_cheap_one_the_peak():
    # Wood saves 0.02 EUR/kWh for 50 EUR/kW, which pays from 2,500 hours on.
    plants = {"wood": plant("wood", cost_eur_per_kw=50), "gas": plant()}

    result = solve(town([(0, 1, 100, 1_076_000)], steps=[(1000, 1, 0), (7760, 1 / 3, 0)], plants=plants))

    assert by_technology(result, "heat_kwh") == approx({"wood": 876_000, "gas": 200_000})
    assert by_technology(result, "capacity_kw") == approx({"wood": 100, "gas": 538 - 100})


def test_heat_pump_efficiency_follows_each_step():
    # 0.5 * 320 K over a lift of 40 K and of 20 K gives 4 and 8.
    pump = system("electricity", heat_source="air", supply_temperature_c=46.85, efficiency=0.5)
    steps = [(4380, 1, 6.85), (4380, 0.25, 26.85)]

    result = solve(town(STREET, steps=steps, on_site={"pump": pump}, enabled=False))

    assert result.proof.objective_eur == approx(0.30 * (800_000 / 4 + 200_000 / 8))


def test_waste_heat_serves_only_the_network_that_it_feeds_and_only_up_to_its_limit():
    def made_kwh(waste_heat_kw):
        streets = [(0, 1, 100, 876_000), (2, 3, 100, 876_000)]
        plants = {"waste": plant("waste_heat"), "gas": plant()}
        result = solve(town(streets, sites={0: waste_heat_kw, 2: 0}, plants=plants))
        return by_technology(result, "heat_kwh")

    assert made_kwh(5000) == approx({"waste": 876_000, "gas": 876_000})
    assert made_kwh(50) == approx({"waste": 438_000, "gas": 876_000 + 438_000})


def test_chp_earns_for_its_power_and_is_credited_with_the_grid_emissions():
    chp = plant(efficiency=0.5, power_per_heat=0.8, power_price_eur_per_kwh=0.09)

    result = solve(town(STREET, plants={"chp": chp}))

    assert result.costs_eur["power_sales"] == approx(-72_000)
    assert result.proof.objective_eur == approx(10_000 + 80_000 - 72_000)
    assert result.co2_t == approx(400 - 80)


TWO_SYSTEMS = {"gas": system(), "electric": system("electricity")}


def test_co2_price_turns_the_choice_where_the_costs_cross():
    def choice(price):
        return list(
            heat_kwh(solve(town(STREET, on_site=TWO_SYSTEMS, enabled=False, policy={"co2_price_eur_per_t": price})))
        )

    assert (choice(1990), choice(2010)) == (["gas"], ["electric"])


def test_cap_is_met_exactly_by_a_share_of_clean_systems():
    result = solve(town(STREET, on_site=TWO_SYSTEMS, enabled=False, policy={"co2_cap_t": 175}))

    assert heat_kwh(result) == approx({"gas": 750_000, "electric": 250_000})
    assert result.proof.objective_eur == approx(150_000)


def test_cap_can_force_a_network_that_does_not_pay():
    result = solve(town([(0, 1, 5000, 1e6)], plants={"wood": plant("wood")}, policy={"co2_cap_t": 50}))

    assert (result.proof.objective_eur, result.co2_t, result.on_site_only_eur) == (approx(520_000), approx(20), None)


def test_biomass_is_limited_for_the_whole_town():
    plants = {"wood": plant("wood", efficiency=0.8), "gas": plant()}

    result = solve(town(STREET, plants=plants, policy={"biomass_share": 0.25}))

    assert by_technology(result, "heat_kwh") == approx({"wood": 200_000, "gas": 800_000})


def test_impossible_cap_names_the_lowest_and_that_one_works():
    def capped(cap_t):
        policy = {"co2_cap_t": cap_t, "biomass_share": 0.5}
        plants = {"wood": plant("wood"), "electric": plant("electricity")}
        return solve(town([(0, 1, 5000, 1e6)], on_site=TWO_SYSTEMS, plants=plants, policy=policy))

    # Half from wood at 20 g, and half from power at 100 g.
    with pytest.raises(InfeasibleError, match=r"The lowest that can be met is 60\.1 t a year, which is 20\.1 more"):
        capped(40)
    assert capped(60.1).co2_t == approx(60, abs=0.1)


def test_impossible_biomass_limit_is_named_too():
    with pytest.raises(InfeasibleError, match=r"policy\.biomass_share = 0\.5\. The lowest that can be met is 1\.25"):
        solve(town(STREET, on_site={"w": system("wood", efficiency=0.8)}, enabled=False, policy={"biomass_share": 0.5}))


@pytest.mark.parametrize("change", [{"enabled": False}, {"connection_share": 0}, {"plants": {}}, {"sites": {9: 0}}])
def test_without_a_possible_network_all_is_heated_on_site(change):
    result = solve(town(STREET, **change))

    assert (heat_kwh(result), result.proof.status) == (approx({"boiler": 1e6}), "optimal")


def streets_beyond_a_limited_site():
    """The bound lets the site serve both streets in part, and only one whole fits."""
    return town([(0, 1, 100, 1e6), (0, 2, 100, 1e6)], max_kw=800)


# One pipe, its fuel, and the other street heated on site
BEST_WITH_ONE_STREET_EUR = 10_000 + 40_000 + 100_000


@pytest.mark.parametrize(("clock", "status"), [(Clock(0), "time_limit"), (Clock(60, lambda: True), "interrupted")])
def test_there_is_a_plan_with_a_true_gap_however_early_the_solve_stops(clock, status):
    result = solve_plan(streets_beyond_a_limited_site(), SolverSettings(gap=0), clock)

    assert result.proof.status == status
    assert result.proof.lower_bound_eur < BEST_WITH_ONE_STREET_EUR == approx(result.proof.objective_eur)


def test_any_pyomo_solver_can_be_named():
    result = solve(streets_beyond_a_limited_site(), name="appsi_highs")

    assert (result.proof.status, result.proof.lower_bound_eur) == ("optimal", approx(BEST_WITH_ONE_STREET_EUR))
    with pytest.raises(InputError, match='"hihgs", and Pyomo finds no such solver'):
        solve(streets_beyond_a_limited_site(), name="hihgs")


def test_existing_pipe_costs_only_upkeep_and_carries_no_more_than_its_size():
    def plan(max_kw):
        return solve(town([(0, 1, 5000, 1e6)], rules={"existing": True, "max_kw": max_kw}, upkeep_eur_per_m_year=1))

    assert plan(500).proof.objective_eur == approx(5000 + 40_000)
    assert plan(499).pipes.empty


def test_required_street_is_built_at_a_loss_and_a_forbidden_one_is_gone_around():
    streets = [(0, 1, 100, 0), (0, 1, 900, 0), (1, 2, 100, 100_000)]

    result = solve(town(streets, rules={"forbidden": [True, False, False], "required": [False, False, True]}))

    assert result.pipes["edge_id"].tolist() == [11, 12]
    assert (result.proof.objective_eur, result.on_site_only_eur) == (approx(104_000), approx(10_000))


def test_site_feeds_no_more_than_its_limit_and_required_load_beyond_it_is_refused():
    streets = [(0, 1, 100, 1e6), (0, 2, 100, 1.2e6)]

    assert solve(town(streets, max_kw=1000)).pipes["edge_id"].tolist() == [11]
    with pytest.raises(InfeasibleError, match=r"edges 10, 11 need at least 1,100\.0 kW, which is 100\.0 kW more"):
        solve(town(streets, max_kw=1000, rules={"required": True}))
