from dataclasses import replace

import pytest
from pytest import approx  # noqa: PT013

from gisdata.errors import InfeasibleError, InputError
from tests.model.multi_energy.problems import grid, hub, line, plant, solved

POWER = line(price_eur_per_kwh=0.2)
GAS = line(price_eur_per_kwh=0.05)
BOTH_SOURCES = [(0, "power", 1e4), (0, "gas", 1e4)]
HEATERS = {"boiler": hub({"gas": -1, "heat": 1, "CO2": 0.2}), "pump": hub({"power": -1, "heat": 2})}


def cost(problem):
    return solved(problem).proof.objective_eur


def capacities(table, key):
    return table.groupby(key)["capacity_kw"].sum().to_dict()


def heated_street(gas=GAS, co2=None, processes=HEATERS, **more):
    commodities = {"power": POWER, "gas": gas, "heat": {}, "CO2": co2 or {}}
    return grid(commodities, [(0, 1, {"power": 1, "heat": 10})], BOTH_SOURCES, processes, **more)


def test_line_pays_for_its_length_and_for_all_that_enters_it():
    power = line(2, price_eur_per_kwh=0.2, cost_eur_per_m_kw=0.1, upkeep_eur_per_m_kw=0.01)

    result = solved(grid({"power": power}, [(1, 0, {"power": 10}), (1, 2, {"power": 5})], [(0, "power", 99)]))

    assert result.lines[["from_node", "to_node"]].to_numpy().tolist() == [[0, 1], [1, 2]]
    assert result.lines["capacity_kw"].tolist() == approx([15, 5])
    assert result.costs[["investment_eur", "upkeep_eur", "running_eur"]].sum().tolist() == approx([400 + 200, 20, 3000])


def test_losses_are_fed_in_on_top_of_the_demand():
    heat = line(0, price_eur_per_kwh=1, loss_kw_per_m=0.02, loss_share_per_m=0.001)

    result = solved(grid({"heat": heat}, [(0, 1, {}), (1, 2, {"heat": 7})], [(0, "heat", 99)]))

    assert result.flows["inflow_kw"].tolist() == approx([(10 + 2) / 0.9, (7 + 2) / 0.9])
    assert result.lines["loss_kwh"].sum() == approx(1000 * (12 / 0.9 - 7))


@pytest.mark.parametrize(("idle_lines_lose", "kwh"), [(False, 12_000), (True, 14_000)])
def test_idle_line_has_its_fixed_loss_only_if_asked(idle_lines_lose, kwh):
    steps = [{"hours": 1000}, {"hours": 1000, "heat": 0}]
    heat = line(0, price_eur_per_kwh=1, loss_kw_per_m=0.02)

    street = grid(
        {"heat": heat}, [(0, 1, {"heat": 10})], [(0, "heat", 99)], steps=steps, idle_lines_lose=idle_lines_lose
    )

    assert cost(street) == approx(kwh)


def test_line_is_fed_at_one_end_only():
    with pytest.raises(InfeasibleError, match="fed at one end only"):
        solved(grid({"power": POWER}, [(0, 1, {"power": 10})], [(0, "power", 6), (1, "power", 6)]))


def test_full_line_makes_a_detour_necessary():
    edges = [(0, 1, {}), (0, 2, {}), (2, 1, {}), (1, 3, {"power": 8}), (1, 4, {"power": 8})]

    assert cost(grid({"power": line(max_kw=20)}, edges, [(0, "power", 99)])) == approx(300)
    assert cost(grid({"power": line(max_kw=10)}, edges, [(0, "power", 99)])) == approx(500)


def test_gas_is_laid_only_below_its_break_even_cost():
    """Gas saves 1,000 - 500 EUR a year on 100 m."""
    assert capacities(solved(heated_street(GAS | {"cost_eur_per_m": 4.9})).hubs, "process") == approx({"boiler": 10})
    assert capacities(solved(heated_street(GAS | {"cost_eur_per_m": 5.1})).hubs, "process") == approx({"pump": 5})


