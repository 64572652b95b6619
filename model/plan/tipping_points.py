"""By how much each input must be wrong for the plan to save nothing.

The plan and the best plan without a network both stay as they are, and are costed again.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from gisdata.names import GRID_POWER
from gisdata.schemas.networks import NetworkTables
from model.plan import grants
from model.plan.attribution import cost_and_co2_weights
from model.plan.formulation import CheckedPlan
from model.plan.on_site import OnSite, on_site_options
from model.plan.problem import PlanProblem
from model.settings import OnSiteTechnology
from model.solving.arrays import Flags, Floats, column
from model.supply.accounts import CO2
from model.supply.technologies import annual_share, annuity_factor

RENOVATION = "renovation"
_MOST_INPUTS = 6
# No input is taken to fall below nothing, or to rise by more than this multiple of itself.
_MOST_RISE = 3
# The shares of the space heat for which the saving is worked out. Between them it is nearly straight.
_SPACE_HEAT_SHARES = (0.8, 0.5, 0.05)
_LEAST_SHARE = 1e-9


def tipping_points(plan: CheckedPlan, without: CheckedPlan | None, tables: NetworkTables) -> dict[str, float | None]:
    """Return the relative change of each input that wipes out the saving, for those that matter most, nearest first.

    Renovation is always among them, as the change of the whole heat demand. It is None if no renovation is enough.
    """
    if without is None or not len(tables.totals) or without.solution.objective <= plan.solution.objective:
        return {}
    plans = _TwoPlans(plan, without, tables)
    changes = {name: -plans.saving_eur / eur for name, eur in plans.stakes_eur().items() if eur}
    changes["interest_rate"] = _root(plans.saving_at_interest, _MOST_RISE)
    within = {name: change for name, change in changes.items() if -1 < change <= _MOST_RISE}
    nearest = sorted(within, key=lambda name: abs(within[name]))[:_MOST_INPUTS]
    found = {name: within[name] for name in nearest} | {RENOVATION: plans.demand_change()}
    ranked = sorted(found, key=lambda name: np.nan_to_num(abs(found[name]), nan=np.inf))
    return {name: None if np.isnan(found[name]) else float(found[name]) for name in ranked}


def _root(saving_eur: Callable[[float], float], most: float) -> float:
    """Return the change at which a saving is gone, or NaN. It is looked for above 0 first."""
    ends = [end for end in (most, -1) if saving_eur(end) < 0]
    return float(brentq(saving_eur, 0, ends[0], xtol=1e-6)) if ends else np.nan


@dataclass(frozen=True)
class _TwoPlans:
    """The plan, its networks, and the best plan without any."""

    plan: CheckedPlan
    without: CheckedPlan
    tables: NetworkTables

    @property
    def saving_eur(self) -> float:
        return self.without.solution.objective - self.plan.solution.objective

    def stakes_eur(self) -> dict[str, float]:
        """Return what the saving gains if an input is doubled, for each input in which it is linear."""
        supply, assets, energy = self._problem.supply, self.tables.assets, self.tables.energy
        heaters = [supply.building_heaters()[name] for name in self._on_site.heaters]
        prices = np.array([supply.carriers[heater.carrier].price_eur_per_kwh for heater in heaters])
        fuel_eur = prices * self._avoided(self._on_site.fuel_kwh)
        on_power = np.array([heater.carrier == GRID_POWER for heater in heaters])
        shares = np.array([annual_share(each, supply.finance) if each else 0 for each in self._new_heaters])
        capital_eur = self._annuities_eur(supply.finance.interest_rate)
        # A pipe's upkeep is by the metre, and does not follow its price.
        asset_eur = capital_eur + column(assets, "upkeep_eur") * (assets["kind"] != "pipes").to_numpy(bool)
        by_kind = assets.assign(eur=asset_eur).groupby("kind")["eur"].sum()
        is_power = energy["carrier"] == GRID_POWER
        avoided_co2_t = self.without.accounts[CO2] - self.plan.accounts[CO2]
        return {
            "heater_cost": shares @ self._avoided(self._on_site.investment_eur),
            "household_power_price": fuel_eur[on_power].sum(),
            "household_fuel_price": fuel_eur[~on_power].sum(),
            "co2_price": supply.policy.co2_price_eur_per_t * avoided_co2_t,
            "plant_power_price": -energy["energy_eur"][is_power].sum(),
            "plant_fuel_price": -energy["energy_eur"][~is_power].sum(),
            "pipe_cost": -by_kind.get("pipes", 0),
            "plant_cost": -by_kind.reindex(["plant", "tank", "site"]).sum(),
            "connection_cost": -by_kind.reindex(["service_pipes", "substations"]).sum(),
            "connection_share": self._stake_of_take_up_eur(),
        }

    def saving_at_interest(self, change: float) -> float:
        """Return the saving with the rate of interest changed by this share of itself."""
        rate = self._problem.supply.finance.interest_rate
        return self.saving_eur + self._avoided_annuities_eur(rate * (1 + change)) - self._avoided_annuities_eur(rate)

    def demand_change(self) -> float:
        """Return the fall of the heat demand that leaves no saving, if all buildings' space heat falls alike."""
        buildings = self._problem.buildings
        space_share = 1 - buildings["hot_water_kwh"].sum() / buildings["heat_demand_kwh"].sum()
        last_share, last_eur = 1.0, self.saving_eur
        for share in _SPACE_HEAT_SHARES:
            saving_eur = self._saving_at_space_heat(share)
            if saving_eur <= 0:
                return float(space_share * (np.interp(0, [saving_eur, last_eur], [share, last_share]) - 1))
            last_share, last_eur = share, saving_eur
        return np.nan

    @property
    def _problem(self) -> PlanProblem:
        return self.plan.formulation.problem

    @cached_property
    def _differs(self) -> Flags:
        """The buildings that the two plans do not heat alike."""
        difference = np.abs(self.without.on_site_share - self.plan.on_site_share).max(axis=1)
        return np.asarray((difference > _LEAST_SHARE) | self.plan.counted)

    @cached_property
    def _on_site(self) -> OnSite:
        return self.plan.formulation.rates.on_site.among(self._differs)

    @cached_property
    def _avoided_share(self) -> Floats:
        return np.asarray((self.without.on_site_share - self.plan.on_site_share)[self._differs])

    @cached_property
    def _new_heaters(self) -> list[OnSiteTechnology | None]:
        return [self._problem.supply.on_site.get(name) for name in self._on_site.heaters]

    @cached_property
    def _own_investment_eur(self) -> Floats:
        return self._on_site.investment_eur - grants.one_off_eur(
            self._problem, self._on_site.accounts, self._new_heaters
        )

    def _avoided(self, amounts: Floats) -> Floats:
        """Sum an amount by building and option over what the plan heats less on site, for each option."""
        return np.asarray((self._avoided_share * amounts).sum(axis=0))

    def _avoided_cost_eur(self, on_site: OnSite) -> float:
        return float(self._avoided(on_site.accounts @ cost_and_co2_weights(self._problem)[:, 0]).sum())

    def _annuities_eur(self, rate: float) -> Floats:
        assets = self.tables.assets
        own_eur = column(assets, "investment_eur") * (1 - grants.asset_shares(self._problem, assets))
        return own_eur * [annuity_factor(rate, years) for years in assets["lifetime_years"]]

    def _avoided_annuities_eur(self, rate: float) -> float:
        shares = [
            (1 + each.planning_share) * annuity_factor(rate, each.lifetime_years) if each else 0
            for each in self._new_heaters
        ]
        return float(shares @ self._avoided(self._own_investment_eur) - self._annuities_eur(rate).sum())

    def _eur_per_kwh_made(self) -> float:
        """Return what a kWh less saves: plants and tanks are built for the load that comes. Pipes and sites are not."""
        assets, energy = self.tables.assets, self.tables.energy
        asset_eur = self._annuities_eur(self._problem.supply.finance.interest_rate) + column(assets, "upkeep_eur")
        follows_load = (assets["kind"].isin(["plant", "tank"]) & ~assets["existing"]).to_numpy(bool)
        running_eur = energy[["energy_eur", "running_eur", "co2_eur"]].sum().sum() - energy["power_sales_eur"].sum()
        return float((asset_eur[follows_load].sum() + running_eur) / max(energy["heat_kwh"].sum(), 1e-9))

    def _stake_of_take_up_eur(self) -> float:
        """Return what the customers that have a choice bring in, beyond their connections and their heat."""
        problem, counted = self._problem, self.plan.counted
        taken_kwh = counted * problem.connection_share * column(problem.buildings, "heat_demand_kwh")
        has_choice = counted & ~problem.connects_wholly
        if not has_choice.any():
            return 0.0
        avoided_eur = self._avoided_cost_eur(self._on_site) * taken_kwh[has_choice].sum() / taken_kwh.sum()
        connections = has_choice @ self.plan.formulation.rates.connection
        connections_eur = connections @ problem.ledger.only("house_connections") - grants.in_accounts(
            problem, connections
        )
        return float(avoided_eur - connections_eur - self._eur_per_kwh_made() * taken_kwh[has_choice].sum())

    def _saving_at_space_heat(self, share: float) -> float:
        """Heaters and plants are sized for the lower demand and peak."""
        part = self._problem.among(self._differs)
        demand_kwh, hot_water_kwh = (column(part.buildings, name) for name in ("heat_demand_kwh", "hot_water_kwh"))
        lower_kwh = hot_water_kwh + share * (demand_kwh - hot_water_kwh)
        lower_kw = column(part.buildings, "peak_kw") * lower_kwh / demand_kwh
        lower = on_site_options(
            replace(part, buildings=part.buildings.assign(heat_demand_kwh=lower_kwh, peak_kw=lower_kw))
        )
        unsold_kwh = (self.plan.counted[self._differs] * part.connection_share) @ (demand_kwh - lower_kwh)
        lost_eur = self._avoided_cost_eur(self._on_site) - self._avoided_cost_eur(lower)
        return float(self.saving_eur - lost_eur + self._eur_per_kwh_made() * unsold_kwh)
