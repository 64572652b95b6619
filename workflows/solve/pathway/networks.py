"""The plan's named networks, their business cases and the areas under review, as a staged plan carries them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from gisdata.schemas.networks import NetworkTables
from pipeline.results.plan import summary_rows
from workflows.config import file as config_file
from workflows.running.task import Task
from workflows.solve.pathway.input import Planned
from workflows.stages.export import gather_plan
from workflows.stages.network_layers import read_network_tables

_AREAS = ("networks", "nearest_network", "supply_areas", "review_areas")
_OF_SUMMARY = ("verdict", "outlook", "tipping_points", "tipping_settings")


@dataclass(frozen=True)
class Networks:
    """The export's tables by name, and what its summary says of how sure the plan is."""

    tables: Mapping[str, pd.DataFrame]
    figures: Mapping[str, Any]

    def summary(self) -> dict[str, Any]:
        """Return the same keys as the project's summary has."""
        rows = {name: summary_rows(self.tables[name]) for name in _AREAS}
        return {**self.figures, **rows, "nearest_network": next(iter(rows["nearest_network"]), None)}


@dataclass(frozen=True)
class DetailedNetworks(Networks):
    """With what it takes to count the addresses behind each figure."""

    solved: NetworkTables
    typical_homes: pd.DataFrame
    """`HOUSEHOLDS` with the `typical_ids` of the buildings whose mean a row is."""


def staged_networks(planned: Planned, pipes: pd.DataFrame) -> DetailedNetworks:
    """Work them out as the export does, which may not have run. `pipes` have their `build_year`.

    They are the project's, so their prices by year do not follow the options of this pathway.
    """
    saved = config_file.load(planned.folder / config_file.FILE_NAME, {}).config
    config = planned.config.model_copy(update={"pathway": saved.pathway})
    task = Task(planned.folder, config, {}, {}, report=lambda _: None, say=lambda _: None)
    solved = read_network_tables(task)
    layers, summary, business = gather_plan(task, solved)
    tables = {name: layers[name].table for name in (*_AREAS, "cash_flow", "households")}
    laid = pipes[["edge_id", "build_year"]].merge(solved.streets[solved.streets["in_network"]], on="edge_id")
    for name, key in {"networks": "network_id", "supply_areas": "node_id"}.items():
        years = laid.groupby(key)["build_year"].agg(build_year="min", complete_year="max")
        tables[name] = tables[name].join(years, on=key)
    return DetailedNetworks(tables, {key: summary[key] for key in _OF_SUMMARY}, solved, business.households)
