"""Put a plan's town, heaters, plants and prices into the multi-energy model, beside a power and a gas grid.

A kW of throughput is a kW of heat. Plants feed their site, and the site, which bears the fixed cost, feeds the pipes.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisdata.energy_schemas import COMMODITIES
from gisdata.errors import InputError
from gisdata.names import BIOMASS, DISTRICT_HEAT, EMISSIONS, GAS, GRID_POWER, HEAT, NETWORK, PLANT_HEAT, SITE
from model.accounts import drawn_from_ground
from model.arrays import KG_PER_T, Floats
from model.multi_energy.options import lines_along, options
from model.multi_energy.problem import MultiEnergyProblem
from model.multi_energy.settings import Grid, MultiEnergySettings
from model.plan.problem import PlanProblem
from model.settings import Heater
from model.technology import annual_connection_eur, annual_costs, annual_share, annuity_factor, efficiency_by_step

_NAMES = (GRID_POWER, GAS, DISTRICT_HEAT, HEAT, PLANT_HEAT, BIOMASS, EMISSIONS)


@dataclass(frozen=True)
class Grids:
    """What a plan does not know of its town."""

    nodes: pd.DataFrame
    sources: pd.DataFrame
    existing_kw: Mapping[str, "pd.Series[float]"]
    """By commodity, the capacity that lies on each of the plan's edges."""
    settings: MultiEnergySettings


def problem_from_plan(plan: PlanProblem, grids: Grids) -> MultiEnergyProblem:
    """Return the problem of the buildings that have an edge. Each edge follows the town's load curves."""
    edges, steps, supply = plan.edges, plan.time_steps, plan.supply
    if taken := min(
        supply.on_site.keys() & supply.plants.keys() | {SITE} & {*supply.on_site, *supply.plants}, default=""
    ):
        raise InputError(f'The name "{taken}" is taken in the multi-energy model.\nRename that technology.')
    scale, peak_kw = np.zeros((len(_NAMES), len(steps))), np.zeros((len(_NAMES), len(edges)))
    for name, load in {HEAT: "heat", GRID_POWER: "power"}.items():
        row = _NAMES.index(name)
        scale[row] = steps[f"{load}_scale"]
        peak_kw[row] = edges[f"{load}_demand_kwh"] / (scale[row] @ plan.hours or np.inf)

    heaters: dict[str, Heater] = {**supply.new_heaters(), **plan.plants}
    ratios = {
        name: _ratio(plan, heater, PLANT_HEAT if name in plan.plants else HEAT) for name, heater in heaters.items()
    }
    ratios |= {NETWORK: _passing(plan, DISTRICT_HEAT, HEAT), SITE: _passing(plan, PLANT_HEAT, DISTRICT_HEAT)}
    return MultiEnergyProblem(
        commodities=_commodities(plan),
        processes=pd.DataFrame({"process": list(ratios)}),
        steps=pd.DataFrame({"step": steps["step"].astype(str), "hours": steps["hours"]}),
        nodes=grids.nodes,
        edges=edges,
        sources=grids.sources,
        lines=_lines(plan, grids),
        hubs=_hubs(plan, grids.settings, peak_kw[_NAMES.index(HEAT)]),
        plants=_plants(plan, grids.settings),
        ratio=np.array(list(ratios.values())),
        peak_kw=peak_kw,
        scale=scale,
        rules=grids.settings,
        limit_keys={
            EMISSIONS: ("policy.co2_cap_t", KG_PER_T),
            BIOMASS: (f"the potential, {plan.biomass_limit[0]}", 1),
        },
    )


def _price(plan: PlanProblem, carrier: str, *, is_plant: bool) -> float:
    """With the CO2 price."""
    fuel = plan.supply.carriers[carrier]
    co2_eur = fuel.co2_kg_per_kwh * plan.supply.policy.co2_price_eur_per_t / KG_PER_T
    return (fuel.plant_price_eur_per_kwh if is_plant else fuel.price_eur_per_kwh) + co2_eur


def _commodities(plan: PlanProblem) -> pd.DataFrame:
    """Power and gas cost what a plant pays, since the model itself pays for the grids in the streets."""
    table = pd.DataFrame({"price_eur_per_kwh": 0.0, "co2_kg_per_kwh": 0.0, "max_per_year": np.inf}, index=_NAMES)
    for name in (GRID_POWER, GAS):
        table.loc[name, "price_eur_per_kwh"] = _price(plan, name, is_plant=True)
        table.loc[name, "co2_kg_per_kwh"] = plan.supply.carriers[name].co2_kg_per_kwh
    table.loc[BIOMASS, "max_per_year"] = plan.biomass_limit[1]
    if (cap_t := plan.supply.policy.co2_cap_t) is not None:
        table.loc[EMISSIONS, "max_per_year"] = cap_t * KG_PER_T
    return COMMODITIES.conform(table.reset_index(names="commodity"))


def _passing(plan: PlanProblem, taken: str, made: str) -> Floats:
    return np.outer([(name == made) - (name == taken) for name in _NAMES], np.ones(len(plan.hours)))


def _ratio(plan: PlanProblem, heater: Heater, made: str) -> Floats:
    """A fuel that is delivered is no input: it leaves its CO2, and counts towards the limit on biomass."""
    fuel, fuel_kw = plan.supply.carriers[heater.carrier], 1 / efficiency_by_step(heater, plan.time_steps)
    ratio = _passing(plan, "", made)
    ratio[_NAMES.index(GRID_POWER)] += heater.power_per_heat
    ratio[_NAMES.index(BIOMASS)] = fuel.biomass * fuel_kw
    if heater.carrier in (GRID_POWER, GAS):
        ratio[_NAMES.index(heater.carrier)] -= fuel_kw
    else:
        ratio[_NAMES.index(EMISSIONS)] = fuel.co2_kg_per_kwh * fuel_kw
    return ratio


