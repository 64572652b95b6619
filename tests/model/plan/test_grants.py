from dataclasses import replace

import pytest

from model.plan.network_tables import building_options
from model.plan.rates import annual_rates
from model.plan.solve import solve_plan
from model.settings import SolverSettings
from tests.model.business.ventures import terms_of
from tests.model.plan.problems import plant, solve, system, town

RULES = {"business.vat_rate": 0.25, "business.subsidies.households.first_dwelling_eur": 5000}


def street(**settings):
    """Wood for 20 MWh costs 2,000 and a stove 1,000. For the network, wood costs 400 and all that is built 3,000."""
    problem = town(
        [(0, 1, 20, 20_000)],
        on_site={"stove": system("wood", cost_eur_per_building=1000, efficiency=1.5)},
        plants={"boiler": plant("wood", cost_eur_per_kw=50)},
        site_eur=300,
        substation_cost_eur_per_building=200,
    )
    terms = replace(terms_of(RULES | settings), supply=problem.supply, network=problem.network)
    return replace(problem, buildings=problem.buildings.assign(use="house"), grants=terms)


def test_grants_can_make_a_network_the_cheaper_and_stand_apart_from_the_whole_costs():
    problem = street(**{"business.subsidies.networks.grant_share": 0.4})

    result = solve_plan(problem, SolverSettings(gap=0), with_outlook=True)

    assert solve(replace(problem, grants=None)).pipes.empty
    assert result.on_site_only_eur == pytest.approx(3000 - 300)
    assert result.proof.objective_eur == pytest.approx(3400 - 1200)
    assert {kind: round(eur) for kind, eur in result.costs_eur.items() if round(eur)} == {
        "pipes": 2000,
        "house_connections": 200,
        "plants": 800,
        "energy": 400,
        "grants": -1200,
    }
    assert result.outlook.tipping_points["pipe_cost"] == pytest.approx(500 / 1200)


def test_grant_on_a_heater_is_capped_with_vat_and_counted_without():
    options = building_options(annual_rates(street(**{"business.subsidies.households.first_dwelling_eur": 500})))

    assert options[["annual_cost_eur", "grant_eur"]].iloc[0].tolist() == pytest.approx([2880, 0.3 * 500 / 1.25])
