import geopandas as gpd
import openpyxl
import pandas as pd
import pytest

from tests.workflows.results import summary_of
from workflows import project
from workflows.running.records import read_record

AS_THE_PLAN = {
    "business.building_years": 0,
    "business.take_up_years": 1,
    "business.price_trends": False,
    "business.connection_fee_eur": 0,
    "business.administration_eur_per_year": 0,
    "business.subsidies.enabled": False,
}


def test_network_has_the_same_case_in_the_summary_the_tables_and_the_live_sheets(planned_town):
    network = summary_of(planned_town)["networks"][0]
    flow = gpd.read_file(planned_town / "plan.gpkg", layer="cash_flow").query("network_id == 1")
    sheet = openpyxl.load_workbook(planned_town / "results.xlsx", data_only=True, read_only=True)["network_1"]
    first_investments_eur = -flow["investment_eur"][flow["year"] < 2040].sum()

    assert (flow["net_eur"] / 1.03 ** (flow["year"] - 2027)).sum() == pytest.approx(network["npv_eur"], abs=0.01)
    assert first_investments_eur == pytest.approx(network["investment_eur"])
    assert flow["sales_eur"].iloc[-1] == pytest.approx(0.131 * network["heat_kwh"])
    assert sheet["A1"].value == network["name"]
    assert sheet["I6"].value == pytest.approx(network["break_even_eur_per_mwh"])


@pytest.mark.slow
def test_on_the_plans_terms_the_break_even_price_is_near_its_cost_and_the_plan_is_not_solved_again(own_town):
    solved = read_record(own_town, "optimise")

    project.run(own_town, AS_THE_PLAN, until="export", quiet=True)

    networks = pd.read_excel(own_town / "results.xlsx", "networks")
    cost_eur_per_mwh = 1000 * networks["annual_cost_eur"] / networks["heat_kwh"]
    assert networks["break_even_eur_per_mwh"].tolist() == pytest.approx(cost_eur_per_mwh.tolist(), rel=0.04)
    assert read_record(own_town, "optimise") == solved


@pytest.mark.slow
def test_plan_net_of_grants_adds_up_says_so_and_follows_their_rules(own_town):
    project.run(own_town, {"business.subsidies.in_plan": True}, quiet=True)

    summary = summary_of(own_town)
    assert summary["costs_eur"]["grants"] < 0
    assert sum(summary["costs_eur"].values()) == pytest.approx(summary["objective_eur"])
    assert "net of the grants" in (own_town / "report.html").read_text(encoding="utf-8")
    read = read_record(own_town, "optimise").inputs.settings
    assert "business.subsidies.networks.grant_share" in read
    assert "business.price_eur_per_kwh" not in read
