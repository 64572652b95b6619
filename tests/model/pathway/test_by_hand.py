import pytest

from gisdata.errors import InfeasibleError, InputError
from tests.model.pathway.problems import TECHNOLOGIES, by, options, solved, years

HOUSES = ["sector,kind", "town,individual"]
# 100 kW for 1,000 hours of winter, and 10 kW of hot water for 2,000 hours of summer.
SEASONS = {
    "steps": ["step,hours,season", "winter,1000,winter", "summer,2000,summer"],
    "demand": ["sector,step,heat_kwh", "town,winter,100000", "town,summer,20000"],
}
COAL_OR_GAS = {
    "technologies": [TECHNOLOGIES, "coal boiler,,coal,0.8,20,0", "gas boiler,,gas,1,20,0"],
    "options": options("coal boiler", "gas boiler"),
    "sources": ["source,price_eur_per_kwh", "coal,0.024", "gas,0.05"],
    "emissions": ["pollutant,fuel,kg_per_kwh", "CO2,coal,0.4", "CO2,gas,0.2"],
}


def test_each_years_cost_is_discounted_to_the_first():
    result = solved({"discount_rate": 0.1}, years=years(2025, 2026, 2027))

    assert result.costs["total_eur"].tolist() == pytest.approx([5000] * 3)
    assert result.proof.objective_eur == pytest.approx(5000 + 5000 / 1.1 + 5000 / 1.21)


def test_listed_year_stands_for_those_up_to_the_next_and_the_last_up_to_the_end():
    result = solved({"discount_rate": 0.25, "end_year": 2028}, years=years(2025, 2027))

    assert result.costs["weight"].tolist() == pytest.approx([1 + 0.8, 0.64 + 0.512])


def test_investment_is_paid_as_an_annuity():
    result = solved({"discount_rate": 0.1}, years=years(2025, 2026), technologies=[TECHNOLOGIES, "boiler,,gas,1,2,210"])

    # 21,000 EUR over two years at 10% are 12,100 EUR a year.
    assert result.costs["investment_eur"].tolist() == pytest.approx([12_100, 12_100])
    assert by(result.capacity, "investment_eur", "year") == {2025: 21_000}


@pytest.mark.parametrize(("rate", "chosen"), [(0, "dear but thrifty"), (0.1, "boiler")])
def test_higher_rate_favours_the_smaller_investment(rate, chosen):
    # The thrifty one saves 2,500 EUR a year. Its 40,000 EUR cost 2,000 a year at 0%, and 4,698 at 10%.
    technologies = [TECHNOLOGIES, "boiler,,gas,1,20,0", "dear but thrifty,,gas,2,20,400"]
    result = solved({"discount_rate": rate}, technologies=technologies, options=options("boiler", "dear but thrifty"))

    assert by(result.capacity, "heat_kwh", "technology") == {chosen: 100_000}


def test_stock_and_new_capacity_retire_at_the_end_of_their_lifetime():
    result = solved(
        years=years(2025, 2030, 2035, 2040, 2045),
        technologies=[TECHNOLOGIES, "boiler,,gas,1,10,100"],
        stock=["sector,technology,capacity_kw,build_year,last_year", "town,boiler,60,2020,", "town,boiler,40,,2035"],
    )

    assert by(result.capacity, "existing_kw", "year") == {2025: 100, 2030: 40, 2035: 40}
    assert by(result.capacity, "built_kw", "year") == {2030: 60, 2040: 100}
    assert result.costs["investment_eur"].tolist() == pytest.approx([0, 600, 600, 1000, 1000])


def test_stock_that_is_no_option_runs_on_and_is_not_built_again():
    result = solved(
        **COAL_OR_GAS | {"options": options("gas boiler")},
        pollutants=["pollutant", "CO2"],
        years=years(2025, 2030),
        stock=["sector,technology,capacity_kw,last_year", "town,coal boiler,100,2029"],
    )

    heat_kwh = by(result.capacity, "heat_kwh", "year", "technology")
    assert heat_kwh == {(2025, "coal boiler"): 100_000, (2030, "gas boiler"): 100_000}


