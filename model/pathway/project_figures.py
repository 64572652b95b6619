"""A project's technologies, prices and emissions, as the pathway model takes them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from gisdata.errors import InputError, did_you_mean
from gisdata.names import EMISSIONS, ENCLOSED, EXISTING, GRID_POWER, HEAT_STORAGE
from gisdata.schemas.pathway import EXPORT_PRICE, HEATER, IMPORT_PRICE, TownParts
from gisdata.years import Years, over_years
from model.pathway.settings import CarrierTrends, PathwaySettings, points
from model.settings import Carrier, Heater
from model.solving.arrays import KG_PER_T, Floats
from model.supply.heat_act import Shares, shares_of
from model.supply.settings import ExistingHeater, Supply

# The plan meets its limits only to the solver's tolerance.
_MARGIN = 1 + 1e-6


def present_heaters(supply: Supply, settings: PathwaySettings) -> dict[str, ExistingHeater]:
    """Return every kind of heater that a building can have today, by its name as a technology."""
    others: dict[str, ExistingHeater] = {
        name: ExistingHeater(carrier=name, efficiency=each.efficiency, upkeep_eur_per_kw_year=0)
        for name, each in settings.other_heaters.items()
    }
    return {EXISTING + name: kind for name, kind in (others | supply.existing_heaters.kinds).items()}


@dataclass(frozen=True)
class Figures:
    """The plan's figures, which hold in the target year, and the trends that lead there."""

    supply: Supply
    settings: PathwaySettings

    def __post_init__(self) -> None:
        _require_known("carriers", self.settings.carriers, list(self.carriers))
        for name, pollutant in self.settings.pollutants.items():
            if name.upper() == EMISSIONS:
                remedy = "Use pathway.co2_price_eur_per_t and co2_cap_t for it."
                raise InputError(f"pathway.pollutants has {name}.\n{remedy}")
            _require_known(f"pollutants.{name}.kg_per_kwh", pollutant.kg_per_kwh, [*self.carriers, *self.heaters])

    @cached_property
    def years(self) -> Years:
        """Every year from today to the target."""
        return np.array(self.settings.years)

    @cached_property
    def carriers(self) -> dict[str, Carrier]:
        """The plan's, and those of the other heaters."""
        others: dict[str, Carrier] = {
            name: Carrier(**each.model_dump(exclude={"efficiency"}), plant_price_eur_per_kwh=each.price_eur_per_kwh)
            for name, each in self.settings.other_heaters.items()
        }
        return others | self.supply.carriers

    @cached_property
    def present(self) -> dict[str, ExistingHeater]:
        """Every kind of heater that a building can have today."""
        return present_heaters(self.supply, self.settings)

    @cached_property
    def heaters(self) -> dict[str, Heater]:
        """Every technology. A tank makes no heat, so its carrier is of no account."""
        tank = Heater(carrier=GRID_POWER, efficiency=1)
        return {HEAT_STORAGE: tank, **self.present, **self.supply.on_site_by_result_name(), **self.supply.plants}

    def trend(self, given: Mapping[int, float | None], in_plan: float) -> Floats:
        """Return a figure by year, which ends at the plan's unless the target year or a later one is given."""
        known = points(given)
        if max(known, default=0) < self.years[-1]:
            known[int(self.years[-1])] = in_plan
        return over_years(known, self.years)

    def of_carrier(self, name: str, key: str) -> Floats:
        """Return one of a carrier's figures by year."""
        trends = self.settings.carriers.get(name, CarrierTrends())
        return self.trend(getattr(trends, key), getattr(self.carriers[name], key))

    @cached_property
    def heat_shares(self) -> pd.DataFrame:
        """By `technology` and `year`, the shares of its heat as the heat planning act counts them.

        The other heaters burn coal, or take the heat of plants that are not known. Both count as fossil.
        """
        of_power = self.trend(self.settings.renewable_power_share, self.supply.policy.renewable_power_share)
        unknown = Shares(renewable=0, biomass=0, fossil=1)
        rows = [
            shares_of(self.supply, heater, share) if heater.carrier in self.supply.carriers else unknown
            for heater in self.heaters.values()
            for share in of_power.tolist()
        ]
        index = pd.MultiIndex.from_product([list(self.heaters), self.years], names=["technology", "year"])
        return pd.DataFrame(rows, index, dtype=float)

    def grid_emissions(self, power_kwh: Floats) -> Floats:
        """Return, by pollutant and year, what grid power emits that no heater takes."""
        return self._emitted_by(GRID_POWER, Heater(carrier=GRID_POWER, efficiency=1)) * power_kwh

    def running(self, rows: pd.DataFrame, efficiency: Floats) -> TownParts:
        """Return the town's `units`, `efficiency` and `years`, in which heat and power count together.

        Heaters buy power at their tariff like a fuel. All power from CHP is sold, each kind's at its own price.

        Args:
            rows: By unit, its `technology`, and `cost_eur_per_kw` and `upkeep_eur_per_kw` per kW of heat, and
                the `source_eur_per_kwh` that its source adds to a kWh of heat.
            efficiency: By unit and step, kWh of heat per kWh of the carrier.
        """
        heaters = [self.heaters[name] for name in rows["technology"]]
        output = np.array([1 + each.power_per_heat for each in heaters])
        power_price = np.array([each.power_price_eur_per_kwh for each in heaters])
        best_price = power_price[output > 1].max(initial=0)
        units = rows.assign(
            kind=HEATER,
            power_share=1 - 1 / output,
            uses_power=False,
            cost_eur_per_kw=rows["cost_eur_per_kw"] / output,
            upkeep_eur_per_kw=rows["upkeep_eur_per_kw"] / output,
            heat_cost_eur_per_kwh=rows["source_eur_per_kwh"] + [each.running_cost_eur_per_kwh for each in heaters],
            power_cost_eur_per_kwh=best_price - power_price,
        )
        years = pd.DataFrame({"year": self.years, "discount_rate": self.supply.finance.interest_rate})
        years[[IMPORT_PRICE, EXPORT_PRICE]] = best_price
        return {"units": units, "efficiency": output[:, None] * efficiency, "years": years}

    def fuels(self, units: pd.DataFrame, biomass_kwh: float) -> TownParts:
        """Return the sources, their uses and the emissions. Units that are `in_plan` share its limit on biomass."""
        rows = []
        for name in self.carriers:
            curve = self.settings.carriers.get(name, CarrierTrends()).supply_curve
            rows += [(f"{name}, local {n}", name, kwh, price) for n, (kwh, price) in enumerate(curve, start=1)]
            rows.append((name, name, np.inf, np.nan))
        sources = pd.DataFrame(rows, columns=["source", "fuel", "max_kwh", "price"])
        fuel = units["technology"].map({name: heater.carrier for name, heater in self.heaters.items()})
        offers = sources.drop(columns="source").rename_axis("source").reset_index()
        takers = units[["technology", "in_plan"]].assign(fuel=fuel).rename_axis("unit").reset_index()
        uses = takers.merge(offers, on="fuel")
        position, names = uses["technology"].factorize()
        usual_price = np.array([self._price(name) for name in names])[position]
        emitted = np.array([self._emitted_by(name, self.heaters[name]) for name in names])[position]
        emitted[~uses["in_plan"].to_numpy(dtype=bool), -1] = 0  # the last pollutant is biomass
        return {
            "sources": sources,
            "use_unit": uses["unit"].to_numpy(dtype=np.intp),
            "use_source": uses["source"].to_numpy(dtype=np.intp),
            "price_eur_per_kwh": np.where(uses[["price"]].isna(), usual_price, uses[["price"]]),
            "max_kwh": np.outer(sources["max_kwh"], np.ones(len(self.years))),
            "emitted_per_kwh": emitted,
            **self._pollutants(biomass_kwh),
        }

    def _price(self, technology: str) -> Floats:
        key = "plant_price_eur_per_kwh" if technology in self.supply.plants else "price_eur_per_kwh"
        return self.of_carrier(self.heaters[technology].carrier, key)

    def _emitted_by(self, technology: str, heater: Heater) -> Floats:
        """By pollutant and year, per kWh of fuel. As in the plan, CHP is credited with the grid's CO2."""
        ones = np.ones(len(self.years))
        burnt_kg, grid_kg = (self.of_carrier(name, "co2_kg_per_kwh") for name in (heater.carrier, GRID_POWER))
        names = technology, technology.removesuffix(ENCLOSED), heater.carrier
        others_kg = [
            next((each.kg_per_kwh[name] for name in names if name in each.kg_per_kwh), 0) * ones
            for each in self.settings.pollutants.values()
        ]
        tonnes = np.array([burnt_kg - heater.power_per_heat * heater.efficiency * grid_kg, *others_kg]) / KG_PER_T
        return np.vstack([tonnes, self.carriers[heater.carrier].biomass * ones])

    def _pollutants(self, biomass_kwh: float) -> TownParts:
        """Return CO2, the other pollutants and biomass, with their costs and caps.

        The plan's own limits are soft, since its target year is fixed, and worked out a little differently. Its cap
        on CO2 is not taken over if it has the power balance, as it is then on more than heat.
        """
        others = self.settings.pollutants
        ones = np.ones(len(self.years))
        keys = ["pathway.co2_cap_t", *(f"pathway.pollutants.{name}.cap_t" for name in others)]
        origin = np.array([[key] * len(ones) for key in (*keys, "The plan's limit on biomass")], dtype=object)
        is_soft = np.zeros(origin.shape, dtype=bool)
        is_soft[-1] = True
        caps = [points(self.settings.co2_cap_t), *(points(each.cap_t) for each in others.values())]
        plan_cap_t = None if self.supply.power.enabled else self.supply.policy.co2_cap_t
        if plan_cap_t is not None and max(caps[0], default=0) < self.years[-1]:
            caps[0][int(self.years[-1])] = plan_cap_t + (_MARGIN - 1) * abs(plan_cap_t)
            is_soft[0, -1] = True
            origin[0, -1] = "policy.co2_cap_t"
        cap = [over_years(each, self.years, before=np.inf) if each else np.inf * ones for each in caps]
        co2_eur = self.trend(self.settings.co2_price_eur_per_t, self.supply.policy.co2_price_eur_per_t)
        pollutants = [(name, "t") for name in (EMISSIONS, *others)] + [("biomass", "kWh")]
        return {
            "pollutants": pd.DataFrame(pollutants, columns=["pollutant", "unit"]),
            "imported_per_kwh": np.zeros(origin.shape),
            "external_eur": np.array([co2_eur, *(each.cost_eur_per_t * ones for each in others.values()), 0 * ones]),
            "cap": np.array([*cap, _MARGIN * biomass_kwh * ones]),
            "cap_is_soft": is_soft,
            "cap_origin": origin,
        }


def _require_known(section: str, given: Mapping[str, object], known: list[str]) -> None:
    if unknown := sorted(given.keys() - known):
        hint = did_you_mean(unknown[0], known)
        raise InputError(f'pathway.{section} has "{unknown[0]}".{hint}\nIt can have: {", ".join(known)}.')
