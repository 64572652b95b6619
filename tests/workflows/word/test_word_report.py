"""`heatplan report --word`."""

import docx
import geopandas as gpd
import pandas as pd
import pytest
import shapely
from typer.testing import CliRunner

from gisdata.errors import InputError
from tests.workflows.results import summary_of
from workflows import project
from workflows.cli import app
from workflows.word import run
from workflows.word.inventory import blocks_today, heat_by, streets_today

NAME = "<w:p>$x^$ & {{ 7*7 }}\x07 Süd"


@pytest.fixture
def quick(monkeypatch):
    """Write a few bytes in place of the document."""
    monkeypatch.setattr(run, "read_draft", lambda task: None)
    monkeypatch.setattr(run, "write_document", lambda path, draft: path.write_bytes(b"heatplan's"))


def test_only_an_edited_document_is_kept_and_a_run_says_when_it_is_outdated(own_town, quick, capsys):
    assert not (own_town / "report.docx").exists()
    path = run.write_word_report(own_town)
    run.write_word_report(own_town)
    path.write_bytes(b"the planner's")
    project.run(own_town)
    assert "report.docx may" not in (said := capsys.readouterr().err)
    assert "earlier results" not in said

    (own_town / "stages/last_pathway.json").write_text('{"plan_id": "of another plan"}')  # the page then says so
    project.run(own_town)
    assert "report.docx shows earlier results" in capsys.readouterr().err
    assert path.read_bytes() == b"the planner's"

    run.write_word_report(own_town)
    project.run(own_town)
    assert "report.docx may hold your changes, and is kept as edited" in (said := capsys.readouterr().err)
    assert "earlier results" not in said
    assert [kept.read_bytes() for kept in own_town.glob("edited/*/report.docx")] == [b"the planner's"]
    assert path.read_bytes() == b"heatplan's"


@pytest.mark.parametrize("marker", ["~$report.docx", ".~lock.report.docx#"])
def test_document_that_is_open_is_refused_before_any_work(tmp_path, marker):
    for name in ("report.docx", marker):
        (tmp_path / name).write_bytes(b"open")

    with pytest.raises(InputError, match=r"report\.docx cannot be replaced: it is open in Word or LibreOffice"):
        run.write_word_report(tmp_path)


def test_stop_while_writing_leaves_the_earlier_document(own_town, quick, monkeypatch):
    def stopped(path, draft):
        path.write_bytes(b"half")
        raise KeyboardInterrupt

    (own_town / "report.docx").write_bytes(b"earlier")
    monkeypatch.setattr(run, "write_document", stopped)

    with pytest.raises(KeyboardInterrupt):
        run.write_word_report(own_town, quiet=True)

    assert [path.read_bytes() for path in own_town.rglob("*.docx")] == [b"earlier"]


def test_inventory_sums_the_heated_buildings_and_counts_the_unknown():
    buildings = pd.DataFrame(
        {"age": ["old", "old", None, "new"], "floor_area_m2": [1, 2, 4, 8], "present_heat_demand_kwh": [10, 20, 10, 0]}
    )

    buildings["demand_basis"] = "estimated"

    assert heat_by(buildings, "age", 5) == [
        {"name": "old", "building_count": 2, "floor_area_m2": 3, "heat_kwh": 30, "share": 0.75},
        {"name": "unknown", "building_count": 1, "floor_area_m2": 4, "heat_kwh": 10, "share": 0.25},
    ]
    assert heat_by(buildings.assign(age=None), "age", 5) == []


@pytest.mark.parametrize(
    ("counts", "shown"),
    [
        ({"hospital": 1, "school": 2, "retail": 3, "house": 9}, {"house": 9, "joined": 6}),
        ({"hospital": 5, "school": 2}, {"hospital": 5, "school": 2}),
    ],
)
def test_no_row_of_the_inventory_gives_away_the_hospitals_reading(counts, shown):
    buildings = pd.DataFrame({"use": [use for use, count in counts.items() for _ in range(count)]})
    buildings = buildings.assign(floor_area_m2=1, present_heat_demand_kwh=1)
    buildings["demand_basis"] = buildings["use"].map({"hospital": "measured"})

    assert {row["name"]: row["building_count"] for row in heat_by(buildings, "use", 5)} == shown


def test_maps_of_today_go_by_block_and_street_and_one_monument_does_not_date_a_block():
    street = gpd.GeoDataFrame({"edge_id": [0], "length_m": [400]}, geometry=[shapely.LineString([(0, 0), (400, 0)])])
    buildings = gpd.GeoDataFrame(
        {
            "use": ["school", "house", "house"],
            "age_class": [None, "old", "new"],
            "floor_area_m2": [900, 100, 100],
            "present_heat_demand_kwh": [90e3, 20e3, 10e3],
            "edge_id": 0,
        },
        geometry=[shapely.box(x, 10, x + 10, 20) for x in (0, 20, 390)],
    )

    blocks = blocks_today(buildings, street).sort_values("use")

    assert blocks[["use", "age_class"]].fillna("").to_numpy().tolist() == [["house", "new"], ["school", ""]]
    assert (blocks["heat_density_mwh_per_ha"] * blocks.area / 1e4).tolist() == pytest.approx([10, 110])
    assert streets_today(buildings, street)["line_density_kwh_per_m"].tolist() == [300]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Glyph 7")
def test_command_writes_the_statutory_plan_in_german_with_a_title_that_stays_text(own_town):
    project.init(own_town, {"title": NAME})

    done = CliRunner().invoke(app, ["report", str(own_town), "--word", "--set", "report.language=de"])

    assert done.exit_code == 0, done.exception
    document = docx.Document(own_town / "report.docx")
    by_style = (
        pd.Series({n: each.text for n, each in enumerate(document.paragraphs)})
        .groupby([each.style.name for each in document.paragraphs])
        .agg(list)
    )
    assert by_style["Title"] == ["Wärmeplan " + NAME.replace("\x07", "\ufffd")]
    assert by_style["Heading 1"] == [
        "Zusammenfassung für den Rat",
        "Verfahren und Beteiligung",
        "Eignungsprüfung",
        "Bestandsanalyse",
        "Potenzialanalyse",
        "Zielszenario",
        "Einteilung in Wärmeversorgungsgebiete",
        "Wärmeversorgungsarten im Zieljahr",
        "Umsetzungsstrategie",
        "Steckbriefe",
        "Annahmen, Datengüte und Quellen",
    ]
    assert all(text.startswith("[ZU ERGÄNZEN]") for text in by_style["To Complete"])
    assert any(text.endswith("heatplan scenarios DIR") for text in by_style["To Complete"])
    (network,) = summary_of(own_town)["networks"]
    assert any(text.startswith("Steckbrief 1") and network["name"] in text for text in by_style["Heading 2"])
    assert all(picture.get("descr") for picture in document.element.xpath(".//wp:docPr"))
    assert "OpenStreetMap" in document.sections[0].footer.paragraphs[0].text
