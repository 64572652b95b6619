"""Gather a pathway problem from tables, or from a project's plan and buildings."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from gisdata.errors import InputError
from gisdata.formats.files import read_json
from gisdata.formats.geopackage import read_layer
from gisdata.formats.table_sets import TableSet
from gisdata.models.pathway.tables import YEARLY, read_town
from gisdata.names import CENSUS, DISTRICT_HEATING, EXISTING, NETWORK
from gisdata.schemas import project as schemas
from gisdata.schemas.networks import NETWORK_STREETS
from model.pathway.from_plan import pathway_problem
from model.pathway.problem import PathwayProblem
from model.pathway.project_figures import Figures
from model.pathway.settings import PathwaySettings, TableParameters
from model.pathway.staged_plan import StagedPlan
from model.settings import SolverSettings
from model.supply.settings import Supply
from pipeline.buildings.heaters import known_heating
from pipeline.checks import require_equal
from pipeline.results.plan import site_names, supply_buildings
from pipeline.results.transitions import heater_end_years, may_be_customers, present_shares, split_into_parts
from pipeline.sites.proposal import without_unused_site_pipes
from workflows.config import file as config_file
from workflows.config.schema import Config
from workflows.config.validation import validate
from workflows.outputs.presentation import settings_sheet
from workflows.outputs.wording import count, power
from workflows.project_files import Output
from workflows.running.stock_figures import read_stock_figures
from workflows.solve.parameters import origin_of, parameters_sheet, stored_parameters
from workflows.solve.pathway.closing_plants import closing_units
from workflows.solve.pathway.demand import departs_from_plan, present_streets, surplus_kwh
from workflows.solve.project_input import built_plan, prepare_plan
from workflows.stages.layers import planned_buildings

_NOTABLE_SHARE = 0.01


@dataclass(frozen=True)
class Planned:
    """A project's plan, and the way to it."""

    folder: Path
    config: Config
    staged: StagedPlan
    totals: Mapping[str, Any]
    buildings: gpd.GeoDataFrame
    """All of them, as in the plan. The heated ones are numbered from 0 in `building`, and have `heating_today`."""
    streets: gpd.GeoDataFrame
    """With today's heat."""
    warnings: list[str]
    """Those that name no building, and so may be published."""


@dataclass(frozen=True)
class Gathered:
    """A problem, the sheet of its settings, its name, and what to warn of."""

    problem: PathwayProblem
    solver: SolverSettings
    settings: pd.DataFrame
    title: str
    warnings: list[str]
    planned: Planned | None = None

    @property
    def from_osm(self) -> bool:
        """Tell whether the results owe OpenStreetMap credit."""
        return bool(self.planned and self.planned.config.uses_osm())


def gather(source: Path, settings: Mapping[str, Any], *, quiet: bool) -> Gathered:
    """Read the input. `settings` win over its own, and are not saved."""
    if (source / config_file.FILE_NAME).is_file():
        return _from_project(source, settings, quiet=quiet)
    files = TableSet(source)
    stored, where = stored_parameters(files)
    own = validate(TableParameters, {}, stored | dict(settings), origin_of(settings, where))
    defaults = {name: getattr(own, name) for name in YEARLY}
    town, warnings = read_town(files, defaults, YEARLY.keys() & settings.keys(), own.renovation_saving)
    if own.end_year and own.end_year < (last := town.years["year"].iloc[-1]):
        cause = f"end_year is {own.end_year}, which comes before the last year, {last}"
        raise InputError(f"{cause}.\nCorrect or remove it.")
    problem = PathwayProblem(town, own.end_year, own.solar_winter_share, own.dump_heat)
    return Gathered(problem, own.solver, parameters_sheet(own), source.resolve().stem, warnings)


