"""The figures that a statutory heat plan gives for each milestone year."""

import numpy as np
import pandas as pd

from gisdata.names import AMBIENT_HEAT, DISTRICT_HEATING, GAS, NETWORK, SOLAR_HEAT
from gisdata.schemas import pathway as schemas

SECTORS = {
    **dict.fromkeys(("house", "apartments"), "households"),
    **dict.fromkeys(("commercial", "retail"), "commerce"),
    **dict.fromkeys(("school", "hospital", "public"), "public"),
    "industrial": "industry",
}
_SUMS = ["heat_kwh", "fuel_kwh", "co2_t"]


def technology_rates(
    capacity: pd.DataFrame, kinds: pd.DataFrame, supply: pd.DataFrame, pumps_t: "pd.Series[float]"
) -> pd.DataFrame:
    """Return, by year and technology, the carrier and the `fuel`, `ambient` heat and `co2_t` of a kWh of heat.

    `kinds` has the `carrier`, `is_heat_pump`, `is_plant` and `renewable` share of each technology in each year. The
    network has the mix of its plants. It bears their emissions, and those of its pumps, which are by year.
    """
    sums = capacity.groupby(["year", "technology"], as_index=False)[_SUMS].sum()
    sums = sums.join(kinds, on=["technology", "year"])
    plants = sums.assign(renewable_kwh=sums["renewable"] * sums["heat_kwh"])[sums["is_plant"]]
    made = plants.groupby("year")[["heat_kwh", "renewable_kwh", "co2_t"]].sum().reindex(pumps_t.index, fill_value=0)
    bought = supply[supply["technology"].isin([NETWORK, SOLAR_HEAT])].groupby(["year", "technology"], as_index=False)
    others = bought[["heat_kwh"]].sum()
    is_network = others["technology"] == NETWORK
    others = others.assign(
        carrier=np.where(is_network, DISTRICT_HEATING, SOLAR_HEAT),
        fuel_kwh=others["heat_kwh"],
        co2_t=others["year"].map(made["co2_t"] + pumps_t) * is_network,
        renewable=others["year"].map(made["renewable_kwh"] / made["heat_kwh"]).where(is_network, 1),
        is_heat_pump=False,
        is_plant=False,
    )
    rows = pd.concat([sums, others], ignore_index=True)
    rows = rows[rows["heat_kwh"] > 0]
    fuel = rows["fuel_kwh"] / rows["heat_kwh"]
    # While the pipes reach no customer, the whole town bears what is emitted for their losses.
    unsold_t = made["co2_t"].mask(made.index.isin(rows["year"][rows["technology"] == NETWORK]), 0)
    unsold = rows["year"].map(unsold_t / supply.groupby("year")["heat_kwh"].sum())
    co2_t = rows["co2_t"] / rows["heat_kwh"] + unsold
    return rows.assign(fuel=fuel, ambient=(1 - fuel) * rows["is_heat_pump"], co2_t=co2_t)


def energy_of_buildings(supply: pd.DataFrame, rates: pd.DataFrame) -> pd.DataFrame:
    """Return `supply` with each row's `carrier`, `final_energy_kwh`, `renewable` share and `co2_t`.

    Ambient heat has rows of its own.
    """
    columns = ["year", "technology", "carrier", "fuel", "ambient", "renewable", "co2_t"]
    rows = supply.merge(rates[columns], on=["year", "technology"])
    bought = rows.assign(final_energy_kwh=rows["heat_kwh"] * rows["fuel"], co2_t=rows["heat_kwh"] * rows["co2_t"])
    pumps = rows[rows["ambient"] > 0]
    ambient = pumps.assign(
        carrier=AMBIENT_HEAT, final_energy_kwh=pumps["heat_kwh"] * pumps["ambient"], co2_t=0.0, share=0.0, heat_kwh=0.0
    )
    return pd.concat([bought, ambient], ignore_index=True).drop(columns=["fuel", "ambient"])