@pytest.mark.parametrize(
    ("demand_kwh", "marginal", "cost_eur"), [(20_000, "sawmill", 400), (50_000, "forest", 1200), (100_000, "far", 3700)]
)
def test_supply_curve_is_used_from_its_cheapest_step_to_the_marginal_one(demand_kwh, marginal, cost_eur):
    result = solved(
        demand=["sector,step,heat_kwh", f"town,winter,{demand_kwh}"],
        technologies=[TECHNOLOGIES, "boiler,,wood,1,20,0"],
        sources=[
            "source,fuel,price_eur_per_kwh,max_kwh",
            "sawmill,wood,0.02,30000",
            "forest,wood,0.03,30000",
            "far,wood,0.055,",
        ],
    )

    assert result.fuels["source"][result.fuels["is_marginal"]].tolist() == [marginal]
    assert result.proof.objective_eur == pytest.approx(cost_eur)


def test_supply_curve_ends_where_another_fuel_is_cheaper_and_a_technology_takes_only_what_suits_it():
    result = solved(
        technologies=[TECHNOLOGIES, "boiler,,gas,1,20,0", "stove,,wood,1,20,0"],
        options=options("boiler", "stove"),
        sources=[
            "source,fuel,price_eur_per_kwh,max_kwh",
            *("sawmill,wood,0.02,30000", "far,wood,0.055,", "gas,,0.05,", "straw,,0.001,"),
        ],
    )

    assert by(result.fuels, "fuel_kwh", "source") == {"sawmill": 30_000, "gas": 70_000}


@pytest.mark.parametrize(("kind", "cheap_kwh"), [("network", 70_000), ("individual", 60_000)])
def test_heaters_of_single_users_produce_in_proportion_to_their_capacity(kind, cheap_kwh):
    # In a network the cheap half of the capacity takes the whole summer. Among houses it takes half of every step.
    result = solved(
        **SEASONS,
        sectors=["sector,kind", f"town,{kind}"],
        technologies=[TECHNOLOGIES, "cheap,,gas,2,20,0", "dear,,gas,1,20,0"],
        options=["sector,technology,max_kw", "town,cheap,50", "town,dear,"],
    )

    assert by(result.capacity, "heat_kwh", "technology") == {"cheap": cheap_kwh, "dear": 120_000 - cheap_kwh}
    assert by(result.operation, "heat_kwh", "technology", "step")["cheap", "winter"] == 50_000


def test_full_load_hours_size_the_heaters_above_the_steps_peak():
    result = solved(sectors=["sector,kind,full_load_hours", "town,individual,500"])

    assert by(result.capacity, "capacity_kw", "technology") == {"boiler": 200}


@pytest.mark.parametrize(("eur_per_t", "chosen", "cost_eur"), [(66, "coal boiler", 6300), (67, "gas boiler", 6340)])
def test_external_cost_changes_the_choice(eur_per_t, chosen, cost_eur):
    # Coal costs 3,000 EUR and emits 50 t, gas 5,000 EUR and 20 t: they are even at 66.67 EUR/t.
    result = solved(**COAL_OR_GAS, pollutants=["pollutant,cost_eur_per_t", f"CO2,{eur_per_t}"])

    assert by(result.capacity, "heat_kwh", "technology") == {chosen: 100_000}
    assert result.proof.objective_eur == pytest.approx(cost_eur)


def test_each_pollutant_has_its_own_cost_and_a_technologys_factor_wins_over_its_fuels():
    emissions = ["pollutant,technology,fuel,kg_per_kwh", "dust,boiler,,0.001", "dust,,gas,0.5", "CO2,,gas,0.2"]
    result = solved(emissions=emissions, pollutants=["pollutant,cost_eur_per_t", "CO2,10", "dust,3000"])

    assert by(result.emissions, "external_eur", "pollutant") == {"CO2": 200, "dust": 300}


