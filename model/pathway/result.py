"""The output of the pathway model."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisdata.names import EMISSIONS
from gisdata.schemas import pathway as schemas
from model.pathway.decisions import Decisions
from model.solving.array_model import summed
from model.solving.arrays import Floats, column
from model.solving.proof import Proof

# Smaller amounts are the solver's rounding.
_LEAST = 1e-6


@dataclass(frozen=True)
class PathwayResult:
    """A pathway. Its tables follow the schemas of the same names."""

    decisions: Decisions
    proof: Proof
    costs: pd.DataFrame
    """By `year`: its `weight` in the objective, each kind's annual cost as `KIND_eur`, and `total_eur`."""
    discounted_eur: Mapping[str, float]
    capacity: pd.DataFrame
    operation: pd.DataFrame
    fuels: pd.DataFrame
    power: pd.DataFrame
    emissions: pd.DataFrame
    warnings: list[str]


def read_result(x: Decisions, warnings: list[str]) -> PathwayResult:
    """Turn the numbers of a solution into tables."""
    town = x.problem.town
    years = town.years[["year"]]
    discounted_eur = {kind: float(x.problem.year_weight @ eur) + 0.0 for kind, eur in x.costs_eur.items()}
    objective_eur = sum(discounted_eur.values())
    costs = {f"{kind}_eur": eur + 0.0 for kind, eur in x.costs_eur.items()} | {"total_eur": sum(x.costs_eur.values())}
    traded_kwh = np.ravel(x.import_kwh - x.export_kwh)
    power = _rows(years, town.steps, demand_kwh=town.power_kwh, heating_kwh=x.power_used_kwh, made_kwh=x.power_made_kwh)
    external_eur = town.external_eur * x.emitted
    emissions = _rows(town.pollutants, years, emitted_t=x.emitted, cap_t=town.cap, external_eur=external_eur)
    return PathwayResult(
        decisions=x,
        proof=Proof("optimal", objective_eur, objective_eur, -discounted_eur["power_sales"]),
        costs=years.assign(weight=x.problem.year_weight, **costs),
        discounted_eur=discounted_eur,
        capacity=_capacity(x),
        operation=_operation(x),
        fuels=_fuels(x),
        power=schemas.POWER.conform(power.assign(import_kwh=traded_kwh.clip(0), export_kwh=(-traded_kwh).clip(0))),
        emissions=schemas.EMISSIONS.conform(emissions[emissions["unit"] == "t"]),
        warnings=warnings,
    )


def _rows(first: pd.DataFrame, second: pd.DataFrame, **values: Floats) -> pd.DataFrame:
    """Return a row for each entry of arrays whose two axes these tables name. An infinite limit is left empty."""
    columns = {name: np.where(np.isinf(array), np.nan, array).ravel() for name, array in values.items()}
    return first.merge(second, how="cross").assign(**columns)


def _by_unit(x: Decisions, times: pd.DataFrame, **values: Floats) -> pd.DataFrame:
    """Add up the units of one name, and leave out the rows that have nothing."""
    town = x.problem.town
    names = town.units[["technology"]].assign(sector=town.sectors["sector"].to_numpy()[x.problem.sector])
    rows = _rows(names, times, **values).groupby(["sector", "technology", *times.columns], sort=False).sum()
    return rows[(rows.abs() > _LEAST).any(axis=1)].reset_index().sort_values("year", kind="stable")


def _capacity(x: Decisions) -> pd.DataFrame:
    """A heater that takes power from the town's balance bears the emissions of its share of the imports."""
    town = x.problem.town
    is_co2 = (town.pollutants["pollutant"].str.upper() == EMISSIONS).to_numpy(dtype=bool)
    co2_t = summed(x.capacity_kw.shape, town.use_unit, town.emitted_per_kwh[:, is_co2].sum(axis=1) * x.fuel_kwh)
    taken_kwh = x.by_step(column(town.units, "uses_power")[:, None] / town.efficiency)
    imported_share = x.import_kwh / np.maximum(town.power_kwh + x.power_used_kwh + x.export_kwh, _LEAST)
    table = _by_unit(
        x,
        town.years[["year"]],
        capacity_kw=x.capacity_kw,
        existing_kw=x.old_kw,
        built_kw=x.built_kw,
        investment_eur=x.built_kw * column(town.units, "cost_eur_per_kw")[:, None],
        heat_kwh=x.by_year(x.problem.heat_share[:, None]),
        power_kwh=x.by_year(1 - x.problem.heat_share[:, None]),
        fuel_kwh=summed(x.capacity_kw.shape, town.use_unit, x.fuel_kwh) + taken_kwh.sum(axis=2),
        co2_t=co2_t + (taken_kwh * imported_share).sum(axis=2) * town.imported_per_kwh[is_co2].sum(axis=0),
    )
    return schemas.CAPACITY.conform(table)


def _operation(x: Decisions) -> pd.DataFrame:
    heat_share = x.problem.heat_share[:, None]
    times = x.problem.town.years[["year"]].merge(x.problem.town.steps[["step"]], how="cross")
    rows = _by_unit(x, times, heat_kwh=x.by_step(heat_share), power_kwh=x.by_step(1 - heat_share))
    return schemas.OPERATION.conform(rows)


def _fuels(x: Decisions) -> pd.DataFrame:
    """A fuel's marginal source is the most expensive one that is used."""
    town = x.problem.town
    fuel_kwh = summed(town.max_kwh.shape, town.use_source, x.fuel_kwh)
    price = summed(fuel_kwh.shape, town.use_source, x.fuel_kwh * town.price_eur_per_kwh) / np.maximum(fuel_kwh, _LEAST)
    rows = _rows(town.sources, town.years[["year"]], fuel_kwh=fuel_kwh, max_kwh=town.max_kwh, price_eur_per_kwh=price)
    used = rows[rows["fuel_kwh"] > _LEAST * max(fuel_kwh.max(initial=0) / 1000, 1)].sort_values("year", kind="stable")
    is_marginal = ~used.sort_values("price_eur_per_kwh", kind="stable").duplicated(["fuel", "year"], keep="last")
    return schemas.FUELS.conform(used.assign(is_marginal=is_marginal))
