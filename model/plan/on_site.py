"""The ways to heat a building on site, and the cheapest of them.

An option is a new or an existing heater, with or without insulation, and with or without solar heat.
"""

from dataclasses import dataclass, fields, replace
from itertools import product
from typing import Self

import numpy as np

from model.plan import grants
from model.plan.problem import CHP, ROOF, PlanProblem
from model.settings import Heater, OnSiteTechnology
from model.solving.arrays import HOURS_PER_YEAR, Flags, Floats, Indices, column
from model.supply.accounts import power_used, running
from model.supply.heater_rules import is_lawful, place_heater
from model.supply.heaters import Load, SizedHeater, size_heater
from model.supply.power import panel_kw_per_m2, panel_rate
from model.supply.settings import ExistingHeater
from model.supply.technologies import annual_share, insulation_saving_kwh
from model.supply.temperatures import building_supply_c


@dataclass(frozen=True)
class OnSite:
    """What it takes to heat a whole building (first axis) by each option (second)."""

    heaters: list[str]
    kind: Indices
    """Each option's column in `stock`, or -1 for a new heater."""
    is_possible: Flags
    is_enclosed: Flags
    """An air heat pump whose outdoor unit has no place."""
    accounts: Floats
    capacity_kw: Floats
    """The peak that the heater and its rod cover together."""
    unit_kw: Floats
    investment_eur: Floats
    """In the heater, without planning."""
    fuel_kwh: Floats
    saved_kwh: Floats
    solar_kwh: Floats
    stock: Floats
    """The share of each building that has each kind of existing heater: 0 or 1 where that is known."""

    def cheapest(self, weights: Floats) -> Floats:
        """Return each building's best shares. It keeps each kind of heater that beats the best new one."""
        cost = np.where(self.is_possible, self.accounts @ weights, np.inf)
        building = np.arange(len(cost))
        shares = np.zeros(cost.shape)
        new = np.where(self.kind < 0, cost, np.inf).argmin(axis=1)
        for kind, stock in enumerate(self.stock.T):
            kept = np.where(self.kind == kind, cost, np.inf).argmin(axis=1)
            shares[building, kept] = stock * (cost[building, kept] < cost[building, new])
        shares[building, new] += 1 - shares.sum(axis=1)
        return shares

    def among(self, buildings: Flags) -> Self:
        """Return the options of some of the buildings."""
        by_building = [each.name for each in fields(self) if each.name not in ("heaters", "kind")]
        return replace(self, **{name: getattr(self, name)[buildings] for name in by_building})

    def has_new_heater(self) -> Flags:
        """Tell the buildings that can have some new heater."""
        return np.asarray(self.is_possible[:, self.kind < 0].any(axis=1))


@dataclass(frozen=True)
class _Measures:
    """What is left for the heater in each building, and what the measures before it cost."""

    load: Load
    saved_kwh: Floats
    solar_kwh: Floats
    accounts: Floats


@dataclass(frozen=True)
class _Option:
    """One column of `OnSite`."""

    measures: _Measures
    heater: SizedHeater
    is_possible: Flags
    is_allowed: Flags
    """By building law."""
    is_enclosed: Flags
    investment_eur: Floats
    accounts: Floats


def on_site_options(problem: PlanProblem) -> OnSite:
    """Work out every option for every building."""
    supply = problem.supply
    kept = list(problem.stock.columns)
    heaters = {**supply.new_heaters(), **{name: supply.kept_heaters()[name] for name in kept}}
    insulated = (False, True) if supply.insulation.enabled else (False,)
    with_solar_heat = (False, True) if supply.solar_heat.enabled else (False,)
    pairs = list(product(heaters, [_measures(problem, *chosen) for chosen in product(insulated, with_solar_heat)]))
    options = [_option(problem, name, heaters[name], measures) for name, measures in pairs]
    kind = np.array([kept.index(name) if name in kept else -1 for name, _ in pairs])
    is_possible = np.column_stack([each.is_possible for each in options])
    is_open = is_possible & np.column_stack([each.is_allowed for each in options])
    has_choice = is_open[:, kind < 0].any(axis=1, keepdims=True)
    return OnSite(
        heaters=[name for name, _ in pairs],
        kind=kind,
        is_possible=np.where(has_choice, is_open, is_possible),
        is_enclosed=np.column_stack([each.is_enclosed for each in options]),
        accounts=np.stack([each.accounts for each in options], axis=1),
        capacity_kw=np.column_stack([each.measures.load.peak_kw for each in options]),
        unit_kw=np.column_stack([each.heater.unit_kw for each in options]),
        investment_eur=np.column_stack([each.investment_eur for each in options]),
        fuel_kwh=np.column_stack(
            [each.measures.load.heat_kw / each.heater.efficiency @ problem.hours for each in options]
        ),
        saved_kwh=np.column_stack([each.measures.saved_kwh for each in options]),
        solar_kwh=np.column_stack([each.measures.solar_kwh for each in options]),
        stock=problem.stock.reindex(problem.buildings.index, fill_value=0).to_numpy(dtype=float),
    )