def test_cap_holds_from_its_first_year_and_falls_on_a_straight_line():
    pollutants = ["pollutant,year,cap_t", "CO2,2030,44", "CO2,2040,20"]
    result = solved(**COAL_OR_GAS, years=years(2025, 2030, 2035, 2040), pollutants=pollutants)

    assert by(result.emissions, "emitted_t", "year") == {2025: 50, 2030: 44, 2035: 32, 2040: 20}


def test_prices_change_by_year():
    sources = ["source,year,price_eur_per_kwh", "gas,2025,0.05", "gas,2035,0.09"]
    result = solved(years=years(2025, 2030, 2035, 2040), sources=sources)

    assert result.costs["fuel_eur"].tolist() == pytest.approx([5000, 7000, 9000, 9000])


def test_renovation_lowers_space_heat_and_not_hot_water():
    # After ten years a fifth of the buildings saves half of the 90,000 kWh of space heat.
    result = solved({"renovation_rate": 0.02}, **SEASONS, years=years(2025, 2035))

    assert by(result.capacity, "heat_kwh", "year") == {2025: 120_000, 2035: 111_000}


def test_chp_covers_the_towns_power_and_exports_the_rest():
    result = solved(
        {"import_price_eur_per_kwh": 0.2, "export_price_eur_per_kwh": 0.04},
        steps=SEASONS["steps"],
        demand=["sector,step,heat_kwh,power_kwh", "town,winter,100000,10000", "town,summer,0,5000"],
        technologies=["technology,fuel,efficiency,power_share,lifetime_years,cost_eur_per_kw", "chp,gas,0.5,0.2,20,0"],
        options=options("chp"),
    )

    # In summer a kWh of power would burn 10 kWh of gas, so it is imported.
    assert by(result.power, "export_kwh", "step") == {"winter": 15_000}
    assert by(result.power, "import_kwh", "step") == {"summer": 5000}
    assert result.proof.objective_eur == pytest.approx(250_000 * 0.05 + 5000 * 0.2 - 15_000 * 0.04)


def test_heat_pump_takes_power_at_each_steps_efficiency_and_bears_its_emissions():
    result = solved(
        {"import_price_eur_per_kwh": 0.2},
        **SEASONS,
        technologies=[TECHNOLOGIES, "boiler,,electricity,2,20,0"],
        availability=["technology,step,efficiency", "boiler,summer,4"],
        pollutants=["pollutant", "CO2"],
        emissions=["pollutant,fuel,kg_per_kwh", "CO2,electricity,0.1"],
    )

    assert by(result.power, "import_kwh", "step") == {"winter": 50_000, "summer": 5000}
    assert by(result.capacity, "co2_t", "technology") == {"boiler": 5.5}


def test_solid_fuel_rests_in_summer_when_its_users_need_a_water_heater():
    result = solved(
        {"import_price_eur_per_kwh": 0.01},
        **SEASONS,
        sectors=HOUSES,
        technologies=[TECHNOLOGIES, "stove,solid_fuel,gas,1,20,1", "immersion,water_heater,electricity,1,20,1"],
        options=options("stove", "immersion"),
    )

    # Power is the cheaper, and still heats nothing in winter.
    heat_kwh = by(result.operation, "heat_kwh", "technology", "step")
    assert heat_kwh == {("stove", "winter"): 100_000, ("immersion", "summer"): 20_000}
    assert by(result.capacity, "capacity_kw", "technology") == {"stove": 100, "immersion": 10}