def final_energy(energy: pd.DataFrame) -> pd.DataFrame:
    """Add up by year, sector and carrier. The rows also have their `sector`, and whether they are `assumed`."""
    rows = energy.assign(assumed_kwh=energy["final_energy_kwh"] * energy["assumed"])
    sums = rows.groupby(["year", "sector", "carrier"])[["final_energy_kwh", "co2_t", "assumed_kwh"]].sum().reset_index()
    sums = sums[sums["final_energy_kwh"] > 0]
    return schemas.FINAL_ENERGY.conform(sums.assign(assumed_share=sums["assumed_kwh"] / sums["final_energy_kwh"]))


def heaters(energy: pd.DataFrame) -> pd.DataFrame:
    """Count the heating systems of each year."""
    rows = energy[energy["share"] > 0].rename(columns={"share": "building_count"})
    sums = rows.groupby(["year", "technology", "carrier"])[["building_count", "heat_kwh"]].sum()
    return schemas.HEATERS.conform(sums.reset_index())


def network_heat(rates: pd.DataFrame, energy: pd.DataFrame) -> pd.DataFrame:
    """Share what the networks deliver among the carriers of their plants. Today's plants are not known."""
    delivered = energy[energy["carrier"] == DISTRICT_HEATING]
    is_planned = delivered["technology"] == NETWORK
    planned_kwh, today_kwh = (
        delivered[chosen].groupby("year")["final_energy_kwh"].sum() for chosen in (is_planned, ~is_planned)
    )
    plants = rates[rates["is_plant"] & rates["year"].isin(planned_kwh.index)]
    kwh = plants["heat_kwh"] * plants["year"].map(planned_kwh) / plants.groupby("year")["heat_kwh"].transform("sum")
    rows = pd.concat(
        [
            plants.assign(heat_kwh=kwh * (1 - plants["ambient"])),
            plants.assign(
                carrier=AMBIENT_HEAT, heat_kwh=kwh * plants["ambient"], fuel_kwh=plants["heat_kwh"] * plants["ambient"]
            ),
            today_kwh.reset_index(name="heat_kwh").assign(carrier="unknown"),
        ]
    )
    sums = (
        rows[rows["heat_kwh"] > 1e-6]
        .groupby(["year", "carrier"], as_index=False)[["heat_kwh", "fuel_kwh"]]
        .sum(min_count=1)
    )
    return schemas.NETWORK_HEAT.conform(
        sums.assign(share=sums["heat_kwh"] / sums.groupby("year")["heat_kwh"].transform("sum"))
    )


def milestones(energy: pd.DataFrame, pipes: pd.DataFrame, spent_eur: "pd.Series[float]") -> pd.DataFrame:
    """Return a row for each year. `spent_eur` is by calendar year."""
    year, kwh, carrier = energy["year"], energy["final_energy_kwh"], energy["carrier"]
    total_kwh, count = kwh.groupby(year).sum(), energy["share"].groupby(year).sum()
    years = total_kwh.index.to_numpy()

    def of(amount: "pd.Series[float]", chosen: "pd.Series[bool]") -> "pd.Series[float]":
        return (amount * chosen).groupby(year).sum()

    on_network, on_gas = carrier == DISTRICT_HEATING, carrier == GAS
    network_kwh = of(kwh, on_network)
    renewable_kwh = kwh * energy["renewable"]
    table = pd.DataFrame(
        {
            "final_energy_kwh": total_kwh,
            "co2_t": energy["co2_t"].groupby(year).sum(),
            "renewable_share": renewable_kwh.groupby(year).sum() / total_kwh,
            "network_heat_kwh": network_kwh,
            "network_share": network_kwh / total_kwh,
            "network_renewable_share": of(renewable_kwh, on_network) / network_kwh,
            "network_length_m": pipes["length_m"].to_numpy() @ (pipes[["build_year"]].to_numpy() <= years),
            "network_buildings": of(energy["share"], on_network),
            "network_building_share": of(energy["share"], on_network) / count,
            "gas_kwh": of(kwh, on_gas),
            "gas_buildings": of(energy["share"], on_gas),
            "gas_building_share": of(energy["share"], on_gas) / count,
            "investment_eur": np.diff(spent_eur.cumsum()[years], prepend=0),
            "assumed_share": of(kwh, energy["assumed"]) / total_kwh,
        }
    )
    return schemas.MILESTONES.conform(table.rename_axis("year").reset_index())
