"""The output of the plan model."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisdata.names import ENCLOSED, INSULATION, NETWORK, SOLAR_HEAT
from gisdata.schemas import TEXT
from gisdata.schemas import project as schemas
from model.plan.formulation import CheckedPlan
from model.plan.network_results import NetworkResults
from model.plan.on_site import building_load
from model.plan.outlook import Outlook
from model.plan.problem import CHP, PlanProblem
from model.solving.arrays import Flags, column
from model.solving.proof import Proof
from model.supply.accounts import BIOMASS, CO2
from model.supply.heat_act import Shares, shares_of_mix
from model.supply.heater_rules import place_heater
from model.supply.heaters import size_heater
from model.supply.power import read_power

# Smaller values are the solver's rounding.
_LEAST_SHARE = 1e-9


@dataclass(frozen=True)
class PlanResult:
    """A plan. Its tables follow the schemas of the same names, without geometry."""

    proof: Proof
    on_site_only_eur: float | None
    on_site_only_co2_t: float | None
    """The least cost without any network, and its emissions; None if that cannot keep the limits."""
    costs_eur: Mapping[str, float]
    by_supply: Mapping[str, float]
    """`network_eur`, `on_site_eur`, `network_co2_t` and `on_site_co2_t`: each way to heat, with its energy."""
    co2_t: float
    biomass_kwh: float
    chp_kwh: float
    pipes: pd.DataFrame
    plants: pd.DataFrame
    plant_operation: pd.DataFrame
    units: pd.DataFrame
    site_loads: pd.DataFrame
    building_supply: pd.DataFrame
    """How each building is heated. The network, solar heat and the heat that insulation saves are listed too."""
    building_results: pd.DataFrame
    networks: pd.DataFrame
    """Each separate network with the shares of its heat, and whether those keep the heat planning act."""
    fossil_share: float
    renewable_share: float
    """Both are of all heat that the buildings get."""
    power: pd.DataFrame
    pv_m2: "pd.Series[float]"
    """By `cell_id`. Both are empty without the power balance."""
    outlook: Outlook | None


def read_result(
    results: NetworkResults, proof: Proof, without_network: CheckedPlan | None, outlook: Outlook | None
) -> PlanResult:
    """Turn a solution of the formulation into tables."""
    plan, made, borne = results.plan, results.made, results.borne
    problem, model = plan.formulation.problem, plan.formulation.model
    building_supply = _building_supply(plan)
    shares = _shares_of_all_heat(problem, building_supply, results.shares)
    cost_eur, co2_t = (borne.on_site + borne.network).T
    buildings = problem.buildings.assign(
        annual_cost_eur=cost_eur, co2_t=co2_t, air_heat_pump_fits=_air_heat_pump_fits(plan)
    )
    power = schemas.PLAN_POWER.fill(problem.time_steps[:0])
    pv_m2 = pd.Series(dtype=float)
    if problem.supply.power.enabled:
        steps = problem.time_steps.assign(heating_kw=[plan.accounts[name] for name in problem.power_accounts])
        power = schemas.PLAN_POWER.conform(read_power(model.power, steps, plan.solution))
        pv_m2 = pd.Series(plan.solution.value(model.power.pv_m2), problem.roofs_m2.index).clip(lower=0)
    return PlanResult(
        proof=proof,
        on_site_only_eur=without_network.solution.objective if without_network else None,
        on_site_only_co2_t=without_network.accounts[CO2] if without_network else None,
        costs_eur={kind: plan.accounts[kind] for kind in problem.ledger.cost_kinds},
        by_supply={
            "network_eur": float(borne.network[:, 0].sum()),
            "network_co2_t": float(borne.network[:, 1].sum()),
            "on_site_eur": float(borne.on_site[:, 0].sum()),
            "on_site_co2_t": float(borne.on_site[:, 1].sum()),
        },
        co2_t=plan.accounts[CO2],
        biomass_kwh=plan.accounts[BIOMASS],
        chp_kwh=plan.accounts[CHP],
        pipes=results.pipes,
        plants=made.plants.assign(pump_head_bar=made.plants["node_id"].map(results.pump_head_bar)),
        plant_operation=made.operation,
        units=made.units,
        site_loads=made.site_loads,
        building_supply=building_supply,
        building_results=schemas.BUILDING_RESULTS.conform(buildings),
        networks=results.shares,
        fossil_share=shares.fossil,
        renewable_share=shares.renewable,
        power=power,
        pv_m2=pv_m2,
        outlook=outlook,
    )


def _building_supply(plan: CheckedPlan) -> pd.DataFrame:
    problem, on_site, options = plan.formulation.problem, plan.formulation.rates.on_site, plan.formulation.options
    share = plan.solution.value(plan.formulation.model.on_site.on_site_share)
    is_chosen = share > _LEAST_SHARE
    pairs = options.building[is_chosen], options.option[is_chosen]
    ids = problem.buildings["building_id"].to_numpy()
    demand_kwh = column(problem.buildings, "heat_demand_kwh")
    chosen = pd.DataFrame({"building_id": ids[pairs[0]], "share": share[is_chosen]})
    saved_kwh, solar_kwh = on_site.saved_kwh[pairs], on_site.solar_kwh[pairs]
    name = pd.Series(np.array(on_site.heaters)[pairs[1]], dtype=TEXT)
    heaters = chosen.assign(
        technology=name.mask(on_site.is_enclosed[pairs], name + ENCLOSED),
        capacity_kw=on_site.capacity_kw[pairs],
        unit_kw=on_site.unit_kw[pairs],
        heat_kwh=demand_kwh[pairs[0]] - saved_kwh - solar_kwh,
        fuel_kwh=on_site.fuel_kwh[pairs],
        investment_eur=on_site.investment_eur[pairs],
    )
    network = pd.DataFrame({"building_id": ids, "share": problem.connection_share, "heat_kwh": demand_kwh}).assign(
        technology=NETWORK, capacity_kw=column(problem.buildings, "peak_kw")
    )
    whole = pd.concat(
        [
            heaters,
            network[plan.counted],
            chosen.assign(technology=SOLAR_HEAT, heat_kwh=solar_kwh)[solar_kwh > 0],
            chosen.assign(technology=INSULATION, heat_kwh=saved_kwh)[saved_kwh > 0],
        ],
        ignore_index=True,
    ).set_index(["building_id", "technology"])
    amounts = whole.mul(whole["share"], axis=0).assign(share=whole["share"])
    return schemas.BUILDING_SUPPLY.conform(amounts.groupby(level=[0, 1], sort=False).sum().reset_index())


def _air_heat_pump_fits(plan: CheckedPlan) -> Flags:
    """Judge by the air heat pump that a building gets, or else by the first one on offer, at its usual size."""
    problem, on_site, options = plan.formulation.problem, plan.formulation.rates.on_site, plan.formulation.options
    technologies = problem.supply.on_site
    names = [
        name for name in {**problem.supply.new_heaters(), **technologies} if technologies[name].heat_source == "air"
    ]
    if not names:
        return np.asarray(column(problem.buildings, "outdoor_unit_max_kw") != 0)
    heat_pump = technologies[names[0]]
    sized = size_heater(heat_pump, building_load(problem), problem.time_steps)
    fits = ~place_heater(heat_pump, sized, problem.buildings, problem.supply.enclosures).is_enclosed
    is_chosen = plan.solution.value(plan.formulation.model.on_site.on_site_share) > _LEAST_SHARE
    is_chosen &= np.isin(on_site.heaters, names)[options.option]
    fits[options.building[is_chosen]] = ~on_site.is_enclosed[options.building, options.option][is_chosen]
    return fits


def _shares_of_all_heat(problem: PlanProblem, building_supply: pd.DataFrame, networks: pd.DataFrame) -> Shares:
    by_technology = building_supply.groupby("technology")["heat_kwh"].sum()
    heaters = problem.supply.building_heaters()
    own_kwh = {str(name): kwh for name, kwh in by_technology.items() if name in heaters}
    kwh = sum(own_kwh.values()) * np.array(shares_of_mix(problem.supply, heaters, own_kwh))
    kwh += column(networks, "heat_kwh") @ networks[[f"{kind}_share" for kind in Shares._fields]].to_numpy(dtype=float)
    kwh += by_technology.get(SOLAR_HEAT, 0) * np.array(Shares(renewable=1, biomass=0, fossil=0))
    return Shares(*(kwh / by_technology.drop(INSULATION, errors="ignore").sum()).round(9).tolist())
