"""Find the rows of a user's table whose amounts are those of other rows too."""

import numpy as np
import pandas as pd

from gisdata.amounts import KWH_PER_M2


def repeating_sums(is_sum: "pd.Series[bool]", readings: pd.DataFrame, links: pd.DataFrame) -> list[int]:
    """Return the rows that are labelled as a sum, and whose buildings have amounts in other rows too.

    "Mühlweg 1-5 gesamt" counts if it is all that the table says of these houses in its year.
    """
    linked = readings[["row", "year"]].merge(links[["row", "building"]], on="row")
    is_labelled = linked["row"].map(is_sum).astype(bool)
    pairs = linked[is_labelled].merge(linked[~is_labelled], on="building", suffixes=("", "_of_part"))
    repeats = pairs["year"].isna() | (pairs["year"] == pairs["year_of_part"])
    return sorted(set(pairs.loc[repeats, "row"]))


def shared_in_groups(
    readings: pd.DataFrame, groups: "pd.Series[str]", estimate_kwh: "pd.Series[float]"
) -> pd.DataFrame | None:
    """Return the readings as if each group's cells of heat or fuel were merged, or None if they are not its sum.

    They are its sum if each group has one amount, in one row or repeated, and if these amounts are by their ratio
    nearer to the estimates of whole groups than to those of single rows.

    Args:
        readings: `schemas.READINGS`, converted.
        groups: The group of each row that has one.
        estimate_kwh: The estimated heat demand of each row's buildings in kWh a year.
    """
    members = groups[groups.duplicated(keep=False)].rename("group").rename_axis("row").reset_index()
    members["estimate_kwh"] = members["row"].map(estimate_kwh)
    is_heat = (readings["amount"] == "heat_demand_kwh") & (readings["unit"] != KWH_PER_M2) & (readings["value"] > 0)
    heat = readings[is_heat].assign(group=readings["row"].map(groups))
    heat = heat[heat["group"].isin(members["group"])]
    sums = heat.drop_duplicates(["group", "column", "given"])
    has_merged_cells = (heat["cell_row"] != heat["row"]).any()
    if sums.empty or has_merged_cells or sums.duplicated(["group", "column"]).any():
        return None
    estimates = members.groupby("group")["estimate_kwh"]
    of_groups_kwh = sums["group"].map(estimates.sum()).sum()
    of_rows_kwh = np.fmax(sums["row"].map(estimate_kwh), sums["group"].map(estimates.mean())).sum()
    if sums["value"].sum() <= np.sqrt(of_groups_kwh * of_rows_kwh):
        return None
    shared = sums.drop(columns="row").merge(members[["group", "row"]], on="group")[readings.columns]
    is_replaced = readings.set_index(["row", "column"]).index.isin(shared.set_index(["row", "column"]).index)
    return pd.concat([readings[~is_replaced], shared], ignore_index=True)