def _from_project(folder: Path, settings: Mapping[str, Any], *, quiet: bool) -> Gathered:
    prepared, solver = prepare_plan(folder, "pathway", PathwaySettings, settings, quiet=quiet)
    config = prepared.config
    config.require_years_for_pathway()
    read = partial(read_layer, folder / Output.OPTIMISE)
    streets = read(schemas.RULED_STREETS)
    building_supply = read(schemas.BUILDING_SUPPLY)
    placed = planned_buildings(folder)
    is_heated = placed["heat_demand_kwh"] > 0
    heated = pd.DataFrame(placed)[is_heated].reset_index(drop=True)
    first_year, last_year = config.pathway.first_year, config.pathway.milestones[-1]
    heated["end_year"] = heater_end_years(heated, first_year, last_year, config.pathway.heater_lifetime_years)
    figures = Figures(config.part(Supply), config.pathway)
    assumed = {name: kind.assumed_share for name, kind in figures.present.items()}
    present, is_known = present_shares(
        heated, assumed, config.network.connection_share * may_be_customers(heated, streets)
    )
    parts = split_into_parts(heated, present, building_supply)
    require_equal("the heat of the buildings' parts", parts["heat_kwh"].sum(), heated["heat_demand_kwh"].sum())

    plan = built_plan(folder, config, placed)
    totals = read_json(folder / Output.TOTALS)
    plants = read(schemas.PLANTS).assign(site=site_names)
    planned_with = config_file.load(folder / config_file.FILE_NAME, {}).config
    surplus = surplus_kwh(heated, config, planned_with)
    closing = closing_units(folder, config, plan)
    staged = StagedPlan(plan, read(schemas.PIPES), plants, parts, totals["costs_eur"], figures, surplus, closing)
    buildings = supply_buildings(placed, building_supply, read(schemas.BUILDING_RESULTS))
    buildings.loc[is_heated, "building"] = np.arange(len(heated))
    buildings.loc[is_heated, "heating_today"] = present.idxmax(axis=1).where(is_known).to_numpy()
    unknown_count = int((known_heating(heated).notna() & ~is_known).sum())
    marked = parts.assign(is_counted=parts["building"].map(heated["heating_basis"].isin([CENSUS])))
    own = [*_warnings(config, marked, unknown_count), *_renovation_warnings(config, planned_with, staged)]
    streets = without_unused_site_pipes(streets, read(schemas.PLOTS), read(NETWORK_STREETS))
    planned = Planned(folder, config, staged, totals, buildings, present_streets(streets, heated), own)
    warnings = prepared.warnings + planned.warnings
    sheet = settings_sheet(config, read_stock_figures(folder))
    return Gathered(pathway_problem(staged), solver, sheet, prepared.title, warnings, planned)


def _warnings(config: Config, parts: pd.DataFrame, unknown_count: int) -> Iterator[str]:
    last_year = config.pathway.milestones[-1]
    target_year = config.policy.target_year
    if last_year != target_year:
        yield (
            f"pathway.milestones end in {last_year}, and policy.target_year is {target_year}. The pathway reaches the "
            f"plan in {last_year}, at the prices and emission factors of {target_year}. Give both the same year."
        )
    rate = 1 / (last_year - config.pathway.first_year)
    is_replaced = (parts["target"] != parts["present"]) & (parts["target"] != NETWORK)
    if is_replaced.any() and rate > config.pathway.max_change_rate:
        yield (
            f"To reach the plan by {last_year}, {rate:.0%} of the heaters that change must go each year, "
            "which is more than pathway.max_change_rate."
        )
    if unknown_count:
        yield f"The present heating of {count(unknown_count, 'building')} is of an unknown kind, and is assumed."
    on_network = parts[parts["present"] == EXISTING + DISTRICT_HEATING]
    taken_off = on_network[~on_network["target"].isin([NETWORK, EXISTING + DISTRICT_HEATING])]
    if likely := round(taken_off["share"][taken_off["is_counted"]].sum()):
        yield (
            f"By the census, about {count(likely, 'building')} with district heating get another heater in the plan. "
            "If the town has a heat network, give it in network.existing_file."
        )
    if leaving := round(taken_off["share"][~taken_off["is_counted"]].sum()):
        yield (
            f"The plan takes {count(leaving, 'building')} off today's heat network. "
            'Give those that are to stay the connection "existing", and check network.existing_file.'
        )
    if config.power.enabled:
        yield (
            "The plan balances the town's power, and the pathway counts heat alone. Their costs and CO2 differ, "
            "and policy.co2_cap_t does not hold here."
        )


def _renovation_warnings(config: Config, planned_with: Config, staged: StagedPlan) -> Iterator[str]:
    if departs_from_plan(config, planned_with):
        yield (
            "With the option renovation_rate the target year needs other heat than the plan, whose pipes and sizes "
            "are kept. Renovation is not costed. For a plan that agrees, set renovation.rate in the project."
        )
    lacking_kw = staged.lacking_kw.max(axis=2).sum(axis=0)
    is_short = lacking_kw > _NOTABLE_SHARE * staged.planned_site_kw.max(axis=1).sum()
    if is_short.any():
        yield (
            "The plants are sized for the demand of the target year. Buildings connect before theirs has fallen, so "
            f"the coldest hours lack up to {power(lacking_kw.max())}, last in {staged.figures.years[is_short][-1]}. "
            "A reserve for that is not costed. Lower pathway.network_km_per_year to connect them later."
        )
