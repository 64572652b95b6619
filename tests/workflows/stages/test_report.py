"""Headless Chromium opens the report from its file, as a reader does."""

import os
import re
import shutil
import string
from contextlib import contextmanager
from dataclasses import replace

import pytest
from playwright.sync_api import expect, sync_playwright

from gisdata.names import ASSET_KINDS
from gisdata.report.drawing import UNITS_PER_M
from gisdata.report.page import write_report
from gisdata.report.words import LANGUAGES, Words, texts
from tests.workflows.results import layer, summary_of
from workflows import project
from workflows.config.file import load
from workflows.config.validation import default_config
from workflows.running.task import Task
from workflows.stages.report import read_report

ATTACK = '</script><img src=x onerror="alert(1)"> {{ 7*7 }} & Süd'
# The browser itself may look up no host.
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND"]


@contextmanager
def opened(folder, width=1100):
    """Yield the page. Afterwards nothing may have been logged, and nothing fetched but the file."""
    if not (program := shutil.which("chromium")):
        pytest.skip("needs chromium")
    url, seen = (folder / "report.html").as_uri(), []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=OFFLINE, chromium_sandbox=os.getuid() != 0)
        page = browser.new_page(viewport={"width": width, "height": 900})
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda message: seen.append(message))
        page.on("request", lambda request: seen.append(request.url))
        page.goto(url)
        yield page
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert seen == [url]


def report_of(folder):
    return read_report(Task(folder, load(folder / "heatplan.yaml", {}).config, {}, {}, print, print))


def middle_of(target):
    return target.evaluate(
        """path => {
            const { x, y } = path.getPointAtLength(path.getTotalLength() / 2).matrixTransform(path.getScreenCTM());
            return [x, y];
        }"""
    )


@pytest.mark.slow
def test_report_recommends_the_plan_and_a_click_on_a_pipe_shows_its_values(planned_town):
    summary, pipes = summary_of(planned_town), layer(planned_town, "pipes")
    pipe = pipes.loc[pipes["length_m"].idxmax()]

    with opened(planned_town) as page:
        text = page.inner_text("main").replace("\xa0", " ")
        assert text.startswith("Recommendation\n\nA heat network of 0.4 km in Town is worth a study")
        assert f"{1000 * summary['network_eur'] / summary['network_heat_kwh']:.0f} €/MWh" in text
        assert "Empfehlung" not in text
        page.locator("#map").scroll_into_view_if_needed()
        target, details = page.locator(".pipes .target").nth(int(pipe.name)), page.locator("#details")
        page.click("[data-zoom='0.5']")
        page.click("[data-zoom='']")
        x, y = middle_of(target)
        page.mouse.move(x, y + 60)
        page.mouse.down()
        page.mouse.move(x + 90, y + 110)
        page.mouse.up()
        assert middle_of(target) == pytest.approx([x + 90, y + 50], abs=1)
        expect(details).to_be_hidden()

        page.mouse.click(x + 90, y + 50)

        expect(details.locator("b")).to_have_text("Pipe: =Main <b>Street</b>")
        values = [f"{pipe['dn']}", f"{pipe['length_m']:,.0f}\xa0m", f"{pipe['capacity_kw']:,.0f}\xa0kW"]
        assert details.locator("dd").all_inner_texts()[:3] == values
        page.click("[data-show=outdoor]")
        expect(page.locator(".outdoor")).to_be_visible()
        expect(page.locator(".legend:visible")).to_contain_text("Has a place")
        page.click("[data-show=plan]")
        page.mouse.click(*middle_of(target))
        page.click("[data-switch=de]")
        expect(details).to_contain_text("Nennweite")
        assert "Wärmenetz von 0,4\xa0km" in page.inner_text("main")
        assert "Recommendation" not in page.inner_text("main")
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        page.emulate_media(media="print")
        _, _, wide, high = map(float, page.get_attribute("#map", "viewBox").split())
        on_paper = page.locator("#map").bounding_box()
        assert on_paper["width"] / on_paper["height"] == pytest.approx(wide / high, 0.01)
        expect(page.locator("[data-switch=de]")).to_be_hidden()
        expect(page.locator("#map")).to_be_visible()
    assert summary["network_eur"] + summary["on_site_eur"] == pytest.approx(summary["objective_eur"])
    assert summary["network_co2_t"] + summary["on_site_co2_t"] == pytest.approx(summary["co2_t"])