def test_emission_limit_moves_just_enough_heat_to_the_heat_pump():
    result = solved(heated_street(co2={"max_per_year": 1200}))

    assert capacities(result.hubs, "process") == approx({"boiler": 6, "pump": 2})
    assert result.emissions["co2_t"].sum() == approx(1.2)


def test_emissions_of_a_source_count_towards_the_limit():
    street = heated_street(GAS | {"co2_kg_per_kwh": 0.1}, co2={"max_per_year": 1200})

    assert capacities(solved(street).hubs, "process") == approx({"boiler": 4, "pump": 3})


def test_proportional_hubs_cannot_split_base_and_peak_load():
    processes = {"base": hub({"gas": -1, "heat": 2}, cost_eur_per_kw=20), "peak": hub({"gas": -1, "heat": 1})}
    steps = [{"hours": 10}, {"hours": 1000, "heat": 0.5}]

    free, following = (
        solved(heated_street(processes=processes, steps=steps, proportional_hubs=x)) for x in (False, True)
    )

    assert capacities(free.hubs, "process") == approx({"base": 2.5, "peak": 5})
    assert capacities(following.hubs, "process") == approx({"base": 5})


def test_hub_cannot_feed_the_next_street():
    edges = [(0, 1, {"heat": 1}), (1, 2, {"heat": 1})]

    result = solved(grid({"gas": line(9), "heat": line(0)}, edges, [(0, "gas", 99)], {"boiler": HEATERS["boiler"]}))

    assert (result.proof.objective_eur, len(result.hubs)) == (approx(1800), 2)


def engine_town(**figures):
    engine = plant({"gas": -1, "power": 0.5}, cost_eur_per_kw=1, **figures.pop("engine"))
    edges = [(0, 1, {"power": 10}), (1, 2, {"power": 10})]
    return grid({"power": POWER, "gas": GAS}, edges, BOTH_SOURCES, {"engine": engine}, **figures)


@pytest.mark.parametrize(
    ("engine", "kw", "eur"),
    [
        ({"cost_eur": 1900}, 40, 200 + 1900 + 40 + 2000),
        ({"cost_eur": 2000}, 0, 200 + 4000),
        ({"min_kw": 1900}, 1900, 200 + 1900 + 2000),
        ({"min_kw": 2100}, 0, 200 + 4000),
        ({"max_kw": 10}, 10, 200 + 10 + 500 + 3000),
        ({"running_cost_eur_per_kwh": 0.01, "upkeep_eur_per_kw": 2}, 40, 200 + 120 + 400 + 2000),
    ],
)
def test_plant_is_built_where_it_pays_for_its_fixed_cost_and_least_size(engine, kw, eur):
    result = solved(engine_town(engine=engine, sites=[0]))

    assert (result.plants["capacity_kw"].sum(), result.proof.objective_eur) == approx((kw, eur))


def test_plant_at_a_candidate_site_needs_gas_laid_to_it():
    result = solved(engine_town(engine={}, sites=[2]))

    assert result.plants["node_id"].tolist() == [2]
    assert result.proof.objective_eur == approx(200 + 200 + 40 + 2000)


def test_surplus_of_a_by_product_is_thrown_away():
    chp = plant({"gas": -1, "power": 0.5, "heat": 0.4})
    commodities = {"power": line(0), "gas": GAS, "heat": line(0)}

    result = solved(grid(commodities, [(0, 1, {"power": 10, "heat": 1})], [(0, "gas", 99)], {"chp": chp}))

    assert result.balance.query("kind == 'surplus'").set_index("commodity")["per_year"].to_dict() == approx(
        {"heat": -7000}
    )


