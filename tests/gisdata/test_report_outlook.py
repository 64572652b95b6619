"""The report's wording follows the evidence."""

import html
import re
from dataclasses import replace
from types import SimpleNamespace

import pytest

from gisdata.names import Verdict
from gisdata.report.networks import Network, first_of
from gisdata.report.page import report_environment
from gisdata.report.words import LANGUAGES, Words, without_folders
from workflows.config.validation import default_config

NAME = '<b>&"{x}'
ANCHORS = [{"name": None, "address": None}, {"name": NAME}]
BUSINESS = default_config().business


def network(verdict="firm", **row):
    outlook = {"existing": "firm", "required": "firm"}.get(verdict, verdict)
    usual = {"network_id": 1, "name": NAME, "outlook": outlook, "length_m": 2000, "new_length_m": 2000}
    usual |= {"heat_kwh": 4e6, "firm_heat_kwh": 0, "possible_heat_kwh": 0, "annual_cost_eur": 500_000, "saving_eur": 0}
    usual |= {"main_technology": None, "investment_eur": 6e6, "price_eur_per_mwh": 130, "subsidy_status": "granted"}
    usual |= {"break_even_eur_per_mwh": 120, "unsubsidised_break_even_eur_per_mwh": 150}
    usual |= {"funding_gap_eur": 900_000, "npv_eur": 0, "subsidy_eur": 1e6}
    usual |= {"irr": None, "least_take_up": 0.5, "building_count": 300}
    return Network(usual | row, [], [], [], {}, [], {}, [], (0, 0, 1, 1), [], verdict)


def said(template, macro, *arguments, language="en", networks=(), unexamined="", **plan):
    """Return a macro's text as a reader sees it."""
    usual = {"area": NAME, "gap": 0, "network_heat_kwh": 0, "outlook": {"cost_change": 0.15, "complete": True}}
    findings = {"unexamined": unexamined, "connection_share": 0.7, "interest_rate": 0.03}
    findings["business"] = BUSINESS
    values = {"plan": usual | plan, "findings": findings, "report": SimpleNamespace(networks=networks)}
    module = report_environment().get_template(template).make_module(values)
    markup = str(getattr(module, macro)(Words(language), *arguments)).replace("<td", " <td")
    return " ".join(html.unescape(re.sub("<[^>]*>", "", markup)).split())


def lead(case, language="en", **km):
    metres = {f"{name}_m": 1000 * km.get(name, 0) for name in ("existing", "required", "firm", "marginal", "possible")}
    planned_m = sum(metres.values()) - metres["possible_m"]
    return said(
        "recommendation.html",
        "lead",
        language=language,
        networks=[network()] if planned_m else [],
        unexamined=case if case in ("switched_off", "no_site") else "",
        verdict={"case": case} | metres,
        network_heat_kwh=planned_m,
        network_length_m=planned_m,
    )


@pytest.mark.parametrize(
    ("case", "km", "sentence"),
    [
        ("firm", {"firm": 3}, "Plan for a heat network of 3.0 km in X: it is firm, and pays even at higher costs."),
        ("firm", {"firm": 3, "marginal": 50}, "Plan for the 3.0 km of heat network in X that are firm; another 50.0"),
        ("marginal", {"marginal": 5, "possible": 9}, "A heat network of 5.0 km in X is worth a study"),
        ("possible", {"possible": 2}, "No heat network pays in X at these prices, but 2.0 km are possible"),
        ("nearest", {}, "No heat network pays in X: let every building heat for itself."),
        ("existing", {"existing": 4}, "Keep the heat network of 4.0 km in X, and do not extend it."),
        ("existing", {"existing": 4, "marginal": 1}, "Keep the heat network of 4.0 km in X; another 1.0 km are margin"),
        ("existing", {"existing": 4, "firm": 2}, "Keep the heat network of 4.0 km in X, and plan for the further 2.0"),
        ("existing", {"existing": 4, "required": 1}, "Keep the heat network of 4.0 km in X, and add the 1.0 km that"),
        ("required", {"required": 1, "marginal": 2}, "In X, 1.0 km of heat network are required"),
        ("needed", {"firm": 1}, "X needs 1.0 km of heat network"),
        ("unchecked", {"marginal": 1}, "The search found 1.0 km of heat network in X, but ended"),
        ("unchecked", {}, "The search found no heat network that pays in X, but has not ruled one out."),
        ("no_site", {}, "This is the cheapest way to heat X without a network."),
    ],
)
def test_first_sentence_says_to_plan_only_for_what_is_firm(case, km, sentence):
    text = lead(case, **km)

    assert text.startswith(sentence.replace("X", NAME))
    assert ("plan for" in text.lower()) == ("firm" in km and case != "needed")


def test_german_has_a_first_sentence_for_every_verdict():
    for case in Verdict:
        is_built = case in ("existing", "needed", "unchecked", "firm", "required", "marginal")
        assert NAME in lead(case.value, "de", firm=int(is_built))


def test_nearest_area_says_how_much_cheaper_it_would_have_to_be():
    nearest = network("none", annual_cost_eur=500_000, saving_eur=-125_000)

    text = said("questions.html", "which_area", nearest, networks=[nearest])

    assert text.startswith(f"Which area comes nearest? {NAME}, with 2.0 km of pipes for 4.0 GWh a year.")
    assert "125,000 € a year more than its customers' own heating, and would have to be 25% cheaper." in text