def test_collectors_give_less_in_winter_and_replace_no_heater():
    result = solved(
        **SEASONS,
        sectors=HOUSES,
        technologies=[TECHNOLOGIES, "boiler,,gas,1,20,1", "sun,solar,,,20,1"],
        options=options("boiler", "sun"),
    )

    # 10 kW cover the summer. More would give no more in winter, which is tied to what the summer uses.
    assert by(result.capacity, "capacity_kw", "technology") == {"boiler": 100, "sun": 10}
    heat_kwh = by(result.operation, "heat_kwh", "technology", "step")
    assert heat_kwh == {("sun", "summer"): 20_000, ("sun", "winter"): 3000, ("boiler", "winter"): 97_000}


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"years": years(2025, 2035, 2030)}, r"years.csv, row 4: the year 2030 does not come after 2035"),
        (
            {"sources": ["source,year,price_eur_per_kwh", "gas,2030,0.05", "gas,2025,0.04"]},
            r"sources.csv, row 3: the year 2025 does not come after 2030",
        ),
        (
            {
                "sectors": ["sector,kind", "town,network", "farms,individual"],
                "demand": ["sector,step,heat_kwh", "town,winter,1", "farms,winter,1"],
            },
            r'sectors.csv, row 3: in 2025 no technology can heat the sector "farms"',
        ),
        (
            {"years": years(2025, 2045), "options": ["sector,technology,last_year", "town,boiler,2030"]},
            r'sectors.csv, row 2: in 2045 no technology can heat the sector "town"',
        ),
        (
            SEASONS | {"sectors": HOUSES, "technologies": [TECHNOLOGIES, "boiler,solid_fuel,gas,1,20,0"]},
            r'sectors.csv, row 2: in 2025 nothing gives the sector "town" hot water in summer',
        ),
        (
            {
                "years": years(2025, 2030),
                "sources": ["source,fuel,year,price_eur_per_kwh", "a,gas,,0.05", "b,gas,2025,0.06", "b,gas,2030,0.04"],
            },
            r"sources.csv, row 4: in 2030 the supply curve of gas falls, from 0.05 to 0.04 EUR/kWh at b",
        ),
        ({"technologies": [TECHNOLOGIES, "boiler,,gass,1,20,0"]}, r'technologies.csv, row 2: fuel is "gass"'),
        ({"technologies": [TECHNOLOGIES, "boiler,,electricity,1,20,0"]}, "needs power, but gives no price"),
        ({"stock": ["sector,technology,capacity_kw", "town,boiler,5"]}, "stock.csv, row 2: it has no build_year"),
        ({"pollutants": ["pollutant,cap", "CO2,5"]}, 'Rename it to "cap_t"'),
        ({"pollutants": ["pollutant,year,cap_t", "CO2,2030,5"]}, "row 2: the cap starts after 2025"),
        ({"pollutants": ["pollutant", "CO2"]}, "pollutants.csv, row 2: nothing emits CO2"),
    ],
)
def test_bad_table_is_refused_with_its_row(tables, message):
    with pytest.raises(InputError, match=message):
        solved(**tables)


def test_cap_that_cannot_be_met_names_its_year_its_row_and_what_would_do():
    pollutants = ["pollutant,year,cap_t", "CO2,2025,30", "CO2,2030,15"]

    with pytest.raises(InfeasibleError, match=r"row 3: in 2030 the cap on CO2 is 15 t, and would have to be 20 t"):
        solved(**COAL_OR_GAS, years=years(2025, 2030), pollutants=pollutants)


def test_fuel_that_runs_out_names_the_year_the_sector_and_the_source():
    sources = ["source,year,price_eur_per_kwh,max_kwh", "gas,2025,0.05,100000", "gas,2030,,75000"]

    with pytest.raises(InfeasibleError, match=r'row 2: in 2030 .* "town" fall short by 25 kW.* used up: gas'):
        solved(years=years(2025, 2030), sources=sources)


def test_endless_profit_is_refused():
    technologies = ["technology,fuel,efficiency,power_share,lifetime_years", "boiler,gas,1,0.5,20"]

    with pytest.raises(InputError, match="falls without end"):
        solved({"import_price_eur_per_kwh": 0.3, "export_price_eur_per_kwh": 0.3}, technologies=technologies)
