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

    def technologies(self) -> list[PlantTechnology]:
        """Return each plant's."""
        return [self.supply.plants[name] for name in self.plants["technology"]]

    def clustered(self) -> dict[str, float]:
        """Return the plants' annual cost as `eur`, and their CO2 and biomass, on the plan's steps."""
        ledger, totals, eur = accounts.Ledger(), np.zeros(len(accounts.Ledger().names)), 0.0
        for plant, capacity_kw, kw in zip(self.technologies(), self.plants["capacity_kw"], self.heat_kw, strict=True):
            totals += (kw * column(self.steps, "hours")) @ ledger.post(self.per_kwh(plant, self.steps))
            eur += annual_share(plant, self.supply.finance) * plant.cost_eur_per_kw * capacity_kw
        total = ledger.read(totals)
        return {
            "eur": eur + float(totals @ ledger.annual_cost),
            EMISSIONS: KG_PER_T * total[accounts.CO2],
            BIOMASS: total[accounts.BIOMASS],
        }

    def per_kwh(self, plant: PlantTechnology, steps: pd.DataFrame) -> accounts.Amounts:
        """Return what a kWh of heat adds to the plan's accounts in each step."""
        return accounts.running(self.supply, plant, self.efficiency(plant, steps), is_plant=True, balanced=False)

    def efficiency(self, plant: PlantTechnology, steps: pd.DataFrame) -> Floats:
        """Return its heat per kWh of its carrier, in each of the plan's steps or in each hour."""
        return efficiency_by_hour(plant, self.network, steps, self.steps)


def efficiency_by_hour(
    plant: PlantTechnology, network: NetworkSettings, hours: pd.DataFrame, steps: pd.DataFrame
) -> Floats:
    """The network and the air follow each hour's `temperature_c`. Ground and water keep what the `steps` give them."""
    source = hours
    if plant.heat_source != "air":
        mean_c = np.average(steps["temperature_c"], weights=steps["hours"])
        source = hours.assign(temperature_c=mean_c, hours=1)
    return efficiency_by_step(plant, source, network_supply_c(network, hours))


def problem_from_plan(plan: PlannedPlants, settings: DispatchSettings) -> DispatchProblem:
    """A kW of throughput is a kW of heat. The plants may use what they use in the plan, and what that leaves."""
    finance, sites, builder = plan.supply.finance, plan.plants["site"].unique(), Builder(len(plan.hours))
    for site, demand_kw, loss_kw in zip(sites, *_loads(plan, settings.load_factor), strict=True):
        builder.commodity(site, HEAT, DEMAND, demand_kw, loss_kw)
    for row, plant in enumerate(plan.technologies()):
        site, name, capacity_kw = plan.plants.iloc[row][["site", "technology", "capacity_kw"]]
        flows = _flows(plan, plant)
        for commodity, kind, _, price_eur in flows:
            builder.commodity(site, commodity, kind, price_eur)
        free = {"max_kw": source_limit_kw(plant, plan.plants)[row]}
        builder.process(
            site,
            name,
            {HEAT: 1} | {commodity: -ratio if kind == STOCK else ratio for commodity, kind, ratio, _ in flows},
            running_cost_eur_per_kwh=plant.running_cost_eur_per_kwh,
            **annual_costs(plant, finance, kw=plant.cost_eur_per_kw),
            **(free if settings.resize_plants else {"min_kw": capacity_kw, "max_kw": capacity_kw}),
        )
    places = pd.DataFrame({"site": sites, "commodity": HEAT})
    system = builder.system(storage_at(places, HEAT_STORAGE, settings.heat_storage, finance))
    limits = {name: plan.clustered()[name] + unused for name, unused in plan.unused.items()}
    return DispatchProblem(
        system, Rules(limits=limits, unmet_eur_per_kwh=settings.unmet_eur_per_kwh, dumps_surplus=False)
    )


def _flows(plan: PlannedPlants, plant: PlantTechnology) -> list[tuple[str, str, Floats | float, Floats | float]]:
    """Return each commodity but heat with its kind, its amount per kWh of heat, and its price."""
    supply, hours, rates = plan.supply, plan.hours, plan.per_kwh(plant, plan.hours)
    swing_eur, fuel = column(hours, "swing_eur_per_kwh"), supply.carriers[plant.carrier]
    flows: list[tuple[str, str, Floats | float, Floats | float]] = [
        (
            plant.carrier,
            STOCK,
            1 / plan.efficiency(plant, hours),
            fuel.plant_price_eur_per_kwh + swing_eur * (plant.carrier == GRID_POWER),
        ),
        (EMISSIONS, EMISSION, KG_PER_T * rates[accounts.CO2], supply.policy.co2_price_eur_per_t / KG_PER_T),
        (BIOMASS, EMISSION, rates[accounts.BIOMASS], 0),
        (POWER_SOLD, SELL, plant.power_per_heat, plant.power_price_eur_per_kwh + swing_eur),
    ]
    return [flow for flow in flows if np.any(flow[2])]


def _loads(plan: PlannedPlants, load_factor: float) -> tuple[Floats, Floats]:
    """Return what each site delivers by the hour, and what it loses all year. The plan's steps tell both."""
    made_kw = pd.DataFrame(plan.heat_kw).groupby(plan.plants["site"].to_numpy(), sort=False).sum().to_numpy()
    town_kw = column(plan.steps, "heat_kw")
    terms = np.column_stack([town_kw, np.full(len(town_kw), np.ptp(town_kw) > 1e-6 * town_kw.max())])
    share, loss_kw = np.linalg.lstsq(terms, made_kw.T)[0].clip(0)
    return np.outer(load_factor * share, plan.hours["heat_kw"]), loss_kw