def building_load(problem: PlanProblem) -> Load:
    """Return what each building asks of a heater without insulation or solar heat."""
    return _measures(problem, insulated=False, with_solar_heat=False).load


def heat_accounts(
    problem: PlanProblem, heater: Heater, heat_kw: Floats, efficiency: Floats, *, is_plant: bool
) -> Floats:
    """Return the accounts of running a heater through the year, for each row of loads by step."""
    heat_kwh, fuel_kwh = heat_kw @ problem.hours, (heat_kw / efficiency) @ problem.hours
    yearly_efficiency = np.divide(heat_kwh, fuel_kwh, np.ones(len(heat_kwh)), where=fuel_kwh > 0)
    per_kwh = running(
        problem.supply, heater, yearly_efficiency, is_plant=is_plant, balanced=problem.supply.power.enabled
    )
    amounts = {name: amount * heat_kwh for name, amount in per_kwh.items()} | {CHP: heater.power_per_heat * heat_kwh}
    if problem.power_accounts:
        net_kw = heat_kw * (power_used(heater, efficiency) - heater.power_per_heat)
        amounts |= dict(zip(problem.power_accounts, net_kw.T, strict=True))
    return problem.ledger.post(amounts)


def _option(problem: PlanProblem, name: str, heater: Heater, measures: _Measures) -> _Option:
    supply, buildings = problem.supply, problem.buildings
    sized = size_heater(heater, measures.load, problem.time_steps)
    is_possible = ~(sized.ground_kwh > column(buildings, "ground_heat_kwh"))
    is_allowed = np.ones(len(buildings), dtype=bool)
    is_enclosed = np.zeros(len(buildings), dtype=bool)
    investment_eur = sized.investment_eur
    if isinstance(heater, OnSiteTechnology):
        placed = place_heater(heater, sized, buildings, supply.enclosures)
        is_possible &= placed.has_place
        is_enclosed, investment_eur = placed.is_enclosed, placed.investment_eur
        heat_kwh = column(buildings, "heat_demand_kwh") - measures.saved_kwh
        is_allowed = is_lawful(heater, heat_kwh, column(buildings, "floor_area_m2"))
        system_eur = annual_share(heater, supply.finance) * investment_eur
    else:
        assert isinstance(heater, ExistingHeater)
        system_eur = heater.upkeep_eur_per_kw_year * column(buildings, "peak_kw")
    accounts = measures.accounts + problem.ledger.post({"on_site_systems": system_eur})
    accounts += grants.posted(problem, grants.on_heaters(problem, name, investment_eur))
    accounts += heat_accounts(problem, heater, measures.load.heat_kw, sized.efficiency, is_plant=False)
    return _Option(measures, sized, is_possible, is_allowed, is_enclosed, investment_eur, accounts)


def _measures(problem: PlanProblem, insulated: bool, with_solar_heat: bool) -> _Measures:
    """Insulation shrinks the load in all steps alike. Collectors are sized for hot water, as far as the roof goes."""
    supply, ledger = problem.supply, problem.ledger
    demand_kwh, hot_water_kwh, peak_kw, floor_m2, roof_m2 = (
        column(problem.buildings, name)
        for name in ("heat_demand_kwh", "hot_water_kwh", "peak_kw", "floor_area_m2", "roof_m2")
    )
    renovation_kwh = column(problem.buildings, "renovation_saving_kwh")
    saved_kwh = insulation_saving_kwh(supply.insulation, demand_kwh - hot_water_kwh, renovation_kwh)
    saved_kwh *= insulated * (floor_m2 > 0)
    insulation_eur = insulated * annual_share(supply.insulation, supply.finance) * supply.insulation.cost_eur_per_m2
    accounts = ledger.post({"insulation": insulation_eur * floor_m2})
    load_kw = np.outer((demand_kwh - saved_kwh) / HOURS_PER_YEAR, problem.load_shape)
    hot_water_share = (hot_water_kwh[:, None] / HOURS_PER_YEAR / load_kw.clip(min=1e-12)).clip(max=1)
    solar_kw = np.zeros_like(load_kw)
    if with_solar_heat:
        kw_per_m2 = panel_kw_per_m2(supply.solar_heat, problem.time_steps)
        area_m2 = np.fmin(
            supply.solar_heat.hot_water_share * hot_water_kwh / (kw_per_m2 @ problem.hours or np.inf), roof_m2
        )
        solar_kw = np.minimum(np.outer(area_m2, kw_per_m2), load_kw)
        accounts += np.outer(area_m2, panel_rate(ledger, supply, supply.solar_heat) + ledger.only(ROOF))
    load = Load(
        heat_kw=load_kw - solar_kw,
        supply_c=building_supply_c(supply.heating_circuits, problem.buildings, problem.time_steps, hot_water_share),
        peak_kw=peak_kw * (1 - saved_kwh / demand_kwh),
    )
    return _Measures(load, saved_kwh, solar_kw @ problem.hours, accounts)
