"""The heaters that buildings have today."""

from collections.abc import Mapping

import pandas as pd

from gisdata.fuels import heating_kinds
from gisdata.names import EXISTING


def heater_shares(buildings: pd.DataFrame, assumed: Mapping[str, float]) -> pd.DataFrame:
    """Return the share of each building that has each existing heater: 0 or 1 where it is known, else as assumed.

    Args:
        assumed: The share, from 0 to 1, by technology such as "existing_gas".
    """
    text = buildings["present_heating"].str.lower()
    kind = EXISTING + text.where((EXISTING + text).isin(list(assumed)), heating_kinds(text))
    shares = {name: kind.isin([name]).astype(float).mask(kind.isna(), share) for name, share in assumed.items()}
    return pd.DataFrame(shares, index=buildings.index)
