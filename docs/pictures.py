"""Renew the manual's pictures from a plan of Schaan: python docs/pictures.py LIECHTENSTEIN_OSM_FILE WORK_FOLDER

It needs `chromium` and QGIS. A second run with the same work folder solves only what is out of date.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from workflows import project
from workflows.scenarios.run import run_scenarios
from workflows.solve.pathway import solve_pathway

DOCS = Path(__file__).resolve().parent
# QGIS has a Python of its own, in which this runs.
_RENDER = """
import sys
from qgis.core import QgsApplication, QgsProject
from tests.qgis_probe import render

geopackage, image, *titles = sys.argv[1:]
application = QgsApplication([], False)
application.initQgis()
project = QgsProject.instance()
assert project.read(f"geopackage:{geopackage}?projectName=plan")
for node in project.layerTreeRoot().findLayers():
    if titles and node.parent().name() != "Background":
        node.setItemVisibilityChecked(node.name() in titles)
render(project, image)
project.clear()
application.exitQgis()
"""
_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND"]


def render_in_qgis(geopackage: Path, image: Path, *titles: str) -> Path:
    """Draw a GeoPackage's project as it opens, or only the layers with these titles on its background."""
    python = os.environ.get("QGIS_PYTHON", "/usr/bin/python3")
    environment = {"QT_QPA_PLATFORM": "offscreen", "HOME": str(image.parent), "PATH": os.defpath, "LANG": "C.UTF-8"}
    subprocess.run([python, "-c", _RENDER, geopackage, image, *titles], cwd=DOCS.parent, env=environment, check=True)
    return image


def screenshot(report: Path, image: Path) -> Path:
    """Capture the top of a report, down to the legend of its map."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=_OFFLINE, chromium_sandbox=os.getuid() != 0
        )
        page = browser.new_page(viewport={"width": 1000, "height": 1000})
        page.goto(report.as_uri())
        bottom_px = page.evaluate("document.getElementById('atlas').getBoundingClientRect().bottom")
        page.screenshot(path=image, full_page=True, clip={"x": 0, "y": 0, "width": 1000, "height": bottom_px})
    return image


def save(source: Path, name: str, width_px: int) -> None:
    """Write a picture into docs/ at this width, in 256 colours."""
    image = Image.open(source).convert("RGB")
    height_px = round(image.height * width_px / image.width)
    image = image.resize((width_px, height_px), Image.Resampling.LANCZOS)
    image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1).save(DOCS / name, optimize=True)


def main(osm_file: Path, work: Path) -> None:
    """Plan Schaan, stage it, run its scenarios, and draw each result."""
    town = work / "schaan"
    raw = work / "raw.png"
    project.run(town, {"osm.file": osm_file, "area.name": "Schaan", "weather.source": "reference_year"})
    save(town / "map.png", "map.png", 1700)
    save(screenshot(town / "report.html", raw), "report.png", 1000)
    save(render_in_qgis(town / "plan.gpkg", raw), "qgis.png", 1200)
    save(render_in_qgis(town / "plan.gpkg", raw, "Heat density", "Line density"), "qgis_density.png", 1200)

    solve_pathway(town, work / "staged")
    save(work / "staged/map_zones.png", "zones.png", 1400)

    run_scenarios(town, workers=1)
    save(render_in_qgis(town / "scenarios/suitability.gpkg", raw), "qgis_grades.png", 1200)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve())