def test_existing_capacity_costs_only_upkeep_and_can_be_added_to():
    power = line(2, cost_eur_per_m_kw=0.1, upkeep_eur_per_m_kw=0.01)

    def with_cable(kw):
        return solved(
            grid({"power": power}, [(0, 1, {"power": 10})], [(0, "power", 99)], existing=[("power", 0, None, kw)])
        )

    assert with_cable(50).proof.objective_eur == approx(10)
    assert with_cable(6).proof.objective_eur == approx(10 + 200 + 40)
    assert with_cable(6).lines["new_kw"].tolist() == approx([4])


def test_existing_plant_and_hub_are_used_for_nothing():
    town = engine_town(engine={"cost_eur": 9000}, existing=[("engine", None, 0, 30)])
    dear = {name: each | {"cost_eur_per_kw": 99} for name, each in HEATERS.items()}

    assert cost(town) == approx(200 + 1500 + 1000)
    assert cost(heated_street(processes=dear, existing=[("pump", 0, None, 5)])) == approx(100 + 200 + 1000)


def test_existing_capacity_in_a_place_that_cannot_have_it_is_named():
    with pytest.raises(InputError, match='"engine" is no line, hub or plant that can stand on edge 1'):
        engine_town(engine={}, existing=[("engine", 1, None, 30)])


def test_outage_of_either_source_is_survived_by_feeding_the_other_way():
    edges, sources = [(0, 1, {"power": 10}), (1, 2, {}), (2, 3, {"power": 4})], [(0, "power", 20), (3, "power", 20)]
    power = line(cost_eur_per_m_kw=0.01, price_eur_per_kwh=0.1)

    plain, safe = (solved(grid({"power": power}, edges, sources, outages=outages)) for outages in (False, True))

    assert plain.proof.objective_eur == approx(200 + 14 + 1400)
    assert safe.lines["capacity_kw"].tolist() == approx([14, 10, 14])
    assert safe.proof.objective_eur == approx(300 + 38 + 1400)


def test_outage_that_cannot_be_survived_names_the_source():
    with pytest.raises(InfeasibleError, match='"t0 without power at 0", 4 kW of power are missing'):
        solved(grid({"power": POWER}, [(0, 1, {"power": 10})], [(0, "power", 20), (1, "power", 6)], outages=True))


def test_required_line_is_built_though_nothing_needs_it():
    street = heated_street(GAS | {"cost_eur_per_m": 9, "price_eur_per_kwh": 1})

    assert cost(replace(street, lines=street.lines.assign(required=True))) == approx(100 + 900 + 200 + 1000)


def test_street_without_a_way_to_a_source_is_named():
    with pytest.raises(InfeasibleError, match=r"3 kW of power are missing at best, on the edges 1\."):
        solved(grid({"power": POWER}, [(0, 1, {"power": 10}), (2, 3, {"power": 3})], [(0, "power", 20)]))


def test_limit_that_cannot_be_kept_gives_the_least_amount():
    with pytest.raises(InfeasibleError, match=r"CO2 within 1,200 a year .* at least 2,000, which is 800 more"):
        solved(heated_street(co2={"max_per_year": 1200}, processes={"boiler": HEATERS["boiler"]}))


@pytest.mark.parametrize(
    ("processes", "cause"),
    [
        ({"stove": hub({"CO2": -1, "heat": 1})}, "no source gives it"),
        ({"works": plant({"gas": -1, "heat": 1})}, "no line may carry it"),
    ],
)
def test_demand_that_nothing_can_supply_is_named(processes, cause):
    with pytest.raises(InputError, match=f"demand for heat, but nothing can supply it: {cause}"):
        solved(heated_street(processes=processes))


def test_there_is_a_valid_supply_without_any_time():
    proof = solved(engine_town(engine={"cost_eur": 1900}), time_limit_s=0).proof

    assert proof.lower_bound_eur <= 4140 + 1e-6
    assert 4140 - 1e-6 <= proof.objective_eur < 7000