@pytest.mark.parametrize(
    ("row", "ending"),
    [
        ({"funding_gap_eur": 0, "subsidy_eur": 0}, "the heat sells for 520,000 € a year, and no subsidy is needed."),
        ({"funding_gap_eur": 0, "irr": 0.08}, "The real rate of return is 8.0%."),
        ({"saving_eur": -1000}, "its customers or the taxpayer would bear the difference."),
        ({"saving_eur": -1000, "npv_eur": -5000}, "a higher price or other funds."),
        ({}, "a funding gap of 900,000 €. The subsidy, if granted, can close that."),
        ({"npv_eur": -200_000}, "After the subsidy 200,000 € remain, which need a higher price or other funds."),
        ({"npv_eur": -900_000, "subsidy_eur": 0, "subsidy_status": "too_small"}, "is too small for the subsidy."),
    ],
)
def test_recommendation_says_who_pays_the_funding_gap(row, ending):
    assert said("questions.html", "who_pays", network(**row)).endswith(ending)


@pytest.mark.parametrize(
    ("verdict", "row", "ending"),
    [
        ("firm", {}, "needs 50% of the network's buildings, or about 150. That counts on the full subsidy."),
        ("existing", {"break_even_eur_per_mwh": 150}, "needs 50% of the buildings that are free to choose."),
        ("none", {"least_take_up": None}, "does not cover its costs even if all connect."),
    ],
)
def test_recommendation_names_the_largest_customers_and_how_many_must_sign(verdict, row, ending):
    text = said("questions.html", "who_signs", replace(network(verdict, **row), anchors=ANCHORS))

    assert text.startswith(f"Who must sign? Among the largest customers: {NAME}.")
    assert text.endswith(ending)


@pytest.mark.parametrize(("network_eur", "warns"), [(4100, False), (4500, True)])
def test_price_says_if_a_household_has_reason_to_stay_away(network_eur, warns):
    homes = [{"use": "house", "network_eur": network_eur, "heater_eur": 4000}]
    homes += [{"use": "apartments", "network_eur": 8000, "heater_eur": 9000}]

    text = said("questions.html", "what_price", replace(network(), households=homes))

    assert "For a block of flats it is 8,000 € against 9,000 €." in text
    assert text.endswith("little reason to sign.") == warns


def test_large_network_starts_with_its_best_supply_area_and_is_planned_only_as_far_as_it_is_firm():
    part = {"name": NAME, "site": NAME, "outlook": "firm", "length_m": 500, "investment_eur": 2e6, "saving_eur": 7e4}
    large = replace(network(firm_heat_kwh=1.6e6), parts=[part] * 3, sites=[{"name": NAME, "site_kind": "own"}])

    text = said("questions.html", "which_area", large, networks=[large])

    assert text.startswith(f"Which area first? {NAME}: 0.5 km, fed from the site “{NAME}”. This part is firm, needs an")
    assert said("outlook.html", "label", large) == "Partly firm: plan for its core, and study the rest"
    assert said("outlook.html", "label", network(firm_heat_kwh=4e6)) == "Firm: plan for it"


def test_first_area_is_the_firm_one_that_saves_most_and_has_something_to_build():
    kept = network("existing", saving_eur=9e6, new_length_m=0)
    marginal, small, large = network("marginal", saving_eur=3e6), network(saving_eur=1e6), network(saving_eur=2e6)
    possible = [network("possible", saving_eur=-2), network("possible", saving_eur=-1)]

    assert first_of([kept, marginal, small, large, *possible]) is large
    assert first_of([kept, marginal, *possible]) is marginal
    assert first_of(possible) is possible[0]


@pytest.mark.parametrize(
    ("name", "change", "clauses"),
    [
        ("pipe_cost", 0.3, ["pipes cost 30% more", "die Leitungen 30 % mehr kosten"]),
        ("heater_cost", -0.004, ["buildings' own heaters cost 0.4% less", "eigene Heizungen 0,4 % weniger kosten"]),
        ("interest_rate", 0.5, ["the real interest rate is 4.5% instead of 3.0%", "der Realzins bei 4,5 % statt 3,0"]),
        (
            "connection_share",
            -0.2,
            ["56% of the buildings connect instead of 70%", "die Anschlussquote bei 56 %"],
        ),
    ],
)
def test_tipping_point_is_told_in_plain_words(name, change, clauses):
    for language, clause in zip(LANGUAGES, clauses, strict=True):
        assert said("outlook.html", "tipping_point", name, change, language=language).startswith(clause)


def test_cash_flow_without_a_rate_of_return_shows_none():
    text = said("fact_sheet.html", "operator", network(irr=None, least_take_up=None))

    assert text.endswith("Real rate of return none Least take-up, with full subsidy none is enough")


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("/home/a.meier/Plan 2026/zones.gpkg lacks way/12 and way/13.", "zones.gpkg lacks way/12 and way/13."),
        (r"The file C:\Users\Anna Groß\sites.gpkg, layer a", "The file sites.gpkg, layer a"),
        (r'Of "\\server\gis\a.csv" and ../../data/b.csv.', 'Of "a.csv" and b.csv.'),
        ("Markt / Ring / Tor: 10 €/MWh, see stages/data_check.xlsx and https://example.org/a/b", None),
    ],
)
def test_report_names_a_file_without_its_folders(text, shown):
    assert without_folders(text) == Words("en").warning(text)[0] == Words("en").changes(text) == (shown or text)
