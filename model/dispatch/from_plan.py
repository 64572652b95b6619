"""Set a plan's plants against the hourly load. As in the plan, each site serves its own part of the network."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisdata import dispatch_schemas as parts
from gisdata.dispatch_schemas import DEMAND, EMISSION, SELL, STOCK, System
from gisdata.names import BIOMASS, EMISSIONS, GRID_POWER, HEAT, POWER_SOLD
from model import accounts
from model.arrays import Floats, column
from model.dispatch.problem import DispatchProblem, Rules
from model.dispatch.settings import DispatchSettings, StorageOption
from model.settings import Asset, Finance, PlantTechnology
from model.supply import Supply
from model.technology import annual_share, annuity_factor, efficiency_by_step, source_limit_kw

HEAT_STORAGE = "heat_storage"
_KG_PER_T = 1000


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
            EMISSIONS: _KG_PER_T * total[accounts.CO2],
            BIOMASS: total[accounts.BIOMASS],
        }

    def per_kwh(self, plant: PlantTechnology, steps: pd.DataFrame) -> accounts.Amounts:
        """Return what a kWh of heat adds to the plan's accounts in each step."""
        return accounts.running(self.supply, plant, self.efficiency(plant, steps), is_plant=True, balanced=False)

    def efficiency(self, plant: PlantTechnology, steps: pd.DataFrame) -> Floats:
        """Ground and water keep the temperature that the plan's steps give them."""
        if plant.heat_source == "air":
            return efficiency_by_step(plant, steps)
        return np.full(len(steps), efficiency_by_step(plant, self.steps)[0])


def annual_costs(asset: Asset, finance: Finance, **investments_eur: float) -> dict[str, float]:
    """Return the columns of annuity and upkeep, for an investment per `kw` or per `kwh`."""
    shares = {"cost": annuity_factor(finance.interest_rate, asset.lifetime_years), "upkeep": asset.upkeep_share}
    return {
        f"{part}_eur_per_{unit}": share * eur for part, share in shares.items() for unit, eur in investments_eur.items()
    }


def storage_at(places: pd.DataFrame, name: str, option: StorageOption, finance: Finance) -> pd.DataFrame:
    """Offer a storage for each row's `site` and `commodity`. Half of its loss falls on each way."""
    one_way = np.sqrt(option.efficiency)
    table = places[["site", "commodity"]].assign(
        storage=name,
        **annual_costs(option, finance, kwh=option.cost_eur_per_kwh, kw=option.cost_eur_per_kw),
        charge_efficiency=one_way,
        discharge_efficiency=one_way,
        loss_share_per_hour=option.loss_share_per_hour,
        max_kwh=option.max_kwh,
    )
    return parts.STORAGE.filled(table[: None if option.enabled else 0])


def problem_from_plan(plan: PlannedPlants, settings: DispatchSettings) -> DispatchProblem:
    """A kW of throughput is a kW of heat. The plants may use what they use in the plan, and what that leaves."""
    supply, sites, hour_count = plan.supply, plan.plants[["site"]].drop_duplicates(), len(plan.hours)
    flows = [
        (site, name, *flow)
        for (site, name), plant in zip(plan.plants[["site", "technology"]].to_numpy(), plan.technologies(), strict=True)
        for flow in _flows(plan, plant)
    ]
    table = pd.DataFrame(flows, columns=["site", "process", "commodity", "kind", "factor", "price"])
    commodities = table.drop_duplicates(["site", "commodity"])
    is_heat = (commodities["commodity"] == HEAT).to_numpy()
    demand_kw = np.zeros((len(commodities), hour_count))
    demand_kw[is_heat], loss_kw = _loads(plan, settings.load_factor)
    processes = pd.DataFrame(
        [
            annual_costs(plant, supply.finance, kw=plant.cost_eur_per_kw)
            | {"running_cost_eur_per_kwh": plant.running_cost_eur_per_kwh}
            | {"max_kw": source_limit_kw(plant, plan.plants)[row]}
            for row, plant in enumerate(plan.technologies())
        ]
    ).assign(site=plan.plants["site"].to_numpy(), process=plan.plants["technology"].to_numpy())
    if not settings.resize_plants:
        processes["min_kw"] = processes["max_kw"] = column(plan.plants, "capacity_kw")
    system = System(
        sites=parts.SITES.filled(sites),
        commodities=parts.COMMODITIES.filled(
            commodities.assign(loss_kw=pd.Series(loss_kw, commodities.index[is_heat]))
        ),
        processes=parts.PROCESSES.filled(processes),
        flows=parts.FLOWS.filled(table.assign(is_output=table["kind"] != STOCK)),
        storage=storage_at(commodities[is_heat], HEAT_STORAGE, settings.heat_storage, supply.finance),
        steps=np.arange(1, hour_count + 1),
        demand_kw=demand_kw,
        availability=np.zeros_like(demand_kw),
        price_eur=np.array([np.broadcast_to(price, hour_count) for price in commodities["price"]], dtype=float),
        factor=np.array([np.broadcast_to(factor, hour_count) for factor in table["factor"]], dtype=float),
    )
    limits = {name: plan.clustered()[name] + unused for name, unused in plan.unused.items()}
    return DispatchProblem(
        system, Rules(limits=limits, unmet_eur_per_kwh=settings.unmet_eur_per_kwh, dumps_surplus=False)
    )


def _flows(plan: PlannedPlants, plant: PlantTechnology) -> list[tuple[str, str, Floats | float, Floats | float]]:
    """Return each commodity with its kind, its amount per kWh of heat, and its price."""
    supply, hours, rates = plan.supply, plan.hours, plan.per_kwh(plant, plan.hours)
    swing_eur, fuel = column(hours, "swing_eur_per_kwh"), supply.carriers[plant.carrier]
    flows: list[tuple[str, str, Floats | float, Floats | float]] = [
        (HEAT, DEMAND, 1, 0),
        (
            plant.carrier,
            STOCK,
            1 / plan.efficiency(plant, hours),
            fuel.plant_price_eur_per_kwh + swing_eur * (plant.carrier == GRID_POWER),
        ),
        (EMISSIONS, EMISSION, _KG_PER_T * rates[accounts.CO2], supply.policy.co2_price_eur_per_t / _KG_PER_T),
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
