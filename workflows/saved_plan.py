"""`heatplan.open`: the results in a folder, for scripts and notebooks."""

import base64
import html
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import geopandas as gpd

from gisdata.errors import InputError, did_you_mean, listed
from gisdata.formats.files import digest, read_json_or_empty
from gisdata.formats.vector_files import layer_names
from workflows.outputs.plan_wording import headline_figures
from workflows.outputs.wording import energy, length, money
from workflows.project import Folder
from workflows.project_files import BATCH_RECORD, Output
from workflows.running.publishing import is_half_published
from workflows.solve.output import GEOPACKAGE

_QGIS_TABLES = ("layer_styles", "qgis_projects")


class Plan:
    """The results of a project or of a `solve` command, as `heatplan.open` returns them.

    A layer is read when it is first asked for, as `plan.pipes` or `plan["pipes"]`, with the columns that its file
    has. It is a GeoDataFrame, or a DataFrame if it has no geometry. Changing it changes no file.

    Attributes:
        folder: Where the results are.
        summary: The content of `summary.json`.
        layers: The names of the layers and tables. docs/results.md describes those of a project.
    """

    buildings: gpd.GeoDataFrame
    streets: gpd.GeoDataFrame
    pipes: gpd.GeoDataFrame
    plants: gpd.GeoDataFrame
    cells: gpd.GeoDataFrame
    networks: gpd.GeoDataFrame

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self.summary: dict[str, Any] = read_json_or_empty(folder / Output.SUMMARY)
        self._summary_digest = digest(folder / Output.SUMMARY)
        self._is_project = "on_site_only_eur" in self.summary  # no `solve` command has this figure
        self._file = self.folder / (Output.PLAN if self._is_project else GEOPACKAGE)
        if "objective_eur" not in self.summary or (self._is_project and not self._file.exists()):
            raise InputError(f"{folder} has no plan yet.\nMake one with heatplan.run, or the command heatplan run.")
        names = layer_names(self._file, "GeoPackage") if self._file.exists() else {}  # tables without places give none
        self.layers = [name for name in names if name not in _QGIS_TABLES]
        self._tables: dict[str, gpd.GeoDataFrame] = {}

    def __getitem__(self, name: str) -> gpd.GeoDataFrame:
        if name not in self.layers:
            raise InputError(self._no_layer(name))
        if name not in self._tables:
            if not self._is_current():
                raise InputError(f"The results in {self.folder} have changed since they were opened.\nOpen them again.")
            self._tables[name] = gpd.read_file(self._file, layer=name)
        return self._tables[name]

    def __getattr__(self, name: str) -> gpd.GeoDataFrame:
        if name.startswith("_"):  # pickle and copy ask for such names before there are any layers
            raise AttributeError(name)
        if name not in self.layers:
            raise AttributeError(self._no_layer(name))
        return self[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.layers)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.layers]

    def __repr__(self) -> str:
        figures = f"objective {money(self.summary['objective_eur'])}"
        if self._is_project:
            demand, network = energy(self.summary["heat_demand_kwh"]), length(self.summary["network_length_m"])
            figures = f"{demand} of heat a year, {network} of network, {figures}"
        return f"<Plan {self._title()!r}: {figures}>"

    def _repr_html_(self) -> str:
        """Return the headline figures and the map, for a notebook."""
        figures = [(money(self.summary["objective_eur"]), "objective")]
        if self._is_project:
            figures = headline_figures(self.summary)
        rows = "".join(f"<tr><th>{value}</th><td>{meaning}</td></tr>" for value, meaning in figures)
        page = f"<h3>{html.escape(self._title())}</h3><table>{rows}</table>"
        if (self.folder / Output.MAP).exists() and self._is_current():
            image = base64.b64encode((self.folder / Output.MAP).read_bytes()).decode()
            page += f'<img src="data:image/png;base64,{image}" alt="Map of the plan" style="max-width: 100%">'
        return page

    def _title(self) -> str:
        return str(self.summary.get("area", self.folder.name))

    def _is_current(self) -> bool:
        """Tell whether the files still belong to `summary`, which a later run ends."""
        return digest(self.folder / Output.SUMMARY) == self._summary_digest

    def _no_layer(self, name: str) -> str:
        offer = did_you_mean(str(name), self.layers)
        return f'{self.folder} has no layer "{name}".{offer}\nIts layers are: {listed(self.layers, 30)}.'


def open_plan(folder: Folder) -> Plan:
    """Open the results in a folder. Nothing is run, written, upgraded or locked.

    Args:
        folder: A project of any format, or the folder into which a `solve` command wrote.

    Returns:
        The plan, with its `summary` and its layers.

    Raises:
        InputError: The folder is missing, holds a batch, or has no plan yet.
    """
    folder = Path(folder)
    if not folder.is_dir():
        raise InputError(f"There is no folder {folder}.\nName the folder of a project, or of a solve's results.")
    if (folder / BATCH_RECORD).exists():
        raise InputError(f"{folder} holds a batch.\nName one of its municipalities' folders.")
    if is_half_published(folder):
        raise InputError(f"The results in {folder} are being replaced.\nIf that run was stopped, use heatplan publish.")
    return Plan(folder)