def _running_eur_per_kwh(plan: PlanProblem, heater: Heater, *, is_plant: bool) -> float:
    if heater.carrier in (GRID_POWER, GAS):
        return heater.running_cost_eur_per_kwh
    fuel_kwh = np.average(1 / efficiency_by_step(heater, plan.time_steps), weights=plan.load_shape * plan.hours)
    return heater.running_cost_eur_per_kwh + _price(plan, heater.carrier, is_plant=is_plant) * float(fuel_kwh)


def _lines(plan: PlanProblem, grids: Grids) -> pd.DataFrame:
    network, rate, edges = plan.network, plan.supply.finance.interest_rate, plan.edges

    def along(name: str, grid: Grid) -> pd.DataFrame:
        figures = {
            "commodity": name,
            "loss_share_per_m": grid.loss_share_per_m,
            **annual_costs(grid, plan.supply.finance, m=grid.cost_eur_per_m, m_kw=grid.cost_eur_per_m_kw),
        }
        lines = lines_along(edges, pd.DataFrame([figures]))
        return lines.assign(existing_kw=np.asarray(grids.existing_kw.get(name, 0.0)))

    annuity, usable = (
        annuity_factor(rate, network.lifetime_years),
        plan.usable_edges[: None if len(plan.usable_sites) else 0],
    )
    pipe = network.model_dump(include={"loss_kw_per_m", "loss_share_per_m"}) | {
        "commodity": DISTRICT_HEAT,
        "cost_eur_per_m": annuity * network.pipe_cost_eur_per_m,
        "cost_eur_per_m_kw": annuity * network.pipe_cost_eur_per_m_kw,
        "upkeep_eur_per_m": network.upkeep_eur_per_m_year,
    }
    pipes = lines_along(usable, pd.DataFrame([pipe])).assign(
        existing_kw=np.where(usable["existing"], usable["max_kw"].fillna(np.inf), 0),
        required=usable["required"].to_numpy(),
    )
    gas = [along(GAS, grids.settings.gas)] if grids.settings.gas.enabled else []
    return pd.concat([along(GRID_POWER, grids.settings.electricity), *gas, pipes], ignore_index=True)


def _hubs(plan: PlanProblem, settings: MultiEnergySettings, peak_kw: Floats) -> pd.DataFrame:
    """A hub's cost per kW is that of heating all buildings on its edge that way, over the edge's peak."""
    supply, finance, heated = plan.supply, plan.supply.finance, peak_kw > 0
    edge_id, peak_kw = plan.edges["edge_id"][heated], peak_kw[heated]
    sums = plan.patches.fillna({"ground_heat_kwh": np.inf}).groupby("edge_id").sum(numeric_only=True).loc[edge_id]

    def hub(name: str, annual_eur: Floats, most_share: Floats | float, running_eur: float = 0) -> pd.DataFrame:
        columns = {"cost_eur_per_kw": np.asarray(annual_eur) / peak_kw, "max_kw": most_share * peak_kw}
        return pd.DataFrame(columns).assign(
            edge_id=edge_id.to_numpy(), process=name, running_cost_eur_per_kwh=running_eur
        )

    share = plan.network.connection_share * (len(plan.usable_sites) > 0)
    hubs = [hub(NETWORK, annual_connection_eur(sums, plan.network, finance), share)]
    for name, heater in supply.new_heaters().items():
        eur = heater.cost_eur_per_building * sums["building_count"] + heater.cost_eur_per_kw * sums["peak_kw"]
        eur = annual_share(heater, finance) * eur
        if heater.carrier == GAS:
            eur += annual_share(settings.gas, finance) * settings.gas.cost_eur_per_building * sums["building_count"]
        ground_share = drawn_from_ground(heater, efficiency_by_step(heater, plan.time_steps))
        ground_kwh = sums["heat_demand_kwh"] * np.average(ground_share, weights=plan.load_shape * plan.hours)
        most_share = np.fmin((sums["ground_heat_kwh"] / ground_kwh).to_numpy(), 1)
        is_offered = heater.carrier != GAS or settings.gas.enabled
        hubs.append(
            hub(name, eur.to_numpy(), most_share * is_offered, _running_eur_per_kwh(plan, heater, is_plant=False))
        )
    return options(pd.concat(hubs), "edge_id", "process")


def _plants(plan: PlanProblem, settings: MultiEnergySettings) -> pd.DataFrame:
    sites, finance = plan.usable_sites[["node_id"]], plan.supply.finance
    max_kw = plan.usable_sites["max_kw"].fillna(np.inf).clip(upper=plan.max_capacity_kw.sum(axis=1))
    site_eur = annual_share(plan.site_costs, finance) * plan.site_costs.cost_eur
    plants = [
        sites.assign(process=SITE, cost_eur=site_eur, min_kw=max_kw.clip(upper=settings.min_site_kw), max_kw=max_kw)
    ]
    plants += [
        sites.assign(
            process=name,
            cost_eur_per_kw=annual_share(plant, finance) * plant.cost_eur_per_kw,
            running_cost_eur_per_kwh=_running_eur_per_kwh(plan, plant, is_plant=True),
            max_kw=limit_kw * (plant.carrier != GAS or settings.gas.enabled),
        )
        for (name, plant), limit_kw in zip(plan.plants.items(), plan.max_capacity_kw.T, strict=True)
    ]
    return options(pd.concat(plants, ignore_index=True), "node_id", "process")
