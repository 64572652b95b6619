import pandas as pd
import pytest

from tests.workflows.results import summary_of
from workflows.outputs.plan_wording import describe, headline_figures
from workflows.outputs.recommendation import explanation, headline, network_lines, tipping_lines
from workflows.stages.network_layers import source_in_words

NEAREST = {"name": "Dorf", "saving_eur": -25_000, "annual_cost_eur": 100_000}
NEW_KEYS = ("verdict", "outlook", "networks", "nearest_network", "supply_areas", "review_areas", "tipping_points")


def summary(case, **metres):
    lengths = {f"{name}_m": metres.get(name, 0) for name in ("existing", "required", "firm", "marginal", "possible")}
    return {
        "verdict": {"case": case} | lengths,
        "outlook": {"cost_change": 0.15, "complete": case != "unchecked"},
        "network_length_m": sum(metres.values()) - lengths["possible_m"],
        "nearest_network": NEAREST,
        "networks": [NEAREST] if case == "possible" else [],
        "saving_eur": None if case == "needed" else 1,
        "gap": 0,
    }


@pytest.mark.parametrize(
    ("given", "sentence"),
    [
        (
            summary("firm", firm=3000, marginal=40),
            "plan for 3.0 km of network (firm); 40 m is worth a study (marginal)",
        ),
        (summary("marginal", marginal=5400), "5.4 km of network is worth a study (marginal)"),
        (
            summary("possible", possible=2000),
            "no network pays; 2.0 km of network is under review (possible); "
            "Dorf comes nearest, and would have to be 25% cheaper",
        ),
        (summary("nearest"), "no network pays; Dorf comes nearest, and would have to be 25% cheaper"),
        (summary("none") | {"gap": 0.05}, "no network was found that pays"),
        (summary("existing", existing=9000, firm=500), "9.0 km of network is already there; plan for 0.5 km (firm)"),
        (summary("required", required=700), "0.7 km of network is required"),
        (summary("switched_off"), "networks are switched off, so none was examined"),
        (
            summary("unchecked", firm=800),
            "the search was cut short, so it is not known how sure its 0.8 km of network is",
        ),
    ],
)
def test_headline_follows_the_evidence(given, sentence):
    assert headline(given) == sentence


def test_explanation_claims_nothing_that_was_not_tested():
    assert explanation(summary("firm", firm=800)) == ["Firm: it stays if networks cost 15% more."]
    assert "Firm" not in " ".join(explanation(summary("unchecked", firm=800)))
    assert explanation(summary("needed", firm=800))[0] == "The limits cannot be kept without a network."


def test_first_five_networks_are_described_and_one_with_several_sites_its_best_area():
    network = {"verdict": "firm", "length_m": 1200, "break_even_eur_per_mwh": 131.4}
    network |= {"unsubsidised_break_even_eur_per_mwh": 131.4, "heat_kwh": 100, "firm_heat_kwh": 100}
    networks = [network | {"network_id": number, "name": f"N{number}"} for number in range(1, 8)]
    networks[1] |= {"break_even_eur_per_mwh": 110, "firm_heat_kwh": 40}
    networks[2] |= {"verdict": "possible", "break_even_eur_per_mwh": None}
    rows = [(2, "N2", "firm"), (1, "West", "marginal"), (1, "East", "firm"), (1, "South", "firm")]
    parts = [dict(zip(("network_id", "name", "outlook"), row, strict=True)) for row in rows]

    lines = network_lines({"networks": networks, "supply_areas": parts})

    assert lines[:6] == [
        "N1: firm, 1.2 km",
        "  of its 3 supply areas, East comes first",
        "  its operator breaks even at 131 EUR/MWh",
        "N2: partly firm (40% of its heat), 1.2 km",
        "  its operator breaks even at 110 EUR/MWh with full subsidy, and at 131 without",
        "N3: possible, 1.2 km",
    ]
    assert lines[10:] == ["and 2 further networks"]


def test_three_nearest_tipping_points_are_put_into_words():
    points = {"pipe_cost": 0.004, "connection_share": -0.1, "co2_price": None, "renovation": -0.2, "plant_cost": 0.3}

    assert tipping_lines({"tipping_points": points}) == [
        "The saving is gone if pipes cost 0.4% more",
        "or if 10% fewer buildings connect",
        "or if renovation leaves 20% less heat demand",
    ]
    assert tipping_lines({"tipping_points": {"pipe_cost": None}}) == []


def test_source_names_the_sites_and_the_shares_of_the_technologies():
    made = pd.DataFrame(
        {"node_id": [1, 2, None], "technology": ["gas_chp", "waste_heat", "pumps"], "heat_kwh": [1, 3, 0]}
    )
    sites = pd.DataFrame({"node_id": [1, 2], "name": [None, "Dairy"], "site_kind": "own"})

    assert source_in_words(made, sites) == "Dairy, Own site: waste heat 75%, gas CHP 25%"


def test_existing_network_is_not_sold_as_a_saving(planned_town):
    new = summary_of(planned_town)
    existing = new | {"verdict": summary("existing", existing=400)["verdict"]}

    for words, shown in ((describe, "over on-site heating alone"), (headline_figures, "cheaper than no network")):
        assert shown in str(words(new))
        assert shown not in str(words(existing))


def test_summary_of_a_stored_project_is_described_without_an_outlook(planned_town):
    stored = {key: value for key, value in summary_of(planned_town).items() if key not in NEW_KEYS}

    assert describe(stored)[:2] == ["Heat plan for Town", "  Demand   6.6 GWh a year in 25 heated buildings"]
