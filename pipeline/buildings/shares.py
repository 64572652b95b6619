"""Share an amount among the buildings that it is for."""

import geopandas as gpd
import pandas as pd


def with_shares(
    pairs: pd.DataFrame, amount: str, outlines: gpd.GeoDataFrame, estimate_kwh: "pd.Series[float]"
) -> pd.DataFrame:
    """Give each pair of an amount and a `building` its `share`, and leave out those that get none.

    Buildings share by their estimated demand, which leaves out a house's garage. Unheated ones share by area.

    Args:
        amount: The column that tells the amounts apart.
        estimate_kwh: Each outline's estimated heat demand in kWh a year.
    """
    weight = pairs["building"].map(estimate_kwh)
    weight = weight.where(weight.groupby(pairs[amount]).transform("any"), pairs["building"].map(outlines.area))
    return pairs.assign(share=weight / weight.groupby(pairs[amount]).transform("sum"))[weight > 0]