@pytest.mark.slow
def test_click_on_a_building_lists_its_options_and_a_networks_name_leads_to_its_sheet(planned_town):
    buildings, options = layer(planned_town, "buildings"), layer(planned_town, "building_options")
    building = buildings[buildings["supply"] == "network"].iloc[-1]
    own = options[options["building_id"] == building["building_id"]].set_index("technology")["annual_cost_eur"]
    (network,) = summary_of(planned_town)["networks"]
    costs_eur = {Words("en").name(name): eur for name, eur in own.items()}
    report = report_of(planned_town)
    shares_eur = report.choices.costs_eur["network"]
    assert (shares_eur * buildings["network_share"]).sum() == pytest.approx(network["annual_cost_eur"], 0.005)
    costs_eur["Heat network, its share"] = shares_eur[building.name]
    west, _, _, north = report.extent
    inside = building.geometry.representative_point()

    with opened(planned_town) as page:
        page.locator("#map").scroll_into_view_if_needed()
        place = [UNITS_PER_M * (inside.x - west), UNITS_PER_M * (north - inside.y)]
        on_screen = "(map, [x, y]) => new DOMPoint(x, y).matrixTransform(map.getScreenCTM()).toJSON()"
        point = page.locator("#map").evaluate(on_screen, place)
        page.mouse.click(point["x"], point["y"])

        details = page.locator("#details")
        expect(details.locator("dt.taken")).to_have_text("Heat network, its share")
        shown = [int(re.sub(r"\D", "", text)) for text in details.locator("dd").all_inner_texts()]
        assert dict(zip(details.locator("dt").all_inner_texts(), shown, strict=True)) == pytest.approx(costs_eur, 0.005)
        assert shown == sorted(shown)
        page.click("[data-switch=de]")
        expect(details).to_contain_text("Im Plan: Wärmenetz")
        page.click(".networks a:visible")
        expect(page.locator(":target h2")).to_have_text(f"Steckbrief 1: {network['name']}")


@pytest.mark.slow
def test_fullest_fact_sheet_prints_on_one_page_and_its_names_stay_text(planned_town, tmp_path):
    report, name = report_of(planned_town), '<b>&"{x} ' + ATTACK + " Oberschleißheim" * 12
    (network,) = report.networks
    home = {"use": "apartments", "floor_area_m2": 1200, "heat_kwh": 2e5, "dwellings": 18, "network_eur": 3e4}
    home |= {"heater": "air_heat_pump_enclosed", "heater_eur": 3e4, "old_heater": "existing_gas", "old_heater_eur": 3e4}
    plant = {"technology": "green_gas_peak_boiler", "capacity_kw": 2e5, "existing_kw": 1e5, "share": 0.2}
    figures = {"new_length_m": 1, "lawful": False, "possible_heat_kwh": 1e6, "subsidy_status": "too_fossil"}
    figures |= {"saving_eur": -1e5, "peak_kw": 2e6}
    fullest = replace(
        network,
        row=dict(network.row, name=name, npv_eur=0, subsidy_eur=1, least_take_up=None, **figures),
        verdict="existing",
        sites=[{"name": name, "site_kind": "own"}] * 9,
        anchors=[{"name": name, "heat_demand_kwh": 1e6}] * 5,
        plants=[plant] * 6,
        investments_eur=dict.fromkeys(ASSET_KINDS, 1e8),
        households=[home, home | {"use": "house"}],
    )
    write_report(tmp_path / "report.html", replace(report, networks=[fullest] * 2))

    with opened(tmp_path) as page:
        page.add_style_tag(content="header, main > :not(:has(.sheet)) { display: none !important; }")
        for language in LANGUAGES:
            page.evaluate("speak", language)
            assert page.locator(".sheet:visible h2").first.inner_text().endswith(f": {name}")
            assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == 2
        assert page.locator("img, h2 b").count() == 0


@pytest.mark.slow
def test_users_text_stays_text_on_a_narrow_german_page_without_a_network(own_town):
    settings = {"title": ATTACK, "report.language": "de", "network.enabled": False, "power.enabled": True}
    project.run(own_town, settings, quiet=True)

    with opened(own_town, width=360) as page:
        expect(page.locator("h1")).to_have_text(ATTACK)
        assert f"So lässt sich {ATTACK} ohne Wärmenetz am günstigsten beheizen." in page.inner_text("main")
        assert "1 Gebäude war nicht verwendbar." in page.inner_text("main")
        assert page.locator("img").count() == 0
    assert str(own_town.parent.parent) not in (own_town / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "kind", "german"),
    [
        ("Field at Am Sandhut (2)", "plot", "Freifläche, Am Sandhut (2)"),
        ("Data centre near Steinbergweg", "data centre", "Rechenzentrum nahe Steinbergweg"),
        ("Pegnitz at Mühlgasse", "river", "Pegnitz, Mühlgasse"),
        ("Sewage works (2)", "sewage works", "Kläranlage (2)"),
        ("Beer at Home Ltd", "industry", "Beer at Home Ltd"),
        ("Field at the school", "own", "Field at the school"),
    ],
)
def test_names_that_heatplan_gave_to_sites_are_translated(name, kind, german):
    assert [Words(language).site_name(name, kind) for language in ("en", "de")] == [name, german]


def test_both_languages_have_every_text_with_the_same_blanks_and_name_every_technology():
    def blanks(language):
        return {
            (section, key): {part[1] for part in string.Formatter().parse(str(text)) if part[1]}
            for section in ("page", "map", "names")
            for key, text in texts(language)[section].items()
        }

    assert blanks("de") == blanks("en")
    config = default_config()
    assert {*config.building_heaters(), *config.plants} <= texts("de")["names"].keys()


def test_numbers_are_written_as_each_language_does():
    english, german = (
        re.sub("\xa0", " ", f"{t.money(1_234_567)}; {t.money(-45_678)}; {t.percent(0.058, 1)}; {t.km(1_234_500.1)}")
        for t in (Words("en"), Words("de"))
    )

    assert english == "1.23 million €; \N{MINUS SIGN}45,700 €; 5.8%; 1,234.5 km"
    assert german == "1,23 Mio. €; \N{MINUS SIGN}45.700 €; 5,8 %; 1.234,5 km"
