"""Set a plan's plants against the hourly load. As in the plan, each site serves its own part of the network."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisdata.names import BIOMASS, EMISSIONS, GRID_POWER, HEAT, POWER_SOLD
from gisdata.schemas.dispatch import DEMAND, EMISSION, SELL, STOCK
from model.dispatch.builder import Builder, storage_at
from model.dispatch.problem import DispatchProblem, Rules
from model.dispatch.settings import DispatchSettings
from model.settings import NetworkSettings, PlantTechnology
from model.solving.arrays import KG_PER_T, Floats, column
from model.supply import accounts
from model.supply.settings import Supply
from model.supply.technologies import annual_costs, annual_share, efficiency_by_step, source_limit_kw
from model.supply.temperatures import network_supply_c

HEAT_STORAGE = "heat_storage"


@dataclass(frozen=True)
class PlannedPlants:
    """A plan's plants, by `site` and `technology`, and its year."""

    plants: pd.DataFrame
    """With `capacity_kw`, and their site's `waste_heat_kw` and `water_heat_kw`."""
    heat_kw: Floats
    """By plant and step."""
    steps: pd.DataFrame
    hours: pd.DataFrame
    """With `heat_kw`, `temperature_c`, and `swing_eur_per_kwh` of the price of power."""
    supply: Supply
    network: NetworkSettings
    unused: dict[str, float]
    """What the whole plan leaves of each limit: kg of CO2, and kWh of biomass."""

    def totals(self) -> dict[str, float]:
        """Return the plants' annual cost as `eur`, their CO2 in kg and their biomass in kWh, on the plan's steps."""
        ledger = accounts.Ledger()
        totals = np.zeros(len(ledger.names))
        capacity_eur = 0.0
        for row, kw in zip(self.plants.to_dict("records"), self.heat_kw, strict=True):
            plant = self.supply.plants[row["technology"]]
            totals += (kw * column(self.steps, "hours")) @ ledger.post(self.per_kwh(plant, self.steps))
            capacity_eur += annual_share(plant, self.supply.finance) * plant.cost_eur_per_kw * row["capacity_kw"]
        total = ledger.read(totals)
        eur = capacity_eur + float(totals @ ledger.annual_cost)
        return {"eur": eur, EMISSIONS: KG_PER_T * total[accounts.CO2], BIOMASS: total[accounts.BIOMASS]}

    def per_kwh(self, plant: PlantTechnology, steps: pd.DataFrame) -> accounts.Amounts:
        """Return what a kWh of heat adds to the plan's accounts in each step."""
        efficiency = efficiency_by_hour(plant, self.network, steps, self.steps)
        return accounts.running(self.supply, plant, efficiency, is_plant=True, balanced=False)


def efficiency_by_hour(
    plant: PlantTechnology, network: NetworkSettings, hours: pd.DataFrame, steps: pd.DataFrame
) -> Floats:
    """Return a plant's heat per kWh of its carrier in each of the `hours`.

    Args:
        hours: With `temperature_c`, which the network and the air follow.
        steps: The plan's, with `temperature_c` and `hours`. Ground and water keep the temperature that these give them.
    """
    source = hours
    if plant.heat_source != "air":
        mean_c = np.average(steps["temperature_c"], weights=steps["hours"])
        source = hours.assign(temperature_c=mean_c, hours=1)
    return efficiency_by_step(plant, source, network_supply_c(network, hours))


def problem_from_plan(plan: PlannedPlants, settings: DispatchSettings) -> DispatchProblem:
    """Return the problem of running a plan's plants. A kW of throughput is a kW of heat.

    The plants may use the CO2 and biomass that they use in the plan, and what the plan leaves over.
    """
    sites = plan.plants["site"].unique()
    builder = Builder(len(plan.hours))
    for site, demand_kw, loss_kw in zip(sites, *_loads(plan, settings.load_factor), strict=True):
        builder.commodity(site, HEAT, DEMAND, demand_kw, loss_kw)
    for row, (site, name, capacity_kw) in enumerate(plan.plants[["site", "technology", "capacity_kw"]].to_numpy()):
        plant = plan.supply.plants[name]
        figures = annual_costs(plant, plan.supply.finance, kw=plant.cost_eur_per_kw)
        if settings.resize_plants:
            figures["max_kw"] = source_limit_kw(plant, plan.plants)[row]
        else:
            figures["min_kw"] = figures["max_kw"] = capacity_kw
        ratios = _add_flows(builder, site, plan, plant)
        builder.process(site, name, ratios, running_cost_eur_per_kwh=plant.running_cost_eur_per_kwh, **figures)
    places = pd.DataFrame({"site": sites, "commodity": HEAT})
    system = builder.system(storage_at(places, HEAT_STORAGE, settings.heat_storage, plan.supply.finance))
    limits = {name: plan.totals()[name] + unused for name, unused in plan.unused.items()}
    rules = Rules(limits=limits, unmet_eur_per_kwh=settings.unmet_eur_per_kwh, dumps_surplus=False)
    return DispatchProblem(system, rules)


def _add_flows(builder: Builder, site: str, plan: PlannedPlants, plant: PlantTechnology) -> dict[str, Floats | float]:
    """Add what a plant takes and gives to its site, and return the amounts per kWh of heat. Its fuel is negative."""
    rates = plan.per_kwh(plant, plan.hours)
    swing_eur = column(plan.hours, "swing_eur_per_kwh")
    fuel_eur: Floats | float = plan.supply.carriers[plant.carrier].plant_price_eur_per_kwh
    if plant.carrier == GRID_POWER:
        fuel_eur = fuel_eur + swing_eur
    flows: list[tuple[str, str, Floats | float, Floats | float]] = [
        (plant.carrier, STOCK, -1 / efficiency_by_hour(plant, plan.network, plan.hours, plan.steps), fuel_eur),
        (EMISSIONS, EMISSION, KG_PER_T * rates[accounts.CO2], plan.supply.policy.co2_price_eur_per_t / KG_PER_T),
        (BIOMASS, EMISSION, rates[accounts.BIOMASS], 0),
        (POWER_SOLD, SELL, plant.power_per_heat, plant.power_price_eur_per_kwh + swing_eur),
    ]
    for commodity, kind, ratio, price_eur in flows:
        if np.any(ratio):
            builder.commodity(site, commodity, kind, price_eur)
    return {HEAT: 1} | {commodity: ratio for commodity, _, ratio, _ in flows}


def _loads(plan: PlannedPlants, load_factor: float) -> tuple[Floats, Floats]:
    """Return what each site delivers by the hour, and what it loses all year. Both are fitted to the plan's steps."""
    made_kw = pd.DataFrame(plan.heat_kw).groupby(plan.plants["site"].to_numpy(), sort=False).sum().to_numpy()
    town_kw = column(plan.steps, "heat_kw")
    terms = np.column_stack([town_kw, np.full(len(town_kw), np.ptp(town_kw) > 1e-6 * town_kw.max())])
    share, loss_kw = np.linalg.lstsq(terms, made_kw.T)[0].clip(0)
    return np.outer(load_factor * share, plan.hours["heat_kw"]), loss_kw
